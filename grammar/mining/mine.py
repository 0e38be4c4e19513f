"""The substructures that compress networkx graphs best."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

import networkx as nx
import numpy as np

from grammar.graph import Graph, disjoint_union, from_networkx, to_networkx
from grammar.mining.index import Index
from grammar.mining.scoring import Scorer
from grammar.mining.search import Found, Search, Settings
from levelgraph.errors import InputError

Graphs: TypeAlias = "nx.Graph[Any] | Iterable[nx.Graph[Any]]"


@dataclass(frozen=True)
class Instance:
    """A place where a pattern occurs."""

    example: int
    """Which of the graphs it is in, from 0."""
    nodes: tuple[Hashable, ...]
    """That graph's node for each of the pattern's."""


@dataclass(frozen=True)
class Substructure:
    pattern: "nx.MultiGraph[Any]"
    """Its nodes are 0, 1, 2..."""
    value: float
    """DL(G) / (DL(S) + DL(G|S)). Above 1, it compresses the graph."""
    instances: tuple[Instance, ...]
    negative_instances: int
    """How often it occurs in the negative examples."""


@dataclass(frozen=True)
class Mining:
    """What `mine` found."""

    bits: float
    """The description length of the (positive) graphs."""
    substructures: tuple[Substructure, ...]
    """Best first."""
    most_instances: int
    bounded: bool
    """Whether a pattern had more than `most_instances` embeddings, so that only some were grown."""

    def summary(self) -> dict[str, Any]:
        """What `levelgraph mine --json` prints."""
        substructures = [
            {
                "value": found.value,
                "instances": len(found.instances),
                "negative_instances": found.negative_instances,
                "nodes": len(found.pattern),
                "edges": found.pattern.size(),
                "pattern": nx.node_link_data(found.pattern, edges="edges"),
            }
            for found in self.substructures
        ]
        bound = {"most_instances": self.most_instances, "bounded": self.bounded}
        return {"bits": self.bits, "substructures": substructures} | bound


def mine(
    graphs: Graphs,
    *,
    negatives: Graphs = (),
    beam: int = 4,
    limit: int | None = None,
    min_size: int = 1,
    max_size: int | None = None,
    overlap: bool = False,
    best: int = 3,
    most_instances: int | None = None,
) -> Mining:
    """Find the `best` substructures of a graph, or of several, with a `label` on nodes and edges.

    Each generation keeps `beam` patterns and grows them by an edge. The search ends when `limit`
    patterns have been grown or, without one, after three generations in a row that are worse than
    the last. Results have `min_size` to `max_size` nodes and at least two instances, which share no
    node unless `overlap`. A pattern loses value by compressing the `negatives`.

    A pattern keeps at most `most_instances` embeddings to grow, or its disjoint ones if they are
    more. By default that is the number of edges, and at least 1,000.

    >>> rings = [nx.cycle_graph(5) for _ in range(6)]
    >>> found = mine(rings).substructures[0]
    >>> len(found.pattern), found.pattern.size(), len(found.instances)
    (5, 5, 6)
    """
    settings = Settings(beam, limit, min_size, max_size, best, most_instances=most_instances)
    examples = as_list(graphs)
    positive, negative = (disjoint_union(map(from_networkx, each)) for each in (examples, as_list(negatives)))
    if not positive.labels:
        raise InputError("there is nothing to mine", fix="Give a graph with at least one node.")
    if negative.labels:
        index = Index(disjoint_union([positive, negative]))
        parts = Index(positive, index.label_count), Index(negative, index.label_count)
        scorer = Scorer(index, overlap=overlap, parts=parts)
    else:
        scorer = Scorer(Index(positive), overlap=overlap)
    search = Search(scorer, settings, thorough=True)
    candidates = [*search.run(), *(_single_nodes(scorer) if min_size == 1 else ())]

    names = [(number, node) for number, graph in enumerate(examples) for node in graph]
    substructures = []
    for found in sorted(candidates, key=lambda found: -found.value)[:best]:
        instances = tuple(
            Instance(names[nodes[0]][0], tuple(names[node][1] for node in nodes))
            for nodes in found.nodes
            if nodes[0] < len(names)
        )
        others = len(found.nodes) - len(instances)
        substructures.append(Substructure(to_networkx(found.pattern), found.value, instances, others))
    return Mining(scorer.positive.bits, tuple(substructures), search.most_instances, search.bounded)


def as_list(graphs: Graphs) -> "list[nx.Graph[Any]]":
    found = [graphs] if isinstance(graphs, nx.Graph) else list(graphs)
    for graph in found:
        if not isinstance(graph, nx.Graph):
            fix = "Read a file with `levelgraph.read_graphs`."
            raise InputError(f"expected a networkx graph, found a {type(graph).__name__}", fix=fix)
    return found


def _single_nodes(scorer: Scorer) -> Iterator[Found]:
    """They compress nothing, but are the best there is in a graph without repetition."""
    by_label = defaultdict(list)
    for node, label in enumerate(scorer.index.graph.labels):
        by_label[label].append([node])
    for label, instances in by_label.items():
        pattern, nodes = Graph((label,), ()), np.array(instances, np.int64)
        if scorer.are_positive(nodes).sum() > 1:
            edges = np.empty((len(nodes), 0), np.int64)
            yield Found(pattern, scorer.value(scorer.price(nodes, edges)), instances, edges.tolist())
