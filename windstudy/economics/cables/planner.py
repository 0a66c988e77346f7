"""A layout's network: routed, sized for price plus losses, and priced."""

import math
from dataclasses import dataclass

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.economics.cables.routes import Allowed, Routes, Siting, place_substation, route_rows
from windstudy.economics.cables.tree import route_tree, size
from windstudy.economics.detours import Detours, Point, crossings, length_of
from windstudy.farm.layout import Layout
from windstudy.spec.cables import Cable, Cables

# Ways round obstacles may cross other cables. Each try penalises them more than the one before.
_DETOUR_PENALTIES = (0.0, 0.5, 3.0)


@dataclass(frozen=True)
class Network:
    """Arrays are by turbine, for the cable that leaves it.

    A loss factor times the mean square of the farm's power in kW² is a mean loss in kW.
    """

    routes: Routes
    catalogue: tuple[Cable, ...]
    cables: Ints
    lengths: Floats
    loads: Floats  # rated kW
    prices: Floats  # with laying
    loss_factors: Floats
    substation_price: float
    export_length: float
    export_circuits: int
    export_price: float
    export_loss_factor: float
    export_bends: tuple[Point, ...] = ()

    @property
    def costs(self) -> dict[str, float]:
        return {
            "array_cables": float(self.prices.sum()),
            "substation": self.substation_price,
            "export_cable": self.export_price,
        }

    @property
    def loss_factor(self) -> float:
        return float(self.loss_factors.sum()) + self.export_loss_factor


def loss_per_metre(cable: Cable, power_factor: float) -> float:
    """kW lost per metre and per kW² carried: 3I²R, with I = P/(√3·V·cos φ)."""
    return cable.resistance / (cable.voltage * power_factor) ** 2 / 1e6


class CablePlanner:
    def __init__(
        self, cables: Cables, allowed: Allowed | None = None, detours: Detours | None = None
    ) -> None:
        self._cables, self._allowed, self._detours = cables, allowed, detours
        offer, factor = cables.on_offer, cables.power_factor
        self._catalogues = [
            tuple(cable for cable in offer if cable.voltage == voltage)
            for voltage in sorted({cable.voltage for cable in offer})
        ]
        laying = cables.laying_price or 0.0
        self._figures = [
            np.array(
                [
                    (c.capacity(factor), (c.price or 0) + laying, loss_per_metre(c, factor))
                    for c in cs
                ]
            )
            for cs in self._catalogues
        ]

    def network(
        self, layout: Layout, rated_kw: Floats, mean_square_kw2: float, loss_value: float
    ) -> Network:
        """The network with the least price plus losses, over the catalogue's voltages.

        `loss_value` is the present value of one kW lost all through the project's life. A cable is
        taken to carry the share of the farm's power that it has of its rated power.
        """
        worth = max(loss_value, 0.0) * mean_square_kw2
        networks = [
            self._at_one_voltage(layout, rated_kw, worth, catalogue, figures)
            for catalogue, figures in zip(self._catalogues, self._figures, strict=True)
            if figures[:, 0].max() >= rated_kw.max()
        ]
        return min(networks, key=lambda n: sum(n.costs.values()) + worth * n.loss_factor)

    def _at_one_voltage(
        self,
        layout: Layout,
        rated: Floats,
        worth: float,
        catalogue: tuple[Cable, ...],
        figures: Floats,
    ) -> Network:
        total = float(rated.sum())
        export, substation = self._cables.export, self._cables.substation
        circuits, export_price, export_loss = self._export_per_metre(total)
        landfall = export.landfall if export else None
        siting = Siting(
            substation.position, self._allowed, landfall, export_price + worth * export_loss
        )
        tariff = figures * (1, 1, worth / total**2)
        routes = self._route(layout, rated, tariff, siting)
        lengths = routes.lengths()
        loads, cables = size(routes.parents, rated, tariff)
        ends = np.array([routes.substation, landfall or routes.substation])
        bends = self._detours.bends(*ends) if self._detours and landfall else []
        to_shore = length_of(np.array([ends[0], *bends, ends[1]]))
        return Network(
            routes=routes,
            catalogue=catalogue,
            cables=cables,
            lengths=lengths,
            loads=loads,
            prices=lengths * figures[cables, 1],
            loss_factors=lengths * figures[cables, 2] * (loads / total) ** 2,
            substation_price=(substation.price or 0.0) + (substation.per_kw or 0.0) * total,
            export_length=to_shore,
            export_circuits=circuits,
            export_price=to_shore * export_price,
            export_loss_factor=to_shore * export_loss,
            export_bends=tuple(bends),
        )

    def _export_per_metre(self, rated: float) -> tuple[int, float, float]:
        """The number of circuits, and their price and loss factor together."""
        export, factor = self._cables.export, self._cables.power_factor
        if export is None:
            return 0, 0.0, 0.0
        circuits = math.ceil(rated / export.capacity(factor))
        return circuits, circuits * (export.price or 0.0), loss_per_metre(export, factor) / circuits

    def _route(self, layout: Layout, rated: Floats, tariff: Floats, siting: Siting) -> Routes:
        lattice = layout.lattice
        if lattice and not lattice.clipped and self._cables.routing == "rows":
            routes = route_rows(lattice, float(rated[0]), tariff, siting)
            if routes is not None and not self._is_blocked(routes):
                return routes
        x, y = layout.x, layout.y
        substation = place_substation(x, y, rated, tariff, siting)
        points = np.vstack([np.column_stack([x, y]), substation])
        if self._detours is None:
            return Routes(points, route_tree(x, y, rated, substation, tariff))
        straight = np.linalg.norm(points[:, None] - points, axis=-1)
        extra = np.nan_to_num(
            self._detours.distances(points) - straight, posinf=10 * straight.max()
        )
        tried = []
        for penalty in _DETOUR_PENALTIES:
            dearer = extra + penalty * straight * (extra > 0)
            parents = route_tree(x, y, rated, substation, tariff, dearer)
            ways = {
                turbine: self._detours.bends(points[turbine], points[parent])
                for turbine, parent in enumerate(parents.tolist())
                if extra[turbine, parent] > 0
            }
            routes = Routes(points, parents, ways)
            tried.append((crossings(list(map(routes.path, range(len(x))))) if ways else 0, routes))
            if not tried[-1][0]:
                break
        return min(tried, key=lambda each: each[0])[1]

    def _is_blocked(self, routes: Routes) -> bool:
        paths = map(routes.path, range(len(routes.parents)))
        detours = self._detours
        return detours is not None and any(detours.blocked(p[:-1], p[1:]).any() for p in paths)
