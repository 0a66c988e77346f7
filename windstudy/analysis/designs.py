"""One design, described in full."""

import numpy as np

from windstudy.analysis.energy import energy_fields, mix_energy_fields
from windstudy.analysis.exceedance import exceedance_of
from windstudy.analysis.money import money_fields
from windstudy.economics.appraisal import Appraiser, Designs
from windstudy.farm.fleet import Fleet
from windstudy.farm.layout import Layout
from windstudy.results.design import Design


def describe(appraiser: Appraiser, designs: Designs) -> Design:
    """`designs` holds just one: a layout, or a mix's counts."""
    outcomes, built = appraiser.outcomes(designs), appraiser.build(designs)
    exceedance, budget = exceedance_of(appraiser, designs, built)
    if isinstance(designs, np.ndarray):
        own = mix_energy_fields(appraiser, designs[0])
    else:
        own = energy_fields(appraiser, designs[0], built)
    return Design(
        capacity=float(outcomes.capacity[0]),
        exceedance=exceedance,
        uncertainty=budget,
        **money_fields(appraiser, designs, built, outcomes),
        **own,
    )


def layout_of(fleet: Fleet, design: Design) -> Layout:
    rows = [(t.x, t.y, fleet.names.index(t.type), t.hub_height) for t in design.turbines or ()]
    x, y, types, heights = np.array(rows).T.copy()
    return Layout(x, y, types.astype(np.int64), heights)
