"""The one MAP-Elites loop."""

import itertools
import json
import logging
import time
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from typing import Any, cast

import numpy as np

from generators.elites.archive import Archive, cells_of
from generators.elites.axes import Axis
from generators.elites.emitter import USABLE, Emitter, Genomes, Population
from generators.elites.result import Elite, Elites
from levelgraph.metrics.metric import Metric
from levelgraph.metrics.style import Style
from levelgraph.model.arrays import Floats, Ints
from levelgraph.model.batch import LevelBatch
from levelgraph.model.corpus import of_game

_log = logging.getLogger(__name__)

# Playing that takes less than this is over before a second thread has woken.
_WORTH_SHARING_SECONDS = 0.002


class MapElites:
    """An archive, and the steps that fill it. Each step evaluates one batch.

    A step's chance depends only on the seed and on the evaluations before it, so a search can be
    taken up again after any step.
    """

    def __init__(
        self, emitter: Emitter, axes: Mapping[Axis, Metric], style: Style, fitness: Metric | None, seed: int
    ) -> None:
        self.emitter = emitter
        self.axes = axes
        self.style = style
        self.fitness = fitness
        self.seed = seed
        self.evaluations = self.played = 0
        self.found_at: list[int] = []
        self._archive = Archive(axes, emitter.initial(1, np.random.default_rng(0)))
        self._finishers = np.zeros((len(self._archive.ranks), len(emitter.agents)), np.bool_)
        self._seconds_a_level = 0.0

    @property
    def iterations(self) -> int:
        return self._iteration_of(self.evaluations - 1)

    def _iteration_of(self, evaluation: int) -> int:
        return max((evaluation - self.emitter.first_count) // self.emitter.per_iteration + 1, 0)

    def step(self, iterations_left: int, pool: Executor, workers: int) -> None:
        emitter, rng = self.emitter, np.random.default_rng([self.seed, self.evaluations])
        if self.evaluations:
            count = min(emitter.batch_size, iterations_left * emitter.per_iteration)
            genomes = emitter.vary(self._archive.elites, count, rng)
        else:
            genomes = emitter.initial(emitter.first_count, rng)
        levels = self._decode(genomes)
        behaviours = np.stack([metric(levels, self.style) for metric in self.axes.values()], axis=1)
        cells = cells_of(self.axes, behaviours)

        # Without a fitness function nothing beats a usable elite, so its rivals need no player.
        plays_all = emitter.listens or bool(emitter.agents) or self.fitness is not None
        rivals = np.flatnonzero((self._archive.ranks[cells] < USABLE) | plays_all)
        levels = levels if plays_all else levels.take(rivals)
        scores = self._play(levels, pool, workers)
        if emitter.agents:
            np.logical_or.at(self._finishers, cells, scores >= USABLE)
            scores = scores.max(axis=1)
        fitnesses = self._fitnesses(levels, scores)
        ranks = self._rank(scores, fitnesses)
        if at := list(self._winners(rivals, cells[rivals], ranks)):
            won = rivals[at]
            winners = Population(genomes[won], behaviours[won], scores[at])
            self._archive.put(cells[won], winners, ranks[at], fitnesses[at])
        if emitter.listens:
            emitter.tell(Population(genomes, behaviours, scores))
        self.evaluations += len(genomes)
        self.played += len(rivals)

    def _decode(self, genomes: Genomes) -> LevelBatch:
        """Only a user's emitter gives lists, and `CheckedEmitter` makes batches of them."""
        return cast(LevelBatch, self.emitter.decode(genomes))

    def _winners(self, children: Ints, cells: Ints, ranks: Floats) -> Iterable[int]:
        """The first best child of each bin that it betters. Notes when each bin became usable."""
        winners: dict[int, int] = {}
        for at in np.flatnonzero(ranks > self._archive.ranks[cells]).tolist():
            cell = int(cells[at])
            best = ranks[winners[cell]] if cell in winners else self._archive.ranks[cell]
            if ranks[at] > best:
                winners[cell] = at
                if ranks[at] >= USABLE > best:
                    self.found_at.append(self._iteration_of(self.evaluations + int(children[at])))
        return winners.values()

    def _play(self, levels: LevelBatch, pool: Executor, workers: int) -> Floats:
        """Score levels, on several threads if that pays. The scores are the same either way."""
        if not len(levels):
            return np.empty(0)
        shares = (
            min(workers, len(levels)) if self._seconds_a_level * len(levels) > _WORTH_SHARING_SECONDS else 1
        )
        mine, *others = (
            map(levels.take, np.array_split(np.arange(len(levels)), shares)) if shares > 1 else [levels]
        )
        futures = [pool.submit(self.emitter.score, share) for share in others]
        start = time.thread_time()
        scores = self.emitter.score(mine)
        self._seconds_a_level = (time.thread_time() - start) / len(mine)
        return np.concatenate([scores, *(future.result() for future in futures)])

    def _fitnesses(self, levels: LevelBatch, scores: Floats) -> Floats:
        if self.fitness is None:
            return np.maximum(scores, 0)
        fitnesses, usable = np.zeros(len(levels)), np.flatnonzero(scores >= USABLE)
        if len(usable):
            fitnesses[usable] = self.fitness(levels.take(usable), self.style)
        return fitnesses

    def _rank(self, scores: Floats, fitnesses: Floats) -> Floats:
        """One number that orders levels by score, and usable ones by fitness."""
        if self.fitness is None:
            return scores
        # Any finite number's arcsinh lies within ±711, and keeps its relative precision.
        return np.where(scores >= USABLE, 1000 + np.arcsinh(fitnesses), scores)

    def result(self, algorithm: str, seconds: float, request: str | None) -> Elites:
        """The map as it stands. With the `request` that started it, it can be resumed."""
        cells, elites = self._archive.cells, self._archive.elites
        genomes, bins = elites.genomes, np.transpose(np.unravel_index(cells, self._archive.shape))
        columns = bins, elites.behaviours, elites.scores, self._archive.fitnesses[cells]
        agents = [tuple(itertools.compress(self.emitter.agents, row)) for row in self._finishers[cells]]
        levels = [of_game(level, self.style.source.game) for level in self._decode(genomes).levels()]
        rows = zip(levels, *(column.tolist() for column in columns), agents, strict=True)
        return Elites(
            game=self.style.source.game,
            algorithm=algorithm,
            seed=self.seed,
            axes=tuple(self.axes),
            elites=tuple(Elite(level, tuple(at), tuple(values), *rest) for level, at, values, *rest in rows),
            iterations=self.iterations,
            evaluations=self.evaluations,
            played=self.played,
            found_at=tuple(self.found_at),
            search_seconds=seconds,
            unfinished=self._state(genomes, request) if request else None,
        )

    def _state(self, genomes: Genomes, request: str) -> dict[str, Any]:
        """What resuming needs. An emitter that cannot give it must not cost the user the elites."""
        try:
            state = {"genomes": self.emitter.to_json(genomes), "memory": self.emitter.memory()}
            json.dumps(state)
        except TypeError as error:
            _log.warning("This search cannot be resumed: its emitter gave no JSON (%s).", error)
            state = {}
        return {"request": request, **state}

    def restore(self, saved: Elites, state: Mapping[str, Any]) -> None:
        """Take up an unfinished search. Raises `ValueError`, `LookupError` or `TypeError` if damaged."""
        genomes = self.emitter.from_json(state["genomes"])
        if self._decode(genomes).levels() != [elite.level for elite in saved.elites]:
            raise ValueError("its genomes do not give its levels")
        self.emitter.recall(state["memory"])
        behaviours = np.array([elite.behaviours for elite in saved.elites])
        scores, fitnesses = np.array([(elite.score, elite.fitness) for elite in saved.elites]).T
        cells, ranks = cells_of(self.axes, behaviours), self._rank(scores, fitnesses)
        self._archive.put(cells, Population(genomes, behaviours, scores), ranks, fitnesses)
        self._finishers[cells] = [
            [name in one.agents for name in self.emitter.agents] for one in saved.elites
        ]
        self.evaluations, self.played, self.found_at = saved.evaluations, saved.played, list(saved.found_at)
