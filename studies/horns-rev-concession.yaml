# Where in a large concession to put 80 turbines, and how far apart: wider spacing saves wake
# loss, but needs more cable and reaches into deeper water. After paper E's second search.
format: 1
title: Horns Rev 1, best lattice in a concession
currency: EUR
notes: >-
  Wind, turbine and rates are from Gonzalez-Rodriguez et al. (2021). That paper's chart and cost
  tables are not available, so the concession, the exclusion, the soft ground, the landfall and the
  depths are invented stand-ins: the grid is a smooth reef on a shelving bed, and no survey. The
  exchange rate, the price of laying, the substation and the export cable are round assumptions.

site:
  offshore: true
  roughness: 0.005
  boundary:
    name: Concession
    polygon: [[2 km, 4 km], [17 km, 2 km], [23 km, 6 km], [23 km, 17 km], [9 km, 20 km], [2 km, 16 km]]
  exclusions:
    - {name: Sand extraction, circle: {centre: [6 km, 16 km], radius: 1.5 km}}
  soft_ground:
    - {name: Silt, rectangle: [19 km, 6 km, 23 km, 17 km], surcharge: 20%}
  depth: {file: data/horns-rev-depths.asc}   # or a number, or a list of zones
  max_depth: 16

wind:
  height: 62
  rose: [3.8, 4.3, 5.5, 8.3, 8.7, 6.7, 8.4, 10.5, 11.4, 12.2, 13.9, 6.1]
  weibull:
    scale: [8.71, 9.36, 9.29, 10.27, 10.89, 10.49, 10.94, 11.23, 11.93, 11.94, 12.17, 10.31]
    shape: [2.08, 2.22, 2.41, 2.37, 2.51, 2.75, 2.61, 2.51, 2.33, 2.35, 2.58, 2.01]

turbines:
  - use: vestas-v80-2.0
    hub_height: 70
    price: 1.935 M

wake: {model: jensen, expansion: 0.04}

economics:
  lifetime: 20
  discount_rate: 9.4%
  inflation: 1.5%
  energy_price: 72
  operating_cost: {per_mwh: 20}
  other_investment: {project: 16.6 M}
  foundation_by_depth: published   # or a table: {depth: [5, 20], price: [0.5 M, 0.9 M]}
  electrical: cables
  cables:
    exchange_rate: 0.92            # EUR per USD, for the built-in catalogue
    voltage: 33 kV
    laying_price: 150
    substation: {price: 15 M}      # placed for each layout, unless it has a `position`
    export: {landfall: [30 km, 14 km], voltage: 150 kV, current: 700, resistance: 0.04, price: 900}

design:
  kind: lattice                    # the centre is left out, so the search chooses it
  rows: {from: 5, to: 16}
  per_row: {from: 5, to: 16}
  row_spacing: {from: 5 D, to: 20 D}
  spacing: {from: 5 D, to: 20 D}
  orientation: {from: 0, to: 180}
  angle: {from: 45, to: 135}
  count: {to: 80}

optimizer: {restarts: 4, effort: 0.5}
criterion: {objective: lcoe, rule: expected}

# The three layouts of paper E's Table 3, each put on the reef.
references:
  - name: As built
    design: {kind: lattice, rows: 10, per_row: 8, row_spacing: 7 D, spacing: 7 D, orientation: 173, angle: 83}
  - name: Published, 7 D
    design: {kind: lattice, rows: 16, per_row: 5, row_spacing: 7 D, spacing: 7 D, orientation: 71.05, angle: 91.16}
  - name: Published, 5 to 20 D
    design: {kind: lattice, rows: 5, per_row: 16, row_spacing: 19.98 D, spacing: 5.35 D, orientation: 62.5, angle: 99.97}
