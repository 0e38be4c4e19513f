"""Odd spots in a corpus, which a generator would learn and repeat."""

import logging
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from levelgraph.base.text import first_few
from levelgraph.model.game import Game
from levelgraph.model.level import Level, Position

_log = logging.getLogger(__name__)

_SIDES = {"below": (0, 1), "above": (0, -1), "right of": (1, 0), "left of": (-1, 0)}
_LEAST_WHOLE = 3
_BASE = 0x110000  # Past the last character.


class OddSpot(NamedTuple):
    level: Level
    position: Position
    lack: str


def odd_spots(levels: Sequence[Level], game: Game) -> list[OddSpot]:
    """The parts of things that are cut off, such as the top of a pipe with no body.

    Two tiles are parts of one thing if the second occurs only at one side of the first, or continues from
    there, and if the first mostly has it there. A spot is odd where the first has background instead.
    """
    grids = [np.array([list(map(ord, row)) for row in level.rows], np.int64) for level in levels]
    air, found = ord(game.background), dict[tuple[int, int, int], str]()
    for side, (dx, dy) in _SIDES.items():
        pairs = [_pairs(grid, dx, dy) for grid in grids]
        codes, counts = np.unique(np.concatenate([both.ravel() for both in pairs]), return_counts=True)
        after: dict[int, Counter[int]] = defaultdict(Counter)
        before: dict[int, set[int]] = defaultdict(set)
        for code, count in zip(codes.tolist(), counts.tolist(), strict=True):
            first, second = divmod(code, _BASE)
            after[first][second] = count
            before[second].add(first)
        for first, seconds in after.items():
            second, count = seconds.most_common(1)[0]
            is_part = second != first and air not in (first, second) and before[second] <= {first, second}
            if is_part and count >= _LEAST_WHOLE and 2 * count > seconds.total() and air in seconds:
                for number, both in enumerate(pairs):
                    for y, x in _bare(both, first * _BASE + second, first * _BASE + air, is_upright=dx == 0):
                        lack = f"{chr(first)!r} has no {chr(second)!r} {side} it"
                        found.setdefault((number, x + (dx < 0), y + (dy < 0)), lack)
    # Odd tiles side by side are one spot.
    return [
        OddSpot(levels[number], (x, y), lack)
        for (number, x, y), lack in sorted(found.items())
        if (number, x - 1, y) not in found and (number, x, y - 1) not in found
    ]


def _pairs(grid: NDArray[np.int64], dx: int, dy: int) -> NDArray[np.int64]:
    """Each tile and its neighbour, as one number."""
    height, width = grid.shape
    near, far = grid[: height - abs(dy), : width - abs(dx)], grid[abs(dy) :, abs(dx) :]
    pairs: NDArray[np.int64] = near * _BASE + far if dx + dy > 0 else far * _BASE + near
    return pairs


def _bare(pairs: NDArray[np.int64], whole: int, cut: int, *, is_upright: bool) -> list[tuple[int, int]]:
    """The (y, x) of each cut pair, unless its row leads to a whole one, as where a treetop overhangs."""
    lines, found = pairs if is_upright else pairs.T, []
    for number in np.flatnonzero((lines == cut).any(axis=1)).tolist():
        line = lines[number].tolist()
        for is_same, group in groupby(enumerate(line), lambda cell: cell[1] // _BASE == cut // _BASE):
            run = dict(group)
            if is_same and whole not in run.values():
                found += [(number, at) if is_upright else (at, number) for at in run if run[at] == cut]
    return found


def report_odd_spots(levels: Sequence[Level], game: Game) -> None:
    """Name the odd spots of text levels in a notice."""
    spots = odd_spots(levels, game) if game.editor is None and not any(one.map for one in levels) else []
    if spots:
        places = [
            f"{one.level.source or 'a level'}, {one.level.place(one.position)} ({one.lack})" for one in spots
        ]
        _log.warning(
            "%d spot(s) look cut off, and new levels may repeat them: %s.", len(spots), first_few(places)
        )
