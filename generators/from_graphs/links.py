"""The link graph: a form of any graph in which connection instructions can tell all edges apart.

Instructions see only labels. Where two like edges leave a non-terminal, they cannot send one here and one
there, so a sampled derivation loses or doubles them, and the cycles go with them.

Here all edges between two nodes are one link. `>k <l` is an edge `k` along the link and an edge `l` against
it, and `=k` is undirected. Blanks and `%` in a label are percent-encoded. Links run down a depth-first tree.
Each other link is a loop back to an ancestor, with a number (`>k <k #1`) that no loop beside it has. A
branch's context lists the loops that end in it, and only a branch with the same list can replace it. So
every cycle that a derivation opens is also closed.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import count
from typing import Any
from urllib.parse import unquote

import networkx as nx

from grammar.graph import Edge, Graph
from grammar.induction.hierarchy import Context

LINK = re.compile(r"[<>=]\S*( [<>=]\S*)*( #\d+)?")
"""Each edge's label after `>` (along the link), `<` (against it) or `=` (undirected), and a loop's number."""

_NEAR = 3
"""Up to this many links, a place knows how far its loops have come and how far off a landmark is."""


def link_graph(graph: Graph, root: int = 0, landmarks: Sequence[int] = ()) -> "nx.DiGraph[int]":
    """Branches are alike only if they hold as many `landmarks`, so derived graphs keep that number."""
    bundles = defaultdict(list)
    for edge in graph.edges:
        bundles[frozenset((edge.source, edge.target))].append(edge)
    plain = shape_of(graph)
    order, parents = _depth_first(plain, root)

    def ascent(node: int, top: int | None = None) -> list[int]:
        path = [node]
        while path[-1] != top and path[-1] in parents:
            path.append(parents[path[-1]])
        return path

    def label(source: int, target: int) -> str:
        edges = bundles[frozenset((source, target))]
        return " ".join(sorted((_spelt(edge, source) for edge in edges), reverse=True))

    loops = []
    passing: dict[int, dict[int, int]] = defaultdict(dict)
    for top in order:
        for bottom in plain[top]:
            if order[bottom] > order[top] and parents[bottom] != top:
                path = ascent(bottom, top)[-2::-1]
                number = next(n for n in count(1) if all(n not in passing[node] for node in path))
                for age, node in enumerate(path):
                    passing[node][number] = min(age, _NEAR)
                loops.append((bottom, top, f"{label(bottom, top)} #{number}"))
    ahead = defaultdict(list)
    for landmark in landmarks:
        for distance, node in enumerate(ascent(landmark)):
            ahead[node].append(min(distance, _NEAR))

    links: nx.DiGraph[int] = nx.DiGraph()
    links.add_nodes_from((node, {"label": graph.labels[node]}) for node in order)
    for child, parent in parents.items():
        name = label(parent, child)
        hard = (name, tuple(sorted(passing[child].items())), tuple(sorted(ahead[child])))
        links.add_edge(parent, child, label=name, context=Context(hard, graph.labels[parent]))
    for bottom, top, name in loops:
        links.add_edge(bottom, top, label=name, context=Context(name))
    for node in nx.nodes_with_selfloops(plain):
        links.add_edge(node, node, label=label(node, node))
    return links


def _depth_first(plain: "nx.Graph[int]", root: int) -> tuple[dict[int, int], dict[int, int]]:
    """Each node's rank and parent. The search hugs what it has seen, so that loops close soon."""
    order: dict[int, int] = {}
    parents: dict[int, int] = {}
    seen_around: Counter[int] = Counter()
    for first in (root, *plain):
        path = [] if first in order else [first]
        while path:
            node = path[-1]
            if node not in order:
                order[node] = len(order)
                seen_around.update(iter(plain[node]))
            if ahead := [other for other in plain[node] if other not in order]:
                path.append(min(ahead, key=lambda other: (-seen_around[other], len(plain[other]))))
                parents[path[-1]] = node
            else:
                path.pop()
    return order, parents


def _spelt(edge: Edge, source: int) -> str:
    way = "=" if not edge.directed else ">" if edge.source == source else "<"
    return way + re.sub(r"[\s%]", lambda found: "".join(f"%{b:02X}" for b in found[0].encode()), edge.label)


def unlinked(links: Graph) -> Graph:
    """The graph that a link graph stands for."""
    edges = []
    for link in links.edges:
        for word in link.label.split():
            if word[0] != "#":
                ends = (link.target, link.source) if word[0] == "<" else (link.source, link.target)
                edges.append(Edge(0, 0, unquote(word[1:]), word[0] != "=").between(*ends))
    return Graph(links.labels, tuple(edges))


def shape_of(graph: Graph) -> "nx.Graph[Any]":
    """Which nodes are neighbours, whatever the labels and directions."""
    shape: nx.Graph[int] = nx.empty_graph(len(graph.labels))
    shape.add_edges_from((edge.source, edge.target) for edge in graph.edges)
    return shape
