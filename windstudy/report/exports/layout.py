"""Each design's turbines as CSV, in the form that a `fixed` design reads back."""

import csv
from io import StringIO

from windstudy.report.exports.places import degrees, exported, turbine_facts
from windstudy.report.formats.delimited import inert
from windstudy.results.design import Design
from windstudy.results.results import Results


def files(results: Results) -> dict[str, bytes]:
    designs = exported(results).items()
    return {f"{stem}.csv": _table(design, results.site.crs) for stem, design in designs}


def _table(design: Design, crs: str | None) -> bytes:
    rows = []
    for turbine in design.turbines or ():
        row = {"name": inert(str(turbine.name)), "x_m": turbine.x, "y_m": turbine.y}
        if crs:
            row["longitude"], row["latitude"] = degrees([(turbine.x, turbine.y)], crs)[0]
        rows.append(row | turbine_facts(turbine) | {"type": inert(turbine.type)})
    out = StringIO()
    writer = csv.DictWriter(out, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return out.getvalue().encode("utf-8-sig")  # the mark tells Excel that it is UTF-8
