"""A place's graph drawn over its map, with a title and a legend."""

import base64
from collections import Counter
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

import networkx as nx
import numpy as np
from PIL import Image, ImageDraw

from levelgraph.base.errors import InputError
from levelgraph.base.text import printable
from levelgraph.drawing import marks, place_marks, shapes
from levelgraph.drawing.art import render_map
from levelgraph.drawing.diagram import Arrow
from levelgraph.drawing.looks import UNITS
from levelgraph.drawing.sheet import PAPER, Mark, Stroke, Text, draw_mark, mark_svg
from levelgraph.drawing.tiles import png_bytes
from levelgraph.model.places import TERRAIN_LETTERS

_MARGIN = 20
_NARROWEST = 40 * UNITS
_LONGEST_NAME = 60
_ART_OPACITY = 0.55
_USUAL_PIXELS = 6_000_000
_TERRAIN_COLOURS = ("#eaf2fb", "#c49a5c", "#f0c060", "#707888", "#b08068", "#e04040", PAPER)
_OMITTED = "Not drawn: reach edges that shorter arrows replace."


class _Page(NamedTuple):
    size: tuple[float, float]
    title: str
    heading: list[Mark]
    top: float
    """Where the map begins."""
    art: Image.Image
    art_size: tuple[int, int]
    marks: list[Mark]


def place_graph_svg(graph: "nx.Graph[Any]") -> str:
    page = _lay_out(graph)
    picture = base64.b64encode(png_bytes(page.art)).decode()
    parts = [
        f"<title>{escape(printable(page.title))}</title>",
        shapes.shape_svg(shapes.box(PAPER, 0, 0, *page.size)),
        '<g font-family="DejaVu Sans, Verdana, sans-serif" stroke-linecap="round" stroke-linejoin="round">',
        *map(mark_svg, page.heading),
        f'<g transform="translate({_MARGIN} {page.top})">',
        '<image width="{}" height="{}" preserveAspectRatio="none" '.format(*page.art_size)
        + f'style="image-rendering:pixelated" href="data:image/png;base64,{picture}"/>',
        *map(mark_svg, page.marks),
        "</g></g>",
    ]
    return shapes.svg_document(*page.size, "\n".join(parts))


def place_graph_png(graph: "nx.Graph[Any]") -> bytes:
    page = _lay_out(graph)
    # Pillow draws hard edges, so all is drawn twice as large and then shrunk.
    zoom = 2 * min(1.5, max(0.5, (_USUAL_PIXELS / (page.size[0] * page.size[1])) ** 0.5))

    def pixels(x: float, y: float) -> tuple[int, int]:
        return round(x * zoom), round(y * zoom)

    shapes.require_drawable(*pixels(*page.size))
    image = Image.new("RGB", pixels(*page.size), PAPER)
    image.paste(page.art.resize(pixels(*page.art_size), Image.Resampling.NEAREST), pixels(_MARGIN, page.top))
    pen = ImageDraw.Draw(image)
    for own, origin in ((page.heading, (0, 0)), (page.marks, (-_MARGIN, -page.top))):
        for mark in own:
            draw_mark(pen, mark, zoom, origin)
    return png_bytes(image.reduce(2))


def _lay_out(graph: "nx.Graph[Any]") -> _Page:
    try:
        art = _art(graph)
        found, omits = place_marks.graph_marks(graph)
    except (KeyError, TypeError, ValueError, IndexError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError("this graph lacks a part of a place's graph", fix="Make it again.") from error
    facts = graph.graph
    art_size = facts["width"] * UNITS, facts["height"] * UNITS
    name = " ".join(str(facts.get("name", "")).split())[:_LONGEST_NAME] or "level"
    edges = sum(data["label"] == "reach" for _, _, data in graph.edges(data=True))
    parts = (
        " ".join(str(facts.get("game", "")).split())[:_LONGEST_NAME],
        f"{facts['width']} \N{MULTIPLICATION SIGN} {facts['height']} cells",
        f"{edges:,} reach edge{'s' * (edges != 1)}",
    )
    summary = " \N{MIDDLE DOT} ".join(parts) + f" \N{MIDDLE DOT} {_OMITTED}" * omits
    titles = [Text(name, _MARGIN, 28, 20, marks.INK, bold=True), Text(summary, _MARGIN, 53, 11, marks.GREY)]
    width = max(art_size[0], _NARROWEST, *(title.width for title in titles))
    legend, top = _legend(graph, width)
    size = width + 2 * _MARGIN, top + art_size[1] + _MARGIN
    return _Page(size, f"Level graph of {name}", [*titles, *legend], top, art, art_size, found)


def _art(graph: "nx.Graph[Any]") -> Image.Image:
    """The map, paler. A graph that was read from a file, or made from text, has only its terrain."""
    found = getattr(graph, "map", None)
    if found is None:
        colours = np.array([list(bytes.fromhex(colour[1:])) for colour in _TERRAIN_COLOURS], np.uint8)
        art = Image.fromarray(
            colours[[list(map(TERRAIN_LETTERS.index, row)) for row in graph.graph["terrain"]]]
        )
    else:
        art = render_map(found)
    paper = Image.new("RGBA", art.size, PAPER)
    return Image.blend(paper, Image.alpha_composite(paper, art.convert("RGBA")), _ART_OPACITY).convert("RGB")


def _legend(graph: "nx.Graph[Any]", room: float) -> tuple[list[Mark], float]:
    """A sample of each kind of node with its count, and where the legend ends."""
    counts = Counter(str(data["label"]) for _, data in graph.nodes(data=True))
    legend: list[Mark] = []
    x, y = 0.0, 4.5 * UNITS
    opens = any(data["label"] == "opens" for _, _, data in graph.edges(data=True))
    for label in [*counts, "reach", *["opens"] * opens]:
        words = "item cluster" if label == "items" else label
        text = Text(f"{words} ({counts[label]:,})" if label in counts else words, 0, 0, 11, marks.INK)
        if x and x + 2.6 * UNITS + text.width > room:
            x, y = 0, y + 20
        at = (x + _MARGIN) / UNITS, y / UNITS
        legend += _sample(label, at, graph.graph["view"])
        legend.append(text._replace(x=x + _MARGIN + 2.3 * UNITS, y=y + UNITS / 2))
        x += 3.4 * UNITS + text.width
    return legend, y + 2 * UNITS


def _sample(label: str, at: shapes.Point, view: str) -> list[Mark]:
    x, y = at
    pair = [at, (x + 1, y)]
    if label == "reach":
        if view == "top":
            return [Stroke(list(map(marks.centre, pair)), place_marks.REACH, 1.6)]
        return marks.arrow_marks(Arrow((x - 0.5, y + 0.3), (x + 1.6, y + 0.3), False))
    if label == "opens":
        return place_marks.opens_marks(at, pair[1])
    if label in place_marks.BADGES:
        return place_marks.badge_marks(label, pair[1])
    if label not in place_marks.AREA_COLOURS:
        return place_marks.cluster_marks(pair)
    return (
        place_marks.node_marks(label, pair[1]) if view == "top" else place_marks.side_area_marks(label, pair)
    )
