format: 1
title: A mast, a speed map, tax and a loan
wind:
  height: 80
  position: [400, 400]
  map: {file: site/speed.asc}
  record:
    file: site/mast.csv.gz
    columns: {speed: {average: [Spd80N, Spd80S]}, direction: Dir78}
    cleaning: site/cleaning.csv
    shear: {Spd80N: 80, Spd40: 40}
    reference: {file: site/reference.csv.gz, method: orthogonal, period: day, sectors: 1}
scenarios:
  - {name: as agreed, probability: 70%}
  - {name: higher tax, probability: 30%, economics: {tax: {rate: 35%}}}
turbines: [{use: vestas-v80-2.0, hub_height: 100, price: 2.6 M}]
uncertainty: {speed: {measurement: 2%}, persistence: 0.7, price: 10%, investment: 8%}
economics:
  discount_rate: 7%
  inflation: 2%
  energy_price: {1: 70, 10: 55}
  operating_cost: {per_kw: 45}
  contract: {share: 70%, price: 62, years: 12}
  export_limit: 3.5 MW
  tax: {rate: 25%, depreciation_years: 10, losses: carried}
  debt: {rate: 5%, years: 15, repayment: sculpted, gearing: 80%, cover: [{dscr: 1.3, energy: p90, years: 10}]}
  equity_rate: 9%
design: {kind: fixed, turbines: [{name: North, x: 100, y: 600}, {name: South, x: 500, y: 100}]}
criterion:
  - {name: Shareholder, objective: equity_npv}
  - {name: Fund, objective: equity_irr, rule: cvar, tail: 25%}
