import struct
import zlib

import numpy as np
import pytest

from levelgraph.drawing.art_aseprite import first_frame
from levelgraph.drawing.art_sprites import can_be_read

RED, GREEN, BLUE, WHITE, NONE = [255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255], [255] * 4, [0] * 4
X, Y, D = 1 << 31, 1 << 30, 1 << 29


def file_of(*chunks, flags=1, width=1, height=1):
    frame = b"".join(struct.pack("<IH", len(body) + 6, kind) + body for kind, body in chunks)
    header = struct.pack("<4xHHHHHI", 0xA5E0, 1, width, height, 32, flags).ljust(128, b"\0")
    return header + struct.pack("<I12x", len(frame) + 16) + frame


def layer(kind=0, depth=0, opacity=255, blend=0, flags=1):
    head = struct.pack("<HHH4xHB3xH", flags, kind, depth, blend, opacity, 2)
    return 0x2004, head + b"ab" + struct.pack("<I", 7) * (kind == 2)


def dot(number, colour, z_index=0):
    return 0x2005, struct.pack("<HhhBHh5xHH", number, 0, 0, 255, 0, z_index, 1, 1) + bytes(colour)


def tileset(flags):
    """Two tiles of 2 by 2 pixels: a white one, and one of four colours."""
    pixels = zlib.compress(bytes(WHITE * 4 + RED + GREEN + BLUE + WHITE))
    head = struct.pack("<IIIHH16xH", 7, flags, 2, 2, 2, 3) + b"set" + bytes(8 * (flags & 1))
    return 0x2023, head + (struct.pack("<I", len(pixels)) + pixels) * bool(flags & 2)


def tilemap(*cells):
    head = struct.pack("<HhhBH7xHHH4I10x", 0, 0, 0, 255, 3, len(cells), 1, 32, D - 1, X, Y, D)
    return 0x2005, head + zlib.compress(struct.pack(f"<{len(cells)}I", *cells))


def drawn(*chunks, **header):
    return np.asarray(first_frame(file_of(*chunks, **header), 1000).image).tolist()


@pytest.mark.parametrize(
    ("low", "high", "top"), [(0, 0, GREEN), (1, 0, GREEN), (2, 0, RED), (0, -1, GREEN), (0, -2, RED)]
)
def test_a_z_index_counts_layers_that_show_nothing_too(low, high, top):
    assert drawn(layer(), layer(flags=0), layer(), dot(0, RED, low), dot(2, GREEN, high)) == [[top]]


def test_the_background_stays_behind():
    assert drawn(layer(flags=9), layer(), dot(0, RED), dot(1, GREEN, -5)) == [[GREEN]]


def test_a_group_fades_as_one_picture_if_the_file_says_so():
    chunks = layer(1, opacity=51), layer(depth=1), layer(depth=1), dot(1, RED), dot(2, GREEN)
    assert drawn(*chunks, flags=3) == [[[0, 255, 0, 51]]]
    assert drawn(*chunks, flags=1) == [[GREEN]]
    assert drawn(layer(1, flags=0), *chunks[1:], flags=3) == [[NONE]]


def test_a_z_index_stays_within_a_group_that_is_one_picture():
    chunks = layer(1), layer(depth=1), layer(), dot(1, RED, 5), dot(2, GREEN)
    assert (drawn(*chunks, flags=3), drawn(*chunks, flags=1)) == ([[GREEN]], [[RED]])


@pytest.mark.parametrize(
    ("cell", "flags", "look"),
    [
        (1, 6, [[RED, GREEN], [BLUE, WHITE]]),
        (1 | X, 7, [[GREEN, RED], [WHITE, BLUE]]),
        (1 | Y, 6, [[BLUE, WHITE], [RED, GREEN]]),
        (1 | D | X, 6, [[BLUE, RED], [WHITE, GREEN]]),
        (0, 6, [[NONE] * 2] * 2),
        (0, 2, [[WHITE] * 2] * 2),
        (0xFFFFFFFF, 2, [[NONE] * 2] * 2),
    ],
)
def test_a_layer_of_tiles_is_drawn(cell, flags, look):
    rows = drawn(tileset(flags), layer(2), tilemap(1, cell), width=4, height=2)
    assert rows == [[RED, GREEN, *look[0]], [BLUE, WHITE, *look[1]]]


def test_what_is_not_drawn_is_named_once(tmp_path, caplog):
    path = tmp_path / "set.aseprite"
    path.write_bytes(file_of(tileset(5), layer(2), layer(blend=1), tilemap(1), dot(1, RED)))
    assert can_be_read(str(path))
    assert can_be_read(str(path))
    (notice,) = caplog.messages
    assert "set.aseprite: drawn without its blend modes and tiles from other files" in notice


def test_a_small_file_cannot_ask_for_a_huge_picture():
    with pytest.raises(ValueError, match="too many pixels"):
        drawn(tileset(6), layer(2), tilemap(*[1] * 300))
