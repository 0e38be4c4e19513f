"""A derivation drawn over its level."""

import math
from collections.abc import Iterator

from generators.from_grammar.canvas import Laid
from generators.from_grammar.explanation_places import Places, Scene
from generators.from_grammar.terminals import lane_of, slice_of
from levelgraph.drawing.looks import UNITS
from levelgraph.drawing.marks import GREY, INK
from levelgraph.drawing.shapes import Point, box
from levelgraph.drawing.sheet import PAPER, Mark, Panel, Sheet, Stroke, Text
from levelgraph.model.game import Game

_LITERAL, _SURPRISING = "#d1123f", "#7a22c9"
_HEAT = ((0, "#f1f3f6"), (2, "#fde7b0"), (8, "#fbb755"), (16, "#ec7426"), (32, "#b3330f"), (64, "#541008"))
"""The least bits in a slice for each colour."""
_MARGIN, _HEADING, _LEAST_WIDTH = 16, 84, 900
_MOST_SLICES = 72
_TEXT, _LINE, _NAME_TILES = 9, 12, 15


def explanation_sheet(places: Places, game: Game, title: str) -> Sheet:
    length = len(places.bits)
    size = math.ceil(length / math.ceil(length / _MOST_SLICES))
    panels: list[Panel] = []
    x, y, width, height = _MARGIN, _HEADING, _LEAST_WIDTH, 0
    for start in range(0, length, size):
        panel = _Strip(places, game, range(start, min(start + size, length))).panel((x, y))
        right, bottom = x + len(panel.rows[0]) * UNITS + _MARGIN, y + len(panel.rows) * UNITS + _MARGIN
        x, y = (right, y) if game.vertical else (x, bottom)
        width, height = max(width, right), max(height, bottom)
        panels.append(panel)
    return Sheet(width, height, title, [Text(title, _MARGIN, 22, 16, INK, bold=True), *_legend()], panels)


def _legend() -> Iterator[Mark]:
    x, y = float(_MARGIN), 46
    entries = (
        (GREY, "a scene, and its production"),
        (_LITERAL, "literal: no production makes it"),
        (_SURPRISING, "surprising: a known part in a new place"),
    )
    for colour, words in entries:
        corners = [(x, y + 5), (x, y - 5), (x + 14, y - 5), (x + 14, y + 5), (x, y + 5)]
        yield Stroke(corners[:4] if colour == GREY else corners, colour, 2)
        yield (text := Text(words, x + 20, y, 11, INK))
        x += text.width + 44
    yield (text := Text("bits in a slice, from", _MARGIN, y + 20, 11, INK))
    for index, (least, colour) in enumerate(_HEAT):
        x = _MARGIN + text.width + 10 + 42 * index
        yield box(colour, x, y + 14, 14, 12)
        yield Text(str(least), x + 18, y + 20, 11, INK)


class _Strip:
    """Some slices, with a margin beyond their last lane for the heat, the brackets and the names."""

    def __init__(self, places: Places, game: Game, slices: range) -> None:
        self._places, self._game, self._slices = places, game, slices
        self._breadth = game.breadth_of(places.level)

    def panel(self, corner: Point) -> Panel:
        game, slices, places, edge = self._game, self._slices, self._places, self._breadth
        scenes = [
            scene._replace(slices=shared)
            for scene in places.scenes
            if (shared := range(max(scene.slices.start, slices.start), min(scene.slices.stop, slices.stop)))
        ]
        names = list(self._names_beside(scenes) if game.vertical else self._names_above(scenes))
        highest = max(-mark.y for mark in names if isinstance(mark, Text))
        lanes = edge + 2 + _NAME_TILES if game.vertical else math.ceil(highest / UNITS + 0.5)
        # A short level still needs room for a name.
        stop = slices.stop if game.vertical else max(slices.stop, slices.start + _NAME_TILES)
        tiles = game.slices(places.level)[slices.start : slices.stop] + [""] * (stop - slices.stop)
        rows = game.join(each.ljust(lanes, game.background) for each in tiles).rows
        marks = [
            self._box(PAPER, slices.start, stop, edge, lanes),
            self._box(PAPER, slices.stop, stop, 0, lanes),
        ]
        marks = marks[: 1 + (stop > slices.stop)]
        for index in slices:
            colour = next(colour for least, colour in reversed(_HEAT) if places.bits[index] >= least)
            marks.append(self._box(colour, index, index + 1, edge + 0.1, edge + 0.8))
        for scene in scenes:
            first, last = scene.slices.start + 0.12, scene.slices.stop - 0.12
            bracket = ((first, edge + 0.95), (first, edge + 1.3), (last, edge + 1.3), (last, edge + 0.95))
            colour = _LITERAL if scene.literal else _SURPRISING if scene.surprising else GREY
            marks.append(self._line(colour, 1.3, *bracket))
            marks.append(self._line(PAPER, 0.7, (scene.slices.start, 0), (scene.slices.start, edge)))
        for colour, nodes in ((_SURPRISING, places.surprising), (_LITERAL, places.literal)):
            marks += (mark for each in nodes if each.cells for mark in self._outline(each, colour))
        origin = self._point(stop, 0) if game.vertical else self._point(slices.start, lanes)
        return Panel(corner, origin, rows, [*marks, *names], ())

    def _point(self, index: float, lane: float) -> Point:
        return (lane * UNITS, -index * UNITS) if self._game.vertical else (index * UNITS, -lane * UNITS)

    def _box(self, colour: str, start: float, stop: float, first: float, last: float) -> Mark:
        (x, y), (far_x, far_y) = self._point(start, first), self._point(stop, last)
        return box(colour, x, far_y, far_x - x, y - far_y)

    def _line(self, colour: str, width: float, *places: Point) -> Mark:
        return Stroke([self._point(*place) for place in places], colour, width)

    def _outline(self, laid: Laid, colour: str) -> Iterator[Mark]:
        """Round a node's tiles."""
        game = self._game
        cells = [cell for cell, _ in laid.cells]
        indices, lanes = [slice_of(cell, game) for cell in cells], {lane_of(cell, game) for cell in cells}
        start, stop = min(indices) + 0.06, max(indices) + 0.94
        if start < self._slices.stop and stop > self._slices.start:
            firsts = sorted(lane + 0.06 for lane in lanes if lane - 1 not in lanes)
            lasts = sorted(lane + 0.94 for lane in lanes if lane + 1 not in lanes)
            for first, last in zip(firsts, lasts, strict=True):
                corners = ((start, first), (start, last), (stop, last), (stop, first), (start, first))
                yield self._line(colour, 2, *corners)

    def _names_beside(self, scenes: list[Scene]) -> Iterator[Mark]:
        for scene in scenes:
            yield _name(
                scene, *self._point((scene.slices.start + scene.slices.stop) / 2, self._breadth + 1.6)
            )

    def _names_above(self, scenes: list[Scene]) -> Iterator[Mark]:
        """From right to left, each name goes above those that it would run into."""
        right = max(self._slices.stop, self._slices.start + _NAME_TILES) * UNITS
        placed: list[Text] = []
        for scene in reversed(scenes):
            x, y = self._point(scene.slices.start + 0.12, self._breadth + 1.3)
            text = _name(scene, x + 3, y - 8)
            text = text._replace(x=min(text.x, right - text.width - 2))
            taken = {other.y for other in placed if other.x < text.x + text.width + 8}
            while text.y in taken:
                text = text._replace(y=text.y - _LINE)
            placed.append(text)
            yield Stroke([(x, y), (x, text.y + (5 if text.x < x else -3))], "#c3c9d4", 0.7)
        yield from placed


def _name(scene: Scene, x: float, y: float) -> Text:
    text = Text(scene.name[:80], x, y, _TEXT, _LITERAL if scene.literal else INK)
    while text.width > (_NAME_TILES - 0.5) * UNITS:
        text = text._replace(text=f"{text.text[:-2]}…")
    return text
