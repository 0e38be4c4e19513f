"""A prior graph as cards of tile thumbnails, coloured by component."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pygraphviz
from PIL import Image, ImageDraw

from levelgraph.base.errors import require_type
from levelgraph.base.files import PathLike
from levelgraph.drawing import shapes
from levelgraph.drawing.drawings import Drawing, saved_or_shown
from levelgraph.drawing.looks import UNITS
from levelgraph.drawing.prior_charts import Card, Chart, charts_of
from levelgraph.drawing.shapes import Point
from levelgraph.drawing.sheet import PAPER, Mark, Stroke, Text, draw_mark, mark_svg
from levelgraph.drawing.tiles import png_bytes, render_tiles, tile_symbols, tiles_svg
from levelgraph.graphs.priors.analysis import PriorAnalysis
from levelgraph.model.game import Game

_TILE = 6
_PAD = 5
_CAPTION = 14
_MARGIN = 20
_ZOOM = 2
_POINTS_AN_INCH = 72
_INK, _ARROW = "#1f2430", "#5c6370"
_LEGEND = (
    "Green: kept by pruning. Other colours: smaller components. Grey: on no cycle. Thick arrows are common."
)


def draw_priors(analysis: PriorAnalysis, path: PathLike | None = None) -> Drawing | None:
    """Draw a prior graph.

    A graph of up to 48 priors is drawn whole. Of a larger one, the picture has the condensation
    and the busiest priors of the largest component.

    Parameters
    ----------
    analysis : PriorAnalysis
        What `analyse_priors` found.
    path : path, optional
        A .svg or .png file to write.

    Returns
    -------
    Drawing or None
        With no path, a picture that a notebook shows.

    Raises
    ------
    InputError
        If the path has another extension.

    Examples
    --------
    >>> from levelgraph import analyse_priors
    >>> draw_priors(analyse_priors("meadows", 2))
    <Drawing>
    """
    require_type("the analysis", analysis, PriorAnalysis, "Pass what `analyse_priors` returns.")
    return saved_or_shown(Drawing(lambda: priors_svg(analysis), lambda: _page_of(analysis).png()), path)


def priors_svg(analysis: PriorAnalysis) -> str:
    return _page_of(analysis).svg()


def chart_svg(chart: Chart, game: Game) -> str:
    """One chart, without its heading."""
    page = _Page(game)
    page.add_chart(chart)
    page.height += _MARGIN
    return page.svg()


def _page_of(analysis: PriorAnalysis) -> "_Page":
    page = _Page(analysis.game)
    title = "Prior graph for n = {n}: {priors} priors, {transitions} transitions, {components} component(s)"
    page.add_line(title.format_map(analysis.summary()), 17, bold=True)
    page.add_line(_LEGEND, 11, bold=False)
    for chart in charts_of(analysis):
        page.height += _MARGIN
        page.add_line(chart.heading, 13, bold=True)
        page.add_chart(chart)
    page.height += _MARGIN
    return page


@dataclass
class _Page:
    """It grows downward."""

    game: Game
    width: float = 0
    height: float = _MARGIN
    marks: list[Mark] = field(default_factory=list)
    thumbnails: list[tuple[Point, Sequence[str]]] = field(default_factory=list)

    def add_line(self, words: str, size: float, *, bold: bool) -> None:
        text = Text(words, _MARGIN, self.height + size / 2, size, _INK, bold)
        self.marks.append(text)
        self._grow(text.width, 1.8 * size)

    def _grow(self, width: float, height: float) -> None:
        self.width = max(self.width, width + 2 * _MARGIN)
        self.height += height

    def _laid_out(self, chart: Chart, direction: str) -> tuple[pygraphviz.AGraph, list[float]]:
        """The graph with its places, and its left, bottom, right and top."""
        graph = pygraphviz.AGraph(directed=True, strict=False, rankdir=direction, nodesep=0.25, ranksep=0.6)
        for number, card in enumerate(chart.cards):
            width, height = (side / _POINTS_AN_INCH for side in self._size(card))
            graph.add_node(number, label="", shape="box", fixedsize=True, width=width, height=height)
        for u, v in chart.arrows:
            graph.add_edge(u, v, arrowsize=0.8)
        graph.layout("dot")
        return graph, list(map(float, graph.graph_attr["bb"].split(",")))

    def add_chart(self, chart: Chart) -> None:
        # Rightward or downward, whichever fits the smaller 2:1 screen.
        layouts = (self._laid_out(chart, direction) for direction in ("LR", "TB"))
        graph, (left, bottom, right, top) = min(layouts, key=lambda found: max(found[1][2], 2 * found[1][3]))

        def place(text: str) -> Point:
            *_, x, y = text.split(",")
            return float(x) - left + _MARGIN, top - float(y) + self.height

        for ends, count in chart.arrows.items():
            tip, *controls = map(place, graph.get_edge(*ends).attr["pos"].split())
            self._add_arrow(controls, tip, round(0.8 + 0.35 * math.log2(count), 2))
        for number, card in enumerate(chart.cards):
            self._add_card(card, place(graph.get_node(number).attr["pos"]))
        self._grow(right - left, top - bottom)

    def _add_arrow(self, controls: Sequence[Point], tip: Point, width: float) -> None:
        t = np.linspace(0, 1, 12)[:, None]
        blend = np.hstack([math.comb(3, k) * t**k * (1 - t) ** (3 - k) for k in range(4)])
        curve = np.vstack([blend @ controls[at : at + 4] for at in range(0, len(controls) - 3, 3)])
        self.marks.append(Stroke([(x, y) for x, y in curve.tolist()], _ARROW, width))
        x, y = controls[-1]
        dx, dy = (tip[0] - x) / 2, (tip[1] - y) / 2
        self.marks.append(shapes.polygon(_ARROW, *tip, x - dy, y + dx, x + dy, y - dx))

    def _cell(self, card: Card) -> Point:
        """The room for one thumbnail."""
        level = self.game.join(card.priors[0])
        return level.width * _TILE + _PAD, level.height * _TILE + _PAD

    def _grid(self, card: Card) -> tuple[int, int]:
        """Thumbnails across and down: wide ones are stacked, and tall ones stand in a row."""
        return (1, len(card.priors)) if self.game.vertical else (len(card.priors), 1)

    def _size(self, card: Card) -> Point:
        (width, height), (across, down) = self._cell(card), self._grid(card)
        words = Text(card.caption, 0, 0, 10, _INK).width + _PAD
        return max(across * width, words) + _PAD, down * height + _PAD + _CAPTION * bool(card.caption)

    def _add_card(self, card: Card, centre: Point) -> None:
        width, height = self._size(card)
        x, y = centre[0] - width / 2, centre[1] - height / 2
        self.marks.append(shapes.box(card.colour, x, y, width, height, 4))
        self.marks.append(shapes.box(shapes.shade(card.colour, 0.85), x + 2, y + 2, width - 4, height - 4, 2))
        if card.caption:
            self.marks.append(Text(card.caption, centre[0], y + height - 10, 10, _INK, centred=True))
        (cell_width, cell_height), (across, _) = self._cell(card), self._grid(card)
        left = centre[0] - (across * cell_width - _PAD) / 2
        for index, prior in enumerate(card.priors):
            corner = left + index % across * cell_width, y + _PAD + index // across * cell_height
            self.thumbnails.append((corner, self.game.join(prior).rows))

    def svg(self) -> str:
        parts = [
            tile_symbols(self.game),
            shapes.shape_svg(shapes.box(PAPER, 0, 0, self.width, self.height)),
            '<g font-family="DejaVu Sans, Verdana, sans-serif" stroke-linejoin="round">',
            *map(mark_svg, self.marks),
        ]
        for corner, rows in self.thumbnails:
            moved = f"translate({' '.join(shapes.svg_numbers(corner))}) scale({_TILE / UNITS})"
            parts.append(f'<g transform="{moved}">{tiles_svg(rows, self.game)}</g>')
        return shapes.svg_document(self.width, self.height, "\n".join((*parts, "</g>")))

    def png(self) -> bytes:
        size = math.ceil(self.width) * _ZOOM * 2, math.ceil(self.height) * _ZOOM * 2
        shapes.require_drawable(*size)
        # Drawn twice as large and shrunk, for smooth lines.
        large = Image.new("RGB", size, PAPER)
        for mark in self.marks:
            draw_mark(ImageDraw.Draw(large), mark, _ZOOM * 2, (0, 0))
        image = large.reduce(2)
        for (x, y), rows in self.thumbnails:
            image.paste(render_tiles(rows, self.game, _TILE * _ZOOM), (round(x * _ZOOM), round(y * _ZOOM)))
        return png_bytes(image)
