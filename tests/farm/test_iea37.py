"""The published energies of IEA Wind Task 37's example layouts, on the inputs that windIO ships."""

from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
from ruamel.yaml import YAML

from tests.farm.energy_cases import evaluator
from tests.support import T

pytestmark = pytest.mark.skipif(not find_spec("windIO"), reason="windIO has the cases' inputs")


def shipped(case, part):
    folder = Path(find_spec("windIO").origin).parent / f"examples/plant/plant_{part}"
    text = (folder / f"IEA37_case_study_{case}_{part}.yaml").read_text("utf-8")
    return YAML(typ="safe").load(text.replace("!include", ""))


def aep(folder, wind, diameter, hub_height, rated_speed, rated_power, x, y):
    law = {"cut_in": 4, "rated_speed": rated_speed, "cut_out": 25, "rated_power": rated_power}
    turbine = T | {"diameter": diameter, "hub_height": hub_height, "curve": {"iea37_cubic": law}}
    return evaluator(folder, turbines=[turbine], wind=wind, wake={"model": "iea37"}).aep(x, y)[0]


@pytest.mark.parametrize(
    ("radius", "rings", "published"),
    [
        (1300, (5, 10), 366_941.57116),
        (2000, (5, 12, 18), 737_883.09851),
        (3000, (5, 12, 18, 28), 1_294_974.29770),
    ],
)
def test_case_1(tmp_path, radius, rings, published):
    """One turbine in the middle, and the rest on evenly spaced rings that begin in the east."""
    points = np.concatenate(
        [[0]]
        + [
            radius * ring / len(rings) * np.exp(2j * np.pi * np.arange(count) / count)
            for ring, count in enumerate(rings, 1)
        ]
    )
    rose = shipped("1_2", "energy_resource")["wind_resource"]["probability"]["data"]
    wind = {"speed": 9.8, "rose": rose, "sector_spread": "centres"}
    ours = aep(tmp_path, wind, 130, 110, 9.8, 3350, points.real, points.imag)
    assert ours == pytest.approx(published, rel=1e-7)  # its positions are rounded to 0.1 mm


@pytest.mark.parametrize(("case", "published"), [(3, 938_573.62950), (4, 2_861_182.50569)])
def test_cases_3_and_4(tmp_path, case, published):
    """Both are stated for case 3's wind, whose sum of 0.9999 they do not rescale."""
    wind = shipped(3, "energy_resource")["wind_resource"]
    cells = np.array(wind["sector_probability"]["data"])[:, None] * wind["probability"]["data"]
    table = {"directions": wind["wind_direction"], "speeds": wind["wind_speed"]}
    layout = shipped(case, "wind_farm")["layouts"][0]["coordinates"]
    wind = {"table": table | {"probability": cells}}
    ours = aep(tmp_path, wind, 198, 119, 11, 10_000, layout["x"], layout["y"])
    assert ours * cells.sum() == pytest.approx(published, rel=1e-9)
