"""The surrogate: a cheap model of a study's goal, on which the annealer moves turbines.

It is a sum over turbines, pairs of turbines and metres of road. Each term is weighed by the goal's
slope at one layout, found by finite differences of the rule's own score.
"""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from windstudy.arrays import Floats, Ints
from windstudy.constraints.caps import Budget, Capacity
from windstudy.decision.goal import Goal
from windstudy.decision.rules import score
from windstudy.decision.valuation import Valuation
from windstudy.economics.appraisal import Appraiser
from windstudy.economics.outcomes import Outcomes
from windstudy.economics.roads import road_trees
from windstudy.farm.coarse import CoarseModel
from windstudy.farm.layout import Layout
from windstudy.search.optimizers.anneal.field import empty_field
from windstudy.search.optimizers.anneal.model import CORRECTIONS, Model
from windstudy.search.optimizers.anneal.places import Places
from windstudy.search.optimizers.anneal.terms import Costs, Values, empty_tree
from windstudy.search.optimizers.anneal.wakes import SampledWakes, Shape
from windstudy.search.problem import Problem
from windstudy.search.scorer import Scorer
from windstudy.search.spaces.free import Space
from windstudy.search.spaces.packing import settled
from windstudy.search.spaces.region import Region, cell_centres
from windstudy.spec.cables import cables_of

_NUDGE = 1e-5
_MOST_VALUES = 4000  # nudged groups times scenarios


@dataclass(frozen=True, eq=False)
class Slopes:
    energy: Floats  # [scenario], per net MWh
    investment: float  # the loss per unit at the study's own prices
    running: float  # the loss per unit of yearly fixed cost
    unit: float = 0.0  # the score that a value of 1 stands for

    def blended(self, other: "Slopes", share: float) -> "Slopes":
        return Slopes(
            self.energy + share * (other.energy - self.energy),
            self.investment + share * (other.investment - self.investment),
            self.running + share * (other.running - self.running),
        )


class Surrogate:
    def __init__(self, scorer: Scorer, space: Space) -> None:
        self._appraiser, self._goal = scorer.problem.appraiser, scorer.goal
        self.quick = self._appraiser  # for whatever needs many scores, and only their differences
        if CoarseModel.serves(self._appraiser.energy):
            self.quick = self._appraiser.with_energy(CoarseModel)
        self.space, self.places = space, Places(scorer, space, self.quick.energy)
        self._known: dict[bytes, Slopes] = {}
        self._prices = Prices(scorer.problem, space)
        self._typical = self.places.energies.mean(axis=1)  # net MWh by [variant, scenario]
        self.lone = space.settled(np.vstack([space.places[:, :1], [0]]))
        scorer.tick()
        stakes = np.abs(self.slopes(self.lone).energy)
        self.sampled = SampledWakes(self._appraiser.energy, space, stakes, scorer.tick)
        self.shape, self.is_close = Shape(), False  # whether the wakes were found to need no fit
        self.trend = np.zeros(self.places.points.shape[1])  # by node: worth that has no other term
        self._scratch = (
            empty_field(self.sampled.wakes, space.most),
            empty_tree(space.most),
            np.zeros(space.most * CORRECTIONS),
        )

    def model(self, placed: Floats, other: Floats | None = None, share: float = 0.0) -> Model:
        """With the goal's slopes at `placed`, or `share` of the way to those at `other`."""
        space, places, slopes = self.space, self.places, self.slopes(placed)
        if other is not None and other is not placed:
            slopes = slopes.blended(self.slopes(other), share)
        costs = self._prices.costs(space.layout(placed), self.quick)
        if slopes.investment == 0 and costs.budget == np.inf:
            costs = costs._replace(road_price=0.0)
        outlay = slopes.investment * costs.prices
        outlay += slopes.running * self._prices.running_costs(placed)
        worths = places.energies @ slopes.energy - outlay[:, None]
        values = Values(
            (worths + self.trend).ravel(),
            slopes.investment,
            self.sampled.losses(slopes.energy, self.shape),
        )
        tables = self.sampled.shaped(self.shape), costs, values, places.nodes, places.loads
        return Model(space.region, space.spacing, *tables, *self._scratch)

    def slopes(self, placed: Floats) -> Slopes:
        if (key := placed.tobytes()) not in self._known:
            outcomes = self.quick.outcomes([self.space.layout(placed)])
            one_turbine = self._typical[placed[2].astype(np.int64)].mean(axis=0)
            self._known[key] = slopes_at(outcomes, self._goal, self.quick, one_turbine)
        return self._known[key]


def slopes_at(outcomes: Outcomes, goal: Goal, appraiser: Appraiser, one_turbine: Floats) -> Slopes:
    """At the first design, scaled so that the energy `one_turbine[scenario]` is worth about 1."""
    chances, net = appraiser.probabilities, outcomes.net[0]
    groups = _groups(net, goal)
    count = int(groups.max()) + 1
    step = _NUDGE * max(float(net.max()), 1.0)
    # Each row nudges one group of scenarios, the investment, or the running cost: up, then down.
    signs = np.vstack([np.eye(count + 2), -np.eye(count + 2)])
    rows = outcomes.take([0] * len(signs))
    nudged = replace(
        rows,
        net=rows.net + step * signs[:, groups],
        investment=rows.investment * (1 + _NUDGE * signs[:, [count]]),
        base_investment=rows.base_investment * (1 + _NUDGE * signs[:, count]),  # it sets the loan
        fixed_cost=rows.fixed_cost * (1 + _NUDGE * signs[:, [count + 1]]),
    )
    up, down = score(goal, Valuation(nudged, appraiser)).reshape(2, -1)
    rises = np.nan_to_num(up - down, posinf=0, neginf=0) / 2
    shares = (chances + 1e-12) / np.bincount(groups, chances + 1e-12)[groups]
    energy = rises[groups] * shares / step
    scale = float(np.abs(energy) @ one_turbine)
    if not scale > 0:  # a flat goal, such as an IRR that does not exist: more energy is the way out
        return Slopes(chances / max(float(chances @ one_turbine), 1e-9), 0.0, 0.0)
    spent = outcomes.base_investment[0], chances @ outcomes.fixed_cost[0]
    investment, running = (
        float(-rise / (_NUDGE * amount * scale)) if amount > 0 else 0.0
        for rise, amount in zip(rises[count:], spent, strict=True)
    )
    return Slopes(energy / scale, investment, running, scale)


def _groups(net: Floats, goal: Goal) -> Ints:
    """Scenarios are nudged one by one or, if they are many, with others of like energy."""
    count = min(len(net), max(_MOST_VALUES // len(net), 8))
    if goal.scenario is not None and count < len(net):
        return (np.arange(len(net)) == goal.scenario).astype(np.int64)
    if goal.among and count < len(net):
        return np.isin(np.arange(len(net)), goal.among).astype(np.int64)
    return np.argsort(np.argsort(net, kind="stable")) * count // len(net)


class Prices:
    """The study's costs in the annealer's terms, found by pricing single turbines."""

    def __init__(self, problem: Problem, space: Space) -> None:
        self._problem, self._space, self._costing = problem, space, problem.appraiser.costing
        self._has_cables = cables_of(problem.study) is not None
        caps = {type(c): c.most for c in problem.constraints if isinstance(c, Budget | Capacity)}
        anywhere = space.places[:, [0] * len(space.types)]
        variants = np.arange(len(space.types))
        here = self._price(variants, anywhere)
        layers, ground = self._ground(here)
        cheapest = ground.min(axis=1, initial=0.0)
        by_metre = self._price(variants[:1], anywhere[:, :1], road=1000.0)[0]
        self._roads = self._existing_roads()
        pieces, nearest = _road_pieces(self._roads, space.region)
        self._costs = Costs(
            prices=here + cheapest[layers],
            layers=layers,
            ground=ground - cheapest[:, None],
            road_price=float(by_metre - here[0]) / 1000,
            roads=pieces,
            nearest_road=nearest,
            no_road=2 * space.width,
            budget=float(caps.get(Budget, np.inf)),
            ratings=problem.fleet.ratings[space.types].astype(float),
            capacity=caps.get(Capacity, np.inf) * (1 + 1e-13),
            variants=len(variants),
            fewest=space.fewest,
            most=space.most,
        )

    def costs(self, layout: Layout, appraiser: Appraiser) -> Costs:
        """Cables count as roads, at what a metre of the shortest tree costs in this layout."""
        costs, overhead = self._costs, self._costing.lump_sum
        if self._has_cables:
            built = appraiser.build([layout]).quantities.network_costs
            to_root = np.asarray(shapely.distance(self._roads, shapely.points(layout.x, layout.y)))
            to_root[np.isnan(to_root)] = np.inf
            length = road_trees(layout.x, layout.y, to_root, np.zeros(1, np.int64))[1].sum()
            by_metre = float(built["array_cables"][0] / length) if length > 0 else 0.0
            overhead += sum(float(cost[0]) for cost in built.values()) - by_metre * length
            costs = costs._replace(road_price=costs.road_price + by_metre)
        toll = 0.0 if len(costs.roads) else costs.road_price * costs.no_road
        return costs._replace(budget=float(costs.budget * (1 + 1e-13) - overhead + toll))

    def running_costs(self, placed: Floats) -> Floats:
        """What one more turbine of each variant adds to a year's fixed cost."""
        space, type_count = self._space, len(self._problem.fleet.ratings)
        counts = np.bincount(space.types[placed[2].astype(np.int64)], minlength=type_count)
        farms = counts + np.vstack([np.zeros(type_count), np.eye(type_count)])
        yearly = self._costing.fixed_costs(self._costing.mix_quantities(farms.astype(float)))
        expected = yearly @ self._problem.appraiser.probabilities
        return np.asarray((expected[1:] - expected[0])[space.types])

    def _price(self, variants: Ints, at: Floats, road: float = 0.0) -> Floats:
        """What one turbine adds to the investment, with `road` metres of new road."""
        types, heights = self._space.types[variants], self._space.heights[variants]
        bill = self._costing.single_turbines(types, heights, at[0], at[1], road)
        return np.nan_to_num(self._costing.investments(bill)[0] - self._costing.lump_sum)

    def _ground(self, here: Floats) -> tuple[Ints, Floats]:
        """Each variant's layer, and by [layer, cell] how much dearer than `here` the ground is.

        A cell takes its dearest corner, so that what fits the budget here fits it exactly too.
        """
        space, study, region = self._space, self._problem.study, self._space.region
        if not study.site.soft_ground and study.site.depth is None:
            return np.zeros(len(here), np.int64), np.zeros((1, 0))
        tall = study.economics and study.economics.tall_tower
        alike = 2 * space.types + (space.heights > (tall.above if tall else 0))
        _, leaders, layers = np.unique(alike, return_index=True, return_inverse=True)
        half = np.array([region.cell_width, region.cell_height]) / 2 * (not region.discrete)
        shifts = np.unique(half * [[-1, -1], [-1, 1], [1, -1], [1, 1]], axis=0)
        anywhere = region._replace(layers=0 * region.layers)
        points = np.vstack([*cell_centres(region), np.zeros(len(region.depth))])
        corners = [settled(anywhere, space.spacing, points + np.c_[[*s, 0]]) for s in shifts]
        ground = [
            np.max([self._price(np.full(at.shape[1], v), at) for at in corners], axis=0) - here[v]
            for v in leaders
        ]
        return layers.astype(np.int64), np.array(ground)

    def _existing_roads(self) -> shapely.MultiLineString:
        """Where the tree is rooted: the roads if they are priced, or else a given substation."""
        cables = cables_of(self._problem.study)
        if cables and not self._costing.has_roads:
            position = cables.substation.position
            return shapely.MultiLineString([[position] * 2] if isinstance(position, tuple) else [])
        return self._problem.ground.roads if self._costing.has_roads else shapely.MultiLineString()


def _road_pieces(roads: shapely.MultiLineString, region: Region) -> tuple[Floats, Ints]:
    """The roads' straight pieces, and which is nearest to each cell."""
    points, road = shapely.get_coordinates(shapely.get_parts(roads), return_index=True)
    pieces = np.ascontiguousarray(np.hstack([points[:-1], points[1:]])[road[:-1] == road[1:]])
    if len(pieces) < 2:
        return pieces.reshape(-1, 4), np.zeros(region.rows * region.columns, np.int64)
    index = shapely.STRtree(np.asarray(shapely.linestrings(pieces.reshape(-1, 2, 2))))
    return pieces, np.asarray(index.nearest(shapely.points(*cell_centres(region))), np.int64)
