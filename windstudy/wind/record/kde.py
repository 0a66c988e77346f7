"""Paper D's multivariate kernel density (eq. 1) over speed, direction and air density.

Energy depends above all on the distribution of speed alone, which a rule for several dimensions
would oversmooth. So speed takes Scott's one-dimensional bandwidth. The other widths and all
correlations minimise the asymptotic mean integrated squared error, as in paper D, with the
density's curvature plugged in from a pilot estimate.
"""

from dataclasses import dataclass

import numpy as np

from windstudy.arrays import Floats
from windstudy.wind.record.climate import (
    DEGREES,
    RecordClimate,
    Sample,
    climate_of,
    filled_joint,
    speed_class,
)

_STEP = 0.05  # m/s
_REACH = 8  # bandwidths, past which a kernel is lost in rounding
_NOISE = 1e-16  # of the Fourier transform, in one cell
# Each is for speed in m/s, direction in degrees, and density over its mean.
_NARROWEST = np.array([0.1, 2.0, 1e-4])
_WIDEST = np.array([10.0, 60.0, 0.1])
_NODES = (64, 48, 32)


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


def bandwidth(sample: Sample) -> Floats:
    """The kernels' covariance: 3 × 3 where the density varies, else 2 × 2."""
    size = 1 / (sample.weight @ sample.weight)  # the number of rows, were their weights equal
    scott = _deviation(sample.speed, sample.weight) * size**-0.2
    speed_width = max(scott, _NARROWEST[0])
    known = np.isfinite(sample.direction)
    columns = [sample.speed, sample.direction]
    if np.ptp(sample.relative_density) > 1e-9:
        columns.append(sample.relative_density)
    if not known.any():
        return np.diag(np.r_[speed_width, _WIDEST[1], _NARROWEST[2]][: len(columns)] ** 2)
    points = np.array([column[known] for column in columns])
    weights = sample.weight[known] / sample.weight[known].sum()
    points[1] = _about_mean_direction(points[1], weights)
    scales = np.array([_deviation(axis, weights) for axis in points])
    scales = np.maximum(scales, 5 * _NARROWEST[: len(scales)])
    size = 1 / (weights @ weights)
    curvature = _curvature(points, weights, scales, size)
    bounds = np.log([_NARROWEST[: len(scales)] / scales, _WIDEST[: len(scales)] / scales]).T
    return _least_error(curvature, size, speed_width / scales[0], bounds) * np.outer(scales, scales)


def _deviation(values: Floats, weights: Floats) -> float:
    return float(np.sqrt(weights @ (values - weights @ values) ** 2))


def _about_mean_direction(degrees: Floats, weights: Floats) -> Floats:
    rose = np.bincount(np.rint(degrees).astype(np.int64), weights)
    mean = np.angle(rose @ np.exp(1j * np.radians(np.arange(len(rose)))), deg=True)
    return (degrees - mean + 180) % 360 - 180


def _curvature(points: Floats, weights: Floats, scales: Floats, size: float) -> Floats:
    """∫ ∂i∂j f · ∂k∂l f as [ij, kl], in units of `scales`, from the sample's power spectrum."""
    dimensions = len(points)
    # The pilot that is best for a normal density.
    pilot = 2 * (2 / ((dimensions + 4) * size)) ** (2 / (dimensions + 6))
    periods = np.ptp(points, axis=1) / scales + 6 * np.sqrt(pilot)
    periods[1] = 360 / scales[1]  # the transform's own wrapping is the compass's
    shape = np.array(_NODES[:dimensions])
    nodes = np.rint(points * (shape / periods / scales)[:, None]).astype(np.int64) % shape[:, None]
    mass = np.bincount(np.ravel_multi_index(tuple(nodes), tuple(shape)), weights, shape.prod())
    power = np.abs(np.fft.fftn(mass.reshape(shape))).ravel() ** 2
    axes = (
        2 * np.pi * np.fft.fftfreq(n, period / n) for n, period in zip(shape, periods, strict=True)
    )
    waves = np.array(np.meshgrid(*axes, indexing="ij")).reshape(dimensions, -1)
    power *= np.exp(-pilot * (waves**2).sum(axis=0) / 2) / periods.prod()
    felt = power > 1e-14 * power.max()
    pairs = (waves[:, None, felt] * waves[None, :, felt]).reshape(dimensions**2, -1)
    return np.einsum("an,bn->ab", pairs * power[felt], pairs)


def _least_error(curvature: Floats, size: float, speed_width: float, bounds: Floats) -> Floats:
    from scipy.optimize import minimize

    dimensions = len(bounds)
    below = np.tril_indices(dimensions, -1)

    def matrix(free: Floats) -> Floats:
        """From the log widths but the first, then the slants that give the correlations."""
        root = np.eye(dimensions)
        root[below] = free[dimensions - 1 :]
        widths = np.r_[speed_width, np.exp(free[: dimensions - 1])]
        root *= (widths / np.linalg.norm(root, axis=1))[:, None]
        return root @ root.T

    def log_error(free: Floats) -> float:
        h = matrix(free)
        variance = 1 / (size * np.sqrt((4 * np.pi) ** dimensions * np.linalg.det(h)))
        return float(np.log(variance + h.ravel() @ curvature @ h.ravel() / 4))

    limits = np.vstack([bounds[1:], np.tile([-2.0, 2.0], (len(below[0]), 1))])
    start = np.r_[np.full(dimensions - 1, -np.log(size) / 6), np.zeros(len(below[0]))]
    start = np.clip(start, *limits.T)
    options = {"ftol": 1e-13, "gtol": 1e-7}
    return matrix(minimize(log_error, start, jac="3-point", bounds=limits, options=options).x)
