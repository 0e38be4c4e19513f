"""Merging non-terminals whose places differ only softly. Each merge lets the grammar say new things."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from functools import cache
from itertools import combinations

from grammar.description import choice_bits, count_labels, graph_bits, lg
from grammar.graph import Edge, Graph
from grammar.induction.hierarchy import Choice, Part

_Uses = Counter[tuple[Hashable, ...]]
"""How often a symbol is rewritten to each list of children."""


def merge(choices: Sequence[Choice], examples: Graph, symbols: Iterator[int], boldness: float) -> None:
    """Give each context a symbol, then merge symbols with one hard context, best first.

    A merge saves a symbol and the productions that the two share, and costs bits for the less
    predictable choices. At boldness 0.5 the two sides count equally, so merging goes on while the
    description gets shorter. At 0 only what costs nothing is merged, and at 1 all that may be.
    """
    own = {context: next(symbols) for context in dict.fromkeys(context for _, context in choices)}
    families = {part: context.hard for part, context in choices}
    uses: dict[Hashable, dict[int, _Uses]] = defaultdict(lambda: defaultdict(Counter))
    for part, context in choices:
        children = tuple(
            families.get(child, child.symbol) if isinstance(child, Part) else examples.labels[child]
            for child in part.children
        )
        uses[context.hard][own[context]][children] += 1

    eagerness = (boldness / (1 - boldness)) ** 2 if boldness < 1 else math.inf
    pricing = _Pricing(count_labels([examples]) + len(own), eagerness)
    names = {old: new for family in uses.values() for old, new in _merged(family, pricing).items()}
    for part, context in choices:
        part.symbol = names[own[context]]


class _Pricing:
    def __init__(self, labels: int, eagerness: float) -> None:
        self._labels = labels
        self.eagerness = eagerness
        self._production_bits = cache(self._star_bits)

    def cost_per_bit_saved(self, first: _Uses, second: _Uses) -> float:
        shared = [children for children in first if children in second]
        cost = choice_bits([first.total(), second.total()])
        cost -= sum(choice_bits([first[children], second[children]]) for children in shared)
        return cost / (lg(self._labels) + sum(self._production_bits(len(children)) for children in shared))

    def _star_bits(self, size: int) -> float:
        star = Graph(("",) * size, tuple(Edge(0, child, "") for child in range(1, size)))
        return graph_bits(star, self._labels)


def _merged(uses: dict[int, _Uses], pricing: _Pricing) -> dict[int, int]:
    """Each symbol's new name."""
    groups: dict[tuple[int, ...], _Uses] = {(symbol,): counts for symbol, counts in uses.items()}
    queue = [(pricing.cost_per_bit_saved(groups[a], groups[b]), a, b) for a, b in combinations(groups, 2)]
    heapq.heapify(queue)
    while queue and queue[0][0] <= pricing.eagerness:
        _, first, second = heapq.heappop(queue)
        if first in groups and second in groups:
            counts = groups.pop(first) + groups.pop(second)
            for other, others in groups.items():
                heapq.heappush(queue, (pricing.cost_per_bit_saved(counts, others), first + second, other))
            groups[first + second] = counts
    return {symbol: group[0] for group in groups for symbol in group}
