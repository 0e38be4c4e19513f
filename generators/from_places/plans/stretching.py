"""Putting a piece at a port. It is stretched where that shows least, to keep to the map's edges."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from generators.from_places.model import Cell
from generators.from_places.plans.pieces import Piece
from generators.from_places.plans.span_kernels import PORT, count_lines
from generators.from_places.plans.windows import Lines
from levelgraph.model.arrays import Ints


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
    """None if it does not fit within the margins. The floor stretches only with `is_floor_free`."""
    size, counts = bounds.size[axis], np.empty(len(lines.costs), np.int64)
    low, high = bounds.margins[2 * axis : 2 * axis + 2]
    cost = count_lines(
        *lines, port, size, low, high, stretch, is_floor_free + 2 * bounds.are_fixed[axis], counts
    )
    if cost == np.inf:
        return None
    places = counts.cumsum() - counts
    places += port - places[lines.marks[PORT]]
    first = int(places[0])
    return Span(
        max(0, first),
        np.arange(len(counts)).repeat(counts)[max(0, -first) : max(0, size - first)],
        places,
        cost,
    )


class Placement:
    """A piece somewhere in a map. Its grids cover `cut` of that map."""

    def __init__(self, piece: Piece, across: Span, down: Span) -> None:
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
        return cls(piece, across, down) if across and down and len(across.lines) and len(down.lines) else None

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
        return Placement(self.piece, across, down)

    def borders(self, axis: int) -> list[int]:
        """Where each line of the window begins in the map, and where the last ends."""
        start, lines, places, _ = self._spans[axis]
        return [*places.tolist(), max(int(places[-1]), start + len(lines))]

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
