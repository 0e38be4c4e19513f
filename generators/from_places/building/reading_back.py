"""The plan of a map that the painter joined from crops. It was not derived, so it is read from the map."""

from typing import Any

import networkx as nx

from generators.from_places.plans.hops import hop
from generators.from_places.plans.model import LOOP
from generators.from_places.plans.territories import floors_of
from generators.from_places.plans.trees import tree_of
from levelgraph.graphs.plans import LOCK, ways_from_the_top
from levelgraph.model.places import Place
from levelgraph.model.roles import Roles


def plan_of(place: Place, roles: Roles) -> "nx.Graph[Any]":
    areas, is_side = tree_of(place, roles), roles.player.view == "side"
    graph: nx.Graph[Any] = nx.DiGraph() if is_side else nx.Graph()
    for number, area in enumerate(areas):
        label = LOCK * area.way.is_locked
        if area.kind == LOOP or (is_side and number and area.parent not in graph):
            continue
        if is_side and number:
            ends = [list(areas[end].cells) for end in (area.parent, number)]
            there, back = (
                hop(place.terrain, pair[0], pair[1], roles.player, is_direct=False)
                for pair in (ends, ends[::-1])
            )
            if not there:
                continue
            graph.add_edges_from([(area.parent, number), *[(number, area.parent)] * bool(back)], label=label)
        graph.add_node(number, label=",".join(area.holds), kind=area.kind, cells=list(map(list, area.cells)))
    if not is_side:
        ways = ways_from_the_top(place, floors_of(areas, place.terrain.shape))
        graph.add_edges_from((*pair, {"label": LOCK * is_locked}) for pair, is_locked in ways.items())
    return graph
