"""Paper E's site, from the example studies."""

import numpy as np
import pytest

import windstudy
from tests.made_offshore import example
from tests.support import ROOT, conclude, results_from, study_from
from windstudy.farm.lattice import Parallelogram
from windstudy.report.blocks import Table, value_of
from windstudy.report.sections import cables, lattice

# Derived by a separate plain implementation at 1°: net GWh, and wake loss with each `partial`.
LAYOUTS = [
    (Parallelogram(0, 0, 10, 8, 560, 560, 173, 83), 715.46, 75.12, 86.19),
    (Parallelogram(0, 0, 16, 5, 560, 560, 71.05, 91.16), 724.73, 65.85, 76.05),
    (Parallelogram(0, 0, 5, 16, 19.98 * 80, 5.35 * 80, 62.5, 99.97), 744.09, 46.49, 53.96),
]


@pytest.fixture(scope="module")
def as_built():
    return results_from(example("as-built"))


@pytest.mark.parametrize("partial", ["linear", "squared"])
def test_the_papers_three_layouts(partial):
    study = example("as-built", wake={"expansion": 0.04, "partial": partial})
    evaluator = windstudy.Evaluator(study_from(study))
    for shape, net, linear, squared in LAYOUTS:
        expected = net if partial == "linear" else net + linear - squared
        assert evaluator.aep(*shape.positions())[0] / 1e3 == pytest.approx(expected, abs=0.03)


def test_as_built(as_built):
    """Derived by the same implementation."""
    figures = as_built.designs[0].expected
    assert figures.gross_mwh == pytest.approx(790_580, abs=10)
    assert figures.lcoe == pytest.approx(61.11, abs=0.01)
    assert figures.npv == pytest.approx(77.7e6, abs=0.1e6)


def test_the_scan_peaks_where_the_paper_does(as_built):
    """Published: 65° and 91°."""
    scan = as_built.offshore.scans[0]
    energy = np.array(scan.net_mwh)
    assert energy.shape == (180, 91)
    assert energy[65, 91 - 45] >= 0.999 * energy.max()


def test_each_scan_agrees_with_a_direct_evaluation(as_built):
    scans = as_built.offshore.scans
    assert [(scan.rose, scan.staggered) for scan in scans] == [
        ("smooth", False),
        ("stepped", False),
        ("smooth", True),
    ]
    for scan in scans:
        study = example("as-built")
        spread = "smooth" if scan.rose == "smooth" else "uniform"
        study["wind"] |= {"sector_spread": spread, "resolution": {"direction": 0.25}}
        direct = windstudy.Evaluator(study_from(study))
        for turn, angle in ((20, 50), (121, 104)):
            shape = Parallelogram(0, 0, 10, 8, 560, 560, turn, angle, scan.staggered)
            derived = direct.aep(*shape.positions())[0]
            assert scan.net_mwh[turn][angle - 45] == pytest.approx(derived, rel=5e-5)


def test_the_wake_map_and_the_roses_add_up(as_built):
    offshore = as_built.offshore
    lost = as_built.designs[0].expected.wake_loss_mwh
    assert np.sum(offshore.wake_map.loss_mwh) == pytest.approx(lost)
    frequency = offshore.spread[0]
    assert sum(frequency.smooth) == pytest.approx(1, abs=1e-5)
    assert frequency.smooth[270] == pytest.approx(0.00398463, abs=2e-8)  # derived, as above


def figures_of(section):
    """Each printed table's cells, to four figures."""

    def shown(cell):
        return cell if value_of(cell) is None else f"{value_of(cell):.4g}"

    return {
        block.key: [" | ".join(str(shown(c)) for c in row.cells) for row in block.styled_rows]
        for block in section.blocks
        if isinstance(block, Table) and block.printed
    }


def test_as_built_snapshot(as_built, snapshot):
    assert figures_of(lattice.section(as_built)) == snapshot


@pytest.mark.parametrize("name", ["lattice", "concession"])
def test_example_snapshot(name, snapshot, monkeypatch):
    """The examples' reference layouts, without the search, whose path may differ by machine."""
    monkeypatch.setattr("windstudy.analysis.offshore.scans", lambda problem, layout: ())
    results = conclude(windstudy.load(ROOT / "studies" / f"horns-rev-{name}.yaml"), [])
    sections = filter(None, (lattice.section(results), cables.section(results)))
    assert [figures_of(section) for section in sections] == snapshot
