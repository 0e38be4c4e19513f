"""Decoding under the movement graph: where the player is stuck, the level is cut back and drawn again."""

import numpy as np

from generators.base.batches import Batch
from generators.neural.lstm.sampling import Sample, Sampler
from generators.neural.lstm.tokens import Tokens
from levelgraph.base.errors import RequestError
from levelgraph.play.verdicts import last_foothold

_PATIENCE = 200
"""How often in a row a level may be cut back without then getting further than ever."""


def decode(sampler: Sampler, rngs: list[np.random.Generator], length: int) -> Batch:
    """A completable, well-formed level from each random stream."""
    searches = [_Search(sampler.tokens, rng, length) for rng in rngs]
    unfinished = searches
    while unfinished := [search for search in unfinished if not search.review()]:
        sampler.extend([search.sample for search in unfinished])
    levels = (sampler.tokens.game.join(search.sample.slices) for search in searches)
    return Batch(levels, sum(search.attempts for search in searches))


def opening(tokens: Tokens, rng: np.random.Generator) -> str:
    """The first slice of one of the corpus's stretches."""
    return tokens.stretches[int(rng.integers(len(tokens.stretches)))][0]


class _Search:
    def __init__(self, tokens: Tokens, rng: np.random.Generator, length: int) -> None:
        self.sample = Sample([opening(tokens, rng)], rng)
        self.attempts = 1
        self._tokens = tokens
        self._length = length
        self._sound = 1
        """The slices that have passed a review."""
        self._furthest = 0
        self._setbacks = 0

    def review(self) -> bool:
        """Whether the level is finished. After each screen of new slices, it is checked and cut back."""
        slices, game = self.sample.slices, self._tokens.game
        del slices[self._length :]
        # A check takes time in proportion to the whole sample, so a long one is checked less often.
        if len(slices) < min(self._length, self._sound + max(self._tokens.breadth, self._sound // 32)):
            return False
        whole = len(slices) == self._length
        fault = self._first_malformed(whole)
        # A dungeon's exit and switches make sense only in the whole of it.
        if fault is None and (whole or game.dungeon is None):
            foothold = last_foothold(game.join(slices), game)
            fault = None if foothold is None else foothold + 1
        if fault is None:
            self._sound = len(slices)
            return whole
        self._cut_back(min(fault, len(slices) - 1))
        return False

    def _first_malformed(self, whole: bool) -> int | None:
        slices, tokens = self.sample.slices, self._tokens
        for index in range(self._sound, len(slices)):
            if not tokens.is_well_formed(slices[index - 1], slices[index]):
                return index
        return len(slices) - 1 if whole and not tokens.may_follow(slices[-1], tokens.squared("")) else None

    def _cut_back(self, fault: int) -> None:
        """Go back further each time that the same place stops the level."""
        self.attempts += 1
        self._setbacks = 0 if fault > self._furthest else self._setbacks + 1
        self._furthest = max(self._furthest, fault)
        if self._setbacks > _PATIENCE:
            raise RequestError(
                f"the model found no completable level of {self._length} slices: "
                f"it never got past slice {self._furthest}",
                fix="Try another diversity or length, train for more epochs, or pass --unchecked.",
            )
        back = int(self.sample.rng.integers(2 * self._setbacks + 1))
        del self.sample.slices[max(fault - back, 0) :]
        if not self.sample.slices:
            self.sample.slices.append(opening(self._tokens, self.sample.rng))
        self._sound = len(self.sample.slices)
