format: 1
title: A resource grid, a permit and a neighbour
site:
  boundary: {rectangle: [0, 0, 1200, 800]}
  shear_exponent: 0.14
  location: {latitude: 52, longitude: 10}
  elevation: {file: site/ground.asc}
  exclusions: [{name: Pond, circle: {centre: [400, 200], radius: 60}, blocks: [roads, cables]}]
  roads: [[[0, -100], [1200, -100]]]
  dwellings:
    - {name: Mill, point: [700, 1150]}
    - {name: Owner, point: [1500, 200], noise_limit: 45}
wind: {file: site/site.wrg, turbulence: 10%}
turbines:
  - {name: V80, use: vestas-v80-2.0, hub_height: 100, price: 2.2 M, sound_power: 104, turbulence_class: A}
  - name: V112
    use: vestas-v112-3.0
    hub_height: 100
    price: 4 M
    sound_power: [85, 93, 97, 100, 99, 97, 93, 85]
    turbulence_class: B
wake:
  - {model: niayifar, probability: 80%}
  - {model: turbopark, probability: 20%}
neighbours:
  - name: West
    probability: 60%
    turbine: {use: vestas-v80-2.0, hub_height: 80, sound_power: 104}
    design: {kind: fixed, turbines: [{name: W1, x: -600, y: 400}]}
economics: {discount_rate: 6%, energy_price: 70, road_price: 150}
design: {kind: grid, cells: [3, 2], count: {to: 3}, one_type: true, min_spacing: {along: 4 D, across: 3 D}}
constraints:
  noise: {limit: 38, ground: 0.5}
  flicker: {hours: 30, minutes: 45, reach: 1 km}
  turbulence: {wohler: 10, allowance: 5%}
  oversail: false
  max_slope: 10%
optimizer: {method: exhaustive}
references:
  - name: Rows
    design: {kind: lattice, spacing: 0.3 nmi, row_spacing: 0.3 nmi, orientation: 0, clip: best, count: 2, type: V80}
criterion:
  - {name: Developer, objective: npv}
  - {name: Lender, objective: npv, rule: cvar, tail: 25%}
