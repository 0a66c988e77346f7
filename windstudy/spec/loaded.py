"""What loading learns from a study's files that has no key of its own."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from windstudy.errors import Key

if TYPE_CHECKING:
    from windstudy.readers.climates import BinnedClimate
    from windstudy.readers.rasters import Raster
    from windstudy.readers.records.mast import Mast
    from windstudy.readers.records.years import WindRecord
    from windstudy.readers.wind_fields import WindField


@dataclass(frozen=True, eq=False)
class Loaded:
    """It travels with the study, so that nothing after loading needs the disk."""

    path: Path | None = None  # of the study file
    hashes: Mapping[str, str] = field(default_factory=dict)  # SHA-256, by file name as written
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    defaults: tuple[tuple[str, str], ...] = ()  # (key, value) that the study left out
    sources: Mapping[str, str] = field(default_factory=dict)  # of each curve, by turbine name
    crs: str | None = None
    north: float = 0.0  # the grid bearing of true north, in degrees
    climates: Mapping[str, "BinnedClimate"] = field(default_factory=dict)  # by `wind.file`
    record: "WindRecord | None" = None
    mast: "Mast | None" = None  # what the record's sensors show; it holds none of the rows
    wind_field: "WindField | None" = None  # from `wind.file`, where it varies across the site
    profile: "WindField | None" = None  # from `wind.file`, where it varies only with height
    map_field: "WindField | None" = None  # from `wind.map`, unless that is a `speed_map`
    speed_map: "Raster | None" = None
    neighbour_winds: Mapping[int, "WindField"] = field(default_factory=dict)  # from their .rsf
    elevation: "Raster | None" = None
    depth: "Raster | None" = None
    unresolved: tuple[Key, ...] = ()  # left as written because of a mistake under another key

    @property
    def ground(self) -> "Raster | None":
        """`site.elevation`, or else the ground levels that come with a resource grid."""
        grid = self.wind_field or self.map_field
        ground = getattr(grid.layers[0], "ground", None) if grid else None
        known = ground is not None and np.isfinite(ground.values).any()
        return self.elevation or (ground if known else None)
