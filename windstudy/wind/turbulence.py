"""The ambient turbulence at a hub, as the study gives it or as its mast measured it.

`speed_up` is the hub's speed over that at the wind's own height. Shear carries a measured speed to
the hub and leaves its deviation as it is. An intensity that the study gives holds at every hub.
"""

from windstudy.arrays import Floats
from windstudy.readers.records.mast import Turbulence
from windstudy.spec.study import Study
from windstudy.spec.turbine_classes import normal_sigma
from windstudy.spec.wind import Wind


def ambient_intensity(study: Study, wind: Wind, speed_up: float) -> float | None:
    """For wake models, in a scenario whose wind is `wind`."""
    measured = _measured(study)
    if measured and wind.turbulence == measured.intensity:
        return measured.intensity / speed_up
    return wind.turbulence


def representative_sigma(
    study: Study, speeds: Floats, speed_up: Floats | float = 1.0
) -> Floats | None:
    """The σ in m/s that nine in ten periods stay under, at these hub speeds."""
    if measured := _measured(study):
        return measured.slope * speeds / speed_up + measured.offset
    intensity = study.wind.turbulence
    return None if intensity is None else normal_sigma(intensity, speeds)


def _measured(study: Study) -> Turbulence | None:
    mast = study.loaded.mast
    return mast.turbulence if mast and mast.gives_turbulence else None
