"""What a grammar remembers of its inputs, to tell new levels from copies."""

import base64
import hashlib
import zlib
from collections import defaultdict, deque
from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from generators.from_grammar.copies import Sources, checksums
from levelgraph.base import limits
from levelgraph.base.documents import Field
from levelgraph.model.arrays import Bools, code_points
from levelgraph.model.game import Game
from levelgraph.model.level import Level

_COPIED = 0.85
"""With this share of another's outline, a level that is at least half as long is its copy."""
_MOST_SIBLINGS = 500
_MOST_IN_A_BYTE = 255
_TWO_BYTES = "utf-16-be"
_DAMAGED = "this is no fingerprint of such a level", "Delete `inputs`, or induce the grammar again."


class Fingerprint(NamedTuple):
    name: str
    digest: str
    platforms: Bools
    """Indexed [slice, lane]."""
    slices: str = ""
    """Their checksums."""


class Likeness(NamedTuple):
    name: str
    share: float
    """Of a level's outline, how much that input has at the best shift along its length."""
    is_copy: bool


def fingerprint(level: Level, game: Game) -> Fingerprint:
    """Adornments are scattered by chance, so they make no level new."""
    text = str(level)
    for adornment in game.adornments:
        text = text.replace(adornment.tile, game.background)
    digest = hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()[:16]
    codes = code_points(level.rows)[::-1]
    platforms = np.isin(codes if game.vertical else codes.T, list(map(ord, game.platform_tiles)))
    return Fingerprint(level.name, digest, platforms, checksums(level, game))


def _outline(platforms: Bools) -> Bools:
    """For each slice, where platforms begin and end, each way. The outer lanes are left out."""
    inner = platforms[:, 1:-1] if platforms.shape[1] > 4 else platforms
    here, ahead, beside = inner[:-1, :-1], inner[1:, :-1], inner[:-1, 1:]
    return np.hstack((here < ahead, here > ahead, here < beside, here > beside))


def _is_telling(edges: int, own: Fingerprint) -> bool:
    """A few edges are found in any level, so an outline must be of some size to be a copy."""
    return edges >= len(own.platforms[0])


class Siblings:
    """The levels of one batch, which have one size. Only the latest outlines are compared, unshifted."""

    def __init__(self) -> None:
        self._digests: set[str] = set()
        self._outlines: deque[int] = deque(maxlen=_MOST_SIBLINGS)

    def admit(self, own: Fingerprint) -> bool:
        """Add a level, unless it is a twin."""
        bits = int.from_bytes(np.packbits(_outline(own.platforms)).tobytes())
        edges = bits.bit_count()
        shared = max(((bits & other).bit_count() for other in self._outlines), default=0)
        if own.digest in self._digests or (_is_telling(edges, own) and shared >= _COPIED * edges):
            return False
        self._digests.add(own.digest)
        self._outlines.append(bits)
        return True


class Inputs:
    """The fingerprints of a corpus."""

    def __init__(self, prints: Iterable[Fingerprint]) -> None:
        self._prints = list(prints)
        self._names = {one.digest: one.name for one in reversed(self._prints)}
        self.sources = Sources([one.slices for one in self._prints])

    @cached_property
    def _groups(self) -> list[tuple[list[Fingerprint], Bools]]:
        """Inputs of about one length, with their outlines as [kind of edge, slice, input]."""
        alike, longest = defaultdict(list), max(len(one.platforms) for one in self._prints)
        for one in self._prints:
            alike[(longest // len(one.platforms)).bit_length() // 3].append(one)
        groups = []
        for prints in alike.values():
            outlines = [_outline(one.platforms) for one in prints]
            planes = np.zeros((outlines[0].shape[1], max(map(len, outlines)), len(prints)), np.bool_)
            for number, outline in enumerate(outlines):
                planes[:, : len(outline), number] = outline.T
            groups.append((prints, planes))
        return groups

    def nearest(self, own: Fingerprint) -> Likeness:
        if own.digest in self._names:
            return Likeness(self._names[own.digest], 1.0, True)
        length, edges = len(own.platforms), np.argwhere(_outline(own.platforms)).tolist()
        shares: list[tuple[float, Fingerprint]] = []
        for prints, planes in self._groups:
            reach, rows = planes.shape[1], list(planes.view(np.uint8))
            by_shift = np.zeros((length + reach, len(prints)), np.int32)
            # Bytes are added several times as fast as wider numbers.
            for first in range(0, len(edges), _MOST_IN_A_BYTE):
                counts = np.zeros(by_shift.shape, np.uint8)
                for index, kind in edges[first : first + _MOST_IN_A_BYTE]:
                    shifted = counts[length - index : length - index + reach]
                    shifted += rows[kind]
                by_shift += counts
            shares += zip((by_shift.max(axis=0) / max(1, len(edges))).tolist(), prints, strict=True)
        share, nearest = max(shares, key=lambda pair: pair[0])
        is_copy = _is_telling(len(edges), own) and any(
            shared >= _COPIED and 2 * length >= len(one.platforms) for shared, one in shares
        )
        return Likeness(nearest.name, share, is_copy)

    def entries(self) -> list[dict[str, Any]]:
        """The `inputs` section of a grammar file."""
        return [
            {
                "name": name,
                "length": len(platforms),
                "digest": digest,
                "platforms": base64.b64encode(zlib.compress(np.packbits(platforms.T).tobytes(), 9)).decode(),
            }
            | ({"slices": base64.b64encode(slices.encode(_TWO_BYTES)).decode()} if slices else {})
            for name, digest, platforms, slices in self._prints
        ]


def parse_inputs(root: Field, breadth: int) -> Inputs | None:
    prints, tiles = [], 0
    for entry in root.get("inputs", []).elements():
        entry.allow("name", "length", "digest", "platforms", "slices")
        size, packed = entry.get("length").whole(1) * breadth, entry.get("platforms")
        limits.CORPUS_TILES.require(tiles := tiles + size, root.file, entry.place)
        try:
            data = zlib.decompressobj().decompress(base64.b64decode(packed.of(str)), size // 8 + 2)
        except (ValueError, zlib.error):
            data = b""
        if len(data) != (size + 7) // 8:
            packed.fail(*_DAMAGED)
        platforms = np.unpackbits(np.frombuffer(data, np.uint8), count=size).reshape(breadth, -1).T > 0
        slices = _parse_checksums(entry.get("slices"), len(platforms)) if entry.has("slices") else ""
        prints.append(Fingerprint(entry.get("name").of(str), entry.get("digest").of(str), platforms, slices))
    return Inputs(prints) if prints else None


def _parse_checksums(packed: Field, length: int) -> str:
    try:
        slices = base64.b64decode(packed.of(str)).decode(_TWO_BYTES)
    except ValueError:
        slices = ""
    if len(slices) != length:
        packed.fail(*_DAMAGED)
    return slices
