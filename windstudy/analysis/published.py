"""Published figures beside the study's own."""

from windstudy.results.decision import Published
from windstudy.results.results import Results
from windstudy.spec import published as spec


def published_of(results: Results) -> tuple[Published, ...]:
    return tuple(
        Published(
            figure=given.figure,
            source=given.source,
            design=_design(results, given),
            scenario=given.scenario,
            published=given.value,
            ours=_ours(results, given),
            note=given.note,
        )
        for given in results.study.published
    )


def _design(results: Results, given: spec.Published) -> int | None:
    if given.figure.startswith("power_density"):
        return None
    if given.reference is not None:
        named = (
            i for i, design in enumerate(results.designs) if design.reference == given.reference
        )
        return next(named, None)
    decisions = results.decisions[given.decision - 1 :]
    return decisions[0].design if decisions else None


def _ours(results: Results, given: spec.Published) -> float | None:
    if given.figure.startswith("power_density"):
        if results.resource is None:
            return None
        density = results.resource.power_density
        return density.mean if given.figure == "power_density" else density.sigma.yearly
    index = _design(results, given)
    names = [scenario.name for scenario in results.scenarios]
    if index is None or given.scenario not in (None, *names):
        return None
    design = results.designs[index]
    if given.figure == "payback":
        return design.money.payback if design.money and given.scenario is None else None
    key = "net_mwh" if given.figure == "mean_power" else given.figure
    if given.scenario is None:
        value = getattr(design.expected, key)
    else:
        value = getattr(design.by_scenario, key)[names.index(given.scenario)]
    return value * 1000 / results.study.hours_per_year if given.figure == "mean_power" else value
