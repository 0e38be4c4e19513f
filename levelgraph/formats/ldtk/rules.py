"""The rules of one auto-layer, each applied to all cells at once."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from levelgraph.formats.ldtk.chance import dice, noise
from levelgraph.formats.ldtk.definitions import (
    defined,
    int_grid_values,
    tileset_columns,
    tileset_of,
    version,
)
from levelgraph.model.arrays import Bools, Ints, Ints32
from levelgraph.model.maps import Native

_ANY_VALUE = 1_000_001
_GROUP = 1000
_OUTSIDE = -1
_REACH = 15
"""No pattern looks farther from its middle. LDtk's largest looks 4 cells."""
_OFFSETS = (
    "tileXOffset",
    "tileYOffset",
    "tileRandomXMin",
    "tileRandomXMax",
    "tileRandomYMin",
    "tileRandomYMax",
)


class Patches(NamedTuple):
    """What LDtk had drawn on a layer. Its noise is not ours, so this is how its patches stay in place."""

    cells: list[int]
    """Those that had a tile."""
    by_rule: dict[int, list[int]]


class Painter:
    """Applies rules in their order. A cell that one of them finishes is closed to the rest."""

    def __init__(
        self, project: Native, layer: Native, source: Native, values: Ints32, free: Bools, patches: Patches
    ) -> None:
        self._version, self._seed, self._step = version(project), layer.get("seed", 0), layer["__gridSize"]
        self._definition = defined(project, "layers", layer["layerDefUid"])
        tileset = tileset_of(project, layer)
        self._columns = tileset_columns(tileset)
        self._opaque = (tileset.get("cachedPixelData") or {}).get("opaqueTiles") or ""
        meanings = int_grid_values(defined(project, "layers", source["layerDefUid"]))
        self._groups = {value: entry.get("groupUid", 0) for value, entry in meanings.items()}
        self._free = free.copy()
        height, width = free.shape
        self._values = np.full((height + 2 * _REACH, width + 2 * _REACH), _OUTSIDE, np.int32)
        seen = values[: height + _REACH, : width + _REACH]
        self._values[_REACH : _REACH + seen.shape[0], _REACH : _REACH + seen.shape[1]] = seen
        self._patches = patches
        self._passing: dict[tuple[int, int | None], Bools] = {}

    def apply(self, rule: Native) -> Ints:
        """Rows of x, y, tile, flips and cell, in the order in which they are drawn."""
        stamps, found = _stamps(rule), [np.zeros((0, 5), np.int64)]
        closed = []
        for flips, xs, ys in self._matches(rule) if stamps else ():
            choices = dice(self._salted(rule, flips), xs, ys, len(stamps))
            lefts = xs * self._step + self._offsets(rule, "X", flips, xs, ys)
            tops = ys * self._step + self._offsets(rule, "Y", flips, xs, ys)
            cells = ys * self._free.shape[1] + xs
            base = np.stack([lefts, tops, np.zeros_like(xs), np.full_like(xs, flips), cells], axis=1)
            for choice in set(choices.tolist()):
                chosen = base[choices == choice]
                found += (
                    chosen + np.array([*part, 0, 0]) for part in self._parts(rule, stamps[choice], flips)
                )
                if rule.get("breakOnMatch") or self._hides(rule, stamps[choice]):
                    closed.append(chosen[:, 4])
        for cells in closed:
            self._free.flat[cells] = False
        tiles = np.concatenate(found)
        return tiles[np.argsort(tiles[:, 4], kind="stable")]

    def _matches(self, rule: Native) -> Iterator[tuple[int, Ints, Ints]]:
        size, (height, width) = rule["size"], self._free.shape
        if not 0 < size <= 2 * _REACH + 1:
            raise ValueError(f"a rule has the size {size}")
        tests = [
            (at % size - size // 2, at // size - size // 2, self._passes(test, rule.get("outOfBoundsValue")))
            for at, test in enumerate(rule["pattern"][: size * size])
            if test
        ]
        left = self._free.copy()
        for flips in range(4):
            if (flips & 1 and not rule.get("flipX")) or (flips & 2 and not rule.get("flipY")):
                continue
            fits = left.copy()
            for across, down, passing in tests:
                x, y = _REACH + (-across if flips & 1 else across), _REACH + (-down if flips & 2 else down)
                fits &= passing[y : y + height, x : x + width]
            if fits.any():
                ys, xs = fits.nonzero()
                lucky = self._is_lucky(rule, xs, ys)
                yield flips, xs[lucky], ys[lucky]
                # Before LDtk 1.3, a cell took only the first flip that fitted.
                if rule.get("breakOnMatch") or self._version < (1, 3):
                    left &= ~fits

    def _passes(self, test: int, outside: int | None) -> Bools:
        """Where a pattern's entry holds. A negative one asks for the opposite of the positive one."""
        if (test, outside) not in self._passing:
            values = (
                np.where(self._values == _OUTSIDE, outside, self._values)
                if outside is not None
                else self._values
            )
            if abs(test) == _ANY_VALUE:
                has = values != 0
            elif abs(test) >= _GROUP:
                group = abs(test) // _GROUP - 1
                has = np.isin(values, [value for value, own in self._groups.items() if own == group])
            else:
                has = values == abs(test)
            self._passing[test, outside] = (has == (test > 0)) & (values != _OUTSIDE)
        return self._passing[test, outside]

    def _is_lucky(self, rule: Native, xs: Ints, ys: Ints) -> Bools:
        """Whether a cell is on the rule's beat, and its dice and noise allow it."""
        lucky = np.ones(len(xs), np.bool_)
        across, down = max(1, rule.get("xModulo", 1)), max(1, rule.get("yModulo", 1))
        if across * down > 1:
            right = ys // down % 2 if rule.get("checker") == "Horizontal" else -rule.get("xOffset", 0)
            below = xs // across % 2 if rule.get("checker") == "Vertical" else -rule.get("yOffset", 0)
            lucky &= ((xs + right) % across == 0) & ((ys + below) % down == 0)
        if rule.get("chance", 1) < 1:
            lucky &= dice(self._seed + rule["uid"], xs, ys, 100) < rule["chance"] * 100
        if rule.get("perlinActive"):
            seed, scale = self._seed + int(rule.get("perlinSeed", 0)), float(rule.get("perlinScale", 0.2))
            octaves, cells = int(rule.get("perlinOctaves", 2)), ys * self._free.shape[1] + xs
            lucky &= np.where(
                np.isin(cells, self._patches.cells),
                np.isin(cells, self._patches.by_rule.get(rule["uid"], [])),
                noise(seed, xs * np.float64(scale), ys * np.float64(scale), octaves) >= 0,
            )
        return lucky

    def _salted(self, rule: Native, flips: int) -> int:
        """The seed that chooses among a rule's tiles. LDtk 1.3.4 added the flips to it."""
        return int(self._seed + rule["uid"] + flips * (self._version >= (1, 3, 4)))

    def _offsets(self, rule: Native, axis: str, flips: int, xs: Ints, ys: Ints) -> Ints | int:
        offsets: Ints | int = rule.get(f"tile{axis}Offset", 0)
        least, most = (rule.get(f"tileRandom{axis}{end}", 0) for end in ("Min", "Max"))
        if least or most:
            seed = self._salted(rule, flips) if axis == "X" else self._salted(rule, 0) + 1
            offsets = offsets + least + dice(seed, xs, ys, max(1, abs(most - least + 1)))
        return -offsets if flips & (1 if axis == "X" else 2) else offsets

    def _parts(self, rule: Native, stamp: list[int], flips: int) -> Iterator[tuple[int, int, int]]:
        """Each tile of a stamp, after how many pixels it lies from the cell."""
        if rule.get("tileMode") != "Stamp":
            yield from ((0, 0, tile) for tile in stamp)
            return
        shifts = []
        places = ([tile % self._columns for tile in stamp], [tile // self._columns for tile in stamp])
        for axis, bit, indices in zip("XY", (1, 2), places, strict=True):
            low, high = min(indices, default=0), max(indices, default=0)
            pivot, lead = (
                rule.get(f"pivot{axis}", 0) * (high - low),
                self._definition.get(f"tilePivot{axis}", 0),
            )
            sign = -1 if flips & bit else 1
            shifts.append([sign * int((index - low - pivot + lead) * self._step) for index in indices])
        yield from zip(shifts[0], shifts[1], stamp, strict=True)

    def _hides(self, rule: Native, stamp: list[int]) -> bool:
        is_plain = rule.get("alpha", 1) >= 1 and not any(rule.get(key) for key in _OFFSETS)
        return is_plain and any(self._opaque[tile : tile + 1] == "1" for tile in stamp)


def _stamps(rule: Native) -> list[list[int]]:
    """The groups of tiles that a rule chooses from. Before LDtk 1.5 it had one list."""
    if (tiles := rule.get("tileIds")) is None:
        return list(rule.get("tileRectsIds") or ())
    return [tiles] if tiles and rule.get("tileMode") == "Stamp" else [[tile] for tile in tiles]
