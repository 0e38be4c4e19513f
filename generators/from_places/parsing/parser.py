"""Finding a derivation of any map: its props first, then rectangles of regions, and last corrections."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from generators.from_places.model import PainterModel
from generators.from_places.parsing.derivation import Appearance, Patch, PlaceParse, models_of, painted
from levelgraph.model.arrays import Bools, Ints32
from levelgraph.model.maps import Layer, Map, MapObject

_CANDIDATES = 48
_BLOCK = 3
_UNKNOWN = -1


class Parser:
    def __init__(self, grammar: PainterModel) -> None:
        self._grammar, parts = grammar, grammar.parts
        self._parts = {(part.layer, part.tile): number for number, part in enumerate(parts) if part.tile}
        self._looks: dict[tuple[int, ...], int] = {}
        """A look is a stack without the objects in it."""
        tiles = (tuple(sorted(part for part in stack if parts[part].tile)) for stack in grammar.stacks)
        looks = np.array([self._looks.setdefault(own, len(self._looks)) for own in tiles], np.int32)
        self.stack_looks = looks
        self._side = side = max(grammar.side, _BLOCK)
        self._cells = np.full(
            (len(grammar.regions), 2 * side, 2 * side), _UNKNOWN - 1, np.min_scalar_type(-len(looks) - 2)
        )
        for number, region in enumerate(grammar.regions):
            rows, columns = region.cells.shape
            self._cells[number, : rows - 2, : columns - 2] = looks[region.cells[1:-1, 1:-1]]
        corners = np.argwhere(self._cells[:, :side, :side] >= 0).astype(np.int32)
        # Those nearest to a region's corner have most of it before them.
        corners = corners[np.argsort((corners[:, 1] + corners[:, 2]).astype(np.uint8), kind="stable")]
        self._indexes = []
        for keys in (_block_keys(self._cells[:, : side + _BLOCK, : side + _BLOCK]), self._cells):
            own = keys[tuple(corners.T)]
            order = np.argsort(own, kind="stable")
            self._indexes.append((own[order], corners[order]))
        self._by_first = defaultdict(list)
        for number, prop in sorted(
            enumerate(grammar.props), key=lambda each: (-len(each[1].tiles), -each[1].weight)
        ):
            if prop.tiles:
                self._by_first[prop.tiles[0][2]].append(number)
        self._models = {
            _likeness(thing): number for number, thing in reversed(list(enumerate(models_of(grammar))))
        }

    def ground_of(self, found: Map) -> tuple[tuple[int, ...], tuple[tuple[int, int, int], ...], Ints32]:
        """The grammar's number for each of a map's layers, its props, and each cell's look under those."""
        numbers = self._layer_numbers(found, self._frame(found))
        grids, size = self._grids(found, numbers), (found.height, found.width)
        props, _ = self._props({numbers[at]: grid for at, grid in grids.items()}, size)
        is_ground = np.zeros(len(self._grammar.parts) + 1, bool)
        is_ground[[part for stack in self._grammar.stacks for part in stack]] = True
        return numbers, props, self._looks_of([grid * is_ground[grid] for grid in grids.values()], size)

    def _frame(self, found: Map) -> int:
        names, size = [layer.name for layer in found.layers], (found.height, found.width)
        likenesses = [
            (
                frame.name == found.name,
                [layer.name for layer in frame.blank.layers] == names,
                frame.terrain.shape == size,
            )
            for frame in self._grammar.frames
        ]
        return likenesses.index(max(likenesses))

    def _grids(self, found: Map, numbers: tuple[int, ...]) -> dict[int, Ints32]:
        """The parts on each layer of tiles, by its place in the map."""
        return {
            at: np.array([0, *(self._parts.get((numbers[at], tile), _UNKNOWN) for tile in layer.tiles[1:])])[
                layer.cells
            ]
            for at, layer in enumerate(found.layers)
            if layer.kind == "tiles"
        }

    def parse(self, found: Map) -> PlaceParse:
        frames, frame, size = self._grammar.frames, self._frame(found), (found.height, found.width)
        numbers = self._layer_numbers(found, frame)
        grids = self._grids(found, numbers)
        backdrops = tuple(
            at
            for at in grids
            if numbers[at] in frames[frame].backdrops and frames[frame].terrain.shape == size
        )
        props, hidden = self._props({numbers[at]: grid for at, grid in grids.items()}, size)
        ground = [grid for at, grid in grids.items() if at not in backdrops]
        patches = tuple(self._patches(self._looks_of(ground, size), hidden))
        objects = tuple(Appearance(self._models.get(_likeness(thing)), thing) for thing in found.objects)
        empty = tuple(replace(layer, tiles=("",), cells=Layer("").cells) for layer in found.layers)
        parse = PlaceParse(
            frame, replace(found, layers=empty, objects=()), numbers, backdrops, patches, props, (), objects
        )
        corrections = []
        for at, grid in painted(self._grammar, parse).items():
            wanted = np.array(found.layers[at].tiles, object)[found.layers[at].cells]
            corrections += [(at, x, y, wanted[y, x]) for y, x in np.argwhere(grid != wanted).tolist()]
        return replace(parse, corrections=tuple(corrections))

    def _layer_numbers(self, found: Map, frame: int) -> tuple[int, ...]:
        """By name, as the frame or else another input has it, or else by the tiles."""
        frames, numbers = self._grammar.frames, []
        named = {
            (layer.name, layer.kind): number
            for each in (*frames, frames[frame])
            for layer, number in zip(each.blank.layers, each.layers, strict=True)
        }
        for layer in found.layers:
            tiles = set(layer.tiles)
            votes = (
                Counter(number for number, tile in self._parts if tile in tiles)
                if (layer.name, layer.kind) not in named
                else Counter()
            )
            choices = (
                named.get((layer.name, layer.kind), -1),
                *(number for number, _ in votes.most_common()),
            )
            numbers.append(next((number for number in choices if number >= 0 and number not in numbers), -1))
        return tuple(numbers)

    def _props(
        self, grids: dict[int, Ints32], size: tuple[int, int]
    ) -> tuple[tuple[tuple[int, int, int], ...], Bools]:
        """Takes them off the grids. Returns them, and the cells whose ground one of them hides."""
        parts, props, found = self._grammar.parts, self._grammar.props, []
        hidden, starts = np.zeros(size, bool), list(self._by_first)
        cells = [
            (int(grid[y, x]), x, y)
            for grid in grids.values()
            for y, x in np.argwhere(np.isin(grid, starts)).tolist()
        ]
        for first, x, y in sorted(cells, key=lambda cell: -len(props[self._by_first[cell[0]][0]].tiles)):
            for number in self._by_first[first]:
                tiles = props[number].tiles
                left, top = x - tiles[0][0], y - tiles[0][1]
                if all(
                    0 <= left + dx < size[1]
                    and 0 <= top + dy < size[0]
                    and parts[part].layer in grids
                    and grids[parts[part].layer][top + dy, left + dx] == part
                    for dx, dy, part in tiles
                ):
                    for dx, dy, part in tiles:
                        grids[parts[part].layer][top + dy, left + dx] = 0
                        hidden[top + dy, left + dx] |= bool(parts[part].roles)
                    found.append((number, left, top))
                    break
        return tuple(found), hidden

    def _looks_of(self, grids: list[Ints32], size: tuple[int, int]) -> Ints32:
        planes = np.ascontiguousarray(
            np.stack([np.zeros(size, int), *grids], -1).reshape(size[0] * size[1], -1)
        )
        _, firsts, cells = np.unique(planes.view(f"V{planes.strides[0]}").ravel(), True, True)
        looks = [
            self._looks.get(tuple(sorted(filter(None, row))), _UNKNOWN) for row in planes[firsts].tolist()
        ]
        return np.array(looks, np.int32)[cells].reshape(size)

    def _patches(self, looks: Ints32, hidden: Bools) -> Iterator[Patch]:
        """From each cell that is left, in reading order, the rectangle of a region that covers most."""
        side, (height, width) = self._side, looks.shape
        left, free = (looks >= 0) & ~hidden, hidden | (looks < 0)
        keys = _block_keys(np.pad(looks, (0, _BLOCK), constant_values=_UNKNOWN - 1)), looks
        for y, x in np.argwhere(left).tolist():
            if not left[y, x]:
                continue
            found = []
            for own, (known, corners) in zip(keys, self._indexes, strict=True):
                first, end = (
                    np.searchsorted(known, known.dtype.type(own[y, x]), way) for way in ("left", "right")
                )
                found.append(corners[first : min(end, first + _CANDIDATES)])
            regions, rows, columns = np.concatenate(found).T
            if not len(regions):
                continue
            window = np.s_[y : y + side, x : x + side]
            down, across = np.ogrid[: min(side, height - y), : min(side, width - x)]
            cells = self._cells[
                regions[:, None, None], rows[:, None, None] + down, columns[:, None, None] + across
            ]
            same = (cells == looks[window]) | (free[window] & (cells >= 0))
            fits = np.logical_and.accumulate(np.logical_and.accumulate(same, 1), 2)
            at, high, wide = map(
                int, np.unravel_index((fits * left[window].cumsum(0).cumsum(1)).argmax(), fits.shape)
            )
            left[y : y + high + 1, x : x + wide + 1] = False
            yield Patch(int(regions[at]), int(columns[at]) + 1, int(rows[at]) + 1, wide + 1, high + 1, x, y)


def _block_keys(cells: np.ndarray) -> np.ndarray:
    """A hash of the block that starts at each cell of the last two axes."""
    height, width = cells.shape[-2] - _BLOCK, cells.shape[-1] - _BLOCK
    keys = np.zeros((*cells.shape[:-2], height, width), np.int32)
    for down in range(_BLOCK):
        for across in range(_BLOCK):
            keys = keys * 1_000_003 + cells[..., down : down + height, across : across + width]
    return keys


def _likeness(thing: MapObject) -> object:
    return thing.type, thing.name, thing.tile, thing.is_rectangle, tuple(thing.properties.items())
