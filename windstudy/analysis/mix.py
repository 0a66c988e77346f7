"""The results of a study of turbine mixes."""

from collections.abc import Callable, Iterator
from itertools import product

import numpy as np

from windstudy.analysis.assembly import results_of
from windstudy.analysis.decisions import decision_of
from windstudy.analysis.designs import describe
from windstudy.arrays import Ints
from windstudy.decision.goal import Goal
from windstudy.economics.appraisal import Appraiser
from windstudy.results.decision import Decision
from windstudy.results.mix import MixResults, Offer, Pointwise, Step, WindBand
from windstudy.results.results import Results
from windstudy.search.mix.market import Market
from windstudy.search.mix.question import Pick, least_investment
from windstudy.search.mix.space import ROUNDING
from windstudy.search.mix.sweep import Answered, Swept, sweep
from windstudy.search.scorer import Stopped
from windstudy.spec.mix import Mix
from windstudy.wind.rose import even_directions

_SPEED_EDGES = np.arange(0, 40.1, 0.25)  # m/s


def search_mixes(
    appraiser: Appraiser,
    mix: Mix,
    stopped: Callable[[], bool],
    progress: Callable[[int, int], None],
) -> Swept:
    def tick() -> None:
        if stopped():
            raise Stopped

    progress(len(mix.sweep), 0)
    return sweep(Market(appraiser, mix, tick), lambda: progress(0, 1))


def mix_results(swept: Swept) -> Results:
    market, steps = swept.market.unstoppable(), swept.steps
    pairs = list(product(range(len(swept.goals)), steps))
    # The decisions' own mixes come first, so that they get the first letters in a report.
    mixes = [step.picks[goal].mix for goal, step in pairs if goal < len(step.picks)]
    mixes += [mix for step in steps for mix in _mixes_of(step)]
    distinct = dict.fromkeys(tuple(mix.tolist()) for mix in mixes if mix is not None)
    place = {mix: index for index, mix in enumerate(distinct)}
    designs = [describe(market.appraiser, np.array([mix], dtype=float)) for mix in place]
    if designs and market.appraiser.study.wind.record:
        from windstudy.analysis.resource import with_spreads

        designs = with_spreads(market.appraiser, np.array(list(place), dtype=float), designs)
    decisions = [_decision(market, swept.goals[goal], goal, step, place) for goal, step in pairs]
    own = MixResults(
        offers=tuple(_offers(market)),
        lump_sum=market.lump_sum,
        wind_band=_wind_band(market.appraiser),
        steps=tuple(_step(market, step) for step in steps),
    )
    return results_of(market.appraiser, designs, decisions, mix=own, unfinished=not swept.finished)


def _mixes_of(step: Answered) -> list[Ints]:
    mixes = [mix for pick in step.picks for mix in (pick.mix, pick.first_step)]
    mixes += [answer.mix for answer in step.by_paper.values()]
    return [mix for mix in mixes if mix is not None]


def _decision(
    market: Market, goal: Goal, number: int, step: Answered, place: dict[tuple[int, ...], int]
) -> Decision:
    def index(mix: Ints) -> int:
        return place[tuple(mix.tolist())]

    own: dict[str, object] = {"budget" if market.mix.budget else "planned_energy": step.amount}
    if answer := step.by_paper.get(goal):
        own["pointwise"] = Pointwise(
            design=index(answer.mix),
            target_cost=answer.target_cost,
            target_mwh=answer.target_mwh,
            efficiency=answer.efficiency,
            scenario=answer.scenario,
        )
    pick = step.picks[number] if number < len(step.picks) else None
    if pick is None or pick.mix is None:
        own |= {"reason": _reason(market, step.amount, pick), "gap": pick.gap if pick else None}
        return decision_of(goal, None, None).model_copy(update=own)
    # Only the mixes of this budget or plan are rivals.
    rivals = {index(mix): mix for mix in _mixes_of(step)}
    view = market.view(np.array(list(rivals.values())))
    decision = decision_of(pick.goal, view, list(rivals).index(index(pick.mix)))
    values = dict(zip(rivals, decision.values, strict=True))
    own |= {
        "design": index(pick.mix),
        "values": tuple(map(values.get, range(len(place)))),
        "gap": pick.gap,
        "first_step": None if pick.first_step is None else index(pick.first_step),
    }
    return decision.model_copy(update=own)


def _reason(market: Market, amount: float, pick: Pick | None) -> str:
    if pick is None:
        return "The run was stopped before it came to this."
    if pick.gap != 0:
        return "The search ended without finding a mix, and without ruling one out."
    least, currency = least_investment(market), market.appraiser.study.currency
    if least is None:
        return "No mix is within the limits on counts and capacity."
    if market.mix.budget:
        return f"The budget is below the cheapest mix, which costs {least:,.0f} {currency}."
    return "No mix within the limits on counts and capacity makes this much energy."


def _step(market: Market, step: Answered) -> Step:
    names = zip(market.appraiser.fleet.names, market.cost + market.lump_sum, strict=True)
    too_dear = [name for name, cost in names if cost > step.amount * (1 + ROUNDING)]
    return Step(
        too_dear=tuple(too_dear if market.mix.budget else ()),
        pointwise=step.paper,
        empty_scenarios=step.empty,
        narrow_scenarios=step.narrow,
    )


def _offers(market: Market) -> Iterator[Offer]:
    weights = market.appraiser.probabilities
    for name, cost, energy in zip(
        market.appraiser.fleet.names, market.cost, market.energy, strict=True
    ):
        yield Offer(
            name=name,
            investment=cost,
            expected_mwh=energy @ weights,
            lowest_mwh=energy[weights > 0].min(),
            highest_mwh=energy[weights > 0].max(),
        )


def _wind_band(appraiser: Appraiser) -> WindBand | None:
    """None for a wind that takes only a few speeds, and so has no density."""
    climates = [scenario.climate for scenario in appraiser.scenarios]
    if any(climate.speeds is not None for climate in climates):
        return None
    directions = even_directions(max(climate.sectors for climate in climates), 30)
    shares = [climate.weights(directions, _SPEED_EDGES).sum(axis=0) for climate in climates]
    density = np.array(shares) / np.diff(_SPEED_EDGES)
    return WindBand(
        speeds=((_SPEED_EDGES[:-1] + _SPEED_EDGES[1:]) / 2).tolist(),
        lowest=density.min(axis=0).tolist(),
        expected=(appraiser.probabilities @ density).tolist(),
        highest=density.max(axis=0).tolist(),
    )
