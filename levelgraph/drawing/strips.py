"""Cutting a level into parts that fit a page."""

import math
from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import NamedTuple

from levelgraph.model.level import Level

PAGE_TILES = 80
OVERLAP = 2
"""How many tiles a part shows beyond its ends, so that edges which cross a cut can be followed."""

_LONGEST = 72
_SHORTEST_COLUMN = 40


class Window(NamedTuple):
    xs: range
    ys: range

    def rows_of(self, level: Level) -> list[str]:
        return [row[self.xs.start : self.xs.stop] for row in level.rows[self.ys.start : self.ys.stop]]

    def overlapping(self, level: Level) -> "Window":
        def widened(span: range, size: int) -> range:
            return range(max(span.start - OVERLAP, 0), min(span.stop + OVERLAP, size))

        return Window(widened(self.xs, level.width), widened(self.ys, level.height))


def cut_up(level: Level, void: Collection[str], upward: bool) -> list[Window]:
    """A long level as strips, or a tall one as columns, each without the void round it."""
    whole = Window(range(level.width), range(level.height))
    if level.height > level.width:
        side_by_side = max(PAGE_TILES // (level.width + 2), 1)
        longest = min(max(math.ceil(level.height / side_by_side), _SHORTEST_COLUMN), _LONGEST)
        columns = [whole._replace(ys=ys) for ys in _split(whole.ys, longest)]
        parts = columns[::-1] if upward else columns
    else:
        parts = [whole._replace(xs=xs) for xs in _split(whole.xs, _LONGEST)]
    # A level may be large both ways.
    windows = [
        window
        for part in parts
        for trimmed in _trimmed(part, level, void)
        for ys in _split(trimmed.ys, _LONGEST)
        for xs in _split(trimmed.xs, _LONGEST)
        for window in _trimmed(Window(xs, ys), level, void)
    ]
    return windows or [Window(whole.xs[:_LONGEST], whole.ys[:_LONGEST])]


def _split(span: range, longest: int) -> list[range]:
    count = math.ceil(len(span) / longest)
    cuts = (len(span) * index // count for index in range(count + 1))
    return [span[start:stop] for start, stop in pairwise(cuts)]


def _trimmed(window: Window, level: Level, void: Collection[str]) -> Iterator[Window]:
    """The smallest window round all that is not void, unless there is nothing else."""
    blank = "".join(void)
    filled = {y: row for y, row in enumerate(window.rows_of(level)) if row.strip(blank)}
    if filled:
        left = min(len(row) - len(row.lstrip(blank)) for row in filled.values())
        right = max(len(row.rstrip(blank)) for row in filled.values())
        yield Window(window.xs[left:right], window.ys[min(filled) : max(filled) + 1])
