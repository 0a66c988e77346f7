# The best parallelogram at Horns Rev with the spacing held at 7 D. Any lattice key takes a value or a range.
format: 1
title: Horns Rev 1, best lattice at 7 D
currency: EUR

site:
  offshore: true
  roughness: 0.005

wind:
  height: 62
  rose: [3.8, 4.3, 5.5, 8.3, 8.7, 6.7, 8.4, 10.5, 11.4, 12.2, 13.9, 6.1]
  weibull:
    scale: [8.71, 9.36, 9.29, 10.27, 10.89, 10.49, 10.94, 11.23, 11.93, 11.94, 12.17, 10.31]
    shape: [2.08, 2.22, 2.41, 2.37, 2.51, 2.75, 2.61, 2.51, 2.33, 2.35, 2.58, 2.01]

turbines:
  - use: vestas-v80-2.0   # built in: paper E's Table 2, from 3 to 25 m/s
    hub_height: 70
    price: 1.935 M
    foundation_price: 602.25 k

wake: {model: jensen, expansion: 0.04}

economics:
  lifetime: 20
  discount_rate: 9.4%
  inflation: 1.5%         # makes the rate above nominal; all prices are then real
  energy_price: 72
  operating_cost: {per_mwh: 20}
  other_investment: {electrical: 73.92 M, project: 16.6 M}

design:
  kind: lattice
  rows: {from: 5, to: 16}
  per_row: {from: 5, to: 16}
  row_spacing: 7 D
  spacing: 7 D
  orientation: {from: 0, to: 180}
  angle: {from: 45, to: 135}
  count: {to: 80}

optimizer: {method: evolutionary}   # the paper's algorithm; `auto` goes on to refine its answer
criterion: {objective: lcoe, rule: expected}

# Scored beside the optimum.
references:
  - name: As built
    design: {kind: lattice, rows: 10, per_row: 8, row_spacing: 7 D, spacing: 7 D, orientation: 173, angle: 83}
  - name: Published optimum
    design: {kind: lattice, rows: 16, per_row: 5, row_spacing: 7 D, spacing: 7 D, orientation: 71.05, angle: 91.16}

published:
  - {figure: net_mwh, value: 712.47 GWh, reference: As built, source: "Gonzalez-Rodriguez et al., Table 3"}
  - {figure: net_mwh, value: 723.55 GWh, reference: Published optimum, source: "Gonzalez-Rodriguez et al., Table 3"}
