"""The results of a study of turbine mixes."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from windstudy.analysis.assembly import results_of
from windstudy.analysis.decisions import decision_of
from windstudy.analysis.designs import describe
from windstudy.constraints import limits_of
from windstudy.constraints.caps import Budget
from windstudy.decision.goal import Goal, goals_of
from windstudy.economics.appraisal import Appraiser
from windstudy.results.decision import Decision
from windstudy.results.mix import MixResults, Offer, Pointwise, Step, WindBand
from windstudy.results.results import Results
from windstudy.search.optimizers.mix.model import MixModel
from windstudy.search.problem import Problem
from windstudy.search.spaces.mix import ROUNDING
from windstudy.search.stages import Searched
from windstudy.wind.rose import even_directions

_SPEED_EDGES = np.arange(0, 40.1, 0.25)  # m/s
Counts = tuple[int, ...]
_NO_MIX: dict[str, Any] = {"mix": None, "gap": None}
_STOPPED = _NO_MIX | {"reason": "The run was stopped before it came to this."}
_REJECTED = _NO_MIX | {"reason": "The mix that was found fails the final check."}


def mix_results(problem: Problem, searched: Searched) -> Results:
    model, goals, appraiser = MixModel(problem), goals_of(problem.study), problem.appraiser
    answers = {found.answer["amount"]: found.answer for found in searched.restarts if found.answer}
    steps = [_Step(model, amount, answers.get(amount, {}), goals) for amount in model.design.sweep]
    pairs = list(product(range(len(goals)), steps))
    # The decisions' own mixes come first, so that they get the first letters in a report.
    mixes = [tuple(mix) for goal, step in pairs if (mix := step.picks[goal]["mix"])]
    mixes += [mix for step in steps for mix in step.mixes]
    place = {mix: index for index, mix in enumerate(dict.fromkeys(mixes))}
    designs = [describe(appraiser, np.array([mix], dtype=float)) for mix in place]
    if designs and problem.study.wind.record:
        from windstudy.analysis.resource import with_spreads

        designs = with_spreads(appraiser, np.array(list(place), dtype=float), designs)
    own = MixResults(
        offers=tuple(_offers(model)),
        lump_sum=model.lump_sum,
        wind_band=_wind_band(appraiser),
        steps=tuple(step.result() for step in steps),
    )
    decisions = [step.decision(goals[goal], goal, place) for goal, step in pairs]
    return results_of(appraiser, designs, decisions, mix=own, unfinished=not searched.finished)


class _Step:
    """One budget or planned energy, from the answer that its task left."""

    def __init__(
        self, model: MixModel, amount: float, answer: dict[str, Any], goals: list[Goal]
    ) -> None:
        self._model, self._amount = model, amount
        picks: list[dict[str, Any]] = [*answer.get("picks", ()), *[_STOPPED] * len(goals)]
        self.picks: list[dict[str, Any]] = [
            pick if self._passes(pick["mix"]) else _REJECTED for pick in picks[: len(goals)]
        ]
        self._procedure = dict(answer.get("pointwise", {}))
        self._pointwise = self._procedure.pop("answers", [None] * len(goals))
        mixes = [pick.get(key) for pick in self.picks for key in ("mix", "first_step")]
        mixes += [mix for pick in self.picks for mix in pick.get("by_type", ())]
        mixes += [each["mix"] for each in self._pointwise if each]
        self.mixes: list[Counts] = list(dict.fromkeys(tuple(mix) for mix in mixes if mix))

    def _passes(self, mix: list[int] | None) -> bool:
        """The final check, as for a layout."""
        if mix is None:
            return True
        model, counts = self._model, np.array(mix, dtype=float)
        cap = [Budget(model.appraiser, self._amount)] if model.design.budget else []
        outcomes = model.appraiser.outcomes(counts[None])
        found = limits_of([*model.problem.constraints, *cap], counts, outcomes)
        return all(limit.met for limit in found)

    def decision(self, goal: Goal, number: int, place: dict[Counts, int]) -> Decision:
        pick, key = self.picks[number], "budget" if self._model.design.budget else "planned_energy"
        own: dict[str, object] = {key: self._amount, "gap": pick["gap"]}
        if answer := dict(self._pointwise[number] or {}):
            own["pointwise"] = Pointwise(design=place[tuple(answer.pop("mix"))], **answer)
        if pick["mix"] is None:
            return decision_of(goal, None, None).model_copy(update=own | {"reason": pick["reason"]})
        # Only the mixes of this budget or plan are rivals.
        view, mix = self._model.view(np.array(self.mixes)), tuple(pick["mix"])
        goal = replace(goal, optima=tuple(pick.get("optima", ())))
        decision = decision_of(goal, view, self.mixes.index(mix))
        values = dict(zip(self.mixes, decision.values, strict=True))
        own |= {
            "design": place[mix],
            "values": tuple(map(values.get, place)),
            "by_type": tuple(place[tuple(each)] for each in pick.get("by_type", ())),
            "first_step": place.get(tuple(pick.get("first_step", ()))),
        }
        return decision.model_copy(update=own)

    def result(self) -> Step:
        model = self._model
        names = zip(model.problem.fleet.names, model.cost + model.lump_sum, strict=True)
        too_dear = [name for name, cost in names if cost > self._amount * (1 + ROUNDING)]
        return Step(too_dear=tuple(too_dear if model.design.budget else ()), **self._procedure)


def _offers(model: MixModel) -> Iterator[Offer]:
    weights = model.appraiser.probabilities
    for name, cost, energy in zip(
        model.appraiser.fleet.names, model.cost, model.energy, strict=True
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
