"""Reading a designer's plan, and refusing one that no map of the game can have."""

import os
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import networkx as nx

from generators.from_places.given.plan import GivenPlan
from generators.from_places.given.winning import opening_order, require_winnable
from generators.from_places.key_looks import looks_in
from generators.from_places.model import PainterModel
from generators.from_places.plans.layout import Link
from levelgraph.base.errors import InputError, require_type
from levelgraph.base.files import PathLike
from levelgraph.formats.graph_reading import read_graph
from levelgraph.graphs.plans import LOCK, Word, words_in
from levelgraph.model.pairing import is_switch

_MOST_AREAS = 400
_PLAYED = ("start", "goal", "key", LOCK)
_ROLES = (*_PLAYED, "enemy", "collectible")
_LEARN_AGAIN = "Leave it out, or correct the game's roles and learn again."


def given_plan(source: "nx.Graph[Any] | PathLike", painter: PainterModel) -> GivenPlan:
    file = source if isinstance(source, str | os.PathLike) else None
    graph = source if file is None else read_graph(file)
    require_type("the plan", graph, nx.Graph, "Pass a networkx graph, or its file.")
    assert isinstance(graph, nx.Graph)
    if not 0 < len(graph) <= _MOST_AREAS:
        raise InputError(f"the plan has {len(graph)} nodes", file=file, fix=f"Give it 1 to {_MOST_AREAS}.")
    meanings = _meanings(painter)
    holds = [tuple(_asked(own, meanings)) for _, own in graph.nodes(data=True)]
    plan = GivenPlan(graph, holds, _links(graph, meanings), file, _do_keys_last(painter))
    _require_things(plan, set(meanings.values()), painter)
    _require_shape(plan, painter.roles.player.view == "side")
    # A plan that was written with a map does not list that map's short cuts, which its run may need.
    require_winnable(plan, needs_all=painter.roles.need == "all" and "home" not in graph.graph)
    _require_references(plan, painter)
    return plan


def _meanings(painter: PainterModel) -> dict[str, str]:
    """What each word that the inputs have asks for. The class of a key, say, asks for its role."""
    meanings: dict[str, str] = {}
    for tally, prop in zip(painter.tallies, painter.props, strict=True):
        names = [key.partition(":")[2] for key in tally if ":" in key and prop.weight]
        roles = [role for role in _PLAYED if tally[f"role:{role}"] and len(prop.members) == 1]
        meanings |= {name: roles[0] if roles and name not in _ROLES else name for name in names}
    if painter.stacks_with(LOCK).any():
        meanings |= {look.member.thing.kind: LOCK for look in looks_in(painter).locks} | {LOCK: LOCK}
    return meanings


def _asked(attributes: Mapping[str, Any], meanings: Mapping[str, str]) -> Iterator[Word]:
    """Roles and classes of objects. Other words ask for nothing."""
    for word in words_in(attributes):
        if name := word.name if word.name in _ROLES else meanings.get(word.name):
            yield Word(name, word.pair if name in ("key", LOCK) else "")


def _links(graph: "nx.Graph[Any]", meanings: Mapping[str, str]) -> list[Link]:
    """The edges between two areas are one way, which has a lock if any of them has."""
    numbers, found = {name: number for number, name in enumerate(graph)}, dict[frozenset[int], Link]()
    for one, other, attributes in graph.edges(data=True):
        lock = next((str(word) for word in _asked(attributes, meanings) if word.name == LOCK), "")
        is_directed = attributes.get("directed", graph.is_directed())
        ends = (numbers[one], numbers[other])[:: -1 if attributes.get("dir") == "back" else 1]
        is_two_way = not is_directed or attributes.get("dir") in ("both", "none")
        old = found.setdefault(frozenset(ends), Link(ends[0], ends[1]))
        is_two_way |= old.is_two_way or ends != old[:2]
        found[frozenset(ends)] = old._replace(lock=old.lock or lock, is_two_way=is_two_way)
    return list(found.values())


def _do_keys_last(painter: PainterModel) -> bool:
    if painter.roles.key_opens or not painter.roles.selectors.get(LOCK):
        return painter.roles.key_opens == "all"
    looks = looks_in(painter)
    is_tied = any(look.slots for look in looks.keys + looks.locks)
    return is_tied or any(is_switch(look.member.thing) for look in looks.keys)


def _require_things(plan: GivenPlan, known: set[str], painter: PainterModel) -> None:
    # A game with no start or no goal has them implied.
    known = known | {role for role in ("start", "goal") if not painter.roles.selectors.get(role)}
    for node, holds in enumerate(plan.holds):
        for word in holds:
            if word.name == LOCK:
                plan.refuse(f"{plan.name(node)} has a lock", "Put the label on an edge.")
            if word.name not in known:
                plan.refuse(f'{plan.name(node)} has "{word.name}", and no input map has one', _LEARN_AGAIN)
    if plan.locks and LOCK not in known:
        plan.refuse(f"{plan.name(plan.locks[0])} has a lock, and no input map has one", _LEARN_AGAIN)
    for role in ("start", "goal"):
        if role in known and painter.roles.selectors.get(role) and not plan.holders(role):
            plan.refuse(f"no node is the {role}", f'Give one the label "{role}".')
    if len(starts := plan.holders("start")) > 1:
        plan.refuse(f"{' and '.join(map(plan.name, starts[:2]))} are both the start", "Keep one.")


def _require_shape(plan: GivenPlan, is_side: bool) -> None:
    for link in plan.links:
        if link.source == link.target:
            plan.refuse(f"{plan.name(link)} leads to its own node", "Leave it out.")
        if not (is_side or link.is_two_way):
            cause = f"{plan.name(link)} has no way back, which a map from the top cannot have"
            plan.refuse(cause, "Add its reverse, or write `graph` and `--`.")
    # From the side, jumps may cross.
    edges = [link[:2] for link in plan.links]
    if not is_side and not nx.is_planar(nx.Graph(edges)):
        first = bisect_left(
            range(len(edges)), True, key=lambda at: not nx.is_planar(nx.Graph(edges[: at + 1]))
        )
        cause = f"{plan.name(plan.links[first])} cannot be built without crossing another"
        plan.refuse(cause, "Leave it out, or put an area where they cross.")


def _require_references(plan: GivenPlan, painter: PainterModel) -> None:
    """A key that names its locks has only so many fields for them."""
    most = max((len(look.slots) for look in looks_in(painter).keys), default=0) if plan.locks else 0
    for key, count in Counter(opening_order(plan).values()).items():
        if 0 < most < count:
            cause = (
                f"the key in {plan.name(key.area)} has {count} locks, and the game's keys name at most {most}"
            )
            plan.refuse(cause, "Give each lock a key of its own.")
