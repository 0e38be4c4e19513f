"""Reading a designer's plan, and refusing one that no map can have."""

import os
from collections import Counter
from collections.abc import Container, Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NoReturn

import networkx as nx

from generators.from_places.model import PainterModel
from generators.from_places.plans.layout import Link, ways_of
from levelgraph.base.errors import InputError, RequestError, require_type
from levelgraph.base.files import PathLike
from levelgraph.base.text import first_few
from levelgraph.formats.graph_reading import read_graph
from levelgraph.graphs.plans import LOCK, Word, words_in

_MOST_AREAS = 400
_ROLES = ("start", "goal", "key", "enemy", "collectible")


@dataclass(frozen=True, eq=False)
class GivenPlan:
    """Its areas are numbered in the order of the graph's nodes."""

    graph: "nx.Graph[Any]"
    holds: list[tuple[Word, ...]]
    links: list[Link]
    file: PathLike | None

    @property
    def start(self) -> int:
        return next(iter(self.holders("start")), 0)

    @property
    def has_locks(self) -> bool:
        return any(link.lock for link in self.links)

    @cached_property
    def zones(self) -> list[int]:
        """For each area, a number that it shares with those that no lock parts it from."""
        parts = nx.weakly_connected_components(self.ways(opened=()))
        zones = {node: min(part) for part in parts for node in part}
        return [zones[node] for node in range(len(self.holds))]

    def holders(self, name: str) -> list[int]:
        return [node for node, own in enumerate(self.holds) if any(word.name == name for word in own)]

    def ways(self, opened: Container[Link] | None = None) -> "nx.DiGraph[int]":
        """With only some locks `opened`, or else all."""
        return ways_of(range(len(self.holds)), (k for k in self.links if opened is None or not k.lock or k in opened))

    def arrow(self, link: Link) -> str:
        names: list[Hashable] = list(self.graph)
        return f"{names[link.source]} {'--' if link.is_two_way else '->'} {names[link.target]}"

    def name(self, part: int | Link) -> str:
        return f"the edge {self.arrow(part)}" if isinstance(part, Link) else f"the node {list(self.graph)[part]}"

    def refuse(self, cause: str, fix: str) -> NoReturn:
        raise RequestError(cause, file=self.file, fix=fix)


def given_plan(source: "nx.Graph[Any] | PathLike", painter: PainterModel) -> GivenPlan:
    file = source if isinstance(source, str | os.PathLike) else None
    graph = source if file is None else read_graph(file)
    require_type("the plan", graph, nx.Graph, "Pass a networkx graph, or its file.")
    assert isinstance(graph, nx.Graph)
    if not 0 < len(graph) <= _MOST_AREAS:
        raise InputError(f"the plan has {len(graph)} nodes", file=file, fix=f"Give it 1 to {_MOST_AREAS}.")
    known = {
        key.partition(":")[2]
        for tally, prop in zip(painter.tallies, painter.props, strict=True)
        if prop.weight
        for key in tally
    }
    holds = [tuple(_asked(own, known, painter)) for _, own in graph.nodes(data=True)]
    plan = GivenPlan(graph, holds, list(_links(graph)), file)
    _require_things(plan, known, painter)
    _require_shape(plan, painter.roles.player.view == "side")
    _require_winnable(plan, painter)
    return plan


def _asked(attributes: dict[str, Any], known: set[str], painter: PainterModel) -> Iterator[Word]:
    """Roles and classes of objects. Other words ask for nothing."""
    for word in words_in(attributes):
        if word.name in (*_ROLES, LOCK) or word.name in known:
            yield word if word.name == "key" else Word(word.name)


def _links(graph: "nx.Graph[Any]") -> Iterator[Link]:
    numbers, found = {name: number for number, name in enumerate(graph)}, dict[tuple[int, int], Link]()
    for one, other, attributes in graph.edges(data=True):
        ends = numbers[one], numbers[other]
        lock = next((str(word) for word in words_in(attributes) if word.name == LOCK), "")
        is_two_way = not attributes.get("directed", graph.is_directed()) or attributes.get("dir") in (
            "both",
            "none",
        )
        if old := found.get(ends) or found.get(ends[::-1]):
            found[old[:2]] = old._replace(
                lock=old.lock or lock, is_two_way=old.is_two_way or is_two_way or ends != old[:2]
            )
        else:
            found[ends] = Link(*ends, lock, is_two_way)
    yield from found.values()


def _require_things(plan: GivenPlan, known: set[str], painter: PainterModel) -> None:
    for node, holds in enumerate(plan.holds):
        for word in holds:
            if word.name == LOCK:
                plan.refuse(f"{plan.name(node)} has a lock", "Put the label on an edge.")
            if word.name not in known and (
                word.name not in ("start", "goal") or painter.roles.selectors.get(word.name)
            ):
                plan.refuse(
                    f"{plan.name(node)} holds a {word.name}, and no input map has one",
                    "Leave it out, or correct the game's roles and learn again.",
                )
    for link in plan.links:
        if link.lock and not painter.stacks_with(LOCK).any():
            plan.refuse(
                f"{plan.name(link)} has a lock, and no input map has one",
                "Leave it out, or correct the game's roles and learn again.",
            )
    for role in ("start", "goal"):
        holders = [node for node, own in enumerate(plan.holds) if Word(role) in own]
        if role in known and not holders:
            plan.refuse(f"no node is the {role}", f'Give one the label "{role}".')
        if role == "start" and len(holders) > 1:
            plan.refuse(f"{' and '.join(map(plan.name, holders[:2]))} are both the start", "Keep one.")


def _require_shape(plan: GivenPlan, is_side: bool) -> None:
    for link in plan.links:
        if link.source == link.target:
            plan.refuse(f"{plan.name(link)} leads to its own node", "Leave it out.")
        if not (is_side or link.is_two_way):
            plan.refuse(
                f"{plan.name(link)} has no way back, which a map from the top cannot have",
                "Add its reverse, or write `graph` and `--`.",
            )
    is_planar, knot = nx.check_planarity(nx.Graph(link[:2] for link in plan.links), counterexample=True)
    if not (is_side or is_planar):
        edges = [plan.name(link).removeprefix("the edge ") for link in plan.links if knot.has_edge(*link[:2])]
        plan.refuse(f"the edges {first_few(edges)} cannot all be built without a crossing", "Leave one out.")


def _require_winnable(plan: GivenPlan, painter: PainterModel) -> None:
    """Every area can be come to, every lock can be opened, and a goal can be reached after that."""
    ways = nx.DiGraph()
    ways.add_nodes_from(range(len(plan.holds)))
    for link in plan.links:
        ways.add_edges_from((link[:2], link[1::-1])[: 1 + link.is_two_way], link=link)
    for node in sorted(set(ways) - nx.descendants(ways, plan.start) - {plan.start})[:1]:
        plan.refuse(
            f"no way leads from the start to {plan.name(node)}", "Add an edge, or leave the node out."
        )
    opened = opening_order(plan)
    for link in plan.links:
        if link.lock and link not in dict(opened):
            key = link.lock.replace(LOCK, "key", 1)
            plan.refuse(
                f"the lock on {plan.name(link)} has no {key} that the player gets to before it",
                f'Put "{key}" in an area on this side of it.',
            )
    goals = {node for node, own in enumerate(plan.holds) if Word("goal") in own}
    for link, node in opened:
        if not nx.has_path(ways, node, link.source) and not nx.has_path(ways, node, link.target):
            plan.refuse(
                f"no way leads from the key in {plan.name(node)} to its lock on {plan.name(link)}",
                "Add a way back.",
            )
    for one in sorted(goals) if painter.roles.need == "all" else ():
        for other in sorted(goals - nx.descendants(ways, one) - nx.ancestors(ways, one) - {one})[:1]:
            plan.refuse(
                f"no run takes the goals of both {plan.name(one)} and {plan.name(other)}",
                "Add a way back from one.",
            )


def opening_order(plan: GivenPlan) -> list[tuple[Link, int]]:
    """The locks that can be opened, in order, each with the area of its key. A named key opens all of its name."""
    opened: list[tuple[Link, int]] = []
    while True:
        ways = nx.DiGraph()
        ways.add_node(plan.start)
        for link in plan.links:
            if not link.lock or link in dict(opened):
                ways.add_edges_from((link[:2], link[1::-1])[: 1 + link.is_two_way])
        reached = list(nx.bfs_tree(ways, plan.start))
        keys = Counter(
            (node, word.pair) for node in reached for word in plan.holds[node] if word.name == "key"
        )
        spare = keys - Counter((node, link.lock.partition(":")[2]) for link, node in opened)
        at_hand = [
            link
            for link in plan.links
            if link.lock
            and link not in dict(opened)
            and (link.source in reached or (link.is_two_way and link.target in reached))
        ]
        at_hand.sort(key=lambda link: -_keys_behind(plan, link, reached))
        for link in at_hand:
            pair = link.lock.partition(":")[2]
            found = [node for node, name in (*spare, *(keys if pair else ())) if name == pair]
            if found:
                opened.append((link, found[0]))
                break
        else:
            return opened


def _keys_behind(plan: GivenPlan, link: Link, reached: list[int]) -> int:
    """Where keys are scarce, the lock that gives most back is opened first."""
    free = nx.Graph(each[:2] for each in plan.links if not each.lock)
    free.add_nodes_from(link[:2])
    behind = {node for end in link[:2] for node in nx.node_connected_component(free, end)}.difference(reached)
    return sum(word.name == "key" for node in behind for word in plan.holds[node])
