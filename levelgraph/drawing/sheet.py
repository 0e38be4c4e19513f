"""A page of tile panels with lines and text on them, which is the same in SVG and in PNG."""

from collections.abc import Sequence
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import escape

from PIL import Image, ImageDraw, ImageFont

from levelgraph.base.text import printable
from levelgraph.drawing import shapes
from levelgraph.drawing.looks import UNITS
from levelgraph.drawing.shapes import Point, Shape
from levelgraph.drawing.tiles import png_bytes, render_tiles, tile_symbols, tiles_svg
from levelgraph.model.game import Game

PAPER = "#ffffff"

_ZOOM = 1.5
_OVERSAMPLING = 3
_TILE_OPACITY = 0.6
_VEIL_OPACITY = 0.65


class Stroke(NamedTuple):
    points: Sequence[Point]
    colour: str
    width: float


class Text(NamedTuple):
    """One line of text, which starts at x or is centred on it. Its digits are centred on y."""

    text: str
    x: float
    y: float
    size: float
    colour: str
    bold: bool = False
    centred: bool = False

    @property
    def baseline(self) -> float:
        return self.y + 0.36 * self.size

    @property
    def width(self) -> float:
        return _font(100, self.bold).getlength(printable(self.text)) * self.size / 100


Mark = Shape | Stroke | Text


class Panel(NamedTuple):
    """Part of a level with marks on it, which are cut off at its edges."""

    corner: Point
    """Where its top left lies on the sheet."""
    origin: Point
    """Where its top left lies in the level, which is what the marks and veils are measured in."""
    rows: Sequence[str]
    marks: Sequence[Mark]
    veils: Sequence[tuple[float, float, float, float]]
    """The (x, y, width, height) of areas to draw paler."""


class Sheet(NamedTuple):
    width: int
    height: int
    title: str
    marks: Sequence[Mark]
    panels: Sequence[Panel]


def sheet_svg(sheet: Sheet, game: Game) -> str:
    parts = [
        f"<title>{escape(printable(sheet.title))}</title>",
        tile_symbols(game),
        shapes.shape_svg(shapes.box(PAPER, 0, 0, sheet.width, sheet.height)),
        '<g font-family="DejaVu Sans, Verdana, sans-serif" stroke-linecap="round" stroke-linejoin="round">',
        *map(mark_svg, sheet.marks),
        *(_panel_svg(panel, game) for panel in sheet.panels),
        "</g>",
    ]
    return shapes.svg_document(sheet.width, sheet.height, "\n".join(parts))


def _panel_svg(panel: Panel, game: Game) -> str:
    x, y, left, top = shapes.svg_numbers((*panel.corner, *panel.origin))
    width, height = len(panel.rows[0]) * UNITS, len(panel.rows) * UNITS
    veils = "".join(shapes.shape_svg(shapes.box(PAPER, *area)) for area in panel.veils)
    parts = [
        f'<svg x="{x}" y="{y}" width="{width}" height="{height}" viewBox="{left} {top} {width} {height}">',
        f'<g transform="translate({left} {top})" opacity="{_TILE_OPACITY}">{tiles_svg(panel.rows, game)}</g>',
        *map(mark_svg, panel.marks),
        f'<g opacity="{_VEIL_OPACITY}">{veils}</g>',
        "</svg>",
    ]
    return "\n".join(parts)


def mark_svg(mark: Mark) -> str:
    if isinstance(mark, Shape):
        return shapes.shape_svg(mark)
    if isinstance(mark, Stroke):
        points = " ".join(shapes.svg_numbers(number for point in mark.points for number in point))
        return f'<polyline points="{points}" fill="none" stroke="{mark.colour}" stroke-width="{mark.width}"/>'
    x, y = shapes.svg_numbers((mark.x, mark.baseline))
    style = ' font-weight="bold"' * mark.bold + ' text-anchor="middle"' * mark.centred
    text = escape(printable(mark.text))
    return f'<text x="{x}" y="{y}" font-size="{mark.size}" fill="{mark.colour}"{style}>{text}</text>'


def sheet_png(sheet: Sheet, game: Game) -> bytes:
    size = _pixels(sheet.width, sheet.height)
    shapes.require_drawable(*size)
    image = Image.new("RGB", size, PAPER)
    # Text is smooth as it is. The other marks are in the heading, and only that is drawn enlarged.
    heading = image.crop((0, 0, size[0], _pixels(*sheet.panels[0].corner)[1] if sheet.panels else size[1]))
    image.paste(_with_marks(heading, [mark for mark in sheet.marks if not isinstance(mark, Text)], (0, 0)))
    for mark in sheet.marks:
        if isinstance(mark, Text):
            draw_mark(ImageDraw.Draw(image), mark, _ZOOM, (0, 0))
    for panel in sheet.panels:
        image.paste(_panel_image(panel, game), _pixels(*panel.corner))
    return png_bytes(image)


def _pixels(x: float, y: float) -> tuple[int, int]:
    return round(x * _ZOOM), round(y * _ZOOM)


def _panel_image(panel: Panel, game: Game) -> Image.Image:
    tiles = render_tiles(panel.rows, game, round(UNITS * _ZOOM))
    image = _with_marks(_paler(tiles, 1 - _TILE_OPACITY), panel.marks, panel.origin)
    for x, y, width, height in panel.veils:
        x, y = x - panel.origin[0], y - panel.origin[1]
        area = (*_pixels(x, y), *_pixels(x + width, y + height))
        image.paste(_paler(image.crop(area), _VEIL_OPACITY), area)
    return image


def _paler(image: Image.Image, amount: float) -> Image.Image:
    return Image.blend(image, Image.new("RGB", image.size, PAPER), amount)


def _with_marks(image: Image.Image, marks: Sequence[Mark], origin: Point) -> Image.Image:
    large = image.resize(
        (image.width * _OVERSAMPLING, image.height * _OVERSAMPLING), Image.Resampling.NEAREST
    )
    pen = ImageDraw.Draw(large)
    for mark in marks:
        draw_mark(pen, mark, _ZOOM * _OVERSAMPLING, origin)
    return large.reduce(_OVERSAMPLING)


def draw_mark(pen: ImageDraw.ImageDraw, mark: Mark, zoom: float, origin: Point) -> None:
    left, top = origin
    if isinstance(mark, Shape):
        shapes.draw_shape(pen, mark.moved(-left, -top), zoom)
    elif isinstance(mark, Stroke):
        points = [((x - left) * zoom, (y - top) * zoom) for x, y in mark.points]
        pen.line(points, mark.colour, round(mark.width * zoom), joint="curve")
    else:
        place = ((mark.x - left) * zoom, (mark.baseline - top) * zoom)
        font = _font(mark.size * zoom, mark.bold)
        pen.text(place, printable(mark.text), mark.colour, font, "ms" if mark.centred else "ls")


@lru_cache(maxsize=32)
def _font(size: float, bold: bool) -> ImageFont.FreeTypeFont:
    """Matplotlib's own font: it is always there, and has far more letters than Pillow's."""
    name, spec = f"fonts/ttf/DejaVuSans{'-Bold' * bold}.ttf", find_spec("matplotlib")
    path = Path((spec and spec.origin) or "").parent / "mpl-data" / name
    if not path.is_file():
        import matplotlib  # It is slow to import, but knows where a distribution has moved its data.

        path = Path(matplotlib.get_data_path(), name)
    return ImageFont.truetype(path, size, layout_engine=ImageFont.Layout.BASIC)
