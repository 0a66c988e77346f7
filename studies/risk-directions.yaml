# Up to eight turbines on a 10 x 10 grid, under four wind roses. This is case 1 of
# Serrano González, Burgos Payán and Riquelme-Santos, "Optimization of wind farm turbine layout
# including decision making under risk", IEEE Systems Journal, doi:10.1109/JSYST.2011.2163007.
format: 1
title: Layout under uncertain wind direction
notes: The roses, the site map, the power curves, the wind's height and the price growth are stand-ins for figures that Serrano González et al. do not give. The scenarios' probabilities are those that reproduce their expected values.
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
  weibull: {scale: 6.5, shape: 2}

scenarios:                # between them the roses blow along every line across the site, so wakes cannot be avoided
  - {name: S1, probability: 10%, wind: {rose: {315: 10%, 330: 20%, 345: 35%, 0: 25%, 15: 10%}}}
  - {name: S2, probability: 15%, wind: {rose: {345: 5%, 0: 25%, 15: 45%, 30: 25%}}}
  - {name: S3, probability: 60%, wind: {rose: {30: 5%, 45: 15%, 60: 25%, 75: 25%, 90: 20%, 105: 10%}}}
  - {name: S4, probability: 15%, wind: {rose: {75: 5%, 90: 20%, 105: 30%, 120: 25%, 135: 15%, 150: 5%}}}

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
  risk_tolerance: [0.1 M, 1 M, neutral, -1 M, -0.05 M]
  minimum_npv: 1 M

published:
  - {figure: npv, decision: 3, value: 20.96 M, source: "Serrano González et al., Table VI", note: "The roses, the curves and the site are stand-ins."}
  - {figure: investment, decision: 3, value: 19.91 M, source: "Serrano González et al., Table VI"}
  - {figure: mean_power, decision: 3, value: 4042 kW, source: "Serrano González et al., Table VI"}
