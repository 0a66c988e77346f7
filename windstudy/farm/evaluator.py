"""The public way to score any layout under a study's wind, turbines and wakes."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from windstudy.arrays import Floats, Ints
from windstudy.errors import StudyError
from windstudy.farm import coverage
from windstudy.farm.energy import EnergyModel
from windstudy.farm.layout import Layout
from windstudy.spec import wake
from windstudy.spec.base import Mistakes
from windstudy.spec.checks import turbines
from windstudy.spec.design import Fixed
from windstudy.spec.study import Study
from windstudy.wind.scenarios import scenarios


class Evaluator:
    """Make one for a study and call it often: the wind is prepared once."""

    def __init__(self, study: Study) -> None:
        if mistakes := list(_unfit_for_wakes(study)):
            raise StudyError(*mistakes)
        self._model = EnergyModel(study, scenarios(study))
        self._for_other_hubs: dict[frozenset[tuple[int, float]], EnergyModel] = {}

    def aep(
        self,
        x: ArrayLike,
        y: ArrayLike,
        type: str | Sequence[str] | None = None,
        hub_height: ArrayLike | None = None,
    ) -> Floats:
        """Net MWh a year in each scenario, after wakes, `losses` and any export limit, and before
        cable losses. The neighbours that a scenario builds cast their wakes.

        `x` is east and `y` north, in metres. `type` (a turbine's name) and `hub_height` each take
        one value or one for each turbine. The defaults are the study's first type, and each type's
        first height. A turbine at which the study's wind is not known raises `StudyError`.
        """
        east, north = (np.array(values, dtype=float, ndmin=1) for values in (x, y))
        if east.ndim != 1 or east.shape != north.shape:
            raise ValueError("x and y must be lists of the same length")
        if not (np.isfinite(east).all() and np.isfinite(north).all()):
            raise ValueError("x and y must be finite")
        if not len(east):
            return np.zeros(len(self._model.scenarios))
        types = self._types(type, len(east))
        layout = Layout(east, north, types, self._heights(hub_height, types))
        if mistakes := list(coverage.of_layout(self._model.resource, layout)):
            raise StudyError(*mistakes)
        model = self._model if hub_height is None else self._model_for(layout)
        return np.asarray(model.energy([layout]).net[0])

    def _model_for(self, layout: Layout) -> EnergyModel:
        """A hub at a height that the study does not name runs at other reference speeds."""
        model = self._model
        hubs = zip(layout.types.tolist(), layout.hub_heights.tolist(), strict=True)
        others = frozenset(hubs) - model.fleet.hubs
        if (
            not others
            or model.study.loaded.wind_field
            or all(s.climate.speeds is not None for s in model.scenarios)
        ):
            return model
        if others not in self._for_other_hubs:
            wider = EnergyModel(model.study, model.scenarios, more_hubs=others)
            self._for_other_hubs = {others: wider}
        return self._for_other_hubs[others]

    def _types(self, given: str | Sequence[str] | None, count: int) -> Ints:
        if given is None:
            return np.zeros(count, np.int64)
        known = self._model.fleet.names
        names = [given] * count if isinstance(given, str) else list(given)
        if len(names) != count:
            raise ValueError(f"{len(names)} types were given for {count} turbines")
        for name in names:
            if name not in known:
                raise ValueError(f"no turbine is named {name!r}; the study has {', '.join(known)}")
        return np.array([known.index(name) for name in names], np.int64)

    def _heights(self, given: ArrayLike | None, types: Ints) -> Floats:
        if given is None:
            heights = np.array([heights[0] for heights in self._model.fleet.heights])[types]
        elif np.size(given) in (1, len(types)):
            heights = np.ravel(given).astype(float) * np.ones(len(types))
        else:
            raise ValueError(f"{np.size(given)} hub heights were given for {len(types)} turbines")
        if not (np.isfinite(heights) & (heights > 0)).all():
            raise ValueError("every turbine needs a hub height above the ground")
        return heights


def _unfit_for_wakes(study: Study) -> Mistakes:
    """Loading checks these only for a study whose own design has positions."""
    placed = study.model_copy(update={"design": Fixed.model_construct(kind="fixed")})
    yield from turbines.offered(placed)
    yield from turbines.thrust(placed)
    yield from (m for m in turbines.sizes(placed) if m.key[-1] == "diameter")
    yield from wake.mistakes(placed)
