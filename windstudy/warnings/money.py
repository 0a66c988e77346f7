"""Prices and returns that need a second look."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from windstudy.results.results import Results
    from windstudy.search.problem import Problem
    from windstudy.spec.study import Study

_THIN_EQUITY = 0.02  # of the investment


def before_search(study: Study) -> Iterator[str]:
    economics = study.economics
    if economics is None:
        return
    if economics.debt and not economics.debt.cover and economics.debt.gearing is None:
        yield "`debt` has no `gearing` and no `cover`, so the loan pays for the whole investment."
    levels = [cover.energy for cover in economics.debt.cover] if economics.debt else []
    if set(levels) - {None, "p50"} and not (study.uncertainty or study.wind.record):
        yield (
            "The loan is sized on an exceedance level, but the study has no `uncertainty`. That "
            "level then allows for no error and no calm year, so the loan is likely too large."
        )
    for each in filter(None, map(study.economics_in, study.listed)):
        life, debt = each.lifetime, each.debt
        if debt and 0 < each.shareholders_rate < debt.rate:
            yield (
                "The shareholders ask a lower return than the lender, though they are paid last. "
                "Is `equity_rate` given, and in nominal money?"
            )
        if debt and any(cover.energy and cover.years > max(life, 10) for cover in debt.cover):
            yield "A cover's `years` outlast the life. They are its level's period, such as 10."
        if each.tax and (each.tax.depreciation_years or 0) > life:
            yield f"Depreciation outlasts the life, so year {life} writes off all that is left."
        if min(each.price_curve) > life:
            yield "The price curve starts after the life has ended. Count its years from 1."


def after_search(problem: Problem, results: Results) -> Iterator[str]:
    yield from _financing(results)
    fleet, surfaces = problem.fleet, list(filter(None, problem.appraiser.costing.surfaces))
    ratings = dict(zip(fleet.names, fleet.ratings, strict=True))
    outside = {
        f"{count} × {name}": None
        for design in results.designs
        for name, count in (design.counts or Counter(t.type for t in design.turbines or ())).items()
        if count and not all(surface.covers(ratings[name], count) for surface in surfaces)
    }
    if outside:
        yield (
            f"The cost surface's table does not reach {', '.join(list(outside)[:4])}"
            f"{' and others' if len(outside) > 4 else ''}. The cost per kW at its edge stands in."
        )


def _financing(results: Results) -> Iterator[str]:
    for decision in results.decisions:
        design = None if decision.design is None else results.designs[decision.design]
        if design is None or design.financing is None:
            continue
        lending, paid_in = design.financing.lending, -design.financing.cash_flow.equity[0]
        if lending and not design.debt:
            yield "The project can carry no debt, so the shareholders pay for all of it."
        elif lending and lending.cover[0].min_dscr < 1 - 1e-9:
            yield (
                "Even in the expected case, some year's operating profit does not cover the debt "
                "service, so no lender would make this loan. Limit it with `debt.cover`."
            )
        thin = paid_in < _THIN_EQUITY * (design.investment or 0)
        if thin and decision.objective == "equity_irr":
            yield (
                "The shareholders pay in next to nothing, so the equity IRR is no measure of the "
                "project. Lower `debt.gearing`, or judge by `equity_npv`."
            )
