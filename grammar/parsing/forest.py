"""The depth-first spanning forest that a graph is parsed along."""

from collections import defaultdict

from grammar.graph import Direction, Edge, Graph

Kind = tuple[str, Direction, tuple[int, ...]]
"""An edge's label, direction and offset, as one of its ends sees it."""


def kind_at(edge: Edge, node: int) -> Kind:
    return edge.label, edge.direction_at(node), edge.offset


class Forest:
    """The search goes to the lowest-numbered neighbour first, so a depth-first numbering is kept."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.order: list[int] = []
        """The nodes, each before its children."""
        self.entering: dict[int, Edge] = {}
        """For each node but a root, the edge from its parent."""
        self.children: list[list[int]] = [[] for _ in graph.labels]
        self.by_kind: dict[Kind, set[int]] = defaultdict(set)
        """The nodes that hang on each kind of edge, as their parents see it."""
        self.chords: list[set[int]] = [set() for _ in graph.labels]
        """For each node, the numbers of its edges that are outside the forest."""
        around: list[list[tuple[int, int]]] = [[] for _ in graph.labels]
        for number, edge in enumerate(graph.edges):
            for end in {edge.source, edge.target}:
                around[end].append((edge.other_end(end), number))
                self.chords[end].add(number)
        seen = set()
        stack = [(node, -1) for node in reversed(range(len(graph.labels)))]
        while stack:
            node, number = stack.pop()
            if node not in seen:
                seen.add(node)
                self.order.append(node)
                stack += sorted(around[node], reverse=True)
                if number >= 0:
                    self._hang(node, number)

    def _hang(self, node: int, number: int) -> None:
        edge = self.entering[node] = self.graph.edges[number]
        parent = edge.other_end(node)
        self.children[parent].append(node)
        self.by_kind[kind_at(edge, parent)].add(node)
        self.chords[parent].remove(number)
        self.chords[node].remove(number)
