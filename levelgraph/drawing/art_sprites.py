"""Sprites as pictures. Images and small sprites are kept between maps, until their files change."""

import logging
import math
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise, product
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageChops, ImageDraw

from levelgraph.base.files import read_bytes
from levelgraph.base.text import first_few
from levelgraph.drawing import art_aseprite
from levelgraph.formats.scenes.values import CLEAR, FLIP_DIAGONAL, FLIP_X, FLIP_Y, WHITE, Sprite

_log = logging.getLogger(__name__)

MOST_PIXELS = 1 << 25
_KEPT_PIXELS = 64 * 64
_ZONE = 48 * 48
"""A marker that is larger, in widths of its pen, is not filled: it would veil what lies in it."""
_MARKER_ALPHA = 90
_MARKER_EDGE = (0, 0, 0, 140)
_FLIPS = {
    FLIP_DIAGONAL: Image.Transpose.TRANSPOSE,
    FLIP_X: Image.Transpose.FLIP_LEFT_RIGHT,
    FLIP_Y: Image.Transpose.FLIP_TOP_BOTTOM,
}
_reported: set[str] = set()

_Stamp = tuple[int, int] | None
"""When a file was changed, and its length."""


class Picture(NamedTuple):
    image: Image.Image | None
    """None if nothing of it would be seen."""
    is_opaque: bool = False
    right: int = 0
    below: int = 0


class Sprites:
    """Those of one picture of a map."""

    def __init__(self, scale: tuple[float, float]) -> None:
        self.scale = scale
        self._stamps: dict[str, _Stamp] = {}
        self._missing: set[str] = set()

    def look_for(self, files: Iterable[str]) -> None:
        for file in files:
            if file and file not in self._stamps:
                self._stamps[file] = _stamp(file)
                if not can_be_read(file):
                    self._missing.add(file)

    def picture(self, sprite: Sprite) -> Picture:
        self.look_for([sprite.file])
        is_small = math.prod(sprite.size) <= _KEPT_PIXELS and sprite.fit not in ("hanging", "wallpaper")
        return (_kept if is_small else _picture)(sprite, self._stamps.get(sprite.file), self.scale)

    def report(self) -> None:
        """Name each missing image once, however many maps lack it."""
        if new := sorted(self._missing - _reported):
            _reported.update(new)
            _log.warning(
                "Flat colours stand in for images that are missing or cannot be read: %s.", first_few(new)
            )


def can_be_read(file: str) -> bool:
    return (stamp := _stamp(file)) is not None and _size(file, stamp) is not None


def _stamp(file: str) -> _Stamp:
    try:
        status = Path(file).stat()
    except (OSError, ValueError):
        return None
    return (status.st_mtime_ns, status.st_size) if Path(file).is_file() else None


@lru_cache(maxsize=1024)
def _size(file: str, stamp: _Stamp) -> tuple[int, int] | None:
    image = _opened(file, stamp)
    return image.size if image else None


@lru_cache(maxsize=24)
def _opened(file: str, stamp: _Stamp) -> Image.Image | None:
    try:
        if Path(file).suffix.lower() in art_aseprite.SUFFIXES:
            frame = art_aseprite.first_frame(read_bytes(file), 2 * MOST_PIXELS)
            if frame.left_out and file not in _reported:
                _reported.add(file)
                message = "%s: drawn without its %s. Export it as a PNG, and use that as the image."
                _log.warning(message, file, " and ".join(frame.left_out))
            return frame.image
        with Image.open(file) as image:
            return image.convert("RGBA") if image.width * image.height <= 2 * MOST_PIXELS else None
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError, Image.DecompressionBombWarning):
        return None


def _picture(sprite: Sprite, stamp: _Stamp, scale: tuple[float, float]) -> Picture:
    image, whole, below = _opened(sprite.file, stamp) if stamp else None, sprite.size, 0
    if image and (image := _cut(image, sprite)) is None:
        return Picture(None)
    if image and sprite.fit == "wallpaper":
        whole = (whole[0] or image.width, whole[1] or image.height)
    elif image and sprite.fit in ("standing", "hanging"):
        whole, below = image.size, (whole[1] - image.height) * (sprite.fit == "standing")
    width, height = (math.ceil(side * share) for side, share in zip(whole, scale, strict=True))
    if min(width, height) < 1 or width * height > MOST_PIXELS:
        return Picture(None)
    image = _sized(image, sprite, (width, height), scale) if image else _flat(sprite, (width, height), scale)
    if sprite.tint != WHITE or sprite.opacity < 1:
        tint = (*sprite.tint[:3], round(sprite.tint[3] * max(0, min(1, sprite.opacity))))
        image = ImageChops.multiply(image, Image.new("RGBA", image.size, tint))
    if sprite.turn % 360 and (width + height) ** 2 <= 4 * MOST_PIXELS:
        image = image.rotate(-sprite.turn, expand=True)
    least, most = image.getchannel("A").getextrema()
    right, below = (width - image.width) // 2, (height - image.height) // 2 + int(below * scale[1])
    return Picture(image if most else None, least == 255, right, below)


_kept = lru_cache(maxsize=1 << 13)(_picture)


def _cut(image: Image.Image, sprite: Sprite) -> Image.Image | None:
    if sprite.part and sprite.fit != "wallpaper":
        (left, top, width, height), (number, gap) = sprite.part, sprite.nth
        if min(width, height) < 1 or width * height > MOST_PIXELS:
            return None
        row, column = divmod(number, max(1, (image.width - left + gap) // (width + gap)))
        left, top = left + column * (width + gap), top + row * (height + gap)
        if not (-width < left < image.width and -height < top < image.height):
            return None
        image = image.crop((left, top, left + width, top + height))
    if sprite.transparent != CLEAR:
        pixels = np.array(image)
        pixels[(pixels[..., :3] == sprite.transparent[:3]).all(axis=2)] = 0
        image = Image.fromarray(pixels)
    for bit, flip in _FLIPS.items():
        image = image.transpose(flip) if sprite.flips & bit else image
    return image


def _sized(
    image: Image.Image, sprite: Sprite, size: tuple[int, int], scale: tuple[float, float]
) -> Image.Image:
    if sprite.fit in ("repeat", "wallpaper"):
        start = sprite.part if sprite.part and sprite.fit == "wallpaper" else (0, 0)
        xs, ys = (
            ((np.arange(size[at]) / scale[at]).astype(int) + start[at]) % image.size[at] for at in (0, 1)
        )
        return Image.fromarray(np.asarray(image)[np.ix_(ys, xs)])
    if len(sprite.borders) == 4 and scale == (1, 1):
        return _framed(image, sprite.borders, size)
    return image.resize(size, Image.Resampling.NEAREST if scale == (1, 1) else Image.Resampling.BOX)


def _framed(image: Image.Image, borders: tuple[int, ...], size: tuple[int, int]) -> Image.Image:
    """The corners as they are, with the sides and the middle stretched."""
    top, right, bottom, left = borders

    def spans(near: int, far: int, old: int, new: int) -> list[tuple[tuple[int, int], tuple[int, int]]]:
        pairs = zip(*(pairwise((0, near, length - far, length)) for length in (old, new)), strict=True)
        return [(one, other) for one, other in pairs if one[0] < one[1] and other[0] < other[1]]

    framed = Image.new("RGBA", size)
    columns, rows = spans(left, right, image.width, size[0]), spans(top, bottom, image.height, size[1])
    for (xs, new_xs), (ys, new_ys) in product(columns, rows):
        part = image.crop((xs[0], ys[0], xs[1], ys[1]))
        stretched = part.resize((new_xs[1] - new_xs[0], new_ys[1] - new_ys[0]), Image.Resampling.NEAREST)
        framed.paste(stretched, (new_xs[0], new_ys[0]))
    return framed


def _flat(sprite: Sprite, size: tuple[int, int], scale: tuple[float, float]) -> Image.Image:
    if sprite.shape == "block":
        return Image.new("RGBA", size, sprite.colour)
    image = Image.new("RGBA", size)
    draw, (right, bottom) = ImageDraw.Draw(image), (side - 1 for side in size)
    pen = math.ceil(sprite.pen * min(scale))
    if sprite.line:
        draw.line([(x * scale[0], y * scale[1]) for x, y in sprite.line], sprite.colour, pen)
        return image
    outline = draw.ellipse if sprite.shape == "ellipse" else draw.rectangle
    if right * bottom > _ZONE * pen * pen or min(size) < 6 * pen:
        outline((0, 0, right, bottom), None, sprite.colour, pen)
    else:
        outline((0, 0, right, bottom), None, _MARKER_EDGE, pen)
        outline(
            (pen, pen, right - pen, bottom - pen), (*sprite.colour[:3], _MARKER_ALPHA), sprite.colour, pen
        )
    return image
