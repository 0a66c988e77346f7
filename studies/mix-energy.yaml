# Paper C: the cheapest mix of turbines that meets a planned yearly energy.
format: 1
title: Turbine mix for a planned energy
notes: >
  After the paper "Wind farm energy and costs optimization algorithm under uncertain parameters
  of wind speed distribution". Two of its turbines have no built-in curve, so the Enercon E-126
  stands in for the Gamesa G128-4.5 and the Vestas V80 for the REpower MM82, at the paper's prices.
  The mixes therefore differ from the paper's. Installation is taken as 28.9 % of the price,
  because the exponent in the paper's formula is illegible.
currency: EUR

wind:
  intervals:                  # every pair of values is a scenario: 24 × 9 = 216
    scale: {from: 5.6, to: 6.75, points: 24}
    shape: {from: 1.6, to: 1.8, points: 9}

turbines:
  - {name: E82,  use: enercon-e82-2.3,   price: 3.1 M,  installation_price: 0.8959 M}
  - {name: E126, use: enercon-e126-4.2,  price: 7.72 M, installation_price: 2.23108 M}
  - {name: N90,  use: nordex-n90-2.5,    price: 3.25 M, installation_price: 0.93925 M}
  - {name: V80,  use: vestas-v80-2.0,    price: 2.68 M, installation_price: 0.77452 M}
  - {name: V112, use: vestas-v112-3.0,   price: 5.1 M,  installation_price: 1.4739 M}

design:
  kind: mix                   # counts only: no positions, and so no wakes
  planned_energy: {from: 12 GWh, to: 25 GWh, step: 1 GWh}
  minimum_share: 90%          # this much of the plan is enough

criterion:
  - {name: guaranteed, objective: aep, rule: worst_case}
  - {name: expected, objective: aep, rule: expected}
