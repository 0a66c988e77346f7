# Ten turbines under nine wind scenarios: the design for the expected value against the one for the
# likeliest scenario. This is the test case of Serrano González, Burgos Payán and Riquelme Santos,
# "Wind farm optimal design including risk".
format: 1
title: Designing for every scenario, or for the likeliest
notes: The zones of the site, the power curves, the wind's height and the price growth are stand-ins for figures that Serrano González et al. do not give.
currency: EUR
seed: 1
hours_per_year: 8760

site:
  boundary: {rectangle: [0, 0, 2500, 2500]}   # west, south, east, north
  exclusions:
    - {name: main road, rectangle: [0, 0, 250, 2500]}
    - {name: forbidden zone, rectangle: [1750, 1750, 2500, 2500]}
  soft_ground:
    - {rectangle: [250, 0, 1000, 750], surcharge: 45%}
  roads:
    - [[125, 0], [125, 2500]]
  roughness: 5.5 mm

wind:
  height: 40
  sector_spread: centres
  weibull: {shape: 2}

scenarios:                # the paper's Table V
  - {name: S1, probability: 9.75%, wind: {weibull: {scale: 7.5}, rose: &southwest {WSW: 20%, SW: 55%, SSW: 25%}}}
  - {name: S2, probability: 39%, wind: {weibull: {scale: 8}, rose: *southwest}}
  - {name: S3, probability: 16.25%, wind: {weibull: {scale: 8.5}, rose: *southwest}}
  - {name: S4, probability: 3%, wind: {weibull: {scale: 7.5}, rose: &west {W: 20%, WSW: 55%, SW: 25%}}}
  - {name: S5, probability: 12%, wind: {weibull: {scale: 8}, rose: *west}}
  - {name: S6, probability: 5%, wind: {weibull: {scale: 8.5}, rose: *west}}
  - {name: S7, probability: 2.25%, wind: {weibull: {scale: 7.5}, rose: &south {SW: 20%, SSW: 55%, S: 25%}}}
  - {name: S8, probability: 9%, wind: {weibull: {scale: 8}, rose: *south}}
  - {name: S9, probability: 3.75%, wind: {weibull: {scale: 8.5}, rose: *south}}

turbines:                 # prices and heights from the paper; the curves are stand-ins
  - name: WT1
    diameter: 81          # the V80's curve, moved to the lower speeds that a larger rotor needs
    hub_height: {from: 60, to: 100, step: 10}
    curve:
      speed:  [2.973, 3.964, 4.955, 5.946, 6.937, 7.928, 8.919, 9.91, 10.901, 11.892, 12.883, 13.874, 14.865, 16.847, 25]
      power:  [0, 66, 154, 282, 460, 696, 996, 1341, 1661, 1866, 1958, 1988, 1997, 2000, 2000]
      thrust: [0, 0.818, 0.806, 0.804, 0.81, 0.81, 0.807, 0.793, 0.739, 0.709, 0.409, 0.314, 0.249, 0.17, 0.05]
    price: 2.1 M
    tower_price: 1.5 k    # per metre
    foundation_price: 80 k
  - name: WT2
    use: vestas-v80-2.0
    hub_height: {from: 60, to: 100, step: 10}
    price: 2 M
    tower_price: 1.5 k
    foundation_price: 80 k
  - name: WT3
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
  lifetime: 17
  discount_rate: 3%
  energy_price: 0.0927 /kWh   # the paper's 0.09 after a year's growth
  price_growth: 3%            # its NPVs follow only if prices grow at the discount rate
  decommissioning: 3%
  residual_value: 3%
  road_price: 80
  tall_tower: {above: 50, surcharge: 50%}
  electrical: same_as_civil

design: {kind: grid, cells: [10, 10], count: {to: 10}}
optimizer: {method: genetic}
criterion: {objective: npv, rule: expected}

published:
  - {figure: npv, value: 77.98 M, source: "Serrano González et al., Table VI", note: The curves and the site are stand-ins.}
  - {figure: investment, value: 25.68 M, source: "Serrano González et al., Table VI"}
  - {figure: net_mwh, value: 67.71 GWh, source: "Serrano González et al., Table VI"}
  - {figure: payback, value: 4.77, source: "Serrano González et al., Table VI"}
  - {figure: irr, value: 102.49%, source: "Serrano González et al., Table VI", note: "This does not follow from the paper's own cash flows."}
