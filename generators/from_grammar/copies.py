"""How much of a corpus a level repeats, slice for slice."""

import logging
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import TypeVar

from levelgraph.model.game import Game
from levelgraph.model.level import Level

_log = logging.getLogger(__name__)
_Made = TypeVar("_Made")

_CODES = 0xD800
"""Below this, every number is a character. Two slices that share one can only make a copy seem longer."""
_BETWEEN_LEVELS = chr(0xE000)
_MOST_MEASURED = 100
_STARTS, _STARTS_ONCE_MET = 3, 12
_NOTICE = (
    "New levels may repeat %d slices in a row of the corpus, whose own levels share about %d: "
    "the grammar found none that repeat fewer. Learn from more levels."
)


@lru_cache(maxsize=1 << 14)
def code_of(tiles: str) -> str:
    """A checksum of a slice, as one character."""
    return chr(zlib.crc32(tiles.encode(errors="surrogatepass")) % _CODES)


def checksums(level: Level, game: Game) -> str:
    """One for each slice. Adornments are scattered by chance, so they make no slice new."""
    bare = {ord(adornment.tile): game.background for adornment in game.adornments}
    return checksums_of(tiles.translate(bare) for tiles in game.slices(level))


def checksums_of(slices: Iterable[str]) -> str:
    return "".join(map(code_of, slices))


def longest_copy(text: str, sources: Iterable[str]) -> int:
    known, longest = _BETWEEN_LEVELS.join(sources), 0
    for start in range(len(text)):
        while start + longest < len(text) and text[start : start + longest + 1] in known:
            longest += 1
    return longest


def usual_copy(texts: Sequence[str]) -> int | None:
    """The mean of the longest run that a level shares with the others, if there are others."""
    texts = list(dict.fromkeys(texts))
    if len(texts) == 1:
        return None
    chosen = range(0, len(texts), 1 + len(texts) // _MOST_MEASURED)
    return max(1, sum(longest_copy(texts[n], [*texts[:n], *texts[n + 1 :]]) for n in chosen) // len(chosen))


class Sources:
    """The checksums of a corpus's slices."""

    def __init__(self, texts: Sequence[str] = ()) -> None:
        self.text = _BETWEEN_LEVELS.join(filter(None, texts))
        self.peculiar = frozenset(code for code, count in _holders(texts).items() if count == 1)
        """The slices that only one level has."""


def borrowings(texts: Sequence[str]) -> int | None:
    """Summed over the levels, the different slices that each shares with just one of several others."""
    return 2 * list(_holders(texts).values()).count(2) if len(set(texts)) > 2 else None


def _holders(texts: Sequence[str]) -> Counter[str]:
    return Counter(code for text in set(texts) for code in set(text))


class CopyBound:
    """The longest copy that a batch allows. It starts at the corpus's habit, and rises only if it must."""

    def __init__(self, usual: int) -> None:
        self._usual = self._most = usual
        self._is_met = False

    def attempt(self, draw: Callable[[int], _Made | None]) -> _Made | None:
        """Draw a few times within the bound. A fresh start leaves a corner sooner than patience does."""
        starts = range(_STARTS_ONCE_MET if self._is_met else _STARTS)
        made = next(filter(None, (draw(self._most) for _ in starts)), None)
        self._is_met = made is not None
        return made

    def relax(self, draw: Callable[[int], _Made | None], possible: int) -> _Made | None:
        """Raise the bound until a draw keeps it, or up to a length that is known to be possible.

        The first step is a fifth. Beyond that the user is told.
        """
        made, before, tolerated = None, self._most, self._usual * 6 // 5
        while made is None and self._most < possible:
            step = tolerated if self._most < tolerated else max(self._most + 1, self._most * 4 // 3)
            self._most = min(possible, step)
            made = self.attempt(draw)
        if self._most > max(before, tolerated):
            _log.warning(_NOTICE, self._most, self._usual)
        return made
