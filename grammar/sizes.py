"""How likely each non-terminal is to derive a graph of each size."""

import math
from collections.abc import Callable, Container, Sequence

import numpy as np
from numpy.typing import NDArray

from grammar.model import Grammar
from levelgraph.base import limits
from levelgraph.base.compiling import lean
from levelgraph.model.arrays import Ints

_Floats = NDArray[np.float64]
_NOTHING = 0
_MOST_PASSES = 200
_FIRST_PROBE = 64
_DEEPEST_WEIGHING = 8
_NEGLIGIBLE = 1e-18


class SizeTable:
    """The inside probabilities of a grammar, for sizes up to `limit`.

    A graph's size is the sum of `size_of` over its nodes' labels. `weights` take the place of
    the productions' probabilities, to favour some and to rule out others.
    """

    def __init__(
        self,
        grammar: Grammar,
        size_of: Callable[[str], int],
        limit: int,
        weights: Sequence[float] | None = None,
    ) -> None:
        self.limit = limit
        weights = grammar.probabilities if weights is None else weights
        self.fixed = [
            sum(size_of(label) for label in production.graph.labels if label not in grammar.rules)
            for production in grammar.productions
        ]
        """For each production, the size of its terminals."""
        sized = _sized_symbols(grammar, self.fixed)
        weights = _with_unsized(grammar, weights, sized)
        self.places = [
            [place for place, label in enumerate(production.graph.labels) if label in sized]
            for production in grammar.productions
        ]
        """For each production, the nodes that are non-terminals and can have a size."""

        # A row is a sequence of symbols. A longer one is its first symbol and the row of the others.
        self._rows: dict[tuple[str, ...], int] = {(): _NOTHING}
        self._rows.update({(symbol,): row for row, symbol in enumerate(sized, start=1)})
        rules, factors = [], []
        for number, production in reversed(list(enumerate(grammar.productions))):
            if production.symbol not in sized:
                continue
            symbols = tuple(production.graph.labels[place] for place in self.places[number])
            for first in reversed(range(len(symbols) - 1)):
                if symbols[first:] not in self._rows:
                    row = self._rows[symbols[first:]] = len(self._rows)
                    rules.append((row, 0, self._rows[symbols[first],], self._rows[symbols[first + 1 :]]))
                    factors.append(1.0)
            rules.append((self._rows[production.symbol,], self.fixed[number], _NOTHING, self._rows[symbols]))
            factors.append(weights[number])
        limits.SIZE_TABLE.require(len(self._rows) * limit)
        by_row = np.array(rules, np.int64).reshape(-1, 4)
        order = np.argsort(-by_row[:, 0], kind="stable")
        self._table, self._scale = _scaled_inside(
            by_row[order], np.array(factors)[order], len(self._rows), limit
        )
        self.weights = [
            weight * self._scale**size if size <= limit else 0.0
            for weight, size in zip(weights, self.fixed, strict=True)
        ]
        """The productions' weights, scaled as `chances` are."""

    def chances(self, *symbols: str) -> _Floats:
        """For each size, the probability that these symbols derive it together.

        In a large table each is multiplied by one constant to the power of its size, to stay in range.
        """
        row: _Floats = self._table[self._rows.get(symbols, _NOTHING)]
        return row

    def log_chance(self, symbol: str, size: int) -> float:
        """The natural logarithm of the probability that a symbol derives a size, with no scaling."""
        chance = self.chances(symbol)[size]
        return math.log(chance) - size * math.log(self._scale) if chance else -math.inf


def _with_unsized(grammar: Grammar, weights: Sequence[float], sized: Container[str]) -> list[float]:
    """Fold into each weight the total weight of the non-terminals that have no size, and so no row."""
    totals = {symbol: 1.0 for symbol in grammar.rules if symbol not in sized}
    needs = [[label for label in each.graph.labels if label in totals] for each in grammar.productions]
    folded = list(weights)
    for _ in range(_DEEPEST_WEIGHING):
        before, totals = totals, {symbol: sum(folded[n] for n in grammar.rules[symbol]) for symbol in totals}
        if all(map(math.isclose, before.values(), totals.values())):
            break
        folded = [
            min(weight * math.prod(map(totals.__getitem__, need)), 1 / _NEGLIGIBLE)
            for weight, need in zip(weights, needs, strict=True)
        ]
    return folded


def _scaled_inside(
    rules: NDArray[np.int64], weights: _Floats, rows: int, limit: int
) -> tuple[_Floats, float]:
    """Ever larger tables, each scaled against the rate at which the one before it shrinks or grows."""
    scale, size = 1.0, _FIRST_PROBE
    while size < limit:
        peaks = _inside(rules, weights, scale, rows, size).max(axis=0)
        early, late = peaks[size // 4 : size // 2].max(), peaks[3 * size // 4 :].max()
        if early and late:
            scale *= float(early / late) ** (2 / size)
        size *= 4
    return _inside(rules, weights, scale, rows, limit), scale


def _sized_symbols(grammar: Grammar, fixed: list[int]) -> dict[str, None]:
    users: dict[str, list[str]] = {symbol: [] for symbol in grammar.rules}
    for production in grammar.productions:
        for label in grammar.nonterminals_of(production):
            users[label].append(production.symbol)
    found = set()
    waiting = [production.symbol for production, size in zip(grammar.productions, fixed, strict=True) if size]
    while waiting:
        symbol = waiting.pop()
        if symbol not in found:
            found.add(symbol)
            waiting += users[symbol]
    return dict.fromkeys(symbol for symbol in grammar.rules if symbol in found)


def _inside(rules: NDArray[np.int64], weights: _Floats, scale: float, rows: int, limit: int) -> _Floats:
    """A rule (head, shift, left, right) adds left * right, convolved and shifted, to its head's row."""
    # A rule beyond the limit adds nothing, but its scale could overflow.
    weights = weights * scale ** np.minimum(rules[:, 1], limit)
    table = np.zeros((rows, limit + 1))
    table[_NOTHING, 0] = 1.0
    _fill(rules, weights, table, np.zeros(rows, np.int64), np.zeros(rows, np.int64), np.zeros(rows))
    return table


@lean
def _fill(
    rules: NDArray[np.int64], weights: _Floats, table: _Floats, largest: Ints, felt: Ints, peaks: _Floats
) -> None:
    """A row is above zero up to the size `largest`, and matters beside its peak up to the size `felt`."""
    for size in range(table.shape[1]):
        # A row may depend on other rows at the same size, so repeat until it settles.
        for _ in range(_MOST_PASSES):
            settled, total = True, 0.0
            for rule in range(len(rules)):
                head, shift, left, right = rules[rule, 0], rules[rule, 1], rules[rule, 2], rules[rule, 3]
                rest = size - shift
                for part in range(max(0, rest - largest[right]), min(rest, felt[left]) + 1):
                    total += weights[rule] * table[left, part] * table[right, rest - part]
                if rule + 1 == len(rules) or rules[rule + 1, 0] != head:
                    settled = settled and total - table[head, size] <= 1e-9 * total
                    table[head, size] = total
                    if total > 0:
                        largest[head], peaks[head] = size, max(peaks[head], total)
                    if total > _NEGLIGIBLE * peaks[head]:
                        felt[head] = size
                    total = 0.0
            if settled:
                break
