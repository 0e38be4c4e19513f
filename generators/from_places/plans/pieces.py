"""The corpus's areas as pieces to build with. A piece is all that an area owns, with the way into it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from generators.from_places.model import Cell, PainterModel
from generators.from_places.plans.hops import hop
from generators.from_places.plans.model import Example, Way
from generators.from_places.plans.territories import floors_of, interior_of, owners_of
from levelgraph.model.arrays import Bools, Bytes, Floats, Ints, Ints32
from levelgraph.model.places import DEADLY, EMPTY, SOLID
from levelgraph.play.places.moves import beside, reach

EXTERIOR, LOCK, UNSET = 8, 9, 10
"""Beside the kinds of terrain, a cell's *kind* may be free space beyond the walls, a lock, or not known yet."""
CLAIMED, BEHIND, WEAK, NONE = 0, 100, 200, 255
"""Where pieces overlap, the lowest *rank* gets the cell. It grows with the distance from the floor. Walls and
roofs rank from `BEHIND`, and from `WEAK` what a piece would only like to have."""
_THIN = 3
"""The air above a floor goes on behind a platform that is no thicker."""
_WALL = 2
"""From the top, how far around its floor a room's wall is its own."""

_AIR = 0.3
"""Between walls, a border in the plain air counts for this much of one through the ground."""
_THINGS = ("objects", "role:goal", "role:enemy", "role:collectible")

Box = tuple[float, float, float, float]
"""The least and the most x, and then y."""


def features_of(kinds: np.ndarray, materials: Ints32, is_open: bool) -> Ints32:
    """Numbers for the connected parts of all that is not the commonest material of the sky, or of the walls."""
    is_ground = (kinds != EMPTY) != is_open
    plain = np.bincount(materials[is_ground], minlength=1).argmax()
    features: Ints32 = ndimage.label(materials != plain, np.ones((3, 3)))[0]
    return features


class Source:
    """An input map, perhaps mirrored, divided among its areas."""

    def __init__(self, example: Example, frame: int, flips: tuple[bool, bool], painter: PainterModel) -> None:
        self.frame, self.flips, self.player = frame, flips, painter.roles.player
        self.is_side, shape = self.player.view == "side", example.stacks.shape
        self.turned = turned = np.s_[:: -1 if flips[1] else 1, :: -1 if flips[0] else 1]
        terrain = painter.frames[frame].terrain
        self.stacks, self.terrain = example.stacks[turned], terrain[turned]
        self.areas = [area.flipped(flips, shape) for area in example.areas]
        self.floors = floors_of(self.areas, shape)
        self.interior = interior_of(self.terrain, self.floors >= 0, self.is_side)
        self.kinds = np.where((self.terrain == EMPTY) & ~self.interior, EXTERIOR, self.terrain).astype(
            np.uint8
        )
        self.kinds[painter.stacks_with("lock")[self.stacks]] = LOCK
        self.materials = painter.materials[self.stacks]
        self.owners = owners_of(terrain, example.areas, self.is_side)[turned] if self.areas else self.floors
        self.props: dict[int, list[tuple[int, int, int]]] = {}
        """By area, each with the (x, y) of its foot."""
        for x, y, prop in example.props if self.areas else ():
            x, y = shape[1] - 1 - x if flips[0] else x, shape[0] - 1 - y if flips[1] else y
            self.props.setdefault(int(self.owners[y, x]), []).append((x, y, prop))
        self.outline = np.zeros(shape, bool)
        self.outline[:, 1:] = self.terrain[:, 1:] != self.terrain[:, :-1]
        self.outline[1:] |= self.terrain[1:] != self.terrain[:-1]
        self.pieces = [Piece(self, number) for number in range(len(self.areas))]
        for piece in self.pieces[:0:-1]:
            self.pieces[piece.area.parent].adopt(piece)
        self._things = [
            max(tally[key] for key in _THINGS) for tally in painter.tallies
        ]

    @cached_property
    def amounts(self) -> tuple[Floats, Floats]:
        """The outline, the things and the length of route that each piece has, and that its branch has."""
        count = len(self.areas)
        own = np.zeros((count, 4))
        steps = reach(self.terrain, self.areas[0].cells[:1] if count else (), self.player).steps
        is_hazard = (self.terrain == DEADLY) & beside(self.interior & (self.terrain < SOLID))
        own[:, 3] = np.bincount(self.owners[is_hazard], minlength=count) if count else 0
        own[:, 0] = np.bincount(self.owners[self.outline], minlength=count) if count else 0
        for piece in self.pieces:
            own[piece.number, 1] = sum(
                self._things[prop]
                for *_, prop in self.props.get(piece.number, ())
            )
            if piece.area.way.is_route or piece.area.parent < 0:
                onward = [
                    child.area.port for child in piece.children if child.area.way.is_route
                ] or piece.area.cells
                (x, y), start = piece.area.port, steps[piece.area.port[::-1]]
                own[piece.number, 2] = max(
                    steps[to_y, to_x] - start if min(start, steps[to_y, to_x]) >= 0 else abs(to_x - x) + abs(to_y - y) for to_x, to_y in onward
                )
        branch = own.copy()
        for number in range(count - 1, 0, -1):
            branch[self.areas[number].parent] += branch[number]
        own, branch = own.clip(0), branch.clip(0)
        return own, branch

    @cached_property
    def tangles(self) -> Floats:
        """For each piece, how much its branch borders on others than its parent. That breaks if it is swapped."""
        tangles, count = np.zeros(len(self.areas)), len(self.areas)
        is_plain = (
            self.materials
            == np.bincount(self.materials[self.interior & (self.terrain == EMPTY)], minlength=1).argmax()
        )
        near = self.interior | (ndimage.distance_transform_cdt(~self.interior, "chessboard") <= _WALL)
        weights = np.where(is_plain, _AIR * (not self.is_open), near)
        borders = np.zeros(count * count)
        for first, second in ((np.s_[:, :-1], np.s_[:, 1:]), (np.s_[:-1], np.s_[1:])) if count else ():
            codes = self.owners[first] * count + self.owners[second]
            borders += np.bincount(
                codes.ravel(), np.minimum(weights[first], weights[second]).ravel(), count * count
            )
        for code in np.flatnonzero(borders).tolist():
            # Areas are numbered depth first, so the later of two is never above the other in the tree.
            ends = list(divmod(code, count))
            while ends[0] != ends[1]:
                later = int(ends[1] > ends[0])
                parent = self.areas[ends[later]].parent
                tangles[ends[later]] += borders[code] * ({ends[later], parent} != set(divmod(code, count)))
                ends[later] = parent
        return tangles

    @cached_property
    def filler(self) -> tuple[int, int]:
        """The kind and the stack of its sky, or else of what lies deep in its walls."""
        depths = ndimage.distance_transform_cdt(~self.interior, "chessboard")
        return self.commonest(self.interior if self.is_open else depths >= min(_WALL + 1, depths.max()))

    def commonest(self, among: Bools) -> tuple[int, int]:
        code = int(np.bincount(self.stacks[among] * 16 + self.kinds[among], minlength=1).argmax())
        return code % 16, code // 16

    @cached_property
    def feature_sizes(self) -> Ints32:
        """For each cell, the size of the island, building or lake that it is part of."""
        features = features_of(self.kinds, self.materials, self.is_open)
        sizes: Ints32 = np.bincount(features.ravel()).astype(np.int32)[features]
        return sizes

    @cached_property
    def is_open(self) -> bool:
        """Whether it lies under an open sky."""
        return bool(self.is_side and self.interior[0].mean() > 0.5)

    @cached_property
    def margins(self) -> tuple[int, ...]:
        """How thick its walls are at the left, the right, the top and the bottom. A doorway does not count."""
        shares = [self.interior.mean(axis) for axis in (0, 1)]
        return tuple(int((own[::step] > own.max() / 6).argmax()) for own in shares for step in (1, -1))


class Lines(NamedTuple):
    """A piece along one axis, counted within its window."""

    costs: Floats
    """How much it shows if each line is doubled or left out."""
    marks: Ints
    """As `span_kernels` describes them."""


@dataclass(frozen=True, eq=False)
class Window:
    """A piece's cells, in a rectangle with a rim of those that lay around it."""

    corner: Cell
    ranks: Bytes
    kinds: Bytes
    stacks: Ints32
    """0 where the art is left to the painter."""
    materials: Ints32
    feature_sizes: Ints32
    floor: Bools
    at_edge: Bools
    lines: tuple[Lines, Lines]
    """Across and down."""


class Piece:
    def __init__(self, source: Source, number: int) -> None:
        self.source, self.number, self.area = source, number, source.areas[number]
        self.children: list[Piece] = []
        xs, ys = zip(*self.area.cells or (self.area.port,), strict=True)
        self.floor_box: Box = min(xs), max(xs), min(ys), max(ys)
        self.branch_box = self.floor_box
        """Around the floors of the area and of all that hangs on it."""

    def adopt(self, child: "Piece") -> None:
        self.children.insert(0, child)
        self.branch_box = tuple(  # type: ignore[assignment]
            (min, max)[at % 2](pair)
            for at, pair in enumerate(zip(self.branch_box, child.branch_box, strict=True))
        )

    @property
    def exits(self) -> tuple[Way, ...]:
        return tuple(sorted(child.area.way.exit for child in self.children))

    @cached_property
    def bare(self) -> "Piece":
        """Without the passage into it."""
        piece = Piece(self.source, self.number)
        piece.area = self.area._replace(passage=(), port=self.area.cells[len(self.area.cells) // 2])
        return piece

    @cached_property
    def is_reached(self) -> bool:
        """From the side: whether the player gets to it from its parent, in its input."""
        source, area = self.source, self.area
        parent = list(source.areas[area.parent].cells)
        return bool(hop(source.terrain, parent, list(area.cells), source.player, is_direct=not area.passage))

    @cached_property
    def window(self) -> Window:
        source = self.source
        floor, passage = (
            source.floors == self.number,
            floors_of([self.area], source.floors.shape, passages=True) == 0,
        )
        passage &= ~floor
        kinds, stacks = source.kinds.copy(), source.stacks.copy()
        ranks = (self._from_the_side if source.is_side else self._from_the_top)(
            floor | passage, kinds, stacks
        )
        used = ranks < NONE
        used[self.area.port[::-1]] = True
        rows, columns = (
            slice(max(0, s.start - 1), s.stop + 1) for s in ndimage.find_objects(used.astype(int))[0]
        )
        at_edge = np.pad(np.zeros(np.subtract(floor.shape, 2).clip(0), bool), 1, constant_values=True)
        cut = np.s_[rows, columns]
        feet = [(x - columns.start, y - rows.start) for x, y, _ in source.props.get(self.number, ())]
        ports = [np.subtract(child.area.port, (columns.start, rows.start)) for child in self.children]
        lines = tuple(
            _lines(
                *(
                    grid[cut].T if axis == 0 else grid[cut]
                    for grid in (ranks, kinds, stacks, source.materials, floor | passage)
                ),
                margins=source.margins[2 * axis : 2 * axis + 2],
                start=(columns, rows)[axis].start,
                size=floor.shape[1 - axis],
                port=self.area.port[axis] - (columns, rows)[axis].start,
                kept=[cell[axis] for cell in (*feet, *ports)],
                touches=tuple(bool((ranks.take(end, 1 - axis) < NONE).any()) for end in (0, -1)),
                headroom=(source.player.height + 1, 1) if source.is_side and axis else (0, 0),
            )
            for axis in (0, 1)
        )
        grids = (ranks, kinds, stacks, source.materials, source.feature_sizes, floor, at_edge)
        return Window((columns.start, rows.start), *(grid[cut].copy() for grid in grids), lines)

    def _from_the_top(self, free: Bools, kinds: Bytes, stacks: Ints32) -> Bytes:
        far = ndimage.distance_transform_cdt(~free, "chessboard")
        is_own = ((self.source.owners == self.number) | (far == 1)) & ~self.source.interior
        ranks = np.where(is_own, np.where(far <= _WALL, far, WEAK + np.minimum(far, 50)), NONE).astype(
            np.uint8
        )
        ranks[free] = CLAIMED
        return ranks

    def _from_the_side(self, free: Bools, kinds: Bytes, stacks: Ints32) -> Bytes:
        source = self.source
        is_own, is_air = source.owners == self.number, source.interior & (source.terrain == EMPTY)
        far, (rows, _) = ndimage.distance_transform_cdt(~free, "taxicab", return_indices=True)
        is_behind = ~source.interior & (np.indices(far.shape)[0] <= rows)
        ranks = np.where(is_own, np.minimum(far, 99) + BEHIND * is_behind, NONE).astype(np.uint8)
        idle = is_own & (kinds == LOCK) & ~free
        kinds[idle], stacks[idle] = EMPTY, 0
        for x in np.flatnonzero(is_own.any(0)).tolist():
            if is_air[top := is_own[:, x].argmax(), x]:
                _go_on_upwards(*(grid[:top, x][::-1] for grid in (ranks, kinds, stacks, is_air)))
        for x, y in self.area.cells:
            ranks[max(0, y - source.player.height + 1) : y + 1 + (source.terrain[y, x] == EMPTY), x] = CLAIMED
        ranks[free] = CLAIMED
        return ranks


def _go_on_upwards(ranks: Bytes, kinds: Bytes, stacks: Ints32, is_air: Bools) -> None:
    """Carry a column of air on to its roof, through other areas' thin platforms. It is given bottom first."""
    at = 0
    while at < len(ranks):
        end = at + (int(is_air[at:].argmax()) if is_air[at:].any() else len(ranks))
        is_thin = end < len(ranks) and ((kinds[at:end] < SOLID).all() or end - at <= _THIN)
        ranks[at : end + is_thin] = WEAK + (not is_thin)
        if not is_thin:
            return
        kinds[at:end], stacks[at : end + 1] = EMPTY, stacks[at : end + 1] * (at == end)
        at = end + 1


def _lines(
    ranks: Bytes,
    kinds: Bytes,
    stacks: Ints32,
    materials: Ints32,
    floor: Bools,
    *,
    margins: Sequence[int],
    start: int,
    size: int,
    port: int,
    kept: Sequence[int],
    touches: tuple[bool, ...],
    headroom: tuple[int, int],
) -> Lines:
    """The grids have the lines as their rows."""
    is_own = ranks < NONE
    unlike = (
        (kinds[1:] != kinds[:-1])
        + 0.05 * (stacks[1:] != stacks[:-1])
        + 0.4 * (materials[1:] != materials[:-1])
    )
    between = np.pad((unlike * (is_own[1:] | is_own[:-1])).sum(1), 1, constant_values=len(floor.T))
    costs = np.minimum(between[1:], between[:-1])
    # Of two plain lines, the one in the longer plain run shows less.
    runs, _ = ndimage.label(costs < 0.3)
    costs += 0.4 / np.where(runs, np.bincount(runs)[runs], 1) + 0.5 * np.isin(np.arange(len(costs)), kept)
    costs[~is_own.any(1)] = np.inf
    first, last = np.flatnonzero(floor.any(1))[[0, -1]].tolist()
    core = min(first, port) - headroom[0], max(last, port) + headroom[1]
    low, high = np.flatnonzero(((kinds < SOLID) & is_own | floor).any(1))[[0, -1]].tolist()
    # Only a doorway may come nearer to an edge than the walls are thick.
    clearances = (own if own < margin or not margin else size for own, margin in zip((start + low, size - 1 - start - high), margins, strict=True))
    marks = port, first, last, *core, low, high, *clearances, *touches
    return Lines(costs, np.array(marks, np.int64))


def sources_of(
    examples: Sequence[Example], flips: Sequence[tuple[bool, bool]], painter: PainterModel
) -> list[Source]:
    """The inputs as they are come first."""
    return [Source(example, frame, own, painter) for own in flips for frame, example in enumerate(examples)]
