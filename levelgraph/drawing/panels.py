"""The part of a level graph's picture that one window shows."""

from collections.abc import Callable, Iterator, Sequence
from typing import Generic, TypeVar

import numpy as np

from levelgraph.drawing import marks
from levelgraph.drawing.diagram import Diagram
from levelgraph.drawing.looks import UNITS
from levelgraph.drawing.shapes import Point
from levelgraph.drawing.sheet import Mark, Panel
from levelgraph.drawing.strips import Window
from levelgraph.model.level import Level

_Part = TypeVar("_Part")


class _Index(Generic[_Part]):
    """Parts of a diagram, each between two points, to be looked up by window."""

    def __init__(self, parts: Sequence[_Part], ends: Callable[[_Part], tuple[Point, Point]]) -> None:
        points = np.array(list(map(ends, parts))).reshape(-1, 2, 2)
        # An arrow's bow takes it a little beyond its ends.
        self._parts, self._low, self._high = parts, points.min(axis=1) - 2, points.max(axis=1) + 2

    def near(self, window: Window) -> Iterator[_Part]:
        xs, ys = window
        inside = (self._high >= (xs.start, ys.start)) & (self._low < (xs.stop, ys.stop))
        return (self._parts[index] for index in np.flatnonzero(inside.all(axis=1)).tolist())


class Painter:
    def __init__(self, diagram: Diagram, level: Level) -> None:
        self._level = level
        self._arrows = _Index(diagram.arrows, lambda arrow: arrow[:2])
        self._links = _Index(diagram.links, lambda link: link)
        self._items = _Index(diagram.items, lambda item: (item, item))
        self._platforms = _Index(diagram.platforms, lambda bar: ((bar.first, bar.y), (bar.last, bar.y)))

    def panel(self, window: Window, view: Window, corner: Point) -> Panel:
        """The panel that shows `view`, paler outside `window`."""
        drawn: list[Mark] = []
        arrows, bars = list(self._arrows.near(view)), list(self._platforms.near(view))
        drawn += (mark for arrow in arrows if arrow.shortcut for mark in marks.arrow_marks(arrow))
        drawn += (mark for link in self._links.near(view) for mark in marks.link_marks(*link))
        drawn += (mark for bar in bars for mark in marks.platform_marks(bar))
        drawn += (mark for item in self._items.near(view) for mark in marks.item_marks(item))
        drawn += (mark for arrow in arrows if not arrow.shortcut for mark in marks.arrow_marks(arrow))
        for bar in bars:
            # A platform that is cut shows its length in every part.
            first, last = max(bar.first, window.xs[0]), min(bar.last, window.xs[-1])
            drawn += marks.length_marks(bar, (first + last if first <= last else bar.first + bar.last) / 2)
        borders = (
            (range(view.xs.start, window.xs.start), view.ys),
            (range(window.xs.stop, view.xs.stop), view.ys),
            (window.xs, range(view.ys.start, window.ys.start)),
            (window.xs, range(window.ys.stop, view.ys.stop)),
        )
        veils = [
            (xs.start * UNITS, ys.start * UNITS, len(xs) * UNITS, len(ys) * UNITS)
            for xs, ys in borders
            if xs and ys
        ]
        origin = view.xs.start * UNITS, view.ys.start * UNITS
        return Panel(corner, origin, view.rows_of(self._level), drawn, veils)
