"""The HTML's controls: which design is best at another risk tolerance or other probabilities."""

import json
from base64 import b64encode
from dataclasses import dataclass
from functools import partial
from hashlib import sha256

from windstudy.report import naming
from windstudy.report.blocks import Figure
from windstudy.report.figures.maps import draw_map, map_height
from windstudy.report.figures.style import short
from windstudy.results.results import Results
from windstudy.shipped import TEMPLATES
from windstudy.wording import capital, printable

SCRIPT = (TEMPLATES / "explorer.js").read_text("utf-8")
SCRIPT_HASH = "sha256-" + b64encode(sha256(SCRIPT.encode()).digest()).decode()


@dataclass(frozen=True)
class Explorer:
    data: str  # JSON, for the script
    maps: Figure  # a panel for each design where there are several layouts


def explorer_of(results: Results) -> Explorer | None:
    comparison, decision = naming.leading_comparison(results), naming.leading(results)
    if comparison is None or decision is None or (attitudes := comparison.attitudes) is None:
        return None
    objective, indexes = comparison.objective, list(attitudes.designs)
    traits = naming.traits(objective)
    if len(indexes) < 2 and objective == "aep":  # there is nothing to decide
        return None
    means = [naming.expected(results.designs[index], objective) for index in indexes]
    unit = naming.units_of(results).of(objective).resolving([means])
    data = attitudes.model_dump() | {
        "groups": [
            {"name": printable(group.name), "probability": group.probability}
            for group in attitudes.groups
        ],
        "designs": [
            {
                "index": index,
                "name": printable(naming.design_name(results, index)),
                "makeup": printable(naming.makeup(results.designs[index], 3)),
                "investment": results.designs[index].investment or 0,
            }
            for index in indexes
        ],
        "labels": [naming.tolerance_text(results, objective, t) for t in attitudes.tolerances],
        "start": attitudes.tolerances.index(decision.risk_tolerance),
        "figure": naming.OBJECTIVES[objective],
        "heading": capital(naming.OBJECTIVES[objective]),
        "sign": traits.sign,
        "canLose": objective != "aep",
        "unit": {"label": printable(unit.label), "digits": unit.digits, "scale": unit.scale},
    }
    placed = indexes if results.study.has_positions and len(indexes) > 1 else []
    panels = [
        partial(
            draw_map,
            results=results,
            design_index=index,
            title=short(naming.design_name(results, index)),
            among=placed,
        )
        for index in placed
    ]
    height = map_height(results, placed, per_row=2) if placed else 0.0
    return Explorer(json.dumps(data), Figure("explorer", "The best design", panels, height))
