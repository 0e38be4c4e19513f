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

from levelgraph.formats.scenes.values import FLIP_DIAGONAL, FLIP_X, FLIP_Y, WHITE, Colour, Sprite
from levelgraph.text import first_few

_log = logging.getLogger(__name__)

MOST_PIXELS = 1 << 25
_KEPT_PIXELS = 64 * 64
_MARKER_ALPHA = 70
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
                self._stamps[file] = stamp = _stamp(file)
                if stamp is None or _size(file, stamp) is None:
                    self._missing.add(file)

    def picture(self, sprite: Sprite) -> Picture:
        self.look_for([sprite.file])
        is_small = math.prod(sprite.size) <= _KEPT_PIXELS and sprite.fit != "own size"
        return (_kept if is_small else _picture)(sprite, self._stamps.get(sprite.file), self.scale)

    def report(self) -> None:
        """Name each missing image once, however many maps lack it."""
        if new := sorted(self._missing - _reported):
            _reported.update(new)
            _log.warning(
                "Flat colours stand in for images that are missing or cannot be read: %s.", first_few(new)
            )


def _stamp(file: str) -> _Stamp:
    try:
        status = Path(file).stat()
    except (OSError, ValueError):
        return None
    return (status.st_mtime_ns, status.st_size) if Path(file).is_file() else None


@lru_cache(maxsize=1024)
def _size(file: str, stamp: _Stamp) -> tuple[int, int] | None:
    image = _opened(file, stamp)
    return image and image.size


@lru_cache(maxsize=24)
def _opened(file: str, stamp: _Stamp) -> Image.Image | None:
    try:
        with Image.open(file) as image:
            return image.convert("RGBA") if image.width * image.height <= 2 * MOST_PIXELS else None
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError, Image.DecompressionBombWarning):
        return None


def _picture(sprite: Sprite, stamp: _Stamp, scale: tuple[float, float]) -> Picture:
    image = _opened(sprite.file, stamp) if stamp else None
    whole = image.size if image and sprite.fit == "own size" else sprite.size
    width, height = (math.ceil(side * share) for side, share in zip(whole, scale, strict=True))
    if (
        min(width, height) < 1
        or max(width * height, math.prod(sprite.part[2:] if sprite.part else ())) > MOST_PIXELS
    ):
        return Picture(None)
    image = _cut(image, sprite, (width, height), scale) if image else _flat(sprite, (width, height))
    if sprite.tint != WHITE or sprite.opacity < 1:
        tint = (*sprite.tint[:3], round(sprite.tint[3] * max(0, min(1, sprite.opacity))))
        image = ImageChops.multiply(image, Image.new("RGBA", image.size, tint))
    if sprite.turn % 360 and (width + height) ** 2 <= 4 * MOST_PIXELS:
        image = image.rotate(-sprite.turn, expand=True)
    least, most = image.getchannel("A").getextrema()
    return Picture(
        image if most else None, least == 255, (width - image.width) // 2, (height - image.height) // 2
    )


_kept = lru_cache(maxsize=1 << 13)(_picture)


def _cut(
    image: Image.Image, sprite: Sprite, size: tuple[int, int], scale: tuple[float, float]
) -> Image.Image:
    if sprite.part:
        left, top, width, height = sprite.part
        image = image.crop((left, top, left + max(1, width), top + max(1, height)))
    if sprite.transparent:
        pixels = np.array(image)
        pixels[(pixels[..., :3] == sprite.transparent[:3]).all(axis=2)] = 0
        image = Image.fromarray(pixels)
    for bit, flip in _FLIPS.items():
        image = image.transpose(flip) if sprite.flips & bit else image
    if sprite.fit == "repeat":
        xs, ys = ((np.arange(size[at]) / scale[at]).astype(int) % image.size[at] for at in (0, 1))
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


def _flat(sprite: Sprite, size: tuple[int, int]) -> Image.Image:
    if sprite.shape == "block":
        return Image.new("RGBA", size, sprite.colour)
    image = Image.new("RGBA", size)
    pen, inside = ImageDraw.Draw(image), _faint(sprite.colour, size)
    (pen.ellipse if sprite.shape == "ellipse" else pen.rectangle)(
        (0, 0, size[0] - 1, size[1] - 1), inside, sprite.colour
    )
    return image


def _faint(colour: Colour, size: tuple[int, int]) -> Colour:
    """A large marker is a zone, which must not veil what lies in it."""
    return (*colour[:3], _MARKER_ALPHA if math.prod(size) <= _KEPT_PIXELS else 0)
