"""Yearly farm cost by rated power and count (Messac et al. 2012, eq. 7 and 8)."""

import numpy as np
from numpy.typing import ArrayLike

from windstudy.arrays import Floats
from windstudy.spec.economics import CostSurface

_KW_PER_MW = 1000


class FittedSurface:
    """Multiquadrics through every row of the table, with ratings in MW."""

    def __init__(self, spec: CostSurface) -> None:
        self._megawatts = np.array([point.rated_power for point in spec.table]) / _KW_PER_MW
        self._counts = np.array([point.count for point in spec.table], dtype=float)
        self._smoothing = spec.smoothing
        costs = [point.per_kw for point in spec.table]
        self._coefficients = np.linalg.pinv(self._basis(self._megawatts, self._counts)) @ costs

    def per_kw(self, rated_kw: ArrayLike, counts: ArrayLike) -> Floats:
        """Eq. 7: cost a year for each kW.

        Outside the table a multiquadric grows without bound, so the value at its edge holds.
        """
        megawatts = np.asarray(rated_kw) / _KW_PER_MW
        basis = self._basis(
            np.clip(megawatts, self._megawatts.min(), self._megawatts.max()),
            np.clip(np.asarray(counts), self._counts.min(), self._counts.max()),
        )
        return np.maximum(basis @ self._coefficients, 0.0)

    def annual_cost(self, rated_kw: Floats, counts: ArrayLike) -> Floats:
        """Eq. 8: the cost a year of farms given as `counts[..., type]`."""
        return (self.per_kw(rated_kw, counts) * rated_kw * np.asarray(counts)).sum(axis=-1)

    def covers(self, rated_kw: float, count: float) -> bool:
        """Whether a rating and a count lie within the table's ranges."""
        return bool(
            self._megawatts.min() <= rated_kw / _KW_PER_MW <= self._megawatts.max()
            and self._counts.min() <= count <= self._counts.max()
        )

    def _basis(self, megawatts: Floats, counts: Floats) -> Floats:
        return np.sqrt(
            (megawatts[..., None] - self._megawatts) ** 2
            + (counts[..., None] - self._counts) ** 2
            + self._smoothing**2
        )
