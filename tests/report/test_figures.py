"""What figures show, read from their SVG. Expected values follow from the geometry."""

import re

import pytest

from tests.report.reading import table_in, text_of
from tests.support import fixed, results_from, small
from windstudy.report.blocks import Figure
from windstudy.report.contents import document_of
from windstudy.report.figures.svg import pictures
from windstudy.results.decision import Optimization, Restart, Search

COLOUR = "#1f4e6b"


def svg_of(results, key):
    figure = next(figure for figure in document_of(results).figures if figure.key == key)
    return pictures(figure, COLOUR)[0].svg


def test_the_map_is_north_up_and_to_scale():
    svg = svg_of(results_from(small(design=fixed((0, 0), (1000, 0), (0, 500)))), "layout")
    dots = re.findall(rf'<use [^>]* x="([\d.]+)" y="([\d.]+)" fill="{COLOUR}"', svg)
    origin, east, north = ([float(value) for value in dot] for dot in dots[:3])
    step = east[0] - origin[0]
    assert step > 0
    assert east[1] == origin[1]
    assert north == pytest.approx([origin[0], origin[1] - step / 2], abs=0.03)  # y runs down


def test_a_rose_points_to_where_the_wind_comes_from():
    wind = {"speed": 8, "rose": {240: 0.3, 270: 0.7}, "sector_spread": "centres"}
    svg = svg_of(results_from(small(wind=wind)), "rose")
    _, petal = re.findall(rf'<path d="([^"]*)"[^>]* fill="{COLOUR}"', svg)
    centre, *rim = ([float(v) for v in pair] for pair in re.findall(r"([\d.]+) ([\d.]+)", petal))
    assert all(centre[0] - x > abs(centre[1] - y) for x, y in rim)


def test_the_appendix_shows_convergence_and_the_spread_between_restarts():
    restarts = [
        Restart(evaluations=100, value=best, history=((1, 5000.0), (60, best)))
        for best in (8700.0, 8760.0, 8322.0)
    ]
    search = Search(name="Mine", objective="aep", rule="expected", side=False, restarts=restarts)
    work = Optimization(method="new", evaluations=300, candidates=3, exact=False, searches=[search])
    results = results_from(small()).model_copy(update={"optimization": work})
    assert table_in(results, "restarts")[1] == [
        "Mine",
        "3",
        "300",
        "8,760",
        "8,700",
        "8,322",
        "5.00",
    ]
    assert "“new” made 300 evaluations" in text_of(results, "appendix")
    assert ">Evaluations<" in svg_of(results, "convergence")


def test_a_name_in_a_figure_stays_text():
    name = '$a^2$ <i style="x: y">&'
    (picture,) = pictures(Figure("f", "", lambda ax: ax.set_title(name)), COLOUR)
    assert '>$a^2$ &lt;i style="x: y"&gt;&amp;</text>' in picture.svg
