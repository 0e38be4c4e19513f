"""A finding: a substructure on its way to becoming productions."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

from grammar.description import graph_bits
from grammar.graph import Graph
from grammar.induction.hierarchy import Part, Remainder
from grammar.mining.index import Index


@dataclass(frozen=True)
class Finding:
    pattern: Graph
    nodes: list[list[int]]
    """For each instance, the remainder's node for each of the pattern's."""
    edges: list[list[int]]
    variables: tuple[int, ...] = ()
    """The pattern's nodes whose label differs between instances."""
    extra_bits: float = 0.0
    """What the variables and the recursion cost beyond the pattern: their productions and choices."""
    chains: tuple[list[int], ...] = ()
    """If it is recursive: every instance's number, in the order of the chain that it is on."""
    links: tuple[int, ...] = ()
    """The edges that join those chains."""

    def groups(self) -> list[list[int]]:
        """The nodes that become one: those of an instance, or of a whole chain."""
        return [[node for link in run for node in self.nodes[link]] for run in self.chains] or self.nodes

    def value(self, index: Index) -> float:
        covered = [*chain.from_iterable(self.edges), *self.links]
        left = index.compressed_bits(self.groups(), covered, len(self.pattern.labels))
        return index.bits / (graph_bits(self.pattern, index.label_count) + self.extra_bits + left)

    def applied_to(self, remainder: Remainder, symbols: Iterator[int]) -> Remainder:
        """Replace the instances with parts, under new symbols."""
        symbol = next(symbols)
        variables = {place: next(symbols) for place in self.variables}
        parts = []
        for run in self.chains or [[number] for number in range(len(self.nodes))]:
            rest: list[Part] = []
            for number in reversed(run):
                items = [remainder.items[node] for node in self.nodes[number]]
                for place, variable in variables.items():
                    items[place] = Part(variable, [items[place]])
                rest = [Part(symbol, [*items, *rest])]
            parts.append(rest[0])
        return remainder.contracted(list(zip(parts, self.groups(), strict=True)))
