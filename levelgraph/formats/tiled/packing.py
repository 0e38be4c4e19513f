"""The global ids in a tile layer, however they are packed."""

import base64
import gzip
import re
import sys
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from levelgraph.base.documents import Field
from levelgraph.formats.tiled.vocabulary import SAVE_AGAIN

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

Gids = NDArray[np.uint32]


def unpacked(data: Field, layer: Field, width: int, height: int) -> Gids:
    """The rows of a layer or of one of its chunks."""
    if not isinstance(data.value, str):
        are_numbers = isinstance(data.value, list) and set(map(type, data.value)) <= {int, float}
        ids = np.array(data.value if are_numbers else [-1], float)
        ids[ids != np.floor(ids)] = -1
    elif layer.get("encoding", "base64").one_of(("csv", "base64")) == "base64":
        ids = _decoded(data, layer, width * height)
    elif re.search(r"[^0-9, \t\n]", data.value):
        ids = np.array([-1])
    else:
        text = data.value.replace(",", " ").strip()
        ids = np.fromstring(text, np.int64, sep=" ") if text else np.array([])
    if ids.size and not 0 <= ids.min() <= ids.max() < 1 << 32:
        data.fail("this is not a list of tile ids", SAVE_AGAIN)
    if ids.size != width * height:
        data.fail(f"the data does not hold {width} by {height} tiles", SAVE_AGAIN)
    return ids.astype(np.uint32).reshape(height, width)


def _decoded(data: Field, layer: Field, count: int) -> NDArray[Any]:
    compression = layer.get("compression", "").one_of(("", "zlib", "gzip", "zstd"))
    most = 4 * (count + 1)  # One id too many shows the fault, however much would follow.
    try:
        raw = base64.b64decode(data.value)
        if compression == "zstd":
            raw = zstd.ZstdDecompressor().decompress(raw, most)
        elif compression:
            raw = zlib.decompressobj(zlib.MAX_WBITS | 32).decompress(raw, most)
    except (ValueError, zlib.error, zstd.ZstdError):
        data.fail(f"this is not {compression or 'base64'} data", SAVE_AGAIN)
    return np.frombuffer(raw, "<u4", len(raw) // 4)


def packed(gids: Gids, layer: Mapping[str, Any]) -> str | list[int]:
    """The `data` for these rows, packed as the layer was: a game's loader may know no other way."""
    if layer.get("encoding") != "base64":
        numbers: list[int] = gids.ravel().tolist()
        return numbers
    raw = gids.astype("<u4").tobytes()
    if layer.get("compression") == "zstd":
        raw = zstd.compress(raw)
    elif layer.get("compression"):
        raw = gzip.compress(raw, 6, mtime=0) if layer["compression"] == "gzip" else zlib.compress(raw)
    return base64.b64encode(raw).decode()
