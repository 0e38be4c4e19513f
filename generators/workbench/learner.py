"""The generator for the game, the boldness and the weights of the moment."""

import contextlib
import threading
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TypeVar

import numpy as np

from generators.from_places.generator import PlaceGenerator
from generators.from_places.model import PainterModel, Production, Prop, Region
from generators.workbench.store import digest_of
from generators.workbench.work import Weight
from levelgraph.base.errors import LevelgraphError
from levelgraph.model.corpus import Corpus
from levelgraph.model.places import EMPTY, SOLID

_Part = TypeVar("_Part", Prop, Region)


class Learner:
    """It learns again only when the game changes."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._learned: tuple[Corpus, PlaceGenerator] | None = None
        self._steered: tuple[object, PlaceGenerator] | None = None

    @contextlib.contextmanager
    def using(
        self, corpus: Corpus, boldness: float, weights: Mapping[str, Weight]
    ) -> Iterator[PlaceGenerator]:
        """One thread at a time has the generator."""
        with self._lock:
            if self._learned is None or self._learned[0] is not corpus:
                self._learned, self._steered = (corpus, PlaceGenerator().fit(corpus)), None
            if self._steered is None or self._steered[0] != (boldness, weights):
                grammar = replace(_weighted(self._learned[1].painter, weights), boldness=boldness)
                self._steered = (
                    (boldness, weights),
                    PlaceGenerator.of(grammar, corpus.game, self._learned[1].plans),
                )
            yield self._steered[1]


def rehearse(generator: PlaceGenerator, corpus: Corpus) -> None:
    """Do a little of each job, so that its kernels are compiled before a designer waits for them."""
    level = min(corpus, key=lambda level: level.width * level.height)
    x, y = level.width // 2, level.height // 2
    wanted = np.zeros((level.height, level.width), bool)
    wanted[max(0, y - 3) : y + 3, max(0, x - 3) : x + 3] = True
    for job in (
        lambda: generator.reroll(level, wanted, seed=0),
        lambda: generator.paint(
            level, {(x, y): SOLID, (x, y - 1): EMPTY, (x - 1, y): EMPTY, (x - 1, y - 1): SOLID}, seed=0
        ),
        lambda: generator.part_at(level, (x, y)),
    ):
        with contextlib.suppress(LevelgraphError):
            job()


def key_of(part: Production, grammar: PainterModel) -> str:
    """A name that lasts when the grammar is learned again, as a number does not.

    Props of the same kinds of objects share it, since a designer who bans one bat means all bats.
    """
    facts: object = part.name
    if isinstance(part, Region):
        facts = grammar.frames[part.frame].name, [int(at) for at in part.corner], part.cells.shape
    elif isinstance(part, Prop):
        tiles = [(int(x), int(y), grammar.parts[number].tile) for x, y, number in part.tiles]
        facts = sorted({each.thing.kind for each in part.members}) or tiles
    return digest_of(ascii(facts))


def _weighted(grammar: PainterModel, weights: Mapping[str, Weight]) -> PainterModel:
    def weighed(part: _Part) -> _Part:
        found = weights.get(key_of(part, grammar))
        return replace(part, weight=part.weight * found.factor) if found else part

    if not weights:
        return grammar
    regions, props = (
        tuple(weighed(one) for one in grammar.regions),
        tuple(weighed(one) for one in grammar.props),
    )
    return replace(grammar, regions=regions, props=props)
