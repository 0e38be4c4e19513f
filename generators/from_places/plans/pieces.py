"""The corpus's areas as pieces to build with. A piece is all that an area owns, with the way into it."""

from functools import cached_property

from generators.from_places.plans.hops import hop
from generators.from_places.plans.model import Way
from generators.from_places.plans.sources import Source
from generators.from_places.plans.windows import Window, window_of

Box = tuple[float, ...]
"""The least and the most x, and then y."""


class Piece:
    def __init__(self, source: Source, number: int) -> None:
        self.source, self.number, self.area = source, number, source.areas[number]
        self.children: list[Piece] = []
        xs, ys = zip(*self.area.cells or (self.area.port,), strict=True)
        self.floor_box: Box = min(xs), max(xs), min(ys), max(ys)
        self.branch_box: Box = self.floor_box
        """Around the floors of the area and of all that hangs on it."""

    def adopt(self, child: "Piece") -> None:
        self.children.insert(0, child)
        self.branch_box = tuple(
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
        return window_of(self.source, self.number, self.area, [child.area.port for child in self.children])


def pieces_of(source: Source) -> list[Piece]:
    """One for each area."""
    pieces = [Piece(source, number) for number in range(len(source.areas))]
    for piece in pieces[:0:-1]:
        pieces[piece.area.parent].adopt(piece)
    return pieces
