"""The vector shapes that pictures are made of, and how each is drawn in SVG and with Pillow."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from PIL import ImageDraw

from levelgraph.base.errors import RequestError

Point = tuple[float, float]

OVERSAMPLING = 4
"""Pillow draws hard edges, so shapes are drawn this much larger and then shrunk."""
_MOST_PIXELS = 80_000_000


class Shape(NamedTuple):
    """A filled box (x, y, width, height, corner radius), disc (x, y, radius) or polygon (x, y, x, y...)."""

    kind: Literal["box", "disc", "polygon"]
    numbers: tuple[float, ...]
    paint: str | float
    """`#rrggbb`, or a shade of a tint that is given later: from -1 (black) through 0 to 1 (white)."""

    def tinted(self, tint: str) -> "Shape":
        return self if isinstance(self.paint, str) else self._replace(paint=shade(tint, self.paint))

    def moved(self, dx: float, dy: float) -> "Shape":
        count = len(self.numbers) if self.kind == "polygon" else 2
        places = (number + (dx, dy)[index % 2] for index, number in enumerate(self.numbers[:count]))
        return self._replace(numbers=(*places, *self.numbers[count:]))


def box(paint: str | float, x: float, y: float, width: float, height: float, radius: float = 0) -> Shape:
    return Shape("box", (x, y, width, height, radius), paint)


def disc(paint: str | float, x: float, y: float, radius: float) -> Shape:
    return Shape("disc", (x, y, radius), paint)


def polygon(paint: str | float, *numbers: float) -> Shape:
    return Shape("polygon", numbers, paint)


def shade(colour: str, amount: float) -> str:
    """Mix a colour with white, or with black if `amount` is negative."""
    goal = 255 if amount > 0 else 0
    return "#" + bytes(round(part + (goal - part) * abs(amount)) for part in bytes.fromhex(colour[1:])).hex()


def svg_numbers(numbers: Iterable[float]) -> list[str]:
    return [f"{number:.2f}".rstrip("0").rstrip(".") for number in numbers]


def shape_svg(shape: Shape) -> str:
    numbers, fill = svg_numbers(shape.numbers), f'fill="{shape.paint}"'
    if shape.kind == "polygon":
        return f'<polygon points="{" ".join(numbers)}" {fill}/>'
    if shape.kind == "disc":
        return '<circle cx="{}" cy="{}" r="{}" {}/>'.format(*numbers, fill)
    x, y, width, height, radius = numbers
    # Smoothed edges would show as seams between tiles.
    corners = f'rx="{radius}"' if shape.numbers[-1] else 'shape-rendering="crispEdges"'
    return f'<rect x="{x}" y="{y}" width="{width}" height="{height}" {corners} {fill}/>'


def draw_shape(pen: ImageDraw.ImageDraw, shape: Shape, zoom: float) -> None:
    numbers, fill = [number * zoom for number in shape.numbers], str(shape.paint)
    if shape.kind == "polygon":
        pen.polygon(numbers, fill)
    elif shape.kind == "disc":
        x, y, radius = numbers
        pen.ellipse(_pixel_bounds(x - radius, y - radius, 2 * radius, 2 * radius), fill)
    else:
        pen.rounded_rectangle(_pixel_bounds(*numbers[:4]), int(numbers[4]), fill)


def _pixel_bounds(x: float, y: float, width: float, height: float) -> tuple[int, int, int, int]:
    """Pillow's bounds include their last pixel."""
    left, top = round(x), round(y)
    return left, top, max(left, round(x + width) - 1), max(top, round(y + height) - 1)


def svg_document(width: float, height: float, content: str) -> str:
    across, down = svg_numbers((width, height))
    size = f'width="{across}" height="{down}" viewBox="0 0 {across} {down}"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>\n{content}\n</svg>\n'


def require_drawable(width: int, height: int) -> None:
    """Refuse a bitmap that would exhaust memory, and that viewers would not open."""
    if width * height > _MOST_PIXELS:
        raise RequestError(f"the picture would be {width} by {height} pixels", fix="Write it as .svg.")
