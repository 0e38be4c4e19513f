"""A production's right-hand side as boxes and arrows. Graphviz places them, and never sees a label."""

import math
from collections.abc import Container, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

import pygraphviz
from PIL import Image

from generators.report.wording import edge_label, one_line, wrapped
from grammar.model import Production
from levelgraph.drawing.marks import GREY, INK
from levelgraph.drawing.shapes import Point, box, polygon
from levelgraph.drawing.sheet import PAPER, Mark, Stroke, Text

RULE = "#5b3fc4"
PORT = "#c2570c"
ROUTE, LOCK = "#17794a", "#b8860b"

Style = Literal["terminal", "rule", "port"]
Area = tuple[float, float, float, float]

# Outline, filling, text colour and corner radius.
_STYLES = {
    "terminal": (INK, PAPER, INK, 2.0),
    "rule": (RULE, RULE, PAPER, 9.0),
    "port": ("#fdeee2", "#fdeee2", PORT, 4.0),
}
_SIZE, _LEADING, _EDGE_SIZE = 10, 12, 9
_LETTERS_A_LINE = 17
_POINTS_AN_INCH = 72
_CURVE_STEPS = 6
_HEAD = 6
_EDGE_LETTERS, _EDGE_LEADING = 13, 11
_INSET = 4


class Node(NamedTuple):
    label: str
    style: Style
    art: Point = (0, 0)
    """The size of the picture above its words."""

    @property
    def lines(self) -> list[str]:
        return wrapped(self.label, max(_LETTERS_A_LINE, int(self.art[0] / 6)), most_lines=5)

    @property
    def size(self) -> Point:
        lines = self.lines
        width = max((_text_width(line, _SIZE) for line in lines), default=0)
        width = max(width + (8 if self.style == "port" else 14), self.art[0] + 2 * _INSET)
        return width, max(len(lines), 1) * _LEADING + 7 + (self.art[1] and self.art[1] + _INSET)

    def marks(self, x: float, y: float) -> list[Mark]:
        """The node with its centre at a point."""
        (width, height), lines = self.size, self.lines
        outline, filling, colour, radius = _STYLES[self.style]
        left, top, first = x - width / 2, y - height / 2, y + (height - 7) / 2 - (len(lines) - 0.5) * _LEADING
        return [
            box(outline, left, top, width, height, radius),
            box(filling, left + 1, top + 1, width - 2, height - 2, radius - 1),
            *(
                Text(line, x, first + i * _LEADING, _SIZE, colour, centred=True)
                for i, line in enumerate(lines)
            ),
        ]


class _Link(NamedTuple):
    source: int
    target: int
    lines: list[str]
    directed: bool
    is_level: bool
    """Whether its ends stand side by side."""


class Diagram(NamedTuple):
    width: float
    height: float
    marks: list[Mark]
    rules: list[tuple[str, Area]]
    """Each non-terminal, and where its box is."""
    pictures: Sequence[tuple[Point, Image.Image]] = ()
    """Each with its top left corner."""


def diagram_of(
    production: Production,
    rules: Container[str],
    along: str | None,
    art: Mapping[int, Image.Image] | None = None,
) -> Diagram:
    """Edges labelled `along` run left to right and the others upward. Without it, all run to the right.

    With `art`, which has pictures for some nodes, the edges are a plan's ways.
    """
    nodes = [
        Node(label, "rule" if label in rules else "terminal", art[at].size if art and at in art else (0, 0))
        for at, label in enumerate(production.graph.labels)
    ]
    links, colours = [], []
    for each in production.graph.edges:
        label, marked = one_line(edge_label(each)), each.label.split(", ")[1:] * (art is not None)
        lines = [label] * bool(label) if art is None else wrapped(label, _EDGE_LETTERS)
        links.append(_Link(each.source, each.target, lines, each.directed, each.label == along))
        colours.append(LOCK if "lock" in marked else ROUTE if "route" in marked else GREY)
    ports: dict[tuple[str | None, str, str], int] = {}
    for neighbour, edge, direction, inner in production.connections:
        port = ports.setdefault((neighbour, edge, direction), len(nodes))
        if port == len(nodes):
            whom = "" if neighbour is None else f" {'from' if direction == 'in' else 'to'} {neighbour}"
            nodes.append(Node(f"{edge}{whom}" or "edge", "port"))
        ends = (inner, port) if direction == "out" else (port, inner)
        links.append(_Link(*ends, [], direction != "undirected", edge == along))
        colours.append(PORT)

    layout = _laid_out(_dot(nodes, links, along is not None))
    marks: list[Mark] = []
    for link, colour, (curve, tip, label_at) in zip(links, colours, layout.routes, strict=True):
        marks += _arrow(curve, tip, colour)
        for at, line in enumerate(link.lines) if label_at else ():
            assert label_at
            down = (at - (len(link.lines) - 1) / 2) * _EDGE_LEADING
            marks.append(Text(line, label_at[0], label_at[1] + down, _EDGE_SIZE, colour, centred=True))
    areas = []
    for node, (x, y) in zip(nodes, layout.centres, strict=True):
        marks += node.marks(x, y)
        if node.style == "rule":
            width, height = node.size
            areas.append((node.label, (x - width / 2, y - height / 2, width, height)))
    pictures = [
        ((round(x - image.width / 2), round(y - nodes[at].size[1] / 2 + _INSET)), image)
        for at, image in (art or {}).items()
        for x, y in [layout.centres[at]]
    ]
    return Diagram(layout.width, layout.height, marks, areas, pictures)


def _dot(nodes: Sequence[Node], links: Sequence[_Link], upward: bool) -> str:
    lines = [
        f"digraph {{ rankdir={'BT' if upward else 'LR'}; nodesep=0.2; ranksep=0.2;",
        'node [shape=box, fixedsize=true, label=""]; edge [arrowsize=0.5];',
    ]
    for index, node in enumerate(nodes):
        width, height = (round(side) / _POINTS_AN_INCH for side in node.size)
        lines.append(f"{index} [width={width:.3f}, height={height:.3f}];")
    for index, link in enumerate(links):
        options = [f"id={index}", *["dir=none"] * (not link.directed)]
        if link.lines:
            # An empty cell keeps the room for the label, whatever fonts the machine has.
            widest = round(max(_text_width(line, _EDGE_SIZE) for line in link.lines))
            size = f'width="{min(widest + 6, 999)}" height="{min(len(link.lines) * _EDGE_LEADING + 1, 999)}"'
            options.append(f'label=<<table border="0" fixedsize="true" {size}><tr><td></td></tr></table>>')
        lines.append(f"{link.source} -> {link.target} [{', '.join(options)}];")
        if link.is_level:
            lines.append(f"{{ rank=same; {link.source}; {link.target} }}")
    return "\n".join((*lines, "}"))


class _Layout(NamedTuple):
    width: float
    height: float
    centres: list[Point]
    routes: list[tuple[list[Point], Point | None, Point | None]]
    """Each edge's spline, the tip of its head, and the centre of its label."""


@lru_cache(maxsize=1024)
def _laid_out(dot: str) -> _Layout:
    graph = pygraphviz.AGraph(string=dot)
    graph.layout("dot")
    left, bottom, right, top = map(float, graph.graph_attr["bb"].split(","))

    def point(text: str) -> Point:
        x, y = map(float, text.split(",")[-2:])
        return x - left, top - y

    routes = []
    for edge in sorted(graph.edges(), key=lambda edge: int(edge.attr["id"])):
        words, label_at = (edge.attr["pos"] or "").split(), edge.attr["lp"]
        tip = next((point(word) for word in words if word.startswith("e")), None)
        spline = [point(word) for word in words if not word[0].isalpha()]
        routes.append((spline, tip, point(label_at) if label_at else None))
    centres = [point(node.attr["pos"]) for node in sorted(graph.nodes(), key=int)]
    return _Layout(right - left, top - bottom, centres, routes)


def _arrow(spline: Sequence[Point], tip: Point | None, colour: str) -> Iterator[Mark]:
    if not spline:
        return
    is_straight = any(len(set(axis)) == 1 for axis in zip(*spline, strict=True))
    yield Stroke([spline[0], spline[-1]] if is_straight else _sampled(spline), colour, 1.2)
    if tip:
        angle = math.atan2(spline[-1][1] - tip[1], spline[-1][0] - tip[0])
        wings = ((math.cos(angle + turn), math.sin(angle + turn)) for turn in (-0.45, 0.45))
        corners = (
            value for dx, dy in wings for value in (tip[0] + 1.3 * _HEAD * dx, tip[1] + 1.3 * _HEAD * dy)
        )
        yield polygon(colour, *tip, *corners)


def _sampled(spline: Sequence[Point]) -> list[Point]:
    """Points along a chain of cubic Bezier curves."""
    points = [spline[0]]
    for start in range(0, len(spline) - 3, 3):
        for step in range(1, _CURVE_STEPS + 1):
            t = step / _CURVE_STEPS
            weights = ((1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3)
            pairs = list(zip(weights, spline[start : start + 4], strict=True))
            points.append((sum(w * x for w, (x, _) in pairs), sum(w * y for w, (_, y) in pairs)))
    return points


@lru_cache(maxsize=4096)
def _text_width(text: str, size: float) -> float:
    return Text(text, 0, 0, size, INK).width
