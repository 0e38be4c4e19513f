"""The parts of a scene. All lengths are in pixels."""

import colorsys
import re
import zlib
from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

from levelgraph.model.maps import Layer, MapObject

Colour = tuple[int, int, int, int]
CLEAR: Colour = (0, 0, 0, 0)
WHITE: Colour = (255, 255, 255, 255)

FLIP_X, FLIP_Y, FLIP_DIAGONAL = 1, 2, 4


class Sprite(NamedTuple):
    """A part of an image, as it is shown."""

    size: tuple[int, int]
    colour: Colour
    """What stands in for it if there is no image."""
    file: str = ""
    part: tuple[int, int, int, int] | None = None
    """Its left, top, width and height in the image, unless it is all of it."""
    nth: tuple[int, int] = (0, 0)
    """How many such parts come before it, row by row, and the gap between them."""
    flips: int = 0
    """The diagonal one comes first."""
    fit: Literal["stretch", "repeat", "standing", "hanging", "wallpaper"] = "stretch"
    """The last three keep the image's own size. It stands on the sprite's bottom or hangs from its top.

    Wallpaper repeats along the sides that are not 0, and starts at the corner of `part`.
    """
    borders: tuple[int, ...] = ()
    """The top, right, bottom and left of a frame that keeps its thickness."""
    opacity: float = 1
    tint: Colour = WHITE
    transparent: Colour = CLEAR
    """A colour of the image that is not shown."""
    turn: float = 0
    """Degrees clockwise about its middle."""
    shape: Literal["block", "box", "ellipse"] = "block"
    """A block is filled with its colour. The others are markers."""
    pen: int = 1
    """How thick a marker's lines are."""
    line: tuple[tuple[int, int], ...] = ()
    """The corners of a marker that has neither shape."""


Placed = tuple[Sprite, int, int]
"""A sprite, and the x and y of its top left corner before it is turned."""


class Scene(NamedTuple):
    cell: tuple[int, int]
    background: Colour
    images: list[str]
    """The files of its tilesets, as far as they tell whether its art is there."""
    backdrop: list[Placed]
    of_layer: Callable[[Layer], Iterable[Placed]]
    of_objects: Callable[[Layer, list[MapObject]], Iterable[Placed]]


def colour_of(text: object, otherwise: Colour) -> Colour:
    """
    >>> colour_of("#80ff0000", CLEAR), colour_of("00ff00", CLEAR), colour_of(None, CLEAR)
    ((255, 0, 0, 128), (0, 255, 0, 255), (0, 0, 0, 0))
    """
    if not (found := re.fullmatch(r"#?((?:[0-9a-fA-F]{2}){3,4})", str(text))):
        return otherwise
    alpha, red, green, blue = bytes.fromhex(found[1].rjust(8, "f"))
    return red, green, blue, alpha


def stable_colour(name: str) -> Colour:
    """A muted colour that depends only on the name."""
    number = zlib.crc32(name.encode(errors="replace"))
    red, green, blue = colorsys.hls_to_rgb(number % 360 / 360, 0.35 + (number >> 12) % 30 / 100, 0.45)
    return round(red * 255), round(green * 255), round(blue * 255), 255
