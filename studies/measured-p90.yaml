# A lender's question about a given layout: P90 over one year, ten years and the project's life.
# The record gives the variation from year to year, and `uncertainty` gives the rest.
format: 1
title: Energy yield and P90 from ten years of wind
notes: NASA's MERRA-2 reanalysis stands in for measurements. Prices and uncertainties are made up.

site: {shear_exponent: 0.14}

wind:
  height: 50
  record: {file: data/merra2-2007-2016.csv.gz}

turbines:
  - {name: V80, use: vestas-v80-2.0, hub_height: 70, price: 2.6 M, foundation_price: 300 k}

losses: {availability: 3%, electrical: 2%, icing: 0.5%}

uncertainty:              # each is a standard deviation
  speed: {measurement: 2.5%, shear: 1.5%}
  energy: {wakes: 2%, power curve: 3%}

economics:
  lifetime: 25
  discount_rate: 6%
  energy_price: 60
  operating_cost: {per_kw: 45}

design:
  kind: fixed
  turbines:
    - {x: 0, y: 0}
    - {x: -100, y: 320}
    - {x: -200, y: 640}
    - {x: 600, y: 160}
    - {x: 500, y: 480}
    - {x: 400, y: 800}
