"""The kinds of node in a layout graph. A label spells its node out in full.

Here a cell is (x, height): heights count up from the bottom row.
"""

import re
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from levelgraph.model.game import Game

Cell = tuple[int, int]

RELATIONS = NEXT, SUPPORTS, ADJOINS, REACHES = "next", "supports", "adjoins", "reaches"
"""The edges' labels. All but `next` carry the offset from the parent's bottom left cell to the child's."""


class Piece(NamedTuple):
    """Tiles of one kind: a row, repeated `height` times. Its label reads `pipe 2x3 []`."""

    kind: str
    tiles: str
    height: int

    @property
    def label(self) -> str:
        return f"{self.kind} {len(self.tiles)}x{self.height} {self.tiles}"

    def cells(self, origin: Cell, game: Game) -> list[tuple[Cell, str]]:
        left, bottom = origin
        heights = range(bottom, bottom + self.height)
        return [((x, height), tile) for height in heights for x, tile in enumerate(self.tiles, left)]


class Band(NamedTuple):
    """A floor, ceiling or wall: one tile in the lanes `first` to `last`."""

    tile: str
    first: int
    last: int


class Stretch(NamedTuple):
    """Some slices of the level's frame. Its label reads `stretch 4 X@0`; with no band it is a gap."""

    length: int
    bands: tuple[Band, ...]

    @property
    def label(self) -> str:
        bands = (f" {tile}@{first}{f'-{last}' if last > first else ''}" for tile, first, last in self.bands)
        return f"stretch {self.length}{''.join(bands)}"

    def cells(self, origin: Cell, game: Game) -> list[tuple[Cell, str]]:
        start, vertical = slice_of(origin, game), game.vertical
        return [
            ((lane, index) if vertical else (index, lane), tile)
            for index in range(start, start + self.length)
            for tile, first, last in self.bands
            for lane in range(first, last + 1)
        ]


class Top(NamedTuple):
    """The open top of a piece. It has no tiles: it lets the grammar choose what rests or floats there."""

    label: str = "top"

    def cells(self, origin: Cell, game: Game) -> list[tuple[Cell, str]]:
        return []


Terminal = Piece | Stretch | Top


def bands_of(lanes: list[str | None]) -> tuple[Band, ...]:
    runs = [
        (tile, [lane for lane, _ in run]) for tile, run in groupby(enumerate(lanes), lambda pair: pair[1])
    ]
    return tuple(Band(tile, run[0], run[-1]) for tile, run in runs if tile)


@lru_cache(maxsize=1 << 10)
def bare_slice(bands: tuple[Band, ...], breadth: int, background: str) -> str:
    """A slice with nothing but these bands."""
    tiles = {lane: tile for tile, first, last in bands for lane in range(first, last + 1)}
    return "".join(tiles.get(lane, background) for lane in range(breadth))


def slice_of(cell: Cell, game: Game) -> int:
    return cell[game.vertical]


def lane_of(cell: Cell, game: Game) -> int:
    return cell[not game.vertical]


def screen_length(breadth: int) -> int:
    """The slices in a screen, taken to be four by three."""
    return breadth * 4 // 3


def cell_at(index: int, lane: int, game: Game) -> Cell:
    return (lane, index) if game.vertical else (index, lane)


_NUMBER = "[0-9]{1,6}"
_BAND = f" (.)@({_NUMBER})(?:-({_NUMBER}))?"


@lru_cache(maxsize=1 << 14)
def parse_terminal(label: str) -> Terminal:
    """The inverse of `.label`. Raises ValueError for any other text."""
    if label == Top().label:
        return Top()
    if (match := re.fullmatch(f"stretch ({_NUMBER})((?:{_BAND})*)", label)) and int(match[1]):
        bands = (
            Band(tile, int(first), int(last or first)) for tile, first, last in re.findall(_BAND, match[2])
        )
        return Stretch(int(match[1]), tuple(bands))
    for match in re.finditer(f" ({_NUMBER})x({_NUMBER}) ", label):
        tiles = label[match.end() :]
        if 0 < len(tiles) == int(match[1]) and int(match[2]):
            return Piece(label[: match.start()], tiles, int(match[2]))
    raise ValueError(label)


def length_of(label: str) -> int:
    """The slices that a node adds to a level."""
    terminal = parse_terminal(label)
    return terminal.length if isinstance(terminal, Stretch) else 0
