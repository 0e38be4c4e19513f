"""A designer's plan, with its areas numbered."""

from collections.abc import Container, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NoReturn

import networkx as nx

from generators.from_places.plans.layout import Link, ways_of
from levelgraph.base.errors import RequestError
from levelgraph.base.files import PathLike
from levelgraph.graphs.plans import Word


@dataclass(frozen=True, eq=False)
class GivenPlan:
    graph: "nx.Graph[Any]"
    holds: list[tuple[Word, ...]]
    """For each area, in the order of the graph's nodes."""
    links: list[Link]
    file: PathLike | None
    do_keys_last: bool = False
    """Whether a key of the game opens all its locks, and is not spent on one."""

    @property
    def start(self) -> int:
        return next(iter(self.holders("start")), 0)

    @property
    def locks(self) -> list[Link]:
        return [link for link in self.links if link.lock]

    @cached_property
    def zones(self) -> list[int]:
        """For each area, a number that it shares with those that no lock parts it from."""
        parts = nx.weakly_connected_components(self.ways(opened=()))
        zones = {node: min(part) for part in parts for node in part}
        return [zones[node] for node in range(len(self.holds))]

    def holders(self, name: str) -> list[int]:
        return [node for node, own in enumerate(self.holds) if any(word.name == name for word in own)]

    def ways(self, opened: Container[Link] | None = None) -> "nx.DiGraph[Any]":
        """With only some locks `opened`, or else all."""
        links = (link for link in self.links if opened is None or not link.lock or link in opened)
        return ways_of(range(len(self.holds)), links)

    def arrow(self, link: Link) -> str:
        names: list[Hashable] = list(self.graph)
        return f"{names[link.source]} {'--' if link.is_two_way else '->'} {names[link.target]}"

    def name(self, part: int | Link) -> str:
        if isinstance(part, Link):
            return f"the edge {self.arrow(part)}"
        return f"the node {list(self.graph)[part]}"

    def refuse(self, cause: str, fix: str) -> NoReturn:
        raise RequestError(cause, file=self.file, fix=fix)
