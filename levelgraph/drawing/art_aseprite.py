"""The first frame of an Aseprite file, which LDtk and Tiled take as a tileset's image.

Its visible layers are laid over one another. Blend modes and tilesets in other files are left out.
"""

import struct
import zlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from PIL import Image

from levelgraph.model.arrays import Bytes

SUFFIXES = (".ase", ".aseprite")

_MAGIC, _HEADER, _FRAME_HEADER = 0xA5E0, 128, 16
_OLD_PALETTE, _LAYER, _CEL, _PALETTE, _TILESET = 0x0004, 0x2004, 0x2005, 0x2019, 0x2023
_HAS_OPACITY, _COMPOSES_GROUPS = 1, 2
_RAW, _COMPRESSED, _TILEMAP = 0, 2, 3
_VISIBLE, _BACKGROUND, _REFERENCE = 1, 8, 64
_GROUP, _OF_TILES = 1, 2
_LINKS_A_FILE, _HOLDS_TILES, _ZERO_IS_EMPTY = 1, 2, 4


class Frame(NamedTuple):
    image: Image.Image
    left_out: list[str]
    """What the file shows and the image does not."""


class _Layer(NamedTuple):
    flags: int
    is_shown: bool
    is_group: bool
    is_blended: bool
    opacity: int
    tileset: int
    inside: list[int]
    """The layers of a group that is drawn as one picture."""


def first_frame(data: bytes, most_pixels: int) -> Frame:
    """Raises `ValueError` for a file that is damaged or too large."""
    try:
        return _File(data, most_pixels).frame()
    except (struct.error, zlib.error, LookupError, RecursionError) as error:
        raise ValueError(str(error)) from None


class _File:
    def __init__(self, data: bytes, most_pixels: int) -> None:
        magic, width, height, depth, self._flags, self._clear = struct.unpack_from("<4xH2xHHHI10xB", data)
        if magic != _MAGIC or depth not in (8, 16, 32) or not 0 < width * height <= most_pixels:
            raise ValueError("not an Aseprite file of a usable size")
        self._size, self._pixel_bytes, self._budget = (width, height), depth // 8, most_pixels
        self._palette = np.zeros((256, 4), np.uint8)
        self._layers: list[_Layer] = []
        self._top: list[int] = []
        self._cels: dict[int, bytes] = {}
        self._tilesets: dict[int, bytes] = {}
        self._left_out: set[str] = set()
        around: list[_Layer] = []
        for kind, chunk in sorted(_chunks(data), key=lambda pair: pair[0] == _PALETTE):
            if kind == _LAYER:
                self._add_layer(chunk, around)
            elif kind == _CEL:
                self._cels[struct.unpack_from("<H", chunk)[0]] = chunk
            elif kind == _TILESET:
                self._tilesets[struct.unpack_from("<I", chunk)[0]] = chunk
            elif kind in (_OLD_PALETTE, _PALETTE) and depth == 8:
                for index, colour in _colours(kind, chunk):
                    self._palette[index] = colour

    def _add_layer(self, chunk: bytes, around: list[_Layer]) -> None:
        """`around` holds the last layer of each depth."""
        flags, kind, depth, blend, opacity, name_length = struct.unpack_from("<HHH4xHB3xH", chunk)
        del around[depth:]
        is_shown = flags & (_VISIBLE | _REFERENCE) == _VISIBLE and all(each.is_shown for each in around[-1:])
        opacity = opacity if self._flags & _HAS_OPACITY else 255
        tileset = struct.unpack_from("<I", chunk, 18 + name_length)[0] if kind == _OF_TILES else 0
        siblings = around[-1].inside if around and self._flags & _COMPOSES_GROUPS else self._top
        siblings.append(len(self._layers))
        around.append(_Layer(flags, is_shown, kind == _GROUP, bool(blend), opacity, tileset, []))
        self._layers.append(around[-1])

    def frame(self) -> Frame:
        canvas = Image.new("RGBA", self._size)
        self._draw(canvas, self._top)
        return Frame(canvas, sorted(self._left_out))

    def _draw(self, canvas: Image.Image, numbers: list[int]) -> None:
        def rank(at: int) -> tuple[bool, int, int]:
            cel = self._cels.get(numbers[at])
            z_index = struct.unpack_from("<h", cel, 9)[0] if cel else 0
            return not self._layers[numbers[at]].flags & _BACKGROUND, at + z_index, z_index

        for number in (numbers[at] for at in sorted(range(len(numbers)), key=rank)):
            layer, cel = self._layers[number], self._cels.get(number)
            if not layer.is_shown or not (cel or layer.inside):
                continue
            if layer.is_blended:
                self._left_out.add("blend modes")
            if cel:
                x, y, opacity = struct.unpack_from("<2xhhB", cel)
                _lay(canvas, self._cel(cel, layer), x, y, layer.opacity * opacity / 255**2)
            elif layer.opacity == 255:
                self._draw(canvas, layer.inside)
            else:
                self._spend(canvas.width * canvas.height)
                self._draw(group := Image.new("RGBA", self._size), layer.inside)
                _lay(canvas, np.array(group), 0, 0, layer.opacity / 255)

    def _cel(self, cel: bytes, layer: _Layer) -> Bytes:
        (kind,) = struct.unpack_from("<H", cel, 7)
        if kind == _TILEMAP:
            return self._tilemap(cel, self._tilesets[layer.tileset])
        if kind not in (_RAW, _COMPRESSED):
            self._left_out.add("cels of a kind that is not known")
            return np.zeros((0, 0, 4), np.uint8)
        across, down = struct.unpack_from("<HH", cel, 16)
        values = self._values(cel[20:], down, across, self._pixel_bytes, is_packed=kind == _COMPRESSED)
        return _as_rgba(values, self._palette, None if layer.flags & _BACKGROUND else self._clear)

    def _tilemap(self, cel: bytes, tileset: bytes) -> Bytes:
        flags, count, width, height, name_length = struct.unpack_from("<4xIIHH16xH", tileset)
        if not flags & _HOLDS_TILES:
            self._left_out.add("tiles from other files")
            return np.zeros((0, 0, 4), np.uint8)
        packed = tileset[38 + name_length + 8 * (flags & _LINKS_A_FILE) :]
        sheet = self._values(packed, count * height, width, self._pixel_bytes)
        tiles = _as_rgba(sheet, self._palette, self._clear).reshape(count, height, width, 4)
        across, down, bits, id_mask, *flip_masks = struct.unpack_from("<HHH4I", cel, 16)
        if bits not in (8, 16, 32):
            raise ValueError("tiles of no known size")
        cells = self._values(cel[48:], down, across, bits // 8).view(f"<u{bits // 8}")
        self._spend(across * width * down * height)
        used, places = np.unique(cells, return_inverse=True)
        looks = np.zeros((len(used), height, width, 4), np.uint8)
        for look, cell in zip(looks, used.tolist(), strict=True):
            if bool(flags & _ZERO_IS_EMPTY) <= cell & id_mask < count:
                look[:] = _flipped(tiles[cell & id_mask], *(bool(cell & mask) for mask in flip_masks))
        return looks[places.reshape(down, across)].swapaxes(1, 2).reshape(down * height, across * width, 4)

    def _values(self, data: bytes, down: int, across: int, depth: int, *, is_packed: bool = True) -> Bytes:
        self._spend(down * across)
        length = down * across * depth
        raw = zlib.decompressobj().decompress(data, length or 1) if is_packed else data
        return np.frombuffer(raw[:length], np.uint8).reshape(down, across, depth)

    def _spend(self, pixels: int) -> None:
        self._budget -= pixels
        if self._budget < 0:
            raise ValueError("too many pixels")


def _flipped(tile: Bytes, across: bool, down: bool, diagonally: bool) -> Bytes:
    if diagonally:
        # Of a tile that is no square, Aseprite shows the square that still fits.
        side, turned = min(tile.shape[:2]), np.zeros_like(tile)
        turned[:side, :side] = tile[:side, :side].swapaxes(0, 1)
        tile = turned
    return tile[:: -1 if down else 1, :: -1 if across else 1]


def _lay(canvas: Image.Image, pixels: Bytes, x: int, y: int, opacity: float) -> None:
    if pixels.size:
        pixels[..., 3] = pixels[..., 3] * opacity
        box = (x, y, x + pixels.shape[1], y + pixels.shape[0])
        canvas.paste(Image.alpha_composite(canvas.crop(box), Image.fromarray(pixels)), box)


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
