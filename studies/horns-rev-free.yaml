# Horns Rev 1's eighty turbines, free to stand anywhere within their present outline.
format: 1
title: Horns Rev 1, laid out freely
notes: >
  The outline is the parallelogram through the four corner turbines of the built farm, which is
  taken as a regular lattice. Only energy is compared. Cables, foundations and shipping lanes,
  which favour straight rows, are left out.

site:
  boundary:
    polygon: [[-2758.87, 1945.4], [-2281.14, -1945.4], [2758.87, -1945.4], [2281.14, 1945.4]]
  offshore: true
  roughness: 0.005

wind:                     # paper E, Table 1
  height: 62
  rose: [3.8, 4.3, 5.5, 8.3, 8.7, 6.7, 8.4, 10.5, 11.4, 12.2, 13.9, 6.1]
  weibull:
    scale: [8.71, 9.36, 9.29, 10.27, 10.89, 10.49, 10.94, 11.23, 11.93, 11.94, 12.17, 10.31]
    shape: [2.08, 2.22, 2.41, 2.37, 2.51, 2.75, 2.61, 2.51, 2.33, 2.35, 2.58, 2.01]

turbines:
  - {use: vestas-v80-2.0, hub_height: 70}

wake: {model: jensen, expansion: 0.04}

design: {kind: free, count: 80, min_spacing: 4 D}

# Scored beside the free layout.
references:
  - name: As built
    design:
      {kind: lattice, rows: 10, per_row: 8, row_spacing: 7 D, spacing: 7 D, orientation: 173, angle: 83}

# optimizer: {effort: 4}  # searches four times as long
