"""What `--require` asks of a level: counts of the game's elements, and ranges of metrics."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from levelgraph.api.corpora import load_corpus
from levelgraph.api.inputs import CorpusLike, as_corpus
from levelgraph.base.errors import InputError, RequestError, suggest
from levelgraph.metrics.metric import Metric
from levelgraph.metrics.registry import SETS, find_metric
from levelgraph.metrics.style import Style
from levelgraph.model.batch import LevelBatch
from levelgraph.model.game import Game, Role
from levelgraph.model.level import Level

_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?"
_SIGN = "<=|>=|==|<|>|="
_CLAUSE = re.compile(rf"(?:({_NUMBER})\s*({_SIGN}))?\s*([^<>=]*?)\s*(?:({_SIGN})\s*({_NUMBER}))?")
_STEPS_IN_A_RANGE = 100
"""A metric that misses by this part of its range is as far off as a count that misses by one."""


@dataclass(frozen=True)
class Element:
    """Something to count: these tiles, or else the gaps in the floor."""

    tiles: frozenset[str]
    is_gap: bool = False

    def count(self, level: Level, game: Game) -> int:
        if self.is_gap:
            return sum(
                not is_floor for is_floor, _ in groupby(level.rows[-1], game.platform_tiles.__contains__)
            )
        return sum(row.count(tile) for row in level.rows for tile in self.tiles)


def elements_of(game: Game) -> dict[str, Element]:
    """Each tile's name, each kind and each role. A rooted kind, such as a pipe, counts by its first tile."""
    tiles: dict[str, set[str]] = {}
    for char, tile in game.tiles.items():
        is_part = Role.ROOTED in tile.roles and tile.kind in tiles
        for name in (tile.name, *sorted(tile.roles), *[tile.kind] * (not is_part)):
            tiles.setdefault(str(name), set()).add(char)
    gap = {"gap": Element(frozenset(), is_gap=True)} if game.movement and not game.vertical else {}
    named = {name: Element(frozenset(chars)) for name, chars in tiles.items() if game.background not in chars}
    return gap | named


@dataclass(frozen=True)
class Requirement:
    text: str
    subject: Element | Metric
    low: float
    high: float

    def shortfall(self, value: float) -> float:
        distance = max(self.low - value, value - self.high, 0)
        if isinstance(self.subject, Element):
            return distance
        least, most = self.subject.range
        return _STEPS_IN_A_RANGE * distance / (most - least)


class Requirements:
    """Clauses such as `pipe>=5`, `enemy=0` or `0.1<leniency<0.2`, all of which must hold."""

    def __init__(self, texts: str | Iterable[str], game: Game, corpus: CorpusLike | None = None) -> None:
        self._game = game
        self._style = (
            None if corpus is None else Style(load_corpus(*as_corpus(corpus), game=game), game.search.n)
        )
        merged: dict[Element | Metric, Requirement] = {}
        for new in (_parse(clause, game) for clause in clauses_of(texts)):
            if old := merged.get(new.subject):
                new = Requirement(
                    f"{old.text}, {new.text}", new.subject, max(old.low, new.low), min(old.high, new.high)
                )
            if new.low > new.high:
                raise RequestError(f"{new.text} can never hold", fix="Ask for a range with a value in it.")
            merged[new.subject] = new
        self._all = list(merged.values())

    def __iter__(self) -> Iterator[Requirement]:
        return iter(self._all)

    def shortfall(self, level: Level) -> float:
        """How far a level is from meeting them all: 0 if it does."""
        return sum(each.shortfall(value) for each, value in self._measured(level))

    def failure(self, nearest: Level) -> RequestError:
        """The error that names what the nearest level still lacks."""
        missed = (
            f"{each.text} (the nearest has {value:.4g})"
            for each, value in self._measured(nearest)
            if each.shortfall(value)
        )
        return RequestError(
            f"found no level with {' and '.join(missed)}", fix="Ask for less, or for another length."
        )

    def _measured(self, level: Level) -> Iterator[tuple[Requirement, float]]:
        batch = None
        for each in self._all:
            if isinstance(each.subject, Element):
                yield each, each.subject.count(level, self._game)
            else:
                batch = batch or LevelBatch.of([level], self._game)
                yield each, float(each.subject(batch, self._style)[0])


def clauses_of(texts: str | Iterable[str]) -> list[str]:
    return [
        part.strip() for text in ([texts] if isinstance(texts, str) else texts) for part in text.split(",")
    ]


def bounds_of(clause: str) -> tuple[str, float, float]:
    """What a clause is about, and the least and the most that it allows."""
    match = _CLAUSE.fullmatch(clause)
    if not match or not match[3] or not (match[2] or match[4]):
        fix = "Write it as 'pipe>=5', 'enemy=0' or '0.1<leniency<0.2', in quotes."
        raise InputError(f"{clause!r} is not a requirement", fix=fix)
    low, high = -math.inf, math.inf
    mirrored = (match[2] or "").translate(str.maketrans("<>", "><"))
    for sign, number in ((mirrored, match[1]), (match[4], match[5])):
        if sign and "<" not in sign:
            low = max(low, float(number) if "=" in sign else math.nextafter(float(number), math.inf))
        if sign and ">" not in sign:
            high = min(high, float(number) if "=" in sign else math.nextafter(float(number), -math.inf))
    return match[3], low, high


def _parse(clause: str, game: Game) -> Requirement:
    name, low, high = bounds_of(clause)
    requirement = Requirement(clause, _subject(name, game), low, high)
    if isinstance(requirement.subject, Element):
        whole_high = math.floor(high) if math.isfinite(high) else high
        return replace(requirement, low=math.ceil(min(max(low, 0), 2**53)), high=whole_high)
    return requirement


def _subject(name: str, game: Game) -> Element | Metric:
    elements = elements_of(game)
    metrics = [metric.name for metrics in SETS.values() for metric in metrics]
    if name in elements:
        return elements[name]
    if name in metrics or "." in name:
        return find_metric(name)
    cause = f"{name!r} is no element of the game {game.name}, and no metric"
    raise InputError(cause, fix=suggest(name, dict.fromkeys([*elements, *metrics])))
