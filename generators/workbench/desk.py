"""What every action has at hand: the inputs, the store and the generator."""

import contextlib
import logging
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from generators.from_places.generator import PlaceGenerator, map_in
from generators.from_places.painter.filling.composing import level_from
from generators.workbench.learner import Learner
from generators.workbench.store import Store, digest_of
from generators.workbench.things import Things
from generators.workbench.work import Work
from levelgraph.api.corpora import load_corpus
from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike
from levelgraph.drafting.draft import draft_game
from levelgraph.formats.game_finding import changed
from levelgraph.formats.levels import level_of
from levelgraph.model.corpus import Corpus
from levelgraph.model.level import Level
from levelgraph.play.places.of_levels import roles_of
from levelgraph.sources.finding import corpus_named, find_sources

_log = logging.getLogger(__name__)


class Done(NamedTuple):
    """What came of an action."""

    work: Work
    answer: Any = None
    files: Mapping[Path, str | bytes] = {}
    """They are written together with the work."""


class Desk:
    def __init__(
        self, sources: Sequence[PathLike], game: PathLike | None, output: Path, seed: int | None
    ) -> None:
        self.output, self.rng = output, np.random.default_rng(seed)
        self.given = _corpus_of(sources, game)
        self.names = _distinct([level.name for level in self.given])
        self.things = Things(list(map(map_in, self.given)))
        known_as = [name for one in sources for name in (os.fspath(one), os.path.realpath(one))]
        definition = {key: value for key, value in self.given.game.definition.items() if key != "maps"}
        self.store = Store(output, known_as, digest_of(ascii(definition)) if game else "")
        self._learner = Learner()
        self._corrected: tuple[Mapping[str, Any], Corpus] = {}, self.given

    def corpus(self, work: Work) -> Corpus:
        """The inputs under the corrected game. It is the same object while the corrections are the same."""
        corrections, corpus = self._corrected
        if corrections != work.corrected:
            game = changed(self.given.game, **work.corrected)
            levels = (level_of(one.map, game.roles) if one.map and game.roles else one for one in self.given)
            corpus = Corpus(tuple(levels), game)
            self._corrected = work.corrected, corpus
        return corpus

    def input(self, work: Work, name: str) -> Level:
        return self.corpus(work).levels[self.names.index(name)]

    def level(self, work: Work, stored: str) -> Level:
        return level_from(self.store.get(stored), roles_of(self.corpus(work).game))

    def put(self, level: Level) -> str:
        return self.store.put(map_in(level))

    def generator(self, work: Work) -> contextlib.AbstractContextManager[PlaceGenerator]:
        return self._learner.using(self.corpus(work), work.settings.boldness, work.weights)


def _corpus_of(sources: Sequence[PathLike], game: PathLike | None) -> Corpus:
    """A game that is neither named nor known by its tiles is drafted."""
    if game is not None or any(map(corpus_named, sources)):
        return load_corpus(*sources, game=game)
    if all(isinstance(one, Level) for one in find_sources(sources)):
        with contextlib.suppress(InputError):
            return load_corpus(*sources)
    draft = draft_game(*sources, name=Path(sources[0]).resolve().stem)
    _log.warning("The game is guessed from the maps. Check its roles before you generate.")
    for doubt in draft.doubts:
        _log.warning("Unsure: %s", doubt)
    return Corpus(draft.levels, draft.game)


def _distinct(names: Sequence[str]) -> list[str]:
    found: dict[str, None] = {}
    for name in names:
        found[free_name(name, found)] = None
    return list(found)


def free_name(name: str, taken: Mapping[str, object]) -> str:
    numbered = (f"{name}-{number}" for number in range(2, len(taken) + 2))
    return next(each for each in (name, *numbered) if each not in taken)
