"""Parsing a labelled graph in the form that its grammar derives."""

from collections import Counter
from dataclasses import replace
from typing import Any

import networkx as nx

from generators.from_graphs.links import LINK, link_graph, unlinked
from generators.from_graphs.mission import Mission
from grammar.graph import Graph, from_networkx
from grammar.model import Grammar, Parse
from grammar.parsing.parse import parse_graph


def parse_of(grammar: Grammar, mission: Mission | None, subject: "nx.Graph[Any]") -> tuple[Parse, bool]:
    """The parse, and whether it is one of the link graph."""
    graph = from_networkx(subject)
    links = _as_links(grammar, mission, graph)
    if links is None:
        parse = parse_graph(grammar, graph)
    else:
        parse = parse_graph(grammar, from_networkx(links))
        parse = replace(parse, order=tuple(node for _, node in sorted(zip(links, parse.order, strict=True))))
    return replace(parse, names=tuple(subject)), links is not None


def _as_links(grammar: Grammar, mission: Mission | None, graph: Graph) -> "nx.DiGraph[int] | None":
    """The link graph, if that is what the rules derive, and if it loses nothing (it has no offsets)."""
    labels = grammar.edge_labels
    if not labels or not all(map(LINK.fullmatch, labels)):
        return None
    starts = mission.rooms_with(mission.start, graph) if mission else []
    links = link_graph(graph, starts[0] if starts else 0)
    exact = Counter(unlinked(from_networkx(links)).edges) == Counter(graph.reordered(list(links)).edges)
    return links if exact else None
