"""A parsed map as a picture: its art, with the derivation on top."""

import base64
from collections.abc import Iterator, Sequence

import numpy as np
from PIL import Image, ImageDraw

from generators.from_places.model import PainterModel
from generators.from_places.parsing.areas import AreaParse
from generators.from_places.parsing.derivation import PlaceParse, replayed
from grammar.model import Escape
from levelgraph.drawing.art import render_map
from levelgraph.drawing.marks import GREY, INK
from levelgraph.drawing.shapes import box, disc, require_drawable, svg_document
from levelgraph.drawing.sheet import PAPER, Mark, Stroke, Text, draw_mark, mark_svg
from levelgraph.drawing.tiles import png_bytes

_MADE, _BORROWED, _LITERAL, _PROP = "#2f6fed", "#8a2fc2", "#e5484d", "#ffb020"
_LEAST_CELL, _LEAST_AREA_CELL = 12, 16
_TINT = 90
_MARGIN, _ROW, _BADGE = 12, 22, 9


def parse_picture(
    painter: PainterModel, parse: PlaceParse, graph: AreaParse | None, extension: str
) -> str | bytes:
    """With no `graph`, the painter's regions, props and corrections are outlined."""
    found = replayed(painter, parse)
    image = render_map(found)
    zoom = -(-(_LEAST_AREA_CELL if graph else _LEAST_CELL) * found.width // image.width)
    image = image.resize((image.width * zoom, image.height * zoom), Image.Resampling.NEAREST)
    cell = np.array([image.width / found.width, image.height / found.height])
    if graph is None:
        _outline_crops(image, painter, parse, cell)
        return _finished(image, [], image.size, extension)
    image = Image.alpha_composite(Image.new("RGBA", image.size, PAPER), image).convert("RGB")
    pen = ImageDraw.Draw(image, "RGBA")
    for area, node in zip(graph.areas, graph.parse.order, strict=True):
        for at in area.cells:
            corners = np.concatenate((cell * at, cell * np.add(at, 1) - 1)).tolist()
            pen.rectangle(corners, f"{_colour(graph, node)}{_TINT:02x}")
    marks = [*_graph_marks(graph, cell), *_key(graph, image.height + _MARGIN)]
    texts = [mark for mark in marks if isinstance(mark, Text) and not mark.centred]
    width = max(image.width, *(round(text.x + text.width) + _MARGIN for text in texts))
    return _finished(image, marks, (width, round(texts[-1].y) + _ROW), extension)


def _outline_crops(image: Image.Image, painter: PainterModel, parse: PlaceParse, cell: np.ndarray) -> None:
    boxes = [(_MADE, (p.x, p.y, p.x + p.width, p.y + p.height)) for p in parse.patches]
    for number, x, y in parse.props:
        xs, ys, _ = zip(*painter.props[number].tiles, strict=True)
        boxes.append((_PROP, (x + min(xs), y + min(ys), x + max(xs) + 1, y + max(ys) + 1)))
    boxes += ((_LITERAL, (x, y, x + 1, y + 1)) for _, x, y, _ in parse.corrections)
    pen = ImageDraw.Draw(image)
    for colour, corners in boxes:
        pen.rectangle((np.tile(cell, 2) * corners - (0, 0, 1, 1)).tolist(), outline=colour, width=2)


def _colour(graph: AreaParse, node: int) -> str:
    if graph.traced.is_literal(node):
        return _LITERAL
    is_borrowed = any(use.node == node and isinstance(use.move, Escape) for use in graph.traced.uses)
    return _BORROWED if is_borrowed else _MADE


def _badge(graph: AreaParse, node: int, x: float, y: float) -> list[Mark]:
    number = Text(str(node + 1), x, y, 10, PAPER, bold=True, centred=True)
    return [disc(PAPER, x, y, _BADGE + 1.5), disc(_colour(graph, node), x, y, _BADGE), number]


def _graph_marks(graph: AreaParse, cell: np.ndarray) -> Iterator[Mark]:
    centres = [((np.mean(area.cells or [area.port], 0) + 0.5) * cell).tolist() for area in graph.areas]
    for area, centre in list(zip(graph.areas, centres, strict=True))[1:]:
        for colour, width in ((PAPER, 4), (INK, 2)):
            yield Stroke([tuple(centres[area.parent]), tuple(centre)], colour, width)
    for node, (x, y) in zip(graph.parse.order, centres, strict=True):
        yield from _badge(graph, node, x, y)


def _key(graph: AreaParse, top: float) -> Iterator[Mark]:
    """A row for each area, in the order of the derivation."""
    title = f"{graph.explained:.1%} explained, in {sum(graph.bits):,.0f} bits"
    yield Text(title, _MARGIN, top + _ROW / 2, 14, INK, bold=True)
    ways = {node: str(area.way) for area, node in zip(graph.areas, graph.parse.order, strict=True)}
    for node, label in enumerate(graph.traced.graph.labels):
        y, move = top + (node + 1.7) * _ROW, graph.traced.uses[graph.traced.makers[node]].move
        if isinstance(move, Escape):
            words = f"{label}, which no production makes{' after ' * bool(ways[node])}{ways[node]}"
        else:
            rule = graph.grammar.productions[move].symbol + " (borrowed)" * (
                _colour(graph, node) == _BORROWED
            )
            words = f"{rule} \N{RIGHTWARDS DOUBLE ARROW} {label}"
        yield from _badge(graph, node, _MARGIN + _BADGE, y)
        yield Text(f"{graph.bits[node]:.1f} bits", _MARGIN + 28, y, 11, GREY)
        yield Text(words, _MARGIN + 100, y, 12, INK)


def _finished(
    image: Image.Image, marks: Sequence[Mark], size: tuple[int, int], extension: str
) -> str | bytes:
    if extension == ".png":
        require_drawable(*size)
        sheet = Image.new(image.mode, size, PAPER)
        sheet.paste(image)
        pen = ImageDraw.Draw(sheet)
        for mark in marks:
            draw_mark(pen, mark, 1, (0, 0))
        return png_bytes(sheet)
    encoded = base64.b64encode(png_bytes(image)).decode()
    parts = [
        mark_svg(box(PAPER, 0, 0, *size)) * bool(marks),
        f'<image width="{image.width}" height="{image.height}" href="data:image/png;base64,{encoded}"/>',
        '<g font-family="DejaVu Sans, Verdana, sans-serif">',
        *map(mark_svg, marks),
        "</g>",
    ]
    return svg_document(*size, "".join(parts))
