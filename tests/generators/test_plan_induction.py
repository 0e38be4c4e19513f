"""Each stage of learning a grammar of plans does its work, and the rules are named for what they derive."""

import networkx as nx
import numpy as np

from generators.from_places.plans.induction import induce_plans
from generators.from_places.plans.model import Area, Classes, Example, Way, parts_of_label
from grammar import derive, parse
from grammar.model import Escape

ON, LOCKED = "passage right, route", "passage right, lock, route"


def chain(*words):
    """Areas in a row: a label, and then each further one's way and label."""
    areas = []
    for at, (way, label) in enumerate(zip(("", *words[1::2]), words[::2], strict=True)):
        areas.append(Area(*parts_of_label(label), at - 1, Way.parse(way), (at - 1, 0), ((at, 0),)))
    return Example(tuple(areas), np.ones((1, len(areas)), np.int32), ())


def learned(examples, boldness=0.9, max_size=None):
    return induce_plans(examples, Classes({}, 1e6), False, boldness=boldness, beam=4, max_size=max_size)[1]


def derives(grammar, *words):
    graph = nx.path_graph(len(words[::2]), nx.DiGraph)
    nx.set_node_attributes(graph, dict(enumerate(words[::2])), "label")
    nx.set_edge_attributes(graph, dict(zip(graph.edges, words[1::2], strict=True)), "label")
    found = parse(grammar, graph)
    assert len(derive(grammar, found)) == len(graph)
    has_escapes = any(isinstance(move, Escape) for moves in found.fragments for move in moves)
    return not (has_escapes or found.added or found.dropped)


def test_the_miner_makes_one_rule_of_a_motif_that_many_ways_lead_to():
    motif = ("small room: enemy", "passage up", "large room: collectible", "opening up", "small room: goal")
    ways = [f"{move} {heading}" for move in ("passage", "opening") for heading in ("left", "right", "down")]
    examples = [chain(f"{size} room: start", way, *motif) for way in ways for size in ("small", "large")]
    mined, plain = learned(examples), learned(examples, max_size=1)
    holders = [
        sum(motif[0] in production.graph.labels for production in each.grammar.productions)
        for each in (mined, plain)
    ]
    assert holders[0] == 1 < len(ways) <= holders[1]
    assert mined.bits_after < plain.bits_after


def test_merged_rules_derive_an_order_of_rooms_that_no_map_has():
    rooms = ["small room", "large room", "small room: enemy", "large room: enemy"]
    examples = [
        chain("room: start", ON, one, ON, other, ON, "room: goal")
        for one in rooms
        for other in rooms
        if one != other
    ]
    twice = ("room: start", ON, rooms[0], ON, rooms[0], ON, "room: goal")
    assert derives(learned(examples, max_size=1).grammar, *twice)
    assert not derives(learned(examples, boldness=0, max_size=1).grammar, *twice)


KEYED = [
    chain("room: start", ON, "room: key", ON, "room", LOCKED, "room: goal"),
    chain("room: start", ON, "room", ON, "room: key", LOCKED, "room: goal"),
    chain("room: start", ON, "room", ON, "room", ON, "room: goal"),
    chain("room: start", ON, "room: key", ON, "room: enemy", LOCKED, "room: goal"),
]


def test_even_the_boldest_grammar_has_no_lock_without_its_key():
    grammar = learned(KEYED, boldness=1).grammar
    assert derives(grammar, "room: start", ON, "room", ON, "room", ON, "room: key", LOCKED, "room: goal")
    assert not derives(grammar, "room: start", ON, "room", LOCKED, "room: goal")


def test_rules_are_named_for_their_way_and_their_keys():
    way = "route on by a passage right"
    assert set(learned(KEYED, boldness=1).grammar.rules) >= {"level", way, f"{way}, needing a key"}


def test_namesakes_stay_apart():
    grammar = learned(KEYED * 3, boldness=0).grammar
    assert sum(rule.startswith("route on by a passage right") for rule in grammar.rules) > 2
    assert not derives(grammar, "room: start", ON, "room: goal")
