"""A grammar while it is learned, with the price in bits of any change to it."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping
from functools import cache
from typing import NamedTuple

from grammar.description import graph_bits, lg
from grammar.induction.hierarchy import Part
from grammar.induction.trees.sides import Side

Change = Mapping[Side, int]
"""The uses that each production gains, or loses."""


class Bits(NamedTuple):
    grammar: float
    derivations: float


class _Sums(NamedTuple):
    """What the formula of `grammar.cost` needs to know of the whole grammar."""

    productions: int = 0
    rules: int = 0
    labels: int = 0
    mentions: int = 0
    """The nodes and edges of all right-hand sides. Each names a label."""
    own_bits: float = 0.0
    """The productions' bits that depend on neither the rules nor the labels that there are."""
    choice_bits: float = 0.0

    def bits(self) -> Bits:
        naming = self.productions * lg(self.rules) + self.mentions * lg(self.labels)
        return Bits(naming + self.own_bits, self.choice_bits)


class Ledger:
    """Holds each production's uses. A price takes time in proportion to the change, not to the grammar."""

    def __init__(self, edge_labels: int) -> None:
        self.uses: dict[Side, list[Part]] = {}
        self.rules: dict[int, dict[Side, None]] = defaultdict(dict)
        self.users: dict[int, dict[Side, None]] = defaultdict(dict)
        """For each symbol, the productions that have it on their right-hand side."""
        self._edge_labels = edge_labels
        self._sums = _Sums()
        self._weights: Counter[Hashable] = Counter()
        self._mentions: Counter[Hashable] = Counter()
        self._facts = cache(self._facts_of)

    @property
    def bits(self) -> Bits:
        return self._sums.bits()

    def price(self, change: Change) -> Bits:
        """By how much a change would lengthen the description."""
        after, before = self._after(change)[0].bits(), self.bits
        return Bits(after.grammar - before.grammar, after.derivations - before.derivations)

    def move(self, old: Iterable[Side], new: Iterable[tuple[Side, list[Part]]]) -> None:
        """Take some productions away, and give uses to others."""
        old, new = list(old), list(new)
        change = Counter({side: -len(self.uses[side]) for side in old})
        for side, parts in new:
            change[side] += len(parts)
        self._sums, weights, mentions = self._after(change)
        self._weights.update(weights)
        self._mentions.update(mentions)
        for side in old:
            del self.uses[side], self.rules[side.symbol][side]
            for symbol in _symbols_in(side):
                self.users[symbol].pop(side, None)
        for side, parts in new:
            self.uses.setdefault(side, []).extend(parts)
            self.rules[side.symbol][side] = None
            for symbol in _symbols_in(side):
                self.users[symbol][side] = None

    def _after(self, change: Change) -> tuple[_Sums, dict[Hashable, int], dict[Hashable, int]]:
        productions, rules, labels, mentioned, own, choices = self._sums
        weights: dict[Hashable, int] = defaultdict(int)
        mentions: dict[Hashable, int] = defaultdict(int)
        for side, more in change.items():
            old = len(self.uses.get(side, ()))
            new = old + more
            weights[side.symbol] += more
            own += 2 * (lg(new) - lg(old))
            choices -= new * lg(new) - old * lg(old)
            if sign := bool(new) - bool(old):
                bits, names = self._facts(side)
                productions += sign
                mentioned += sign * len(names)
                own += sign * bits
                for name in names:
                    mentions[name] += sign
        for symbol, more in weights.items():
            old = self._weights[symbol]
            rules += bool(old + more) - bool(old)
            choices += (old + more) * lg(old + more) - old * lg(old)
        for name, more in mentions.items():
            labels += bool(self._mentions[name] + more) - bool(self._mentions[name])
        return _Sums(productions, rules, labels, mentioned, own, choices), weights, mentions

    def _facts_of(self, side: Side) -> tuple[float, list[Hashable]]:
        """A production's bits but for its weight and its labels, and those labels."""
        link = 1 + lg(self._edge_labels) + lg(3) + lg(len(side.nodes))
        names: list[Hashable] = [label for label, _, _ in side.nodes]
        names += (hook if hook[1] else hook[0] for _, _, hook in side.nodes if hook)
        return 1 + graph_bits(side.graph(), 1) + link * (len(side.entries) + len(side.exits)), names


def _symbols_in(side: Side) -> Iterable[int]:
    return (label for label, _, _ in side.nodes if isinstance(label, int))
