"""A plan that has been laid out: its areas, the ways between them, and the ground that they make."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import networkx as nx

from generators.from_places.plans.mosaic import Mosaic
from generators.from_places.plans.stretching import Placement
from levelgraph.graphs.plans import Word


class Room(NamedTuple):
    """A node of the plan, whether a room, a platform or a ladder."""

    placed: Placement
    holds: tuple[Word, ...]
    """Roles, or classes of objects."""
    zone: int


class Link(NamedTuple):
    source: int
    target: int
    lock: str = ""
    """Empty, or `lock` and perhaps a colon and what pairs it with its key."""
    is_two_way: bool = False
    """From the side: whether the player must be able to come back."""


def ways_of(nodes: Iterable[int], links: Iterable[Link]) -> "nx.DiGraph[Any]":
    ways: nx.DiGraph[int] = nx.DiGraph()
    ways.add_nodes_from(nodes)
    for source, target, _, is_two_way in links:
        ways.add_edges_from([(source, target), *[(target, source)] * is_two_way])
    return ways


@dataclass(eq=False)
class Layout:
    mosaic: Mosaic
    rooms: dict[int, Room] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    steps: list[int] = field(default_factory=list)
    """The productions of its leftmost derivation, unless the plan was given."""
    open_loops: int = 0
    """How many of its loops found no room to join."""

    @property
    def is_given(self) -> bool:
        return not self.steps
