"""The WindPower program's .pow files: one quoted value a line.

The lines are the name, the diameter's whole metres and its tenths, cut-out, cut-in, the kW at
1, 2, … 30 m/s, and then notes.
"""

import math
from pathlib import Path

import numpy as np

from windstudy.readers.numbers import lone_number
from windstudy.readers.text import quoted, read_text, refusal
from windstudy.readers.turbines.machine import Machine, Wanted

_SPEEDS = 30


def read_pow(path: Path, wanted: Wanted) -> Machine:
    numbered = enumerate(read_text(path).split("\n", 1000)[:1000], start=1)
    filled = [(line, text.strip().strip('"')) for line, text in numbered if text.strip()]
    cells = filled[1 : 5 + _SPEEDS]
    values = [lone_number(text) for _, text in cells]
    fix = f"a .pow file has a name, 4 figures and then {_SPEEDS} powers, each on its own line"
    for (line, text), value in zip(cells, values, strict=True):
        if math.isnan(value):
            raise refusal(path, f"{quoted(text)} is not a number", fix, line)
    if len(values) < 4 + _SPEEDS:
        raise refusal(path, f"the file ends after {len(values)} numbers", fix)
    metres, tenths, cut_out, cut_in, *power = values
    return Machine(
        np.arange(1.0, _SPEEDS + 1),
        np.array(power),
        diameter=metres + tenths / 10,
        cut_in=cut_in,
        cut_out=cut_out or None,
    )
