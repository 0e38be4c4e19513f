"""Mining the right-hand sides for motifs and alternatives, each priced by the grammar that it leaves.

A substructure is a connected run of nodes in depth-first order, so the nodes are still derived in that order.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from grammar.induction.hierarchy import UNNAMED, Part
from grammar.induction.trees.ledger import Ledger
from grammar.induction.trees.merging import dissolve
from grammar.induction.trees.sides import Node, Side, are_distinct

_NOISE = 1e-6


class _Cut(NamedTuple):
    """A run of a production's nodes, and the production of a new rule that would derive it."""

    side: Side
    start: int
    end: int
    inner: Side


class Miner:
    def __init__(self, ledger: Ledger, symbols: Iterator[int], beam: int, max_size: int) -> None:
        self._ledger, self._symbols, self._beam, self._max_size = ledger, symbols, beam, max_size
        self._cuts = cache(_cuts_of)
        self._around = cache(Side.around)

    def run(self, most_nodes: int) -> None:
        """Search, and make rules of the findings, until no finding shortens the description."""
        while self._take([*self._motifs(), *self._alternatives()]):
            dissolve(self._ledger, most_nodes)

    def _motifs(self) -> Iterator[list[_Cut]]:
        """SUBDUE's search: all repeated pairs of nodes, then the best few of each size grown by a node."""
        cuts = [cut for side in self._ledger.uses for cut in self._cuts(side).values() if _size(cut) == 2]
        for _ in range(2, self._max_size + 1):
            instances: dict[tuple[Node, ...], list[_Cut]] = defaultdict(list)
            for cut in dict.fromkeys(cuts):
                instances[cut.inner.nodes].append(cut)
            found = [motif for alike in instances.values() if len(motif := _as_one_rule(alike)) > 1]
            yield from found
            cuts = [
                self._cuts(side)[run]
                for motif in heapq.nsmallest(self._beam, found, key=self._price)
                for side, start, end, _ in motif
                for run in ((start - 1, end), (start, end + 1))
                if run in self._cuts(side)
            ]

    def _alternatives(self) -> Iterator[list[_Cut]]:
        """SubdueGL's variables: productions of one rule that differ in one place share all the rest."""
        places: dict[Side, list[_Cut]] = defaultdict(list)
        for side in self._ledger.uses:
            for cut in self._cuts(side).values():
                if 0 < len(side.nodes) - _size(cut) < self._max_size:
                    places[self._around(side, cut.start, cut.end, UNNAMED)].append(cut)
        return (cuts for cuts in places.values() if len(cuts) > 1)

    def _take(self, findings: list[list[_Cut]]) -> bool:
        """Apply the findings that pay, best first, and say whether any did.

        One whose productions an earlier one has changed waits for the next search.
        """
        queue = [(bits, n) for n, cuts in enumerate(findings) if (bits := self._price(cuts)) < -_NOISE]
        has_taken = False
        for _, number in sorted(queue):
            cuts = findings[number]
            if all(cut.side in self._ledger.uses for cut in cuts) and self._price(cuts) < -_NOISE:
                self._apply(cuts)
                has_taken = True
        return has_taken

    def _outers(self, cuts: Iterable[_Cut], symbol: int) -> dict[Side, Side]:
        """What becomes of each production. Its runs must come from right to left."""
        outers: dict[Side, Side] = {}
        for side, start, end, _ in cuts:
            outers[side] = self._around(outers.get(side, side), start, end, symbol)
        return outers

    def _price(self, cuts: list[_Cut]) -> float:
        uses, change = self._ledger.uses, Counter[Side]()
        for cut in cuts:
            change[cut.inner] += len(uses[cut.side])
        for old, new in self._outers(cuts, UNNAMED).items():
            change[old] -= len(uses[old])
            change[new] += len(uses[old])
        return sum(self._ledger.price(change))

    def _apply(self, cuts: list[_Cut]) -> None:
        uses, symbol = self._ledger.uses, next(self._symbols)
        outers = self._outers(cuts, symbol)
        new = [(outer, uses[side]) for side, outer in outers.items()]
        for side, start, end, inner in cuts:
            for part in uses[side]:
                part.children[start:end] = [made := Part(symbol, part.children[start:end])]
                new.append((inner._replace(symbol=symbol), [made]))
        self._ledger.move(outers, new)


def _size(cut: _Cut) -> int:
    return cut.end - cut.start


def _cuts_of(side: Side) -> dict[tuple[int, int], _Cut]:
    size = len(side.nodes)
    return {
        (start, end): _Cut(side, start, end, inner)
        for start in range(size)
        for end in range(start + 1, size + 1)
        if (inner := side.inside(start, end, UNNAMED))
    }


def _as_one_rule(alike: list[_Cut]) -> list[_Cut]:
    """The instances that do not overlap and can share instructions, each with the one production for all."""
    kept: list[_Cut] = []
    inner, free = alike[0].inner, dict[Side, int]()
    for cut in sorted(alike, key=lambda cut: -cut.start):
        exits = inner.exits | cut.inner.exits
        if cut.end <= free.get(cut.side, cut.end) and are_distinct(exits):
            inner = inner._replace(entries=inner.entries | cut.inner.entries, exits=exits)
            free[cut.side] = cut.start
            kept.append(cut)
    return [cut._replace(inner=inner) for cut in kept]
