"""Sizes past which a study is refused. Each is well above real use."""

STUDY_BYTES = 5_000_000
FILE_BYTES = 50_000_000  # after unpacking
RECORD_BYTES = 1_000_000_000  # after unpacking, all of a record's files together
NESTING = 40
YAML_VALUES = 500_000  # with aliases expanded
TURBINES = 2_000
TURBINE_TYPES = 100
SECTORS = 1_440  # of a wind rose
SCENARIOS = 2_000
CELLS = 250_000
GRID_DESIGNS = 3_000_000  # that `exhaustive` tries
SWEEP = 1_000
GOALS = 2_000  # criteria times their sweeps
FLOW_WEIGHTS = 60_000_000  # scenarios × directions × speeds
