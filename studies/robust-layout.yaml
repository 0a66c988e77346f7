# The two steps of Messac et al. (2012): the least cost of energy, then the steadiest design
# within 5 % of it. Positions, types and hub heights are all searched.
format: 1
title: Robust layout from ten years of wind
currency: USD
notes: >
  The plot is that of Messac et al. (2012). Their wind record and cost data are not to be had, so
  NASA's MERRA-2 reanalysis, two idealised turbines and made-up costs stand in for them.

site:
  boundary: {rectangle: [0, 0, 1200, 2800]}
  roughness: 0.1          # the air density comes from the record's temperature and pressure

wind:
  height: 50
  record: {file: data/merra2-2007-2016.csv.gz}

turbines:
  - name: Strong-wind
    diameter: 90
    hub_height: [65, 75]
    curve: {cubic: {cut_in: 3, rated_speed: 12, cut_out: 25, rated_power: 2.5 MW}, thrust: generic}
    price: 2.3 M
    tower_price: 8 k
  - name: Light-wind
    diameter: 96
    hub_height: [65, 75]
    curve: {cubic: {cut_in: 3, rated_speed: 9.7, cut_out: 25, rated_power: 1.5 MW}, thrust: generic}
    price: 2.1 M
    tower_price: 8 k

losses: {availability: 3%, electrical: 2%}

economics:
  discount_rate: 7%
  energy_price: 55
  horizon: year           # the paper's view: the cost of energy in any one year
  cost_surface:           # the yearly cost of running a farm, by rating and count
    table:
      - {rated_power: 1.5 MW, count: 1, per_kw: 62}
      - {rated_power: 1.5 MW, count: 5, per_kw: 55}
      - {rated_power: 1.5 MW, count: 15, per_kw: 50}
      - {rated_power: 2.5 MW, count: 1, per_kw: 54}
      - {rated_power: 2.5 MW, count: 5, per_kw: 48}
      - {rated_power: 2.5 MW, count: 15, per_kw: 44}

design: {kind: free, count: 10, min_spacing: 2.1 D}

references:
  - name: Two rows
    design:
      kind: fixed
      turbines:
        - {x: 100, y: 100, type: Strong-wind, hub_height: 75}
        - {x: 100, y: 750, type: Strong-wind, hub_height: 75}
        - {x: 100, y: 1400, type: Strong-wind, hub_height: 75}
        - {x: 100, y: 2050, type: Strong-wind, hub_height: 75}
        - {x: 100, y: 2700, type: Strong-wind, hub_height: 75}
        - {x: 1100, y: 100, type: Strong-wind, hub_height: 75}
        - {x: 1100, y: 750, type: Strong-wind, hub_height: 75}
        - {x: 1100, y: 1400, type: Strong-wind, hub_height: 75}
        - {x: 1100, y: 2050, type: Strong-wind, hub_height: 75}
        - {x: 1100, y: 2700, type: Strong-wind, hub_height: 75}

criterion: {objective: lcoe, rule: robust, slack: 5%}
