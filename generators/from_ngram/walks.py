"""Weighted walks of an exact length between given priors, redone until they can be completed."""

import numpy as np
from numpy.typing import NDArray

from generators.from_ngram import kernels
from levelgraph.base.errors import RequestError
from levelgraph.graphs.priors.graph import Priors
from levelgraph.graphs.priors.kernels import Ids, PriorArrays, find_prior
from levelgraph.model.game import Game
from levelgraph.model.level import Level
from levelgraph.play.verdicts import last_foothold, pad_segment

_PATIENCE = 60
"""How many draws in a row may get no further before a level is begun afresh."""
_FRESH_STARTS = 30


def arrival_chances(graph: PriorArrays, end: int, steps: int) -> NDArray[np.float64]:
    """The table that `kernels.steer` needs for walks of up to `steps` that end on a prior."""
    rows = [np.zeros(len(graph.slices))]
    rows[0][end] = 1
    totals = np.diff(graph.counts_before[graph.first])
    for _ in range(steps):
        row = np.add.reduceat(graph.count * rows[-1][graph.target], graph.first[:-1]) / totals
        row /= row.max()
        # Far from the end it no longer matters how far, so long levels need no long table.
        if np.allclose(row, rows[-1], rtol=1e-6, atol=0):
            break
        rows.append(row)
    return np.array(rows)


class Walker:
    """Draws walks of `length` slices on a pruned graph. `start` and `end` are priors, or None for any."""

    def __init__(self, priors: Priors, length: int, start: int | None, end: int | None) -> None:
        self._priors, self._length, self._order = priors, length, priors.n - 1
        if length < self._order and (start is not None or end is not None):
            cause = f"a level of length {length} cannot hold a prior of {self._order} slices"
            raise RequestError(cause, fix=f"Ask for a length of at least {self._order}.")
        self._pinned = start is not None or end is not None
        weights = priors.arrays.prior_count.astype(float)
        if start is not None:
            weights *= np.arange(len(priors)) == start
        self._chances = None
        if end is not None:
            self._chances = arrival_chances(priors.arrays, end, length - self._order)
            if not weights @ self._chances[-1]:
                further = arrival_chances(priors.arrays, end, length + len(priors))
                lengths = np.flatnonzero(further @ weights) + self._order
                nearest = lengths[np.abs(lengths - length).argmin()]
                cause = f"no walk of length {length} leads from the start to the end"
                raise RequestError(cause, fix=f"The nearest length that does is {nearest}.")
            weights *= self._chances[-1]
        self._openings = weights / weights.sum()

    def draw(self, rng: np.random.Generator, kept: Ids | None = None) -> Ids:
        """A walk that begins with `kept`, which is the beginning of an earlier one."""
        graph, order = self._priors.arrays, self._order
        if kept is None or len(kept) < order:
            kept = graph.slices[rng.choice(len(self._openings), p=self._openings)]
        walk = np.resize(kept, max(self._length, order))
        prior = find_prior(graph, kept, len(kept) - order)
        if self._chances is None:
            kernels.extend(graph, prior, walk, len(kept), rng)
        else:
            kernels.steer(graph, self._chances, prior, walk, len(kept), rng)
        return walk[: self._length]

    def draw_completable(self, game: Game, rng: np.random.Generator) -> tuple[Ids, int]:
        """A completable walk and the number of draws. Each keeps what lies before the player is stuck."""
        draws = 0
        for _ in range(_FRESH_STARTS):
            kept, furthest, setbacks = None, -1, 0
            while setbacks < _PATIENCE:
                walk = self.draw(rng, kept)
                draws += 1
                stuck = self._stuck(game.join(self._priors.decode(walk)), game)
                if stuck is None:
                    return walk, draws
                setbacks = 0 if stuck > furthest else setbacks + 1
                if stuck >= furthest:
                    best, furthest = walk, stuck
                # The trap may be set before the place where it shuts, so go back further each time.
                kept = best[: max(0, furthest + 1 - int(rng.integers(self._order + 1 + setbacks)))]
        raise RequestError(
            f"found no completable level of length {self._length} in {draws} draws",
            fix="Pass --unchecked, ask for shorter levels, or learn from more completable levels.",
        )

    def _stuck(self, level: Level, game: Game) -> int | None:
        """A dungeon must be won as a segment, and as it stands unless given ends may block its corners."""
        if game.dungeon:
            stuck = last_foothold(pad_segment(level, game), game)
            if stuck is not None:
                return min(max(stuck - game.dungeon.padding, 0), self._length - 1)
            if self._pinned:
                return None
        return last_foothold(level, game, strict=not self._pinned)
