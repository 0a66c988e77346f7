"""Paper D's multivariate kernel density (eq. 1), as a climate."""

from dataclasses import dataclass

import numpy as np

from windstudy.arrays import Floats
from windstudy.wind.record.bandwidth import bandwidth
from windstudy.wind.record.climate import DEGREES, RecordClimate, climate_of, speed_class
from windstudy.wind.record.sample import Sample, filled_joint

_STEP = 0.05  # m/s
_REACH = 8  # bandwidths, past which a kernel is lost in rounding
_NOISE = 1e-16  # of the Fourier transform, in one cell


@dataclass(frozen=True, eq=False)
class KernelDensity:
    bandwidth: Floats  # the kernels' covariance, in m/s, degrees and relative density
    climate: RecordClimate  # its speeds are evenly spaced from zero

    def of_speed(self, speeds: Floats) -> Floats:
        """Probability per m/s."""
        density = self.climate.probabilities / _STEP
        density[0] *= 2  # its cell is half as wide
        return np.interp(speeds, self.climate.nodes, density, right=0)

    def of_condition(self, speeds: Floats, directions: Floats) -> Floats:
        """Probability per m/s and degree."""
        node = np.minimum(speed_class(speeds, _STEP), len(self.climate.nodes) - 1)
        degree = np.rint(directions).astype(np.int64) % DEGREES
        return self.of_speed(speeds) * self.climate.roses[self.climate.rose_of[node], degree]


def kernel_density(sample: Sample, record_joint: Floats) -> KernelDensity:
    """Smooth a sample. Direction wraps round, and speed reflects at zero."""
    matrix = bandwidth(sample)
    joint = _smoothed(filled_joint(sample, record_joint, _STEP), _folded(matrix, sample))
    speeds = np.arange(len(joint), dtype=np.float64) * _STEP
    by_class = np.zeros((speed_class(speeds)[-1] + 1, DEGREES))
    np.add.at(by_class, speed_class(speeds), joint)
    return KernelDensity(matrix, climate_of(speeds, joint.sum(axis=1), by_class))


def _folded(matrix: Floats, sample: Sample) -> Floats:
    """The kernel over equivalent speed and direction: u = v·∛ρ, linearised at the mean speed."""
    slopes = np.array([[1, 0, sample.weight @ sample.speed / 3], [0, 1, 0]])[:, : len(matrix)]
    return slopes @ matrix @ slopes.T


def _smoothed(joint: Floats, kernel: Floats) -> Floats:
    """Convolve [speed node, degree] with a Gaussian, and fold negative speeds back."""
    from scipy import fft

    reach = int(np.ceil(_REACH * np.sqrt(kernel[0, 0]) / _STEP))
    count = len(joint) + reach
    size = fft.next_fast_len(count + reach)
    along = 2 * np.pi * fft.fftfreq(size, _STEP)[:, None]
    around = 2 * np.pi * fft.rfftfreq(DEGREES)
    exponent = (
        kernel[0, 0] * along**2 + 2 * kernel[0, 1] * along * around + kernel[1, 1] * around**2
    )
    spectrum = fft.rfft2(joint, (size, DEGREES)) * np.exp(-np.minimum(exponent / 2, 100))
    smooth = fft.irfft2(spectrum, (size, DEGREES))
    folded = smooth[:count]
    folded[1 : reach + 1] += smooth[: -reach - 1 : -1]
    folded[folded < _NOISE] = 0
    return folded / folded.sum()
