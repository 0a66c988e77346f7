# Up to eight turbines on a 10 x 10 grid, under nine wind scenarios. This is case 2 of
# Serrano González, Burgos Payán and Riquelme-Santos, "Optimization of wind farm turbine layout
# including decision making under risk", IEEE Systems Journal, doi:10.1109/JSYST.2011.2163007.
format: 1
title: Layout under uncertain wind speed and direction
notes: The site map, the power curves, the wind's height and the price growth are stand-ins for figures that Serrano González et al. do not give.
currency: EUR
seed: 1
hours_per_year: 8760

site:
  boundary: {rectangle: [0, 0, 3000, 3000]}   # west, south, east, north
  exclusions:
    - {name: main road, rectangle: [0, 2700, 3000, 3000]}
    - {name: north-west corner, rectangle: [0, 2100, 600, 2700]}
  soft_ground:
    - {rectangle: [2100, 1800, 3000, 2700], surcharge: 25%}
  roads:
    - [[0, 2850], [3000, 2850]]
  roughness: 0.0055

wind:
  height: 40
  sector_spread: centres
  weibull: {shape: 2}

scenarios:                # each inherits whatever it does not give
  - {name: S1, probability: 2.25%,  wind: {weibull: {scale: 7.5}, rose: &east {ENE: 20%, E: 70%, ESE: 10%}}}
  - {name: S2, probability: 8.25%,  wind: {weibull: {scale: 6.5}, rose: *east}}
  - {name: S3, probability: 4.5%,   wind: {weibull: {scale: 5.5}, rose: *east}}
  - {name: S4, probability: 9.75%,  wind: {weibull: {scale: 7.5}, rose: &north {NE: 20%, ENE: 70%, E: 10%}}}
  - {name: S5, probability: 35.75%, wind: {weibull: {scale: 6.5}, rose: *north}}
  - {name: S6, probability: 19.5%,  wind: {weibull: {scale: 5.5}, rose: *north}}
  - {name: S7, probability: 3%,     wind: {weibull: {scale: 7.5}, rose: &south {E: 20%, ESE: 70%, SE: 10%}}}
  - {name: S8, probability: 11%,    wind: {weibull: {scale: 6.5}, rose: *south}}
  - {name: S9, probability: 6%,     wind: {weibull: {scale: 5.5}, rose: *south}}

turbines:                 # prices and heights from the paper; the curves are stand-ins
  - name: WTA
    diameter: 81          # the V80's curve, moved to the lower speeds that a larger rotor needs
    hub_height: {from: 60, to: 100, step: 10}
    curve:
      speed:  [2.973, 3.964, 4.955, 5.946, 6.937, 7.928, 8.919, 9.91, 10.901, 11.892, 12.883, 13.874, 14.865, 16.847, 25]
      power:  [0, 66, 154, 282, 460, 696, 996, 1341, 1661, 1866, 1958, 1988, 1997, 2000, 2000]
      thrust: [0, 0.818, 0.806, 0.804, 0.81, 0.81, 0.807, 0.793, 0.739, 0.709, 0.409, 0.314, 0.249, 0.17, 0.05]
    price: 2.1 M
    tower_price: 1.5 k    # per metre
    foundation_price: 80 k
  - name: WTB
    use: vestas-v80-2.0
    hub_height: {from: 60, to: 100, step: 10}
    price: 2 M
    tower_price: 1.5 k
    foundation_price: 80 k
  - name: WTC
    diameter: 74
    hub_height: [60, 70, 80]
    curve:
      speed:  [3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 17, 25]
      power:  [0, 56, 132, 241, 394, 596, 852, 1147, 1421, 1597, 1670, 1670, 1670]
      thrust: [0, 0.818, 0.806, 0.804, 0.81, 0.81, 0.807, 0.793, 0.739, 0.709, 0.409, 0.17, 0.05]
    price: 1.67 M
    tower_price: 1.5 k
    foundation_price: 80 k

wake: {model: frandsen, expansion: 0.05}
losses: {availability: 5%}

economics:
  lifetime: 20
  discount_rate: 6%
  energy_price: 0.07 /kWh
  price_growth: 4.47%
  decommissioning: 3%
  residual_value: 3%
  road_price: 100         # per metre
  tall_tower: {above: 50, surcharge: 50%}
  electrical: same_as_civil

design:
  kind: grid
  cells: [10, 10]         # east-west, north-south, over the boundary's bounding box
  count: {to: 8}

optimizer: {method: genetic}

criterion:
  objective: npv
  rule: utility
  risk_tolerance: [1 M, neutral, -1 M, -0.3 M, -0.05 M]
  minimum_npv: 1 M

published:
  - {figure: npv, decision: 2, value: 19.06 M, source: "Serrano González et al., Table VI", note: The curves and the site are stand-ins.}
  - {figure: investment, decision: 2, value: 19.79 M, source: "Serrano González et al., Table VI", note: The site is a stand-in.}
  - {figure: mean_power, decision: 2, value: 3842 kW, source: "Serrano González et al., Table VI", note: "The wind's height was fitted to this, so it is no proof."}
  - {figure: npv, decision: 2, scenario: S1, value: 34.81 M, source: "Serrano González et al., Table IX"}
  - {figure: npv, decision: 2, scenario: S2, value: 21.10 M, source: "Serrano González et al., Table IX"}
  - {figure: npv, decision: 2, scenario: S3, value: 7.45 M, source: "Serrano González et al., Table IX"}
