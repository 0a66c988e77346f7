"""The study's costs in the annealer's terms, found by pricing single turbines."""

import numpy as np
import shapely

from windstudy.arrays import Floats, Ints
from windstudy.economics.investment import BillOfQuantities
from windstudy.economics.roads import road_trees
from windstudy.farm.layout import Layout
from windstudy.search.optimizers.anneal.terms import Costs
from windstudy.search.problem import Problem
from windstudy.search.spaces.free import Space
from windstudy.search.spaces.packing import settled
from windstudy.search.spaces.region import Region, cell_centres
from windstudy.spec.cables import cables_of


class Prices:
    def __init__(self, problem: Problem, space: Space) -> None:
        self._problem, self._space, self._costing = problem, space, problem.appraiser.costing
        self._has_cables = cables_of(problem.study) is not None
        self._overhead = float(self._price(np.zeros(1, np.int64), present=0.0)[0])
        design, anywhere = problem.study.design, space.places[:, [0] * len(space.types)]
        variants = np.arange(len(space.types))
        here = self._price(variants, anywhere) - self._overhead
        layers, ground = self._ground(here)
        cheapest = ground.min(axis=1, initial=0.0)
        by_metre = self._price(variants[:1], anywhere[:, :1], road=1000.0)[0]
        self._roads = self._existing_roads()
        pieces, nearest = _road_pieces(self._roads, space.region)
        self._costs = Costs(
            prices=here + cheapest[layers],
            layers=layers,
            ground=ground - cheapest[:, None],
            road_price=float(by_metre - here[0] - self._overhead) / 1000,
            roads=pieces,
            nearest_road=nearest,
            no_road=2 * space.width,
            budget=float(getattr(design, "budget", None) or np.inf),
            ratings=problem.fleet.ratings[space.types].astype(float),
            capacity=float(getattr(design, "capacity", None) or np.inf) * (1 + 1e-13),
            spacings=space.spacings,
            fewest=space.fewest,
            most=space.most,
        )

    @property
    def affordable(self) -> int:
        """No more turbines than this are within the budget."""
        cheapest, left = self._costs.prices.min(), self._costs.budget - self._overhead
        return int(min(left / cheapest + 1e-9, 1e9)) if cheapest > 0 else 10**9

    def costs(self, layout: Layout) -> Costs:
        """Cables count as roads, at what a metre of the shortest tree costs in this layout."""
        costs, overhead = self._costs, self._overhead
        if self._has_cables:
            built = self._problem.appraiser.build([layout]).quantities.network_costs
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

    def _price(
        self, variants: Ints, at: Floats | None = None, road: float = 0.0, present: float = 1.0
    ) -> Floats:
        """The investment in farms of one turbine each, with `road` metres of new road.

        With `present` zero, it is what a farm costs before it has any turbine.
        """
        space, ground = self._space, self._problem.ground
        x, y = space.places[:, :1] if at is None else at
        quantities = BillOfQuantities(
            types=space.types[variants],
            hub_heights=space.heights[variants],
            total=lambda values: present * values,
            soft_surcharge=ground.surcharge(x, y),
            depths=ground.seabed.depths(x, y),
            road_lengths=np.full(len(variants), road),
        )
        return np.nan_to_num(self._costing.investments(quantities)[0])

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
        corners = [settled(region, cell_centres(region) + shift[:, None]) for shift in shifts]
        ground = [
            np.max([self._price(np.full(at.shape[1], v), at) for at in corners], axis=0) - here[v]
            for v in leaders
        ]
        return layers.astype(np.int64), np.array(ground) - self._overhead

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
