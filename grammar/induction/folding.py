"""Folding what compression leaves into small productions.

As one start rule, the remainder could only replay the examples. Instead, each branch of its
spanning tree becomes a non-terminal that is named after the edges which leave it. Branches that
hang in the same kind of place are then alternatives, and a long chain becomes a recursion.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

from grammar.induction.hierarchy import START, UNNAMED, Choice, Context, Part, Remainder


@dataclass
class _Branch:
    item: Part | int
    boundary: dict[int, int]
    """The edges that leave it, each with its end inside."""


class Folder:
    def __init__(self, remainder: Remainder, most_nodes: int) -> None:
        self.choices: list[Choice] = []
        self._remainder = remainder
        self._most_nodes = most_nodes
        self._seen: set[int] = set()

    def fold(self, nodes: Sequence[int]) -> Part:
        """The start part of the example that consists of these nodes."""
        components = [self._component(node) for node in nodes if node not in self._seen]
        if len(components) > 1:
            components = [[self._close(branches, None) for branches in components]]
        return Part(START, [branch.item for branch in self._within_size(components[0])])

    def _component(self, root: int) -> list[_Branch]:
        """Search depth first, so that every edge outside the tree leads to a node that is derived earlier."""
        remainder = self._remainder
        stack = [self._visit(root)]
        while True:
            node, edges, branches = stack[-1]
            neighbours = (remainder.graph.edges[edge].other_end(node) for edge in edges)
            child = next((other for other in neighbours if other not in self._seen), None)
            if child is not None:
                stack.append(self._visit(child))
                continue
            stack.pop()
            if not stack:
                return branches
            stack[-1][2].append(self._close(branches, remainder.graph.labels[stack[-1][0]]))

    def _visit(self, node: int) -> tuple[int, Iterator[int], list[_Branch]]:
        self._seen.add(node)
        edges = self._remainder.graph.edges
        outward = [
            edge for edge in self._remainder.index.incident(node) if edges[edge].other_end(node) != node
        ]
        return node, iter(outward), [_Branch(self._remainder.items[node], dict.fromkeys(outward, node))]

    def _within_size(self, branches: list[_Branch]) -> list[_Branch]:
        while len(branches) > self._most_nodes:
            branches[-self._most_nodes :] = [self._close(branches[-self._most_nodes :], None)]
        return branches

    def _close(self, branches: list[_Branch], parent_label: str | None) -> _Branch:
        branches = self._within_size(branches)
        boundary: dict[int, int] = {}
        for branch in branches:
            for edge, end in branch.boundary.items():
                if boundary.pop(edge, None) is None:
                    boundary[edge] = end
        part = Part(UNNAMED, [branch.item for branch in branches])
        self.choices.append(Choice(part, self._context(boundary, parent_label)))
        return _Branch(part, boundary)

    def _context(self, boundary: dict[int, int], parent_label: str | None) -> Context:
        """An edge without a context of its own takes the parent's label as its soft one."""
        edges, contexts = self._remainder.graph.edges, self._remainder.contexts
        hard: list[Hashable] = []
        soft: list[Hashable] = []
        for edge in sorted(boundary, key=lambda e: (edges[e].label, edges[e].direction_at(boundary[e]))):
            context = contexts[edge] or Context(None, parent_label)
            hard.append((edges[edge].label, edges[edge].direction_at(boundary[edge]), context.hard))
            soft.append(context.soft)
        return Context(tuple(hard), tuple(soft))
