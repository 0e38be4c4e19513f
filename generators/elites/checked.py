"""A user's emitter, with everything that it returns checked before the loop relies on it."""

import logging
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NoReturn

import numpy as np

from generators.elites.emitter import USABLE, Emitter, Genomes, Population
from levelgraph.base.errors import InputError
from levelgraph.model.arrays import Floats
from levelgraph.model.batch import LevelBatch
from levelgraph.model.game import Game
from levelgraph.model.level import Level

_log = logging.getLogger(__name__)


class CheckedEmitter(Emitter):
    def __init__(self, emitter: Emitter, game: Game) -> None:
        self._emitter, self._game, self._name = emitter, game, type(emitter).__name__
        for name in ("first_count", "per_iteration", "batch_size"):
            value = getattr(emitter, name)
            if not isinstance(value, int | np.integer) or value < 1:
                raise InputError(f"{self._name}.{name} is {value!r}", fix="Give a whole number above 0.")
            setattr(self, name, int(value))
        self.listens = emitter.listens or self._overrides("tell")
        self.identity, self.agents = emitter.identity, tuple(emitter.agents)
        self._first: Genomes | None = None
        """The archive holds genomes in the shape and dtype of these."""

    def _overrides(self, method: str) -> bool:
        return getattr(type(self._emitter), method) is not getattr(Emitter, method)

    def _refuse(self, method: str, gave: str, fix: str) -> NoReturn:
        raise InputError(f"{self._name}.{method} gave {gave}", fix=fix) from None

    def _genomes(self, method: str, value: object, count: int | None) -> Genomes:
        try:
            genomes = np.asarray(value)
        except ValueError:
            self._refuse(method, "genomes of several shapes", "Hold them in a 1-D array of objects.")
        if not genomes.ndim:
            self._refuse(method, _kind_of(value), "Return an array of genomes.")
        if count is not None and len(genomes) != count:
            self._refuse(method, f"{len(genomes)} genomes when asked for {count}", "Return `count` of them.")
        if self._first is None:
            self._first = genomes[:0]
        shape, dtype = self._first.shape[1:], self._first.dtype
        if genomes.shape[1:] != shape:
            gave = f"genomes of the shape {genomes.shape[1:]}, and the first had {shape}"
            self._refuse(method, gave, "Keep to one shape, or hold them in a 1-D array of objects.")
        if genomes.dtype != dtype and not _fits(genomes, dtype):
            gave = f"{genomes.dtype} values that the first genomes' {dtype} cannot hold"
            self._refuse(method, gave, "Give all genomes one dtype.")
        return genomes.astype(dtype)

    def initial(self, count: int, rng: np.random.Generator) -> Genomes:
        return self._genomes("initial", self._emitter.initial(count, rng), count)

    def vary(self, elites: Population, count: int, rng: np.random.Generator) -> Genomes:
        elites = replace(elites, genomes=elites.genomes.copy())  # The loop uses its own again.
        return self._genomes("vary", self._emitter.vary(elites, count, rng), count)

    def decode(self, genomes: Genomes) -> LevelBatch:
        given: object = self._emitter.decode(genomes)
        if isinstance(given, Level | str) or not isinstance(given, LevelBatch | Iterable):
            self._refuse("decode", _kind_of(given), "Return a list of levels, or a LevelBatch.")
        levels = given if isinstance(given, LevelBatch) else list(map(self._level, given))
        if len(levels) != len(genomes):
            self._refuse("decode", f"{len(levels)} levels for {len(genomes)} genomes", "Return one for each.")
        if isinstance(levels, LevelBatch):
            if list(levels.game.tiles) != list(self._game.tiles):
                gave = f"a batch whose game, {levels.game.name}, has other tiles than the corpus's"
                self._refuse("decode", gave, "Use the corpus's game, or return a list of levels.")
            return levels
        if len(breadths := set(map(self._game.breadth_of, levels))) > 1:
            gave = f"levels from {min(breadths)} to {max(breadths)} tiles across"
            self._refuse("decode", gave, "Give all one breadth.")
        return LevelBatch.of(levels, self._game)

    def _level(self, given: Any) -> Level:
        try:
            self._game.validate(level := given if isinstance(given, Level) else Level(given))
        except (InputError, TypeError) as error:
            cause = error.cause if isinstance(error, InputError) else error
            self._refuse("decode", f"a bad level: {cause}", f"Use rows of {' '.join(self._game.tiles)}.")
        return level

    def score(self, levels: LevelBatch) -> Floats:
        given = self._emitter.score(levels)
        shape = (len(levels), len(self.agents)) if self.agents else (len(levels),)
        try:
            scores = np.asarray(given, np.float64)
        except (ValueError, TypeError):
            self._refuse("score", _kind_of(given), "Return an array of numbers.")
        if scores.shape != shape:
            self._refuse("score", f"the shape {scores.shape}, not {shape}", "Return a number for each level.")
        if (wrong := scores[~np.isfinite(scores) | (scores > USABLE)]).size:
            fix = "Return finite numbers up to 1, and rank usable levels with `fitness`."
            self._refuse("score", str(wrong[0]), fix)
        return scores

    def tell(self, children: Population) -> None:
        self._emitter.tell(children)

    def to_json(self, genomes: Genomes) -> Any:
        return self._emitter.to_json(genomes)

    def from_json(self, value: Any) -> Genomes:
        return self._genomes("from_json", self._emitter.from_json(value), None)

    def memory(self) -> Any:
        return self._emitter.memory()

    def recall(self, memory: Any) -> None:
        if self._overrides("tell") and not (self._overrides("memory") and self._overrides("recall")):
            _log.warning("%s lacks `memory` or `recall`, so what `tell` learned is not restored.", self._name)
        self._emitter.recall(memory)


def _kind_of(value: object) -> str:
    return "None" if value is None else f"a value of the type {type(value).__name__}"


def _fits(genomes: Genomes, dtype: np.dtype[Any]) -> bool:
    try:
        return np.array_equal(genomes.astype(dtype), genomes)
    except (ValueError, TypeError):
        return False
