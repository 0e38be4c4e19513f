"""Telling a new pattern from one that the search has met."""

from collections import defaultdict
from collections.abc import Hashable
from typing import Any

from grammar.canonical import canonical
from grammar.graph import Graph


def outline(pattern: Graph) -> Hashable:
    """What each node sees of its edges. Isomorphic patterns share it, and large others seldom do."""
    ends: list[list[tuple[Any, ...]]] = [[] for _ in pattern.labels]
    for source, target, label, directed, offset in pattern.edges:
        ends[source].append((label, offset, int(directed), pattern.labels[target]))
        ends[target].append((label, offset, -directed, pattern.labels[source]))
    views = (tuple(sorted(own)) for own in ends)
    return tuple(sorted(zip(pattern.labels, views, strict=True)))


class Seen:
    """One generation's patterns. Canonical forms are dear where there is symmetry, so they come last."""

    def __init__(self) -> None:
        self._alike: dict[Hashable, dict[float, Graph]] = defaultdict(dict)

    def add(self, pattern: Graph, bits: float) -> bool:
        """Whether it is new. Patterns whose nodes have like edges, at the very same price, count as one."""
        alike = self._alike[outline(pattern)]
        if bits in alike:
            return False
        is_new = all(canonical(other)[0] != canonical(pattern)[0] for other in alike.values())
        alike[bits] = pattern
        return is_new
