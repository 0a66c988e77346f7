# A study made of the files that a consultant already has. docs/tutorial.md builds it step by step.
format: 1
title: Eight turbines, from WAsP and map files
notes: The site, the wind, the turbine and the prices are all invented, as stand-ins for your own.

site:
  boundary: {file: data/from-files/site.kml, select: Lease}
  exclusions:
    - {file: data/from-files/site.kml, select: Wood*, setback: 50 m, blocks: [roads]}
    - {file: data/from-files/houses.csv, setback: 600 m}
  roads: {file: data/from-files/roads.geojson}
  shear_exponent: 0.2
  air_density: 1.21       # also chooses among the turbine file's tables

wind:
  file: data/from-files/mast.tab      # gives its own height
  turbulence: 10%

turbines:
  - file: data/from-files/turbine.wtg # gives power, thrust, rotor and hub height
    name: Model 136
    price: 4.4 M
    foundation_price: 550 k

wake: {model: niayifar}
losses: {availability: 3%, electrical: 2%}

uncertainty:              # each is a standard deviation
  speed: {measurement: 2%, long-term adjustment: 2.5%}
  energy: {wakes: 2%, power curve: 3%}
  yearly_speed: 5%

economics:
  lifetime: 25
  discount_rate: 6%
  energy_price: 68
  operating_cost: {per_kw: 45}
  road_price: 180
  other_investment: {grid connection: 3.5 M, development: 1.5 M}

design: {kind: free, count: 8, min_spacing: 3 D}
constraints: {oversail: false}        # blades stay inside the lease and off the woods

references:               # scored beside the best layout found
  - name: First sketch
    design: {kind: fixed, file: data/from-files/first-layout.csv}   # in the site's UTM zone
