"""The substructures that compress networkx graphs best."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any, TypeAlias

import networkx as nx
import numpy as np

from grammar.graph import to_networkx
from grammar.mining.index import Index
from grammar.mining.labels import with_labels
from grammar.mining.scoring import Scorer
from grammar.mining.search import Found, Search, Settings
from grammar.mining.table import Table
from levelgraph.base.errors import InputError
from levelgraph.base.reprs import short_repr

Graphs: TypeAlias = "nx.Graph[Any] | Iterable[nx.Graph[Any]]"


@dataclass(frozen=True)
class Instance:
    """A place where a pattern occurs.

    Attributes
    ----------
    example : int
        Which of the graphs it is in, from 0.
    nodes : tuple
        That graph's node for each of the pattern's.

    Examples
    --------
    >>> found = mine([nx.cycle_graph("abc"), nx.cycle_graph("xyz")]).substructures[0]
    >>> sorted((instance.example, sorted(instance.nodes)) for instance in found.instances)
    [(0, ['a', 'b', 'c']), (1, ['x', 'y', 'z'])]
    """

    example: int
    nodes: tuple[Hashable, ...]

    def __repr__(self) -> str:
        return short_repr(self, "example", "nodes")


@dataclass(frozen=True)
class Substructure:
    """A pattern that `mine` found, and where it occurs.

    Attributes
    ----------
    pattern : networkx.MultiDiGraph or networkx.MultiGraph
        Its nodes are 0, 1, 2... Each node and edge has a `label`.
    value : float
        DL(G) / (DL(S) + DL(G|S)). Above 1, it compresses the graph.
    instances : tuple of Instance
    negative_instances : int
        How often it occurs in the negative examples.

    Examples
    --------
    >>> found = mine([nx.cycle_graph(3)] * 4).substructures[0]
    >>> len(found.pattern), len(found.instances), found.value > 1
    (3, 4, True)
    """

    pattern: "nx.MultiGraph[Any]"
    value: float
    instances: tuple[Instance, ...]
    negative_instances: int

    def __repr__(self) -> str:
        sizes = f"nodes={len(self.pattern)}, edges={self.pattern.size()}, instances={len(self.instances)}"
        return f"<Substructure {sizes}, value={self.value:.3f}>"


@dataclass(frozen=True)
class Mining:
    """What `mine` found.

    Attributes
    ----------
    bits : float
        The description length of the (positive) graphs.
    substructures : tuple of Substructure
        Best first.
    most_instances : int
        The bound on a pattern's embeddings.
    bounded : bool
        Whether a pattern had so many embeddings that only some were grown.

    Examples
    --------
    >>> mining = mine([nx.cycle_graph(3)] * 4, best=1)
    >>> [(found["nodes"], found["instances"]) for found in mining.summary()["substructures"]]
    [(3, 4)]
    """

    bits: float
    substructures: tuple[Substructure, ...]
    most_instances: int
    bounded: bool

    def __repr__(self) -> str:
        return short_repr(
            self, substructures=len(self.substructures), bits=round(self.bits, 1), bounded=self.bounded
        )

    def summary(self, *, instances: bool = False) -> dict[str, Any]:
        """What `levelgraph mine --json` prints.

        Parameters
        ----------
        instances : bool
            Give each substructure the `locations` of its instances.

        Returns
        -------
        dict
            It has `bits`, `substructures`, `most_instances` and `bounded`. Patterns are node-link data.
        """
        substructures = [
            {
                "value": found.value,
                "instances": len(found.instances),
                "negative_instances": found.negative_instances,
                "nodes": len(found.pattern),
                "edges": found.pattern.size(),
                "pattern": nx.node_link_data(found.pattern, edges="edges"),
            }
            | ({"locations": list(map(asdict, found.instances))} if instances else {})
            for found in self.substructures
        ]
        bound = {"most_instances": self.most_instances, "bounded": self.bounded}
        return {"bits": self.bits, "substructures": substructures} | bound


class MiningInterrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search.

    Parameters
    ----------
    mining : Mining
        The best that the search had found. It is kept as the attribute `mining`.

    Examples
    --------
    >>> def press_ctrl_c(grown, value):
    ...     raise KeyboardInterrupt
    >>> try:
    ...     mine([nx.cycle_graph(5)] * 4, progress=press_ctrl_c)
    ... except MiningInterrupted as stopped:
    ...     len(stopped.mining.substructures[0].pattern) < 5
    True
    """

    def __init__(self, mining: Mining) -> None:
        super().__init__()
        self.mining = mining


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
    label: str | Sequence[str] = (),
    progress: Callable[[int, float], None] | None = None,
) -> Mining:
    """Find the substructures that compress labelled graphs best, as SUBDUE does.

    Parameters
    ----------
    graphs : networkx graph, or iterable of them
        Their nodes and edges may have a `label`.
    negatives : networkx graph, or iterable of them
        A pattern loses value by compressing these.
    beam : int
        Each generation keeps so many patterns, and grows them by an edge.
    limit : int, optional
        The search ends when so many patterns have been grown, of which all single nodes count as one. By
        default it ends after three generations in a row that are worse than the last.
    min_size, max_size : int, optional
        The fewest and the most nodes of a result.
    overlap : bool
        Let instances share nodes. Each overlap costs an edge, and copies of the shared node's edges.
    best : int
        The most substructures to return.
    most_instances : int, optional
        A pattern keeps at most so many embeddings to grow, or its disjoint ones if they are more. By
        default it is the number of edges, or a quarter of it for a pattern far behind the best, and at
        least 1,000.
    label : str or sequence of str
        Other attributes to take the labels from. Several are combined. Nodes keep their labels if none of
        them has such an attribute, and so do edges.
    progress : callable, optional
        After each generation, it gets the number of patterns grown and the best value.

    Returns
    -------
    Mining
        Each of its `substructures` has at least two instances.

    Raises
    ------
    InputError
        If there is no node to mine, or an option is out of range.
    MiningInterrupted
        On Ctrl-C. It holds the best so far.

    Notes
    -----
    `help("grammar.description")` gives the encoding and a pattern's value. Graphs may be directed or not, and
    may have parallel edges and loops.

    Where a pattern's instances share 16 or more further edges, it also takes them all in one step. Past
    `most_instances`, values stay exact for the instances that are reported, but a better pattern may be
    missed. In a clique nearly every edge improves the pattern, so set `limit` or `max_size` there.

    Examples
    --------
    >>> rings = [nx.cycle_graph(5) for _ in range(6)]
    >>> found = mine(rings).substructures[0]
    >>> len(found.pattern), found.pattern.size(), len(found.instances)
    (5, 5, 6)
    """
    settings = Settings(beam, limit, min_size, max_size, best, most_instances=most_instances)
    examples = as_list(graphs)
    if not any(examples):
        raise InputError("there is nothing to mine", fix="Give a graph with at least one node.")
    labelled = with_labels([*examples, *as_list(negatives)], label)
    index = Index(Table.of_networkx(labelled))
    parts = None
    if any(labelled[len(examples) :]):
        positive, negative = map(Table.of_networkx, (labelled[: len(examples)], labelled[len(examples) :]))
        parts = Index(positive, index.label_count), Index(negative, index.label_count)
    scorer = Scorer(index, overlap=overlap, parts=parts)
    search = Search(scorer, settings, thorough=True)

    def report() -> None:
        if progress:
            progress(search.grown, search.best[0].value if search.best else 0.0)

    try:
        search.run(after_generation=report)
    except (KeyboardInterrupt, SystemError) as error:
        # Ctrl-C in compiled code comes wrapped, once or more.
        cause: BaseException | None = error
        while isinstance(cause, SystemError):
            cause = cause.__cause__
        if not isinstance(cause, KeyboardInterrupt):
            raise
        raise MiningInterrupted(_outcome(examples, scorer, search, settings)) from None
    return _outcome(examples, scorer, search, settings)


def _outcome(examples: "list[nx.Graph[Any]]", scorer: Scorer, search: Search, settings: Settings) -> Mining:
    candidates, best = list(search.best), settings.best
    if settings.min_size == 1:
        candidates += _single_nodes(scorer, best, candidates[-1].value if len(candidates) == best else 0)
    names = [node for graph in examples for node in graph]
    owners = [number for number, graph in enumerate(examples) for _ in graph]
    substructures = []
    for found in sorted(candidates, key=lambda found: -found.value)[:best]:
        instances = tuple(
            Instance(owners[nodes[0]], tuple(names[node] for node in nodes))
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


def _single_nodes(scorer: Scorer, best: int, to_beat: float) -> Iterator[Found]:
    """They compress nothing, but are the best there is in a graph without repetition."""
    labels = scorer.index.arrays.node_labels
    valued = []
    for nodes in np.split(
        np.argsort(labels, kind="stable").reshape(-1, 1), np.bincount(labels).cumsum()[:-1]
    ):
        if len(nodes) > 1 and scorer.are_positive(nodes).sum() > 1:
            valued.append((scorer.value(scorer.price(nodes, np.empty((len(nodes), 0), np.int64))), nodes))
    for value, nodes in sorted(valued, key=lambda each: -each[0])[:best]:
        if value > to_beat:
            yield Found(scorer.index.subgraph(nodes[0], ()), value, nodes.tolist(), [[]] * len(nodes))
