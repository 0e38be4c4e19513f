"""The first frame of an Aseprite file, which LDtk and Tiled take as a tileset's image.

Its visible layers are laid over one another. Blend modes and layers of tiles are left out.
"""

import struct
import zlib
from collections.abc import Iterator

import numpy as np
from PIL import Image

from levelgraph.model.arrays import Bytes

SUFFIXES = (".ase", ".aseprite")

_MAGIC, _HEADER, _FRAME_HEADER = 0xA5E0, 128, 16
_OLD_PALETTE, _LAYER, _CEL, _PALETTE = 0x0004, 0x2004, 0x2005, 0x2019
_RAW, _COMPRESSED = 0, 2
_VISIBLE, _BACKGROUND, _REFERENCE = 1, 8, 64


def first_frame(data: bytes, most_pixels: int) -> Image.Image:
    """Raises `ValueError` for a file that is damaged or too large."""
    try:
        return _decoded(data, most_pixels)
    except (struct.error, zlib.error, LookupError) as error:
        raise ValueError(str(error)) from None


def _decoded(data: bytes, budget: int) -> Image.Image:
    magic, width, height, depth, flags, clear = struct.unpack_from("<4xH2xHHHI10xB", data)
    if magic != _MAGIC or not 0 < width * height <= budget:
        raise ValueError("not an Aseprite file of a usable size")
    canvas, palette = Image.new("RGBA", (width, height)), np.zeros((256, 4), np.uint8)
    layers: list[tuple[bool, int, int]] = []
    shown: list[bool] = []
    cels: dict[int, bytes] = {}
    for kind, chunk in sorted(_chunks(data), key=lambda pair: pair[0] == _PALETTE):
        if kind == _LAYER:
            own, level, opacity = struct.unpack_from("<H2xH6xB", chunk)
            shown[level:] = [own & (_VISIBLE | _REFERENCE) == _VISIBLE]
            layers.append((all(shown), own, opacity if flags & 1 else 255))
        elif kind == _CEL:
            cels[struct.unpack_from("<H", chunk)[0]] = chunk
        elif kind in (_OLD_PALETTE, _PALETTE) and depth == 8:
            for index, colour in _colours(kind, chunk):
                palette[index] = colour
    for number, chunk in sorted(cels.items()):
        (is_shown, own, opacity), (x, y, alpha, kind) = layers[number], struct.unpack_from("<2xhhBH", chunk)
        if not is_shown or kind not in (_RAW, _COMPRESSED):
            continue
        across, down = struct.unpack_from("<HH", chunk, 16)
        if (budget := budget - across * down) < 0:
            raise ValueError("too many pixels")
        length = across * down * depth // 8
        raw = zlib.decompressobj().decompress(chunk[20:], length or 1) if kind == _COMPRESSED else chunk[20:]
        values = np.frombuffer(raw[:length], np.uint8).reshape(down, across, depth // 8)
        pixels = _as_rgba(values, palette, None if own & _BACKGROUND else clear)
        pixels[..., 3] = pixels[..., 3] * (opacity * alpha / 255**2)
        box = (x, y, x + across, y + down)
        canvas.paste(Image.alpha_composite(canvas.crop(box), Image.fromarray(pixels)), box)
    return canvas


def _chunks(data: bytes) -> Iterator[tuple[int, bytes]]:
    at, end = _HEADER + _FRAME_HEADER, _HEADER + struct.unpack_from("<I", data, _HEADER)[0]
    while at < end:
        length, kind = struct.unpack_from("<IH", data, at)
        yield kind, data[at + 6 : at + length]
        at += max(length, 6)


def _colours(kind: int, chunk: bytes) -> Iterator[tuple[int, tuple[int, ...]]]:
    if kind == _PALETTE:
        at, (first, last) = 20, struct.unpack_from("<4xII", chunk)
        for index in range(first, min(last, 255) + 1):
            is_named, *colour = struct.unpack_from("<H4B", chunk, at)
            at += 8 + struct.unpack_from("<H", chunk, at + 6)[0] if is_named & 1 else 6
            yield index, tuple(colour)
        return
    at, index = 2, 0
    for _ in range(struct.unpack_from("<H", chunk)[0]):
        index, count, at = index + chunk[at], chunk[at + 1] or 256, at + 2
        for _ in range(count):
            yield index, (*chunk[at : at + 3], 255)
            index, at = index + 1, at + 3


def _as_rgba(values: Bytes, palette: Bytes, clear: int | None) -> Bytes:
    """A pixel is an index, a grey with its alpha, or a colour with its alpha."""
    if values.shape[2] > 1:
        return np.ascontiguousarray(values[..., [0, 0, 0, 1] if values.shape[2] == 2 else [0, 1, 2, 3]])
    pixels: Bytes = palette[values[..., 0]]
    if clear is not None:
        pixels[values[..., 0] == clear] = 0
    return pixels
