"""Plans for tests and benchmarks."""

import random
import re

import networkx as nx

_RECENT, _MOST_DOORS = 6, 4
_LOOP_LENGTHS = range(2, 6)


def plan(edges, **labels):
    """`a-b` goes both ways and `a>b` drops. `a-b!` has a lock, and `a-b!red` a named one."""
    graph = nx.DiGraph()
    for edge in edges.split():
        one, arrow, other, lock, name = re.fullmatch(r"(\w+)([->])(\w+)(!?)(\w*)", edge).groups()
        label = ":".join(filter(None, ("lock" * bool(lock), name)))
        graph.add_edges_from([(one, other), (other, one)][: 1 + (arrow == "-")], label=label)
    nx.set_node_attributes(graph, labels, "label")
    return graph


def with_ends(graph):
    """Its first node is the start, and its last the goal."""
    graph = nx.convert_node_labels_to_integers(graph)
    nx.set_node_attributes(graph, {0: "start", len(graph) - 1: "goal"}, "label")
    return graph


def random_plan(rooms, loops, locks, seed):
    """A planar one. Each key lies just before its lock, and no loop leads round a lock."""
    chance = random.Random(seed)
    while True:
        graph, zones, locked = nx.Graph(), {0: 0}, chance.sample(range(4, rooms), locks)
        graph.add_node(0, label="start")
        for room in range(1, rooms):
            recent = range(max(0, room - _RECENT), room)
            parent = chance.choice([other for other in recent if graph.degree[other] < _MOST_DOORS])
            graph.add_node(room, label=chance.choice(["", "", "enemy", "collectible"]))
            graph.add_edge(parent, room, label="lock" * (room in locked))
            graph.nodes[parent]["label"] += ",key" * (room in locked)
            zones[room] = room if room in locked else zones[parent]
        graph.nodes[rooms - 1]["label"] += ",goal"
        pairs = [(one, other) for one in graph for other in range(one) if zones[one] == zones[other]]
        for ends in chance.sample(pairs, len(pairs)):
            if graph.size() < rooms - 1 + loops and nx.shortest_path_length(graph, *ends) in _LOOP_LENGTHS:
                graph.add_edge(*ends)
        if graph.size() == rooms - 1 + loops and nx.is_planar(graph):
            return graph
