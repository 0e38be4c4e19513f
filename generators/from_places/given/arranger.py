"""What both views share: a plan becomes boxes, which are annealed until none clashes and then get ground."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import ClassVar, NamedTuple

import networkx as nx
import numpy as np

from generators.from_places.building.materials import Materials
from generators.from_places.given.annealing import Groups, anneal
from generators.from_places.given.boxes import COLUMNS, LEFT, RIGHT, SHAPE, WALL, Puzzle, Rules
from generators.from_places.given.doors import doors_in
from generators.from_places.given.drawing import Points, drawing_of
from generators.from_places.given.hints import Hints
from generators.from_places.given.plan import GivenPlan
from generators.from_places.model import Cell
from generators.from_places.painter.filling.batches import Size
from generators.from_places.plans.layout import Layout, Link, Room
from generators.from_places.plans.mosaic import Mosaic
from generators.from_places.plans.pieces import Piece
from generators.from_places.plans.stretching import Bounds, Placement
from levelgraph.model.arrays import Floats, Ints

FAR = 10_000
"""Beyond the edge of any map."""
_STEPS_FOR_AN_AREA, _MOST_WORK = 1500, 10_000_000
"""The length of a run, and the most of its steps times its boxes, which its time grows with."""
_MENDINGS, _MENDING_SHARE, _REHEATING = 3, 0.2, 1.5
"""Shorter and hotter runs that follow while faults are left. They mostly move what is at fault."""
_SQUEEZES = 0.5
"""How often the whole map is squeezed for each move of an area."""
_WORK_FOR_A_PAIR = 400
"""What the drawing of a plan counts as for each two areas."""
_OTHER_THINGS = {"start": 2.0, "goal": 2.0, "key": 0.5, "enemy": 1.0, "collectible": 0.5}
"""What a piece costs for holding a role that its area is not to hold, or the other way round."""
_AGAIN = 3.0
"""What a piece costs for each time that the map has it already."""


class Task(NamedTuple):
    """One try at laying a plan out."""

    plan: GivenPlan
    materials: Materials
    hints: Hints
    size: Size
    costs: Floats
    """For each piece, whatever speaks against it. Infinity bans it."""
    troubles: Counter[int | Link]
    """How often each area and way was at fault in earlier tries."""


class Arranger(ABC):
    heats: ClassVar[tuple[float, float]]
    strictness: ClassVar[tuple[float, float]]
    """At the start and at the end of a run."""
    effort: ClassVar[int] = 1
    """What a step counts as for each box."""

    def __init__(self, task: Task, rng: np.random.Generator) -> None:
        self.task, self.rng = task, rng
        self.hints, self.home = task.hints, task.hints.home
        self.plan = task.plan
        """With the areas that `split` has added."""
        self.doors = doors_in(task.materials.sources)
        self._origins: dict[int | Link, int | Link] = {}
        """For each area and way that `split` has added, the designer's edge."""
        self.faults: list[int | Link] = []
        """What could not be laid, the worst first."""
        self.work = 0 if self.hints.placed else _WORK_FOR_A_PAIR * self.count**2
        self._uses = np.zeros(len(task.costs))

    @property
    def count(self) -> int:
        return len(self.plan.holds)

    def split(self, link: Link, before: int, after: int) -> None:
        """Lead a way over further areas that no node has, before and after its lock or its drop."""
        added = list(range(self.count, self.count + before + after))
        parts = [Link(*ends, is_two_way=True) for ends in pairwise((link.source, *added, link.target))]
        parts[before] = parts[before]._replace(lock=link.lock, is_two_way=link.is_two_way)
        links = [other for other in self.plan.links if other != link] + parts
        self.plan = replace(self.plan, holds=self.plan.holds + [()] * len(added), links=links)
        self._origins.update([(area, link) for area in added])
        self._origins.update([(part, link) for part in parts])

    @abstractmethod
    def puzzle(self) -> Puzzle:
        """With all areas in their first places."""

    @abstractmethod
    def margins(self) -> tuple[int, ...]:
        """What a map needs around its boxes, in the order of their columns."""

    @abstractmethod
    def lay(self, layout: Layout, boxes: Ints, corner: Cell) -> None:
        """Give the areas and ways their ground. `corner` is where the map begins in that of the hints."""

    def arrange(self) -> Layout | None:
        puzzle = self.puzzle()
        self._solve(puzzle)
        if self.faults:
            return None
        corner, size = self._frame(puzzle.boxes)
        layout, boxes = Layout(Mosaic(size, self.home), links=list(self.task.plan.links)), puzzle.boxes.copy()
        boxes[:, :SHAPE] -= corner * 2
        wholes = self.task.materials.stock.numbers
        is_derived = any(placed.piece in wholes for placed in self.hints.placed.values())
        layout.mosaic.is_framed = is_derived and size == self.hints.size
        self.lay(layout, boxes, corner)
        for added in range(len(self.task.plan.holds), self.count):
            layout.rooms.pop(added, None)
            layout.mosaic.floors[layout.mosaic.floors == added] = -1
        return layout

    def room(self, node: int, placed: Placement) -> Room:
        return Room(placed, self.plan.holds[node], self.plan.zones[node])

    def drawn(self, node: int, pieces: Sequence[Piece], costs: Floats, count: int) -> list[Piece]:
        """Some pieces for an area. Those that held the same things are likelier, and those in use are not."""
        stock, wanted = self.task.materials.stock, {word.name for word in self.plan.holds[node]}
        numbers = np.array([stock.numbers[piece] for piece in pieces])
        unlike = [sum(_OTHER_THINGS.get(role, 0) for role in wanted ^ set(p.area.holds)) for p in pieces]
        # A plan larger than its home map needs the pieces of others too, so their faults count for less.
        is_kin = self.task.materials.habits.kin_of(self.home.frame)[stock.frames[numbers]]
        weights = np.where(is_kin, min(1, len(self.home.areas) / self.count), 1)
        costs = (
            costs
            + unlike
            + weights * self.task.costs[numbers]
            + _AGAIN * self._uses[stock.originals[numbers]]
        )
        best = np.argsort(costs - self.rng.gumbel(size=len(costs)), kind="stable")[:count]
        best = np.resize(best[np.isfinite(costs[best])] if np.isfinite(costs).any() else best, count)
        np.add.at(self._uses, stock.originals[numbers[best]], 1 / count)
        return [pieces[at] for at in best.tolist()]

    def blank(self, rules: Rules, sizes: Ints, prices: Floats, pitch: tuple[float, float]) -> Puzzle:
        """A puzzle without what only one view has. `pitch` is the length of an edge across and down."""
        count, zones, links = self.count, self.plan.zones, self.plan.links
        way_zones = [-1 if link.lock else zones[link.source] for link in links]
        puzzle = Puzzle(
            rules,
            boxes=np.zeros((count + 2 * len(links), COLUMNS), np.int64),
            is_fixed=np.zeros(count + 2 * len(links), bool),
            zones=np.array(zones + [zone for zone in way_zones for _ in range(2)], np.int64),
            ends=np.array([link[:2] for link in links], np.int64).reshape(-1, 2),
            is_drop=np.array([not link.is_two_way for link in links], bool),
            bounds=self._bounds(),
            band=np.array(self.hints.size * 2, np.int64) // 2,
            sizes=sizes,
            prices=prices,
            doors=np.zeros((0, 0, 0, 0)),
            short_cuts=np.zeros((0, 0)),
            gaps=np.zeros(0, np.int64),
            strides=np.zeros((0, 2), np.int64),
        )
        shapes = prices.argmin(1)
        own = sizes[np.arange(count), shapes]
        corners = np.round(self._middles(pitch) - own / 2)
        puzzle.boxes[:count, : SHAPE + 1] = np.column_stack((corners, corners + own, shapes))
        return puzzle

    def fix(self, puzzle: Puzzle, box: int, cells: Sequence[Cell]) -> None:
        puzzle.is_fixed[box] = True
        if cells:
            puzzle.boxes[box, :SHAPE] = *np.min(cells, 0), *np.max(cells, 0) + 1

    @cached_property
    def drawing(self) -> Points:
        return drawing_of(self.graph(), self.rng, is_planar=not self.home.is_side)

    def graph(self) -> "nx.Graph[int]":
        graph: nx.Graph[int] = nx.empty_graph(self.count)
        graph.add_edges_from((*link[:2], {"way": way}) for way, link in enumerate(self.plan.links))
        return graph

    def _middles(self, pitch: tuple[float, float]) -> Floats:
        """As a drawing of the plan has them, or else each by the nearest area that stays where it was."""
        graph, placed = self.graph(), self.hints.placed
        if not placed:
            return np.column_stack((self.drawing.real, self.drawing.imag)).round(3) * pitch
        paths = nx.multi_source_dijkstra_path(graph, set(placed))
        return np.array([np.mean(placed[paths[node][0]].cells, 0) for node in graph])

    def _bounds(self) -> Ints:
        bounds, margins = np.array([-FAR, -FAR, FAR, FAR]), self.margins()
        for axis, length in enumerate(self.task.size):
            if length:
                start = 0 if self.hints.placed else -length // 2
                bounds[axis::2] = start + margins[axis], start + length - margins[axis + 2]
        return bounds

    def _groups(self, puzzle: Puzzle) -> tuple[Groups, Floats]:
        """Each area alone, each branch and the whole, with how often it moves. A large one takes long."""
        graph, placed = self.graph(), self.hints.placed
        tree = nx.dfs_tree(graph, min(placed) if placed else int(self.rng.choice(nx.center(graph))))
        sets = [([node], list(graph.edges(node))) for node in graph]
        for parent, node in tree.edges:
            areas = list(nx.dfs_preorder_nodes(tree, node))
            if len(areas) > 1 and placed.keys().isdisjoint(areas):
                sets.append((areas, [(parent, node), *graph.edges(areas)]))
        members, shares = [], []
        for areas, edges in sets:
            firsts = dict.fromkeys(self.count + 2 * graph.edges[edge]["way"] for edge in edges)
            legs = [first + at for first in firsts for at in range(2) if not puzzle.is_fixed[first]]
            members.append(areas + legs)
            shares.append(bool(legs or areas[0] not in placed) / len(areas))
        whole = -1 if placed else len(members)
        if not placed:
            members.append(list(range(len(puzzle.boxes))))
            shares.append(_SQUEEZES)
        starts = np.cumsum([0, *map(len, members)])
        return Groups(np.concatenate(members), starts, whole), np.array(shares)

    def _solve(self, puzzle: Puzzle) -> None:
        groups, shares = self._groups(puzzle)
        if not shares.any():
            return
        moving = int(np.count_nonzero(shares[: self.count]))
        steps = min(_STEPS_FOR_AN_AREA * moving, _MOST_WORK // (len(puzzle.boxes) * self.effort))
        chances, (hottest, coldest) = shares, self.heats
        for _ in range(1 + _MENDINGS):
            chosen = self.rng.choice(len(chances), steps, p=chances / chances.sum())
            heats, strictness = np.geomspace(hottest, coldest, steps), np.geomspace(*self.strictness, steps)
            faults = anneal(puzzle, groups, chosen, heats, strictness, self.rng)
            self.work += steps * len(puzzle.boxes) * self.effort
            if not faults.any():
                return
            if chances is shares:
                steps, hottest = round(steps * _MENDING_SHARE), _REHEATING * hottest
            is_at_fault = np.maximum.reduceat(faults[groups.boxes], groups.starts[:-1]) > 0
            chances = shares * (1 + is_at_fault * len(shares) / max(1, is_at_fault.sum()))
        parts: list[int | Link] = [*range(self.count), *(link for link in self.plan.links for _ in range(2))]
        worst = np.argsort(-faults, kind="stable")[: np.count_nonzero(faults)]
        self.faults = list(dict.fromkeys(self._origins.get(parts[box], parts[box]) for box in worst))

    def _frame(self, boxes: Ints) -> tuple[Cell, tuple[int, int]]:
        """The corner and the size of the map. One that is built again keeps its own, or grows."""
        is_new = boxes[:, RIGHT] > boxes[:, LEFT]
        is_new[list(self.hints.placed)] = False
        is_new[self.count :] &= (
            np.repeat([link not in self.hints.passages for link in self.plan.links], 2) > 0
        )
        spans = boxes[is_new, :SHAPE] + np.multiply(self.margins(), (-1, -1, 1, 1))
        if self.hints.placed:
            spans = np.vstack((spans, (0, 0, *self.hints.size)))
        first, end = spans[:, :2].min(0), spans[:, 2:].max(0)
        size = np.maximum(end - first, self.least_size())
        size = np.array([wanted or own for wanted, own in zip(self.task.size, size, strict=True)])
        spare = size - (end - first)
        # What a side view has to spare is sky.
        x, y = first - (spare[0] // 2, spare[1] if self.home.is_open else spare[1] // 2)
        return (int(x), int(y)), (int(size[0]), int(size[1]))

    def least_size(self) -> tuple[int, int]:
        return WALL, WALL


def unbound(piece: Piece, stretch: Cell = (0, 0)) -> Placement | None:
    """A piece without its passage, somewhere far from all edges."""
    return Placement.at(piece.bare, (FAR, FAR), Bounds((2 * FAR, 2 * FAR), (0,) * 4, (False, False)), stretch)


def moved_to(placed: Placement, corner: Cell | Ints, size: tuple[int, int]) -> Placement:
    """With the box around its floor at a corner in a map."""
    x, y = (np.min(placed.cells, 0) - corner).tolist()
    return placed.cropped((x, y), size)
