"""A bottom-up Viterbi chart over a spanning forest, under a beam.

An item covers a connected part of the tree below a node. The children that it leaves out are its
holes. Each is priced as a fragment of its own, until a larger item fills it with something cheaper,
so all items at one node pay for the same subtree and can be compared.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from itertools import count
from operator import attrgetter, itemgetter

from grammar.model import Escape, Move
from grammar.parsing.code import Code
from grammar.parsing.forest import Forest
from grammar.parsing.patterns import Pattern

_BEAM = 8
"""The items kept for a symbol at a node, and the partial matches kept for a right-hand side."""
_ESCAPES = 3
"""How many of a node's best items may stand in for another symbol."""
_MOST_HOLES = 32
"""How many like holes of a hub are tried for one slot."""
_NOISE = 1e-6

_by_bits = attrgetter("bits")


@dataclass(slots=True, eq=False)
class Item:
    bits: float
    node: int
    holes: frozenset[int]
    """Only those whose edges the connection instructions can hand down."""
    chords: frozenset[int]
    """Likewise, the edges outside the forest that it has yet to make."""
    move: Move | None = None
    """None for a terminal."""
    parts: tuple["Item", ...] = ()


class Chart:
    def __init__(self, code: Code, forest: Forest) -> None:
        self._code, self._forest, self._rules = code, forest, code.grammar.rules
        self._starts: dict[str, list[tuple[Pattern, int, float, set[int] | None]]] = defaultdict(list)
        """By label: a slot, its production's bits, and the nodes that its first further slot could take."""
        for number, production in enumerate(code.grammar.productions):
            if production.weight:
                pattern, bits = Pattern(code.grammar, number), code.move_bits(production.symbol, number)
                for slot, label in enumerate(pattern.labels):
                    # An edge from outside can lead only to a slot that inherits some.
                    if pattern.routes[slot] or not slot:
                        kinds = (forest.by_kind.get(reach.kind, ()) for reach in pattern.reaches(1 << slot))
                        needs = set[int]().union(*kinds) if len(pattern.labels) > 1 else None
                        self._starts[label].append((pattern, slot, bits, needs))
        self._edge_bits = cache(partial(code.edge_bits, nodes=len(forest.order)))
        self._opening_bits = cache(partial(code.move_bits, None))
        self._hung: dict[frozenset[tuple[str, str]], set[int]] = {}
        self._terminals: dict[int, Item] = {}
        self._items: dict[int, dict[str, dict[frozenset[int], Item]]] = {}
        self._escapes: dict[int, list[Item]] = {}
        self._options: dict[tuple[str, int], list[Item]] = {}
        self.fragments: dict[int, Item] = {}
        """For each node, the cheapest fragment that starts there."""
        self._hole_bits: dict[int, float] = {}
        for node in reversed(forest.order):
            self._fill(node)

    def options(self, label: str, node: int) -> list[Item]:
        """The items that can fill a slot with this label, cheapest first."""
        if label not in self._rules:
            return [self._terminals[node]] if label == self._forest.graph.labels[node] else []
        if (label, node) not in self._options:
            items = dict(self._items[node].get(label, {}))
            for escape in self._escapes[node]:
                item = self._standing_in(label, escape)
                if item.holes not in items or item.bits < items[item.holes].bits:
                    items[item.holes] = item
            self._options[label, node] = sorted(items.values(), key=_by_bits)
        return self._options[label, node]

    def _fill(self, node: int) -> None:
        forest = self._forest
        label, children = forest.graph.labels[node], forest.children[node]
        below = sum(self._hole_bits[child] for child in children)
        terminal = Item(below, node, frozenset(children), frozenset(forest.chords[node]))
        self._terminals[node], self._items[node] = terminal, defaultdict(dict)
        escapes = {terminal.holes: self._escape(Escape(label, literal=True), terminal)}
        self._close([] if label in self._rules else [(label, terminal)], escapes)
        # A right-hand side may also open with an escape: a variable with a value that it never had.
        alone = escapes[terminal.holes]
        seeds = [
            (symbol, self._standing_in(symbol, alone)) for symbol in self._rules if symbol in self._starts
        ]
        self._close([(symbol, item) for symbol, item in seeds if self._admit(symbol, item)], escapes)

        best = heapq.nsmallest(_ESCAPES, escapes.values(), key=_by_bits)
        self._escapes[node] = list(dict.fromkeys([*best, escapes[terminal.holes]]))
        self.fragments[node] = best[0]
        edge = forest.entering.get(node)
        self._hole_bits[node] = best[0].bits + (self._edge_bits(edge) if edge else 0)

    def _close(self, seeds: list[tuple[str, Item]], escapes: dict[frozenset[int], Item]) -> None:
        """Build on the items at one node, until nothing cheaper comes of it."""
        if not seeds:
            return
        node, ticket = seeds[0][1].node, count()
        edge = self._forest.entering.get(node)
        entry = edge and (edge.label, edge.direction_at(node))
        agenda = [(item.bits, next(ticket), label, item) for label, item in seeds]
        heapq.heapify(agenda)
        while agenda:
            *_, label, first = heapq.heappop(agenda)
            if first.move is not None and self._items[node][label].get(first.holes) is not first:
                continue
            for pattern, slot, bits, needs in self._starts.get(label, ()):
                if needs is not None and needs.isdisjoint(first.holes):
                    continue
                for item in self._matches(pattern, slot, first, bits):
                    escape = self._escape(Escape(pattern.symbol, literal=False), item)
                    if item.holes not in escapes or escape.bits < escapes[item.holes].bits - _NOISE:
                        escapes[item.holes] = escape
                    if edge and entry not in pattern.routes[slot]:
                        item.bits += self._edge_bits(edge)
                    if self._admit(pattern.symbol, item):
                        heapq.heappush(agenda, (item.bits, next(ticket), pattern.symbol, item))

    def _admit(self, symbol: str, item: Item) -> bool:
        items = self._items[item.node][symbol]
        rival = items.get(item.holes)
        if rival is None and len(items) == _BEAM:
            rival = max(items.values(), key=_by_bits)
        if rival:
            if rival.bits < item.bits + _NOISE:
                return False
            del items[rival.holes]
        items[item.holes] = item
        return True

    def _matches(self, pattern: Pattern, slot: int, first: Item, bits: float) -> Iterator[Item]:
        """The ways to grow a right-hand side down the tree, from `first` in one of its slots."""
        by_kind = self._forest.by_kind
        # Its bits, the slots filled and with what, the holes used up, and the edges crossed.
        beam = [(bits + first.bits, 1 << slot, {slot: first}, frozenset[int](), 0)]
        for _ in pattern.labels[1:]:
            grown = []
            for so_far, filled, parts, used, crossed in beam:
                for edge, here, there, kind in pattern.reaches(filled):
                    if kind not in by_kind or not (holes := parts[here].holes & by_kind[kind]):
                        continue
                    for hole in sorted(holes - used)[:_MOST_HOLES]:
                        for part in self.options(pattern.labels[there], hole):
                            total = so_far + part.bits - self._hole_bits[hole]
                            more = parts | {there: part}
                            grown.append(
                                (total, filled | 1 << there, more, used | {hole}, crossed | 1 << edge)
                            )
            if not grown:
                return
            # A cheap part may have covered what a later slot needs, so dead ends must not fill the beam.
            if len(grown) > _BEAM:
                grown.sort(key=itemgetter(0))
                grown = [each for each in grown if self._can_go_on(pattern, each[1], each[2], each[3])]
            beam = grown[:_BEAM]
        for so_far, _, parts, used, crossed in beam:
            ordered = tuple(parts[slot] for slot in range(len(parts)))
            yield self._completed(
                pattern, Item(so_far, first.node, used, frozenset(), None, ordered), crossed
            )

    def _can_go_on(self, pattern: Pattern, filled: int, parts: dict[int, Item], used: frozenset[int]) -> bool:
        reaches, by_kind = pattern.reaches(filled), self._forest.by_kind
        return not reaches or any(
            not (parts[reach.filled].holes - used).isdisjoint(by_kind.get(reach.kind, ()))
            for reach in reaches
        )

    def _completed(self, pattern: Pattern, match: Item, crossed: int) -> Item:
        """The item for a full match, whose `holes` are the ones that it has used up."""
        edges, bits, made = self._forest.graph.edges, match.bits, set[int]()
        for number, edge in enumerate(pattern.edges):
            if not crossed >> number & 1:
                shared = match.parts[edge.source].chords & match.parts[edge.target].chords
                alike = [
                    chord
                    for chord in shared - made
                    if edges[chord][2:] == edge[2:]
                    and (edges[chord].source == edges[chord].target) == (edge.source == edge.target)
                ]
                # Making a chord saves its correction, and making an edge that is not there needs one.
                bits += self._edge_bits(edge) * (-1 if alike else 1)
                made.update(sorted(alike)[:1])
        holes, chords = set[int](), set[int]()
        for part, routes in zip(match.parts, pattern.routes, strict=True):
            if routes and part.holes:
                holes |= part.holes & self._hung_on(routes)
            if routes and part.chords:
                labels = {label for label, _ in routes}
                chords ^= {chord for chord in part.chords - made if edges[chord].label in labels}
        return Item(
            bits, match.node, frozenset(holes - match.holes), frozenset(chords), pattern.number, match.parts
        )

    def _hung_on(self, routes: frozenset[tuple[str, str]]) -> set[int]:
        if routes not in self._hung:
            kinds = self._forest.by_kind.items()
            self._hung[routes] = {node for kind, nodes in kinds if kind[:2] in routes for node in nodes}
        return self._hung[routes]

    def _escape(self, move: Escape, item: Item) -> Item:
        return Item(item.bits + self._opening_bits(move), item.node, item.holes, item.chords, move, (item,))

    def _standing_in(self, symbol: str, escape: Item) -> Item:
        bits = escape.bits + self._code.escape_bits[symbol]
        return Item(bits, escape.node, escape.holes, escape.chords, escape.move, escape.parts)
