"""The design space `grid`: turbines at the centres of allowed cells."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, combinations, product
from typing import cast

import numpy as np

from windstudy.arrays import Floats
from windstudy.constraints import Constraint, allows
from windstudy.constraints.caps import most_turbines
from windstudy.constraints.siting import ellipse_of
from windstudy.economics.costing import most_affordable
from windstudy.farm.layout import Layout
from windstudy.farm.site import Ground
from windstudy.search.problem import Problem
from windstudy.spec.design import Grid
from windstudy.spec.study import Study

# A gene is one turbine, as its cell and its variant: a type at a hub height. A genome is sorted.
Gene = tuple[int, int]
Genome = tuple[Gene, ...]
AROUND = tuple(step for step in product((-1, 0, 1), repeat=2) if step != (0, 0))


def cell_edges(design: Grid, ground: Ground) -> tuple[Floats, Floats]:
    west, south, east, north = ground.bounds
    columns, rows = design.cells
    return np.linspace(west, east, columns + 1), np.linspace(south, north, rows + 1)


def type_groups(study: Study) -> list[list[int]]:
    """The sets of types that may share a farm."""
    types = list(range(len(study.turbines)))
    return [[kind] for kind in types] if getattr(study.design, "one_type", False) else [types]


def most_allowed(study: Study, types: Sequence[int] | None = None) -> int:
    """No layout of these types, within the count, the capacity and the budget, has more."""
    ratings = [study.turbines[kind].rating for kind in types or range(len(study.turbines))]
    most, budget = most_turbines(study.design, min(ratings)), getattr(study.design, "budget", None)
    return min(most, most_affordable(study, budget)) if budget else most


def typical_count(problem: Problem) -> int:
    """A guess at the turbines in a search's layouts, before any search: as many as the caps allow,
    but at least four rotors apart."""
    study, gap = problem.study, 4 * problem.fleet.diameters.mean()
    room = problem.ground.allowed.area / gap**2 + problem.ground.allowed.length / gap / 2 + 1
    return int(max(min(most_allowed(study), room), cast(Grid, study.design).count.low))


class GridSpace:
    """Only cells on allowed ground are numbered. It keeps to the spacing, and to the cells that
    any `constraints` allow. With `types` it holds the designs of those types alone."""

    def __init__(
        self,
        study: Study,
        ground: Ground,
        constraints: Sequence[Constraint] = (),
        types: Sequence[int] | None = None,
    ) -> None:
        design = study.design
        if not isinstance(design, Grid):
            raise TypeError("the study's design is not a grid")
        x_edges, y_edges = cell_edges(design, ground)
        column, row = np.divmod(np.arange(math.prod(design.cells)), design.cells[1])
        x = (x_edges[column] + x_edges[column + 1]) / 2
        y = (y_edges[row] + y_edges[row + 1]) / 2
        allowed = ground.allows(x, y)
        self.x, self.y = x[allowed], y[allowed]
        self.cells = len(self.x)
        self.places = list(zip(column[allowed].tolist(), row[allowed].tolist(), strict=True))
        types = types or range(len(study.turbines))
        variants = [(kind, h) for kind in types for h in study.turbines[kind].hub_height or ()]
        self.variants = len(variants)
        self._types = np.array([kind for kind, _ in variants], dtype=np.int64)
        self._heights = np.array([height for _, height in variants])
        self._groups = [
            np.flatnonzero(np.isin(self._types, g)).tolist() for g in type_groups(study)
        ]
        self._barred = {
            (cell, variant)
            for variant, (kind, _) in enumerate(variants if constraints else ())
            for cell in np.flatnonzero(~allows(constraints, ground, self.x, self.y, kind)).tolist()
        }
        self._ellipse, self._sides = ellipse_of(study), np.diff([x_edges[:2], y_edges[:2]])[:, 0]
        longest = np.max([self._ellipse.along, self._ellipse.across])
        self._reach = np.minimum((longest - 1e-6) // self._sides, design.cells).clip(min=0)
        self._any_cells_do = not self._reach.any() and not self._barred
        self.fewest, self.most = design.count.low, min(most_allowed(study, types), self.cells)

    @property
    def size(self) -> int:
        """How many designs there are, before spacing and the other constraints rule any out."""
        counts = product(range(self.fewest, self.most + 1), map(len, self._groups))
        return sum(math.comb(self.cells, count) * variants**count for count, variants in counts)

    @cached_property
    def _too_close(self) -> list[list[set[tuple[int, int]]]]:
        """For two variants, the columns and rows by which they may not be apart."""
        steps = np.array(list(product(*(range(-int(n), int(n) + 1) for n in self._reach))))
        (dx, dy), types = (steps * self._sides).T, self._types.tolist()
        close = {
            pair: {
                (0, 0),
                *map(tuple, steps[self._ellipse.shortfall(dx, dy, *pair) > 1e-6].tolist()),
            }
            for pair in product(set(types), repeat=2)
        }
        return [[close[one, other] for other in types] for one in types]

    @cached_property
    def _cell_at(self) -> dict[tuple[int, int], int]:
        return {place: cell for cell, place in enumerate(self.places)}

    def beside(self, cell: int, east: int, north: int) -> int | None:
        """The cell that many columns and rows away, if it is allowed."""
        column, row = self.places[cell]
        return self._cell_at.get((column + east, row + north))

    def shifted(self, genome: Sequence[Gene], east: int, north: int) -> list[Gene]:
        """Without the turbines that would leave the allowed cells."""
        moved = ((self.beside(cell, east, north), variant) for cell, variant in genome)
        return [(cell, variant) for cell, variant in moved if cell is not None]

    def fits(self, gene: Gene, others: Sequence[Gene]) -> bool:
        """Whether a turbine may stand in its cell, and keeps its distance from the others."""
        (column, row), places, close = self.places[gene[0]], self.places, self._too_close[gene[1]]
        return gene not in self._barred and not any(
            (places[cell][0] - column, places[cell][1] - row) in close[variant]
            for cell, variant in others
        )

    def is_spaced(self, genes: Sequence[Gene]) -> bool:
        if self._any_cells_do:
            return len({cell for cell, _ in genes}) == len(genes)
        return all(self.fits(gene, genes[:index]) for index, gene in enumerate(genes))

    def most_that_fit(self, enough: int) -> int:
        """How many of the smallest turbine stand when the cells are filled in their order."""
        variant = int(self._ellipse.along[self._types].argmin())
        placed: list[Gene] = []
        for cell in range(self.cells):
            if len(placed) < enough and self.fits((cell, variant), placed):
                placed.append((cell, variant))
        return len(placed)

    def layouts(self, genomes: Sequence[Genome]) -> list[Layout]:
        flat = np.fromiter(chain.from_iterable(chain.from_iterable(genomes)), np.int64)
        cells, variants = flat[::2], flat[1::2]
        x, y, types, heights = (
            self.x[cells],
            self.y[cells],
            self._types[variants],
            self._heights[variants],
        )
        ends = np.cumsum([len(genome) for genome in genomes]).tolist()
        spans = map(slice, [0, *ends], ends)
        return [Layout(x[span], y[span], types[span], heights[span]) for span in spans]

    def genome_of(self, layout: Layout) -> Genome | None:
        """None unless every turbine stands at a cell's centre and is one of the variants."""
        genes = []
        for x, y, kind, height in zip(
            layout.x, layout.y, layout.types, layout.hub_heights, strict=True
        ):
            cells = np.flatnonzero(np.hypot(self.x - x, self.y - y) < 1e-3)
            variants = np.flatnonzero((self._types == kind) & (self._heights == height))
            if not len(cells) or not len(variants):
                return None
            genes.append((int(cells[0]), int(variants[0])))
        return tuple(sorted(genes))

    def every_genome(self) -> Iterator[Genome]:
        for count, group in product(range(self.fewest, self.most + 1), self._groups):
            for cells in combinations(range(self.cells), count):
                for variants in product(group, repeat=count):
                    if self.is_spaced(genome := tuple(zip(cells, variants, strict=True))):
                        yield genome

    def neighbours(self, genome: Genome) -> Iterator[Genome]:
        """Every valid genome that is one simple change away, the likeliest gains first."""
        for genes in self._changes(genome):
            if self.fewest <= len(genes) <= self.most and self.is_spaced(genes):
                yield tuple(sorted(genes))

    def _changes(self, genome: Genome) -> Iterator[list[Gene]]:
        variants = range(self.variants)
        yield from ([(cell, variant) for cell, _ in genome] for variant in variants)
        yield from (self.shifted(genome, *step) for step in AROUND)
        rests = [[*genome[:index], *genome[index + 1 :]] for index in range(len(genome))]
        for (cell, _), rest in zip(genome, rests, strict=True):
            yield rest
            yield from ([*rest, (cell, variant)] for variant in variants)
        for (i, first), (j, second) in combinations(enumerate(genome), 2):
            if first[1] != second[1]:
                swapped = list(genome)
                swapped[i], swapped[j] = (first[0], second[1]), (second[0], first[1])
                yield swapped
        for (_, variant), rest in zip(genome, rests, strict=True):
            yield from ([*rest, (cell, variant)] for cell in range(self.cells))
        column, row = self.places[genome[0][0]]
        for place in self.places:  # the whole farm, anywhere that it fits
            if len(moved := self.shifted(genome, place[0] - column, place[1] - row)) == len(genome):
                yield moved
        if len(genome) < self.most:
            used = sorted({variant for _, variant in genome})
            yield from ([*genome, gene] for gene in product(range(self.cells), used))
