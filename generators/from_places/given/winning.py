"""Whether a plan can be won, and which key then opens which lock."""

from collections import Counter
from typing import NamedTuple

import networkx as nx

from generators.from_places.given.plan import GivenPlan
from generators.from_places.plans.layout import Link
from levelgraph.graphs.plans import LOCK

_MOST_PLAYS = 300
"""So many sets of open locks are tried beyond one for each lock. Only a plan short of keys needs any."""


class Key(NamedTuple):
    area: int
    number: int
    """Among the keys of its area."""
    name: str


def keys_of(plan: GivenPlan, area: int) -> list[Key]:
    names = (word.pair for word in plan.holds[area] if word.name == "key")
    return [Key(area, number, name) for number, name in enumerate(names)]


def opening_order(plan: GivenPlan) -> dict[Link, Key]:
    """As many locks as can be opened in one play, in order, each with its key."""
    best, waiting, seen = dict[Link, Key](), [dict[Link, Key]()], set[frozenset[Link]]()
    while waiting and len(best) < len(plan.locks) and len(seen) < _MOST_PLAYS + len(plan.locks):
        opened = waiting.pop()
        if frozenset(opened) in seen:
            continue
        seen.add(frozenset(opened))
        best, ways = max(best, opened, key=len), plan.ways(opened)
        reached, uses = list(nx.bfs_tree(ways, plan.start)), Counter(opened.values())
        held = [key for area in reached for key in keys_of(plan, area) if plan.do_keys_last or not uses[key]]
        for link in reversed(plan.locks):
            ends = set(link[: 1 + link.is_two_way]).intersection(reached)
            keys = [key for key in held if key.name == link.lock.partition(":")[2]]
            if link not in opened and ends and keys:
                # A key below a drop is of no use to a lock above it.
                before = ends.union(*(nx.ancestors(ways, end) for end in ends))
                keys = sorted((key for key in keys if key.area in before), key=uses.__getitem__)
                waiting += (opened | {link: key} for key in keys[:1])
        if plan.do_keys_last:
            del waiting[:-1]
    return best


def require_winnable(plan: GivenPlan, *, needs_all: bool) -> None:
    """Every area can be come to, every lock can be opened, and one run takes all goals that are needed."""
    ways = plan.ways()
    if lost := set(ways) - nx.descendants(ways, plan.start) - {plan.start}:
        cause = f"no way leads from the start to {plan.name(min(lost))}"
        plan.refuse(cause, "Add an edge, or leave the node out.")
    opened = opening_order(plan)
    reached = nx.descendants(plan.ways(opened), plan.start) | {plan.start}
    for link in plan.locks:
        if link not in opened and reached.intersection(link[: 1 + link.is_two_way]):
            key = link.lock.replace(LOCK, "key", 1)
            fix = f'Put "{key}" in an area that leads to it.'
            if not plan.do_keys_last:
                fix += " In this game a key opens one lock."
            plan.refuse(f"the player cannot bring a {key} to the lock on {plan.name(link)}", fix)
    goals = set(plan.holders("goal") if needs_all else ())
    for one in sorted(goals):
        if others := goals - nx.descendants(ways, one) - nx.ancestors(ways, one) - {one}:
            cause = f"no run takes the goals of both {plan.name(one)} and {plan.name(min(others))}"
            plan.refuse(cause, "Add a way back from one.")
