# A study to start from. Change it, then: windstudy check starter.yaml, windstudy run starter.yaml
# Bare numbers are in m, m/s, degrees, kW, MWh and the currency. Or write a unit: 3 km, 2.1 M, 6%.
format: 1
title: A first wind farm
client: Example Energy
notes: The site, its wind and all prices are made up for this example.
currency: EUR

site:                       # x is east and y is north. Any shape may be a map file: {file: lease.kml}
  boundary:
    polygon: [[0, 0], [1600, 0], [1600, 700], [1000, 1200], [0, 1200]]
  exclusions:
    - {name: farmhouse, point: [1150, 250], setback: 350 m}
  roads:
    - [[-100, -80], [1700, -80]]
  shear_exponent: 0.16      # carries the wind from its own height to the hubs

wind:                       # or a WAsP climate, {file: mast.tab}, or {record: {file: mast.csv}}
  height: 80
  rose: [4, 4, 5, 6, 6, 6, 8, 13, 19, 15, 9, 5]   # % of the time, clockwise from north
  weibull: {scale: 7.6, shape: 2.1}
  turbulence: 11%           # the mean intensity at hub height; wakes fade sooner where it is high

scenarios:                  # how things may turn out; each inherits what it does not give
  - {name: as measured, probability: 50%}
  - {name: windier, probability: 25%, wind: {weibull: {scale: 8.1}}}
  - {name: calm and cheap power, probability: 25%, wind: {weibull: {scale: 7}}, economics: {energy_price: 64}}

turbines:                   # `windstudy turbines` lists the built-in ones; or {file: turbine.wtg}
  - use: vestas-v80-2.0
    hub_height: 90          # a list, such as [80, 100], lets the search choose
    price: 1.9 M
    tower_price: 4 k        # per metre of hub height
    foundation_price: 150 k

wake: {model: niayifar}     # the nearest to measurements; docs/accuracy.md compares the models
losses: {availability: 3%, electrical: 2%}

uncertainty:                # standard deviations, which give P90
  speed: {measurement: 2%, long-term adjustment: 2%}
  energy: {power curve: 3%}
  yearly_speed: 5%

economics:
  lifetime: 25
  discount_rate: 6%
  energy_price: 70          # per MWh
  operating_cost: {per_kw: 34, growth: 2%}
  price_growth: 1%
  road_price: 120           # per metre of new road
  other_investment: {grid connection: 1.5 M}

design:                     # or grid, lattice, mix, or a fixed layout
  kind: free
  count: {from: 3, to: 14}
  min_spacing: 3 D          # rotor diameters

constraints:                # or noise, flicker, turbulence and max_slope
  oversail: false           # the whole rotor stays inside the site

optimizer: {effort: 0.2}    # a quick draft; the default is 1

criterion:                  # each investor gets the design that suits them
  - {name: Developer, objective: npv, rule: expected}
  - {name: Lender, objective: npv, rule: cvar, tail: 25%}
