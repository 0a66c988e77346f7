"""A mix study's decisions, as one series along the sweep for each criterion."""

from collections.abc import Sequence

from windstudy.report.units import GIVEN_PERCENT
from windstudy.results.decision import Decision
from windstudy.results.results import Results

Series = Sequence[Decision]


def series_of(results: Results) -> list[Series]:
    """One for each criterion and risk tolerance."""
    length = len(results.mix.steps) if results.mix else len(results.decisions)
    return [results.decisions[at : at + length] for at in range(0, len(results.decisions), length)]


def amount(decision: Decision) -> float:
    return decision.budget or decision.planned_energy or 0.0


def enough_of(results: Results, plan: str) -> str:
    """Such as "90 % of the plan", or "the plan" where all of it must be made."""
    share = getattr(results.study.design, "minimum_share", 1.0)
    return plan if share == 1 else f"{GIVEN_PERCENT.text(share)} of {plan}"


def efficiency(results: Results, decision: Decision) -> float | None:
    """Of the exact answer: the share of the budget that it uses, or of the plan that it makes."""
    if decision.design is None:
        return None
    used = results.designs[decision.design].investment if decision.budget else decision.value
    return None if used is None else used / amount(decision)


def all_most_efficient(results: Results, series: Series) -> list[Decision]:
    """The budgets that leave the least share unspent (paper C, eq. 43), rising. Several may tie."""
    answered = [d for d in series if d.budget and d.design is not None]
    worthwhile = sorted([d for d in answered if d.build] or answered, key=amount)
    shares = [efficiency(results, decision) or 0.0 for decision in worthwhile]
    top = max(shares, default=0.0)
    return [d for d, share in zip(worthwhile, shares, strict=True) if share >= top - 1e-9]


def most_efficient(results: Results, series: Series) -> Decision | None:
    """Of equally efficient budgets, the one that builds most."""
    return next(reversed(all_most_efficient(results, series)), None)
