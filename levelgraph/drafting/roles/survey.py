"""All of a game's maps as one row of cells, and the tiles and objects that cover them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from levelgraph.model.arrays import Bools, Floats, Ints32
from levelgraph.model.maps import Box, Map, MapObject, unflipped
from levelgraph.model.roles import Roles, Selector

UP, DOWN, LEFT, RIGHT = range(4)
_Value = TypeVar("_Value", bound=np.generic)


@dataclass(frozen=True, eq=False)
class Piece:
    """The least that a role is given to: every use of one tile in one layer, or one object."""

    layer: str
    tile: str
    properties: Mapping[str, str]
    cells: Ints32 = field(repr=False)
    """Those that it covers, as the survey counts them."""
    feet: Ints32 = field(repr=False)
    """One cell for each use."""
    thing: MapObject | None = None

    @property
    def names(self) -> tuple[str, ...]:
        """An object's class and name, or a tile's class."""
        own = (self.thing.type, self.thing.name) if self.thing else (self.properties.get("class", ""),)
        return tuple(dict.fromkeys(filter(None, own)))

    @property
    def label(self) -> str:
        return next(iter(self.names), self.layer if self.thing else self.tile)

    @cached_property
    def as_object(self) -> MapObject:
        """Its object, or else its tile as one."""
        return self.thing or MapObject(
            self.layer, Box(0, 0, 1, 1), tile=self.tile, properties=self.properties
        )


Cast = dict[str, list[Piece]]
"""The pieces that play each role."""


class Survey:
    """Cells are counted through all maps. One more, `outside`, stands for all beyond their edges."""

    def __init__(self, maps: Sequence[Map]) -> None:
        self.maps = maps
        sizes = [each.width * each.height for each in maps]
        self.offsets = np.cumsum([0, *sizes])
        self.outside = int(self.offsets[-1])
        self.map_of = np.repeat(np.arange(len(maps)), sizes)
        self._grids = [self.grid(np.arange(self.outside), number) for number in range(len(maps))]
        self.tiles = self._tiles()
        self.objects = [piece for number in range(len(maps)) for piece in self._objects(number)]
        self.pieces = [*self.tiles, *self.objects]
        self.is_plain = all(each.extension in (".txt", ".csv") for each in maps)

    def grid(self, values: NDArray[_Value], number: int) -> NDArray[_Value]:
        """One map's part of values that are given for each cell."""
        shape = self.maps[number].height, self.maps[number].width
        return values[self.offsets[number] : self.offsets[number + 1]].reshape(shape)

    def position(self, cell: int) -> tuple[int, int]:
        number = self.map_of[cell]
        y, x = divmod(int(cell - self.offsets[number]), self.maps[number].width)
        return x, y

    @cached_property
    def beside(self) -> Ints32:
        """Each cell's neighbours, in rows for `UP`, `DOWN`, `LEFT` and `RIGHT`."""
        padded = (np.pad(grid, 1, constant_values=self.outside) for grid in self._grids)
        sides = [np.reshape([g[:-2, 1:-1], g[2:, 1:-1], g[1:-1, :-2], g[1:-1, 2:]], (4, -1)) for g in padded]
        return np.concatenate([*sides, np.full((4, 1), self.outside)], axis=1).astype(np.int32)

    def rim(self, side: int) -> Ints32:
        return np.flatnonzero(self.beside[side, :-1] == self.outside).astype(np.int32)

    def is_upright(self, piece: Piece) -> bool:
        is_same = self.covered([piece])[self.beside[:, piece.cells]]
        return share(is_same[UP] | is_same[DOWN]) >= 0.8 and share(is_same[LEFT] | is_same[RIGHT]) <= 0.35

    def covered(self, pieces: Iterable[Piece]) -> Bools:
        found = np.zeros(self.outside + 1, bool)
        for piece in pieces:
            found[piece.cells] = True
        return found

    def shares(self, pieces: Iterable[Piece]) -> Floats:
        """How much of each map the pieces cover."""
        counts = np.bincount(self.map_of[self.covered(pieces)[:-1]], minlength=len(self.maps))
        shares: Floats = counts / np.maximum(1, np.diff(self.offsets))
        return shares

    def counts(self, pieces: Iterable[Piece]) -> Ints32:
        """How often each map has any of the pieces."""
        return np.bincount(self.map_of[feet_of(pieces)], minlength=len(self.maps)).astype(np.int32)

    def matching(self, selectors: Mapping[str, tuple[Selector, ...]]) -> Cast:
        roles = Roles(selectors=selectors)
        cast: Cast = {role: [] for role in selectors}
        for piece in self.pieces if selectors else ():
            thing = piece.thing
            played = (
                roles.of_object(thing) if thing else roles.of_tile(piece.layer, piece.tile, piece.properties)
            )
            for role in played:
                cast[role].append(piece)
        return cast

    def _tiles(self) -> list[Piece]:
        uses: dict[tuple[str, str], list[Ints32]] = defaultdict(list)
        properties = {}
        for found, offset in zip(self.maps, self.offsets, strict=False):
            for layer in found.tile_layers:
                cells = np.argsort(layer.cells, axis=None, kind="stable").astype(np.int32) + int(offset)
                ends = np.cumsum(np.bincount(layer.cells.ravel(), minlength=len(layer.tiles)))
                for tile, own in zip(layer.tiles, np.split(cells, ends), strict=False):
                    if tile and len(own):
                        key = layer.name.rstrip("+"), unflipped(tile)
                        uses[key].append(own)
                        properties[key] = found.properties_of(layer.name, tile)
        joined = {key: np.concatenate(own) for key, own in uses.items()}
        return [Piece(*key, properties[key], cells, cells) for key, cells in joined.items()]

    def _objects(self, number: int) -> Iterable[Piece]:
        grid = self._grids[number]
        for thing in self.maps[number].objects if grid.size else ():
            x, y = thing.box.foot
            foot = grid[min(max(y, 0), len(grid) - 1), min(max(x, 0), grid.shape[1] - 1)]
            cells, feet = grid[thing.box.cells()].ravel().astype(np.int32), np.array([foot], np.int32)
            yield Piece(thing.layer.rstrip("+"), unflipped(thing.tile), thing.properties, cells, feet, thing)


def feet_of(pieces: Iterable[Piece]) -> Ints32:
    return np.concatenate([np.zeros(0, np.int32), *(piece.feet for piece in pieces)])


def by_layer(pieces: Iterable[Piece]) -> dict[str, list[Piece]]:
    layers = defaultdict(list)
    for piece in pieces:
        layers[piece.layer].append(piece)
    return dict(layers)


def share(flags: Bools) -> float:
    return float(flags.mean()) if flags.size else 0.0
