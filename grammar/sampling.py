"""Random derivations of an exact size, which a guide can have redone in part."""

from array import array
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import accumulate
from typing import Protocol

import numpy as np

from grammar.model import Derivation, Grammar, Step
from grammar.rewriting import Rewriting
from grammar.sizes import SizeTable

_KEPT_ODDS = 4096


class RedoError(Exception):
    """A guide refuses a node, and lays the blame on an earlier one: the first after `kept` others."""

    def __init__(self, kept: int) -> None:
        self.kept = kept


class Guide(Protocol):
    """Follows a derivation from left to right, and objects to what makes no sense."""

    def add(self, rewriting: Rewriting, node: int) -> bool:
        """Take the next terminal node, or refuse it. It may also raise `RedoError`."""

    def rewind(self, count: int) -> None:
        """Forget all but the first `count` nodes."""

    def fault(self) -> int | None:
        """Judge the whole graph. If it will not do, return the size that was derived where it goes wrong."""


class Sampler:
    """Draws from a grammar's own distribution, given the size of the result."""

    def __init__(self, grammar: Grammar, sizes: SizeTable) -> None:
        self.grammar = grammar
        self.sizes = sizes
        self._odds: dict[tuple[str | int, ...], list[float]] = {}
        self._steps = list(map(Step, range(len(grammar.productions))))
        self._sized = [
            tuple(production.graph.labels[place] for place in places)
            for production, places in zip(grammar.productions, sizes.places, strict=True)
        ]
        self._chances = cache(lambda symbol: np.trim_zeros(sizes.chances(symbol), "b"))
        self._share_odds = lru_cache(maxsize=_KEPT_ODDS)(self._odds_of_shares)

    def sample(
        self,
        size: int,
        guide: Guide,
        rng: np.random.Generator,
        *,
        symbol: str | None = None,
        patience: int = 100,
    ) -> Derivation | None:
        """A derivation, from `symbol` or the start, that the guide accepts. The size must be possible.

        None after about `patience` rewritings, redone ones included, for each unit of size.
        """
        rewriting = Rewriting(self.grammar, symbol)
        wanted = [size]
        steps: list[Step] = []
        # Before each step, the size that was derived and the terminal nodes that were finished.
        derived, finished = [0], [0]
        setbacks: Counter[int] = Counter()
        for _ in range(patience * (size + patience)):
            node, placed = rewriting.current, len(rewriting.finished)
            fault: int | None = None
            culprit: int | None = None
            if node is None:
                if (fault := guide.fault()) is None:
                    return Derivation(tuple(steps))
            else:
                number = self._choose(rewriting.labels[node], wanted[node], rng)
                wanted[len(rewriting.labels) :] = self._split(number, wanted[node], rng)
                steps.append(self._steps[number])
                rewriting.apply(steps[-1])
                derived.append(derived[-1] + self.sizes.fixed[number])
                finished.append(len(rewriting.finished))
                try:
                    for new in rewriting.finished[placed:]:
                        if not guide.add(rewriting, new):
                            fault = derived[-2]
                            break
                except RedoError as redo:
                    culprit = bisect_left(finished, redo.kept)
                    culprit -= finished[culprit] > redo.kept
                    fault = derived[culprit]
            if fault is not None:
                # Redo the choice at fault, and ever more of those before it while the fault comes back.
                setbacks[fault] += 1
                if culprit is None:
                    culprit = min(bisect_right(derived, fault), len(steps)) - 1
                keep = max(0, culprit - _retreat(setbacks[fault]))
                for _ in steps[keep:]:
                    rewriting.undo()
                del steps[keep:], derived[keep + 1 :], finished[keep + 1 :]
                guide.rewind(len(rewriting.finished))
        return None

    def _choose(self, symbol: str, size: int, rng: np.random.Generator) -> int:
        numbers = self.grammar.rules[symbol]
        if (odds := self._odds.get((symbol, size))) is None:
            odds = self._odds[symbol, size] = list(accumulate(self._weight(each, size) for each in numbers))
        return numbers[_pick(odds, rng)]

    def _weight(self, number: int, size: int) -> float:
        rest = size - self.sizes.fixed[number]
        if rest < 0:
            return 0.0
        return self.sizes.weights[number] * float(self.sizes.chances(*self._sized[number])[rest])

    def _split(self, number: int, size: int, rng: np.random.Generator) -> list[int]:
        """The size that each node of the right-hand side is to derive."""
        shares = [0] * len(self.grammar.productions[number].graph.labels)
        symbols, rest = self._sized[number], size - self.sizes.fixed[number]
        for index, place in enumerate(self.sizes.places[number]):
            shares[place] = rest
            if index + 1 < len(symbols):
                shares[place] = _pick(self._share_odds(symbols[index:], rest), rng)
            rest -= shares[place]
        return shares

    def _odds_of_shares(self, symbols: tuple[str, ...], size: int) -> Sequence[float]:
        """The cumulative odds of each size for the first of some symbols, which derive `size` together."""
        own = self._chances(symbols[0])[: size + 1]
        return array("d", (own * self.sizes.chances(*symbols[1:])[size::-1][: len(own)]).cumsum().tobytes())


def _pick(cumulative: Sequence[float], rng: np.random.Generator) -> int:
    return bisect_right(cumulative, rng.random() * cumulative[-1], 0, len(cumulative) - 1)


def _retreat(setbacks: int) -> int:
    """0, 0, 1, 1, 2, 3, 4, 5, 7, 9... steps."""
    return int(2 ** min(setbacks / 3, 30)) - 1
