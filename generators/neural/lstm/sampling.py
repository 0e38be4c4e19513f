"""Drawing the next slices of many levels at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from generators.neural.lstm.inference import Reader
from generators.neural.lstm.model import Diversity, Model
from generators.neural.lstm.tokens import NOTHING
from levelgraph.model.arrays import Bools, Ints

_Floats = NDArray[np.float64]

_LOW_DIVERSITY = 0.2
_RISE = 0.1
"""What "increasing" adds for each slice in a row that repeats the one before."""
_MOST_REPEATS = 100
_OVERRUN = 2
"""Plain sampling ends a slice that has grown to this many times its size."""
_END = 0


@dataclass(eq=False)
class Sample:
    """Slices so far, as the network wrote them, and the random stream for those to come."""

    slices: list[str]
    rng: np.random.Generator


class Sampler:
    """With `well_formed`, tokens that would break a slice or a rooted object have no chance."""

    def __init__(self, model: Model, diversity: Diversity, *, well_formed: bool) -> None:
        self.tokens = tokens = model.tokens
        self._reader = Reader(model.weights, tokens.lags)
        self._diversity = diversity
        self._well_formed = well_formed
        self._successors = cache(self._find_successors)
        # Reading the whole subsequence again for each character would take most of the time.
        window = model.settings.subsequence
        self._stride = max(1, window // 2 // tokens.per_slice) if tokens.by_character else 1
        self._context = max(window + 1 - self._stride * tokens.per_slice, -(-window // 2))
        self.lookback = -(-self._context // tokens.per_slice)
        """The slices that a context takes."""

    def extend(self, samples: Sequence[Sample]) -> None:
        """Add one slice or a few to each sample."""
        # Malformed slices may be short, so more are looked at than a context usually takes.
        recent = (sample.slices[-_OVERRUN * self.lookback :] for sample in samples)
        self._reader.start([self.tokens.encode(slices)[-self._context :] for slices in recent])
        draw = self._draw_characters if self.tokens.by_character else self._draw_columns
        for _ in range(self._stride):
            diversities = np.array([[self._diversity_after(sample.slices)] for sample in samples])
            for sample, tiles in zip(samples, draw(samples, diversities), strict=True):
                sample.slices.append(tiles)

    def fill(self, samples: Sequence[Sample], count: int) -> list[list[str]]:
        """The next `count` slices of each sample, all of the right size."""
        starts = [len(sample.slices) for sample in samples]
        for _ in range(0, count, self._stride):
            self.extend(samples)
        return [
            list(map(self.tokens.squared, sample.slices[start : start + count]))
            for sample, start in zip(samples, starts, strict=True)
        ]

    def _diversity_after(self, slices: list[str]) -> float:
        if not isinstance(self._diversity, str):
            return self._diversity
        repeats = takewhile(slices[-1].__eq__, reversed(slices[-_MOST_REPEATS:-1]))
        return _LOW_DIVERSITY + _RISE * len(list(repeats))

    def _find_successors(self, tiles: str) -> Bools:
        tokens = self.tokens
        return np.asarray(tokens.along[tokens.tile_ids(tiles), tokens.slice_tiles].all(axis=1))

    def _draw_columns(self, samples: Sequence[Sample], diversities: _Floats) -> list[str]:
        allowed = np.ones((1, 1), np.bool_)
        if self._well_formed:
            allowed = np.array([self._successors(sample.slices[-1]) for sample in samples])
        chances = np.array([sample.rng.random() for sample in samples])
        return [self.tokens.vocabulary[number] for number in self._choose(allowed, diversities, chances)]

    def _draw_characters(self, samples: Sequence[Sample], diversities: _Floats) -> list[str]:
        tokens = self.tokens
        longest = tokens.breadth * (1 if self._well_formed else _OVERRUN)
        chances = np.array([sample.rng.random(longest) for sample in samples])
        beside = np.array([tokens.tile_ids(tokens.squared(sample.slices[-1])) for sample in samples])
        drawn = np.full((len(samples), longest), NOTHING)
        ids, ended = np.full(len(samples), _END), np.zeros(len(samples), np.bool_)
        for lane in range(longest):
            allowed = np.ones((1, 1), np.bool_)
            if self._well_formed:
                allowed = tokens.across[ids] & tokens.along[beside[:, lane]]
                allowed[~allowed.any(axis=1, where=np.arange(allowed.shape[1]) != _END)] = True
                allowed[:, _END] = False
            ids = np.where(ended, NOTHING, self._choose(allowed, diversities, chances[:, lane]))
            self._reader.read(ids)
            drawn[:, lane] = ids
            ended |= ids == _END
            if ended.all():
                break
        else:
            self._reader.read(np.where(ended, NOTHING, _END))
        return [
            "".join(tokens.vocabulary[number] for number in row if number > _END) for row in drawn.tolist()
        ]

    def _choose(self, allowed: Bools, diversities: _Floats, chances: _Floats) -> Ints:
        """A token for each row, with a probability in proportion to p ** (1 / diversity).

        Where none is allowed all are, and the slice is refused later.
        """
        allowed = allowed | ~allowed.any(axis=1, keepdims=True)
        logits = np.where(allowed, self._reader.logits(), -np.inf)
        with np.errstate(over="ignore"):
            totals = np.exp((logits - logits.max(axis=1, keepdims=True)) / diversities).cumsum(axis=1)
        ids: Ints = (totals <= chances[:, None] * totals[:, -1:]).sum(axis=1)
        return ids
