"""Putting a piece at a port. It is stretched where that shows least, to keep to the map's edges."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from generators.from_places.model import Cell
from generators.from_places.plans.pieces import Lines, Piece
from levelgraph.model.arrays import Ints

_SHOWS = 0.5
"""What it costs that a cell is doubled or lost where its neighbour is another."""
_DULL = 0.1
"""What each line costs that a floor gains or loses."""


class Bounds(NamedTuple):
    size: tuple[int, int]
    margins: Sequence[int]
    """As `Source.margins`."""
    are_fixed: tuple[bool, bool] = (True, True)
    """For each axis, whether the map's edges are known, so that a piece from an edge must keep to it."""


class Span(NamedTuple):
    """Where a piece's lines go along one axis."""

    start: int
    lines: Ints
    """For each line of the map from `start`, that of the piece's window."""
    places: Ints
    """For each line of the window, that of the map. It may lie outside."""
    cost: float


def span_of(
    lines: Lines, port: int, bounds: Bounds, axis: int, stretch: int, *, is_floor_free: bool
) -> Span | None:
    """None if it does not fit within the margins. Without `is_floor_free`, only what lies around the floor stretches."""
    size, margins = bounds.size[axis], bounds.margins[2 * axis : 2 * axis + 2]
    if not bounds.are_fixed[axis]:
        lines = lines._replace(touches=(False, False), clearances=(margins[0], margins[1]))
    counts, count = np.ones(len(lines.costs), np.int64), len(lines.costs)
    (first, last), (low, high) = lines.floor, lines.core
    inner = np.arange(first + 1, last) if is_floor_free else np.arange(0)
    cost = _resize(counts, lines, inner, stretch) + _DULL * abs(stretch)
    for end, outer in enumerate((np.arange(max(0, low)), np.arange(high + 1, count))):
        beyond = counts[lines.port + 1 :] if end else counts[: lines.port][::-1]
        # From the port outwards: the lines of the map, and those of the piece that are open.
        room, reach = (
            size - 1 - port if end else port,
            (lines.space[1] - lines.port if end else lines.port - lines.space[0]),
        )
        margin = min(margins[end], lines.clearances[end])
        spare = room - margin - (beyond[:reach].sum() if reach > 0 else reach)
        change = int(room - beyond.sum() if lines.touches[end] else min(0, spare) if margin else 0)
        movable = np.concatenate((outer, inner[inner > lines.port] if end else inner[inner < lines.port]))
        before = counts[inner].sum()
        if margin and spare < 0:
            # What the open space has too much must come out of that space, and not out of the wall.
            cost += _resize(
                counts, lines, movable[(movable >= lines.space[0]) & (movable <= lines.space[1])], int(spare)
            )
            change -= int(spare)
        own = _resize(counts, lines, movable, change)
        cost += own if own < np.inf or change > 0 else _SHOWS * -change
        cost += _DULL * abs(counts[inner].sum() - before)
    places = counts.cumsum() - counts
    places += port - places[lines.port]
    if cost == np.inf or places[first] < 0 or places[last] >= size:
        return None
    start = max(0, int(places[0]))
    return Span(
        start, np.repeat(np.arange(count), counts)[start - places[0] : size - places[0]], places, cost
    )


def _resize(counts: Ints, lines: Lines, movable: Ints, change: int) -> float:
    """Double or drop the plainest of some lines, and return the cost."""
    if not change:
        return 0
    movable = movable[(counts[movable] > 0) & (movable != lines.port) & (lines.costs[movable] < np.inf)]
    if len(movable) < max(1, -change):
        return np.inf
    plainest = movable[np.argsort(lines.costs[movable], kind="stable")[: max(1, -change)]]
    counts[plainest] += max(change, -1)
    return _SHOWS * float(
        lines.costs[plainest].sum() if change < 0 else lines.costs[plainest[0]] * min(change, 3)
    )


class Placement:
    """A piece somewhere in a map. Its grids cover `cut` of that map."""

    def __init__(self, piece: Piece, across: Span, down: Span, recipe: tuple[int, ...]) -> None:
        self.recipe = recipe
        """The port and the stretch that it was made with."""
        self.piece, self._spans, self.cost = piece, (across, down), across.cost + down.cost
        self.cut = np.s_[
            down.start : down.start + len(down.lines), across.start : across.start + len(across.lines)
        ]

    @classmethod
    def at(cls, piece: Piece, port: Cell, bounds: Bounds, stretch: Cell = (0, 0)) -> "Placement | None":
        lines = piece.window.lines
        across = span_of(lines[0], port[0], bounds, 0, stretch[0], is_floor_free=True)
        is_tall = not piece.source.is_side or piece.area.kind == "ladder"
        down = across and span_of(lines[1], port[1], bounds, 1, stretch[1] * is_tall, is_floor_free=is_tall)
        return cls(piece, across, down, (*port, *stretch)) if across and down else None

    def cropped(self, corner: Cell, size: tuple[int, int]) -> "Placement":
        """In the map that is cut out of its own."""
        across, down = (
            Span(
                max(0, start - first),
                lines[max(0, first - start) : max(0, first + length - start)],
                places - first,
                cost,
            )
            for (start, lines, places, cost), first, length in zip(self._spans, corner, size, strict=True)
        )
        return Placement(self.piece, across, down, ())

    def of(self, grid: np.ndarray) -> np.ndarray:
        """One of the window's grids, as it lies in the map."""
        return grid.take(self._spans[1].lines, 0).take(self._spans[0].lines, 1)

    def moved(self, cell: Cell) -> Cell:
        """Where a cell of the piece's input has come to."""
        x, y = (self._moved(at, axis) for axis, at in enumerate(cell))
        return x, y

    def _moved(self, at: int, axis: int) -> int:
        places, at = self._spans[axis].places, at - self.piece.window.corner[axis]
        nearest = min(max(at, 0), len(places) - 1)
        return int(places[nearest]) + at - nearest

    @cached_property
    def cells(self) -> list[Cell]:
        """Its floor."""
        found = np.add(np.argwhere(self.of(self.piece.window.floor)), (self.cut[0].start, self.cut[1].start))
        return [(x, y) for y, x in found.tolist()]
