"""Make the onshore example's ground levels and its map of mean wind speed.

    python scripts/make_terrain.py

Nothing in them is measured. The ground is a ridge and two hills, and the speed follows each place's
height above its surroundings, which is no substitute for a flow model.
"""

from pathlib import Path

import numpy as np
from scipy.ndimage import gaussian_filter

FOLDER = Path(__file__).parent.parent / "studies" / "data" / "onshore"
WEST, SOUTH, STEP = 499_000, 5_649_200, 60  # in EPSG:32632
COLUMNS, ROWS = 81, 64
# Each hill's centre east and north of the corner, its height, two half-widths and its bearing.
HILLS = (
    (2000, 2150, 80, 1300, 420, 140),
    (3250, 2300, 45, 500, 380, 20),
    (1400, 1150, 22, 450, 400, 0),
)


def ground():
    x, y = np.meshgrid(STEP * np.arange(COLUMNS), STEP * np.arange(ROWS))
    level = 240 + 0.004 * x
    for east, north, height, long, short, bearing in HILLS:
        sine, cosine = np.sin(np.radians(bearing)), np.cos(np.radians(bearing))
        along = (x - east) * sine + (y - north) * cosine
        across = (x - east) * cosine - (y - north) * sine
        level += height * np.exp(-((along / long) ** 2 + (across / short) ** 2))
    return level


def write(name, values, style):
    head = f"ncols {COLUMNS}\nnrows {ROWS}\nxllcenter {WEST}\nyllcenter {SOUTH}\ncellsize {STEP}"
    np.savetxt(FOLDER / name, values[::-1], style, header=head, comments="")


if __name__ == "__main__":
    level = ground()
    above = level - gaussian_filter(level, 1500 / STEP, mode="nearest")
    write("synthetic-ground.asc", level, "%.1f")
    write("synthetic-speed.asc", 6.7 * (1 + above / 480), "%.2f")
