"""Holding a level, while it is derived, to its corpus's pace and to a bound on copying."""

from collections import Counter
from collections.abc import Mapping

from generators.from_grammar.copies import Sources
from generators.from_grammar.habits import BORROWED, BUSY
from generators.from_grammar.setting import Setting
from generators.from_grammar.terminals import screen_length

_MOST_BEHIND = 0.75
"""In screens."""
_OBJECTIONS = 4
"""How often the scene at one place is sent back. What comes then is let through, so pace stops no level."""


class Pace:
    """The finished slices of a level, and what its scenes add up to.

    A scene runs from one stretch that no object reaches into to the next. It may not add to a count that is
    ahead of the corpus's rate, nor be empty where the busy slices are far behind theirs. A kind of tile
    comes many at a time, so it may be a screen ahead.
    """

    def __init__(self, setting: Setting, sources: Sources) -> None:
        self._longest_copy, self._rates, self._sources = setting.longest_copy, setting.pace, sources
        self._screen = screen_length(setting.breadth)
        self._codes: list[str] = []
        self._busy: list[bool] = []
        self._firsts: dict[str, int] = {}
        self._totals: dict[int, dict[str, int]] = {0: {}}
        """What lies before each slice at which a scene starts."""
        self._objections: Counter[int] = Counter()

    def cut_to(self, end: int) -> None:
        """Forget the slices from `end` on."""
        for index, code in enumerate(self._codes[end:], end):
            if self._firsts.get(code) == index:
                del self._firsts[code]
        del self._codes[end:], self._busy[end:]

    def add(self, code: str, is_busy: bool) -> bool:
        """Take the next slice, as its checksum. False if it ends too long a copy."""
        codes, most = self._codes, self._longest_copy
        self._firsts.setdefault(code, len(codes))
        self._busy.append(is_busy)
        codes.append(code)
        return most is None or len(codes) <= most or "".join(codes[-most - 1 :]) not in self._sources.text

    def first_copy(self, text: str) -> int | None:
        """The first slice, of a whole level's checksums, that ends too long a copy."""
        most = self._longest_copy or len(text)
        ends = range(most, len(text))
        return next((end for end in ends if text[end - most : end + 1] in self._sources.text), None)

    def refuses(self, start: int, kind: str) -> bool:
        """Whether the scene from slice `start` on is to be redone for holding a tile of this kind."""
        return self._objects(
            start, self._is_ahead(start, kind, self._screen) or self._is_ahead(start, BUSY, 0)
        )

    def closes(self, start: int, tiles: Mapping[str, int]) -> bool:
        """End the scene from slice `start` on, which has these tiles. False if it is to be redone."""
        end, before, busy = len(self._codes), self._totals[start], sum(self._busy[start:])
        borrowed = sum(
            self._firsts[code] >= start for code in self._sources.peculiar.intersection(self._codes[start:])
        )
        scene = {**tiles, BUSY: busy, BORROWED: borrowed}
        self._totals[end] = before | {key: before.get(key, 0) + count for key, count in scene.items()}
        if busy:
            return not self._objects(start, bool(borrowed) and self._is_ahead(start, BORROWED, 0))
        due = (self._rates or {}).get(BUSY, 0) * (end - self._screen * _MOST_BEHIND)
        return not self._objects(start, before.get(BUSY, 0) < due)

    def _is_ahead(self, start: int, key: str, allowance: int) -> bool:
        rate = self._rates.get(key) if self._rates else None
        return rate is not None and self._totals[start].get(key, 0) > rate * (start + allowance)

    def _objects(self, start: int, has_cause: bool) -> bool:
        """An opening is as calm as it is."""
        if not (has_cause and start) or self._objections[start] == _OBJECTIONS:
            return False
        self._objections[start] += 1
        return True
