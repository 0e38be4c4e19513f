"""The ids in a Tiled tile layer, however they are packed."""

import base64
import struct
import zlib
from collections.abc import Iterator

from levelgraph.documents import Field
from levelgraph.formats.editors.maps import Map


def layer_ids(layer: Field, found: Map) -> Iterator[tuple[int, int, int]]:
    """(x, y, global id) of each cell that is not empty."""
    is_chunked = layer.has("chunks")
    for chunk in layer.get("chunks").elements() if is_chunked else [layer]:
        width, height = chunk.get("width").whole(0), chunk.get("height").whole(0)
        found.reserve(width * height, chunk)
        left, top = (chunk.get(key).whole() if is_chunked else 0 for key in "xy")
        data = chunk.get("data")
        ids = _unpacked(data, layer, width * height) if isinstance(data.value, str) else data.value
        if not isinstance(ids, list | tuple) or not all(type(gid) is int and gid >= 0 for gid in ids):
            data.fail("this is not a list of tile ids", "Save the map again in Tiled.")
        if len(ids) != width * height:
            data.fail(f"the data does not hold {width} by {height} tiles", "Save the map again in Tiled.")
        yield from ((left + at % width, top + at // width, gid) for at, gid in enumerate(ids) if gid)


def _unpacked(data: Field, layer: Field, count: int) -> tuple[int, ...]:
    import zstandard

    compression = layer.get("compression", "").one_of(("", "zlib", "gzip", "zstd"))
    most = 4 * (count + 1)  # One id too many shows the fault, however much would follow.
    try:
        packed = base64.b64decode(data.value)
        if compression == "zstd":
            packed = zstandard.ZstdDecompressor().stream_reader(packed).read(most)
        elif compression:
            packed = zlib.decompressobj(zlib.MAX_WBITS | 32).decompress(packed, most)
    except (ValueError, zlib.error, zstandard.ZstdError):
        data.fail(f"this is not {compression or 'base64'} data", "Save the map again in Tiled.")
    return struct.unpack_from(f"<{len(packed) // 4}I", packed)
