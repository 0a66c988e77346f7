# An onshore project from the mast to the bank: hills, dwellings, a choice of turbine, and a loan.
format: 1
title: Long Ridge wind farm
client: Example Energy
notes: The site, the mast, the sound powers, the prices and the investors are made up for this example.

site:
  crs: EPSG:32632
  boundary:
    polygon: [[500000, 5650000], [502700, 5650000], [502900, 5651700], [501800, 5652300], [500000, 5652300]]
  elevation: {file: data/onshore/synthetic-ground.asc}
  exclusions:
    - {name: Mill pond, circle: {centre: [501000, 5650450], radius: 170}, setback: 30 m, blocks: [roads, cables]}
  roads:
    - [[499500, 5649850], [501500, 5649880], [503300, 5649800]]
  dwellings:
    - {name: Mill, point: [500500, 5649600]}
    - {name: West Farm, point: [499450, 5651200]}
    - {name: Lodge, point: [502650, 5652450]}
    - {name: School, point: [503350, 5650500], noise_limit: 37}
    - {name: Landowner, point: [501300, 5652650], noise_limit: 45}

wind:
  height: 100
  position: [501000, 5651350]                       # of the mast
  map: {file: data/onshore/synthetic-speed.asc}     # carries its wind across the site
  record:
    file: data/onshore/synthetic-mast.csv.gz
    columns: {speed: {average: [Spd100mN, Spd100mS]}}
    cleaning: data/onshore/synthetic-cleaning.csv
    shear: {Spd100mN: 100, Spd70m: 70, Spd40m: 40}
    reference: {file: data/merra2-2007-2016.csv.gz} # its ten years become the scenarios

turbines:
  - {name: V112, use: vestas-v112-3.0, hub_height: 119, price: 2.8 M, tower_price: 6 k, foundation_price: 380 k, sound_power: 106.5, turbulence_class: A}
  - {name: IEA-130, use: iea-3.4, hub_height: 120, price: 3.6 M, tower_price: 7 k, foundation_price: 430 k, sound_power: 105.5, turbulence_class: A}

wake: {model: niayifar}
losses: {availability: 3%, electrical: 2%, turbine performance: 1.5%, icing: 1%}

uncertainty:                # standard deviations
  speed: {measurement: 2%, vertical: 1.5%, horizontal: 2.5%}
  energy: {wakes: 2%, power curve: 3%}
  price: 15%
  investment: 6%

economics:
  lifetime: 25
  discount_rate: 6.5%
  energy_price: 58
  price_growth: 1%
  contract: {share: 70%, price: 64, years: 15}
  operating_cost: {per_kw: 46, growth: 2%}
  road_price: 200
  other_investment: {grid connection: 3 M, development: 2 M}
  tax: {rate: 25%, depreciation_years: 15}
  debt: {rate: 5.5%, years: 15, repayment: sculpted, gearing: 75%, cover: [{dscr: 1.25, energy: p90, years: 10}]}
  equity_rate: 8.5%

design: {kind: free, count: {to: 14}, one_type: true, min_spacing: {along: 4 D, across: 2.5 D}}

constraints:
  noise: {limit: 40}
  flicker: {hours: 30}
  turbulence: {wohler: 10}
  oversail: false
  max_slope: 12%

criterion:
  - {name: Developer, objective: equity_npv}
  - {name: Pension fund, objective: equity_npv, rule: utility, risk_tolerance: 3 M}
