"""The stages of induction on trees, in order."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import count

import networkx as nx

from grammar.cost import derivation_bits, grammar_bits
from grammar.description import graph_bits
from grammar.graph import disjoint_union, from_networkx
from grammar.induction.hierarchy import START, Context, Part
from grammar.induction.induce import MOST_NODES, Induction, require_boldness
from grammar.induction.trees.ledger import Ledger
from grammar.induction.trees.merging import dissolve, merge
from grammar.induction.trees.mining import Miner
from grammar.induction.trees.sides import Hook, Label, Node, Side
from grammar.model import Derivation, Grammar, Step
from levelgraph.base.errors import require_at_least

BOLDNESS = 0.9
"""At this boldness, merging goes on exactly while the description gets shorter."""
_MOST_CAUTION = 1e6


def induce_trees(
    trees: "Sequence[nx.DiGraph[int]]",
    *,
    boldness: float = BOLDNESS,
    beam: int = 4,
    max_size: int | None = None,
) -> Induction:
    """Learn a grammar from trees that are numbered depth first, with at most 15 children to a node.

    Every edge has a `context`, and nodes may, as for `grammar.induce`. No mined substructure has more
    than `max_size` nodes, so 1 switches mining off.
    """
    require_boldness(boldness)
    require_at_least("beam", beam, 1)
    max_size = MOST_NODES if max_size is None else max_size
    require_at_least("max_size", max_size, 1)
    examples = disjoint_union(map(from_networkx, trees))
    ledger = Ledger(len({edge.label for edge in examples.edges}))
    folding = _Folding(trees, ledger)
    roots = list(map(folding.fold, trees))

    caution = (1 - boldness) / boldness * BOLDNESS / (1 - BOLDNESS) if boldness else _MOST_CAUTION
    merge(ledger, folding.families(), caution)
    dissolve(ledger, MOST_NODES)
    Miner(ledger, folding.symbols, beam, max_size).run(MOST_NODES)

    grammar, numbers = _read_off(ledger, roots, {*examples.labels, *(edge.label for edge in examples.edges)})
    derivations = tuple(
        Derivation(tuple(Step(numbers[part]) for part in root.parts()), tuple(tree))
        for root, tree in zip(roots, trees, strict=True)
    )
    bits = grammar_bits(grammar) + sum(derivation_bits(grammar, each) for each in derivations)
    return Induction(grammar, derivations, graph_bits(examples), bits)


class _Folding:
    """The most faithful grammar: each branch is a use of the symbol of its context."""

    def __init__(self, trees: "Sequence[nx.DiGraph[int]]", ledger: Ledger) -> None:
        self.symbols = count(START + 1)
        self._ledger = ledger
        self._names: dict[Hashable, dict[Hashable, int]] = defaultdict(dict)
        # Any value of a variable must take over the edges of any other.
        self._ends: dict[Hashable, tuple[set[str], set[str]]] = defaultdict(lambda: (set(), set()))
        for tree in trees:
            for source, target, data in tree.edges(data=True):
                for end, node in enumerate((target, source)):
                    if context := tree.nodes[node].get("context"):
                        self._ends[context.hard][end].add(data["label"])

    def families(self) -> list[list[int]]:
        """The symbols that share a hard context."""
        return [list(names.values()) for names in self._names.values()]

    def fold(self, tree: "nx.DiGraph[int]") -> Part:
        branches: dict[int, tuple[Part, Hook]] = {}
        for node in reversed(range(len(tree))):
            label, item = self._own(node, tree.nodes[node]["label"], tree.nodes[node].get("context"))
            below = [branches.pop(child) for child in sorted(tree.successors(node))]
            nodes: list[Node] = [(label, -1, None), *((part.symbol, 0, hook) for part, hook in below)]
            edge = next(iter(tree.pred[node].values()), None)
            symbol = self._symbol(edge["label"], edge["context"]) if edge else START
            part = Part(symbol, [item, *(part for part, _ in below)])
            entries = frozenset([edge["label"]] if edge else [])
            self._ledger.move([], [(Side(symbol, tuple(nodes), entries, frozenset()), [part])])
            if edge:
                branches[node] = part, (edge["label"], tuple(edge.get("offset", ())))
        return part

    def _own(self, node: int, label: str, context: Context | None) -> tuple[Label, Part | int]:
        """A node with a context is the value of a variable."""
        if context is None:
            return label, node
        part, (entries, exits) = Part(self._symbol(None, context), [node]), self._ends[context.hard]
        side = Side(part.symbol, ((label, -1, None),), frozenset(entries), frozenset((e, 0) for e in exits))
        self._ledger.move([], [(side, [part])])
        return part.symbol, part

    def _symbol(self, edge: str | None, context: Context) -> int:
        names = self._names[edge, context.hard]
        if context.soft not in names:
            names[context.soft] = next(self.symbols)
        return names[context.soft]


def _read_off(ledger: Ledger, roots: list[Part], taken: set[str]) -> tuple[Grammar, dict[Part, int]]:
    """The grammar, with its rules in the order of their first use, and each part's production in it."""
    free = (name for number in count() if (name := f"S{number or ''}") not in taken)
    of_part = {part: side.symbol for side, parts in ledger.uses.items() for part in parts}
    symbols = dict.fromkeys(of_part[part] for root in roots for part in root.parts())
    names, uses = dict(zip(symbols, free, strict=False)), ledger.uses
    sides = [side for symbol in symbols for side in sorted(ledger.rules[symbol], key=lambda s: -len(uses[s]))]
    grammar = Grammar(names[START], tuple(side.production(names, len(uses[side])) for side in sides))
    return grammar, {part: number for number, side in enumerate(sides) for part in uses[side]}
