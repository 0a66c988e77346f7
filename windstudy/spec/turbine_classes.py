"""The turbulence that a turbine of each class of IEC 61400-1 is built for."""

from windstudy.arrays import Floats

CLASS_INTENSITY = {"A+": 0.18, "A": 0.16, "B": 0.14, "C": 0.12}  # I_ref


def normal_sigma(intensity: float, speeds: Floats) -> Floats:
    """The representative σ in m/s of the normal turbulence model."""
    return intensity * (0.75 * speeds + 5.6)
