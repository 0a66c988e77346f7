"""How a design space is searched."""

from typing import Annotated

from pydantic import Field

from windstudy.spec.base import Count, Model, registered
from windstudy.spec.quantities import ANY_VALUE, Number, Share

# The design spaces that each method can search.
SPACES = {
    "auto": ("grid", "free", "lattice", "mix"),
    "anneal": ("grid", "free"),
    "genetic": ("grid",),
    "swarm": ("free",),
    "evolutionary": ("lattice",),
    "exhaustive": ("grid", "lattice", "mix"),
}


class Optimizer(Model):
    method: Annotated[str, *registered(SPACES, "an optimizer")] = "auto"
    """`auto` picks by the problem. `genetic`, `swarm` and `evolutionary` mirror the papers."""
    effort: Annotated[Number, Field(gt=0, le=1000), ANY_VALUE] = 1.0
    """Trades time for quality: 2 searches about twice as long, and 0.1 gives a quick draft."""
    evaluations: Annotated[Count, Field(le=10**11)] | None = None
    """Fixes the work in place of `effort`: how many designs each search tries, over all its
    restarts."""
    restarts: Annotated[Count, Field(le=1000)] | None = None
    """How many independent times each search runs. Each method has its own default."""
    population: Annotated[Count, Field(ge=4, le=10_000)] | None = None
    """For `genetic`, `swarm` and `evolutionary`. Each has its own default."""
    crossover: Share | None = None
    """For `genetic` and `evolutionary`: how often parents are crossed."""
    mutation: Share | None = None
    """For `genetic` and `evolutionary`: how often a child mutates."""

    def evaluations_each(self, usual_restarts: int) -> float:
        """For one restart. Zero where the study leaves the work to `effort`."""
        return (self.evaluations or 0) / (self.restarts or usual_restarts)
