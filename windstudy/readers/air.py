"""The air for which a curve holds unless it says otherwise."""

STANDARD_DENSITY = 1.225  # kg/m³
