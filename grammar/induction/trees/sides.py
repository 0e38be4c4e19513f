"""Productions whose right-hand sides are trees, and how a part is cut out of one or put back."""

from collections.abc import Mapping
from typing import NamedTuple

from grammar.graph import Edge, Graph
from grammar.model import Connection, Production

Label = str | int
"""A terminal's text, or a symbol's number."""

Hook = tuple[str, tuple[int, ...]]
"""The label and the offset of the edge that a node hangs on."""

Node = tuple[Label, int, Hook | None]
"""Its label, its parent's number and its hook. The root has the parent -1, and no hook."""

Exits = frozenset[tuple[str, int]]
"""For each label of an edge that leaves, the one node that such edges start at."""


class Side(NamedTuple):
    """A production without its weight. The nodes are in depth-first order."""

    symbol: int
    nodes: tuple[Node, ...]
    entries: frozenset[str]
    """The labels of the edges that may lead to the root."""
    exits: Exits

    def graph(self, names: Mapping[int, str] = {}) -> Graph:
        labels = (label if isinstance(label, str) else names.get(label, "") for label, _, _ in self.nodes)
        edges = (
            Edge(parent, node, hook[0], offset=hook[1])
            for node, (_, parent, hook) in enumerate(self.nodes)
            if hook
        )
        return Graph(tuple(labels), tuple(sorted(edges)))

    def production(self, names: Mapping[int, str], weight: int) -> Production:
        connections = [Connection(None, edge, "in", 0) for edge in sorted(self.entries)]
        connections += (Connection(None, edge, "out", node) for edge, node in sorted(self.exits))
        return Production(names[self.symbol], self.graph(names), tuple(connections), weight)

    def renamed(self, old: int, new: int) -> "Side":
        nodes = tuple((new, *node[1:]) if node[0] == old else node for node in self.nodes)
        return Side(new if self.symbol == old else self.symbol, nodes, self.entries, self.exits)

    def inside(self, start: int, end: int, symbol: int) -> "Side | None":
        """A run of nodes as a production of `symbol`.

        None unless the run is connected, and instructions can tell apart the edges that leave it.
        """
        nodes = self.nodes
        if any(parent < start for _, parent, _ in nodes[start + 1 : end]):
            return None
        exits = {
            (hook[0], parent - start) for _, parent, hook in nodes[end:] if hook and start <= parent < end
        }
        exits.update((edge, node - start) for edge, node in self.exits if start <= node < end)
        if not are_distinct(frozenset(exits)):
            return None
        root, _, hook = nodes[start]
        rest = ((label, parent - start, own) for label, parent, own in nodes[start + 1 : end])
        entries = frozenset({hook[0]}) if hook else self.entries
        return Side(symbol, ((root, -1, None), *rest), entries, frozenset(exits))

    def around(self, start: int, end: int, symbol: int) -> "Side":
        """This production with `symbol` in the place of a run of nodes."""

        def moved(node: int) -> int:
            return node if node < start else max(start, node - (end - start - 1))

        rest = ((label, moved(parent), hook) for label, parent, hook in self.nodes[end:])
        nodes = (*self.nodes[:start], (symbol, *self.nodes[start][1:]), *rest)
        return Side(self.symbol, nodes, self.entries, frozenset((e, moved(node)) for e, node in self.exits))

    def filled(self, place: int, inner: "Side") -> "Side":
        """The inverse of `around`: the node at `place` gives way to the nodes of `inner`."""
        leaving = dict(inner.exits)

        def moved(node: int, edge: str) -> int:
            if node == place:
                return place + leaving[edge]
            return node if node < place else node + len(inner.nodes) - 1

        nodes = (
            *self.nodes[:place],
            (inner.nodes[0][0], *self.nodes[place][1:]),
            *((label, parent + place, hook) for label, parent, hook in inner.nodes[1:]),
            *((label, moved(up, hook[0]), hook) for label, up, hook in self.nodes[place + 1 :] if hook),
        )
        return Side(
            self.symbol, nodes, self.entries, frozenset((e, moved(node, e)) for e, node in self.exits)
        )


def are_distinct(exits: Exits) -> bool:
    return len(dict(exits)) == len(exits)
