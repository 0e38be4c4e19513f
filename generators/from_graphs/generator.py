"""The generator of labelled graphs."""

import base64
import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from statistics import median_low
from typing import Any, Self

import networkx as nx
import numpy as np

from generators.base.generator import Seed, learned
from generators.base.induced import Induced
from generators.base.parameters import Tunable
from generators.from_graphs.deriving import Deriver
from generators.from_graphs.examples import SECTION, Examples, fingerprint, first_stray, parse_examples
from generators.from_graphs.links import link_graph, unlinked
from generators.from_graphs.mission import Mission, load_mission, recognise_mission
from generators.from_graphs.parsing import parse_of
from generators.from_graphs.solving import first_fault
from generators.from_graphs.sources import GraphSource, gather_graphs
from grammar.graph import Graph, from_networkx, to_networkx
from grammar.induction.induce import Induction, induce
from grammar.mining.labels import with_labels
from grammar.parsing.code import Code
from grammar.rewriting import trace
from grammar.storage import grammar_json, parse_grammar
from levelgraph.base import limits
from levelgraph.base.documents import read_json
from levelgraph.base.errors import InputError, RequestError, require_at_least
from levelgraph.base.files import PathLike, write_file
from levelgraph.base.hooks import picture, show_as
from levelgraph.base.reprs import short_repr

_TRIALS = 10
_LARGEST_TRIAL = 200
_MOST_SHOWN = 6


class GraphBatch(list["nx.Graph[Any]"]):
    """A list of generated graphs. A notebook shows the first few.

    Its `attempts` counts the whole graphs that were judged, rejected ones included.

    Parameters
    ----------
    iterable : iterable of networkx graphs

    Examples
    --------
    >>> GraphBatch([nx.path_graph(3)])
    <GraphBatch graphs=1, attempts=0>
    """

    attempts = 0
    _mission: Mission | None = None

    def __repr__(self) -> str:
        return short_repr(self, graphs=len(self), attempts=self.attempts)

    def _repr_html_(self) -> str:
        pictures = (picture("labelled_graph_svg", graph, self._mission) for graph in self[:_MOST_SHOWN])
        sources = [base64.b64encode(svg.encode()).decode() for svg in pictures if svg]
        more = len(self) - len(sources)
        images = "".join(f'<img alt="" src="data:image/svg+xml;base64,{source}">' for source in sources)
        return images + f"<p>and {more} more</p>" * bool(more)


class GraphGenerator(Induced, Tunable):
    """Learns a grammar from labelled graphs, and derives new graphs from that grammar alone.

    Parameters
    ----------
    mission : built-in name, TOML file or bool
        Which labels are a dungeon's start, goal, keys and locks. With True it is recognised from the labels,
        if it can be, and with False there is none.
    boldness : float
        From 0 to 1: how far non-terminals are merged.
    **search
        Further options of `grammar.induce`.

    Notes
    -----
    Only labels and directions are learned. Deriving a graph takes time quadratic in its nodes.

    Missions are learned as link graphs, which keep their cycles, and which
    `help("generators.from_graphs.links")` describes. So are other graphs if the examples' derivations need
    corrections, or if ten trial graphs all fall apart. The rules and the reported bits are then those of the
    link graphs, but generated graphs have the original labels.

    A mission's file has the marks `start` and `goal`, the `separator` between the marks of one label, the
    `walls` that cannot be passed, and `keys`, each with a `room`, a `door` and perhaps `used_up`. Its
    `others` are marks with no effect, which only help to recognise a built-in mission. In the built-in
    "zelda", only small keys are used up, and bombable and soft-locked doors can always be passed.

    A checked dungeon has one start and one goal, can be won in spite of one-way doors, has no room that would
    stay shut if keys were never used up, and differs in shape from every example. One whose search passes
    5,000 states counts as lost.

    Examples
    --------
    >>> rings = [nx.cycle_graph(size) for size in (6, 7, 9)]
    >>> graph = GraphGenerator().fit(rings).sample(length=12, seed=1)[0]
    >>> nx.is_isomorphic(graph, nx.cycle_graph(12))
    True
    """

    _examples: Examples | None = None

    def __init__(self, *, mission: PathLike | bool = True, boldness: float = 0.9, **search: Any) -> None:
        self._mission, self._boldness, self._search = mission, boldness, search

    def __sklearn_is_fitted__(self) -> bool:
        return self._examples is not None

    @property
    def mission(self) -> Mission | None:
        """What the labels mean, if the graphs are dungeons."""
        return learned(self._examples).mission

    @property
    def usual_length(self) -> int:
        """The median number of nodes in the examples."""
        return median_low(learned(self._examples).sizes)

    def fit(
        self,
        graphs: "GraphSource | Iterable[GraphSource]",
        y: None = None,
        *,
        label: str | Sequence[str] = (),
    ) -> Self:
        """Learn from graphs, and forget what was learned before.

        Parameters
        ----------
        graphs : networkx graph, graph file, folder or corpus name, or a list of them
        y : None
            It is ignored. scikit-learn may pass it.
        label : str or list of str
            The attributes of the nodes or edges that serve as their label. By default it is `label`.

        Returns
        -------
        This generator.

        Raises
        ------
        InputError
            If the mission or a graph cannot be read, or a graph lacks the mission's start or goal.
        """
        named = None if isinstance(self._mission, bool) else load_mission(self._mission)
        options: dict[str, Any] = {"boldness": self._boldness, **self._search}
        found = gather_graphs(graphs)
        labelled = with_labels((graph for graph, _ in found), label)
        examples = [from_networkx(graph) for graph in labelled]
        connected = all(first_stray(example) is None for example in examples)
        mission = recognise_mission(examples) if self._mission is True else named
        if mission:
            links = []
            for example, (_, path) in zip(examples, found, strict=True):
                if mark := mission.lacking(example):
                    fix = "Mark its start and its goal, or name another mission."
                    raise InputError(f"no room is marked {mark!r}", file=path, fix=fix)
                start = mission.rooms_with(mission.start, example)[0]
                links.append(link_graph(example, start, mission.rooms_with(mission.goal, example)))
            induction, linked = induce(links, **options), True
        else:
            # The graphs as they are give the plainest rules, so links are used only where they are needed.
            induction = induce(labelled, **options)
            if linked := _loses_edges(induction, connected):
                induction = induce(map(link_graph, examples), **options)
        self._induction, self._grammar = induction, induction.grammar
        self._examples = Examples(
            sizes=sorted(len(example.labels) for example in examples),
            connected=connected,
            linked=linked,
            mission=mission,
            fingerprints=sorted(map(fingerprint, examples)) if mission else [],
        )
        return self

    def score(
        self,
        graphs: "GraphSource | Iterable[GraphSource]",
        y: None = None,
        *,
        label: str | Sequence[str] = (),
    ) -> float:
        """The log-likelihood of graphs, such as held-out ones, from the bits that `explain` counts.

        Only one derivation of each graph is counted, so it is a lower bound.

        Parameters
        ----------
        graphs : networkx graph, graph file, folder or corpus name, or a list of them
        y : None
            It is ignored. scikit-learn may pass it.
        label : str or list of str
            The attributes of the nodes or edges that serve as their label. By default it is `label`.

        Returns
        -------
        float
            Nats for each node. Higher is better.

        Raises
        ------
        InputError
            If a graph cannot be read.
        """
        grammar, bits, nodes = self.grammar, 0.0, 0
        for graph in with_labels((graph for graph, _ in gather_graphs(graphs)), label):
            parse, _ = parse_of(grammar, self.mission, graph)
            bits += sum(Code(grammar).node_bits(parse, trace(grammar, parse)))
            nodes += len(graph)
        return -bits * math.log(2) / nodes

    def save(self, path: PathLike) -> None:
        """Write all that `sample` needs, the mission included, to one file.

        Parameters
        ----------
        path : path

        Raises
        ------
        InputError
            If it has learned nothing, or the file cannot be written.
        """
        write_file(path, grammar_json(self.grammar, {SECTION: learned(self._examples).entry()}))

    @classmethod
    def load(cls, path: PathLike) -> Self:
        """Read a file that `save` wrote.

        Parameters
        ----------
        path : path

        Returns
        -------
        A generator that is ready to sample.

        Raises
        ------
        InputError
            If the file is damaged, or holds another kind of model.
        """
        root, generator = read_json(path), cls()
        generator._grammar = parse_grammar(root)
        generator._examples = parse_examples(root)
        return generator

    def sample(
        self, count: int = 1, *, length: int | None = None, seed: Seed = None, checked: bool = True
    ) -> GraphBatch:
        """Derive graphs.

        Parameters
        ----------
        count : int
        length : int, optional
            The nodes in each graph. By default each has the size of some example.
        seed : int or numpy.random.Generator, optional
            The same seed gives the same result.
        checked : bool
            Make each graph connected if the examples are, and each dungeon new and winnable.

        Returns
        -------
        GraphBatch

        Raises
        ------
        RequestError
            If no such graph is found.
        """
        examples = learned(self._examples)
        require_at_least("count", count, 1)
        wanted = examples.sizes if length is None else [length]
        require_at_least("length", min(wanted), 1)
        limits.COUNT.require(count)
        limits.LENGTH.require(max(wanted))
        limits.BATCH.require(count * max(wanted))
        deriver = Deriver(self.grammar, max(wanted))
        sizes = [size for size in wanted if size in deriver.sizes]
        if not sizes:
            possible = Deriver(self.grammar, wanted[0] + max(examples.sizes)).sizes
            nearest = min(possible, key=lambda size: abs(size - wanted[0]), default=None)
            fix = f"The nearest length that it derives is {nearest}." if nearest else "Induce it again."
            raise RequestError(f"the grammar derives no graph of {wanted[0]} node(s)", fix=fix)
        batch = GraphBatch()
        batch._mission = examples.mission
        for rng in np.random.default_rng(seed).spawn(count):
            for size in dict.fromkeys(rng.permutation(sizes).tolist()):
                graph, attempts = deriver.derive(size, self._fault if checked else lambda _: None, rng)
                batch.attempts += attempts
                if graph:
                    batch.append(as_networkx(unlinked(graph) if examples.linked else graph))
                    show_as(batch[-1], "labelled_graph_svg", batch[-1], examples.mission)
                    break
            else:
                kind = "new dungeon that can be won" if examples.mission else "sound graph"
                fix = "Try another length, pass --unchecked, or learn from more graphs."
                raise RequestError(f"found no {kind} with {size} node(s)", fix=fix)
        return batch

    def _fault(self, graph: Graph) -> int | None:
        examples = learned(self._examples)
        if examples.linked:
            pairs = sorted((max(edge[:2]), min(edge[:2])) for edge in graph.edges)
            if doubled := [pair[0] for pair, other in pairwise(pairs) if pair == other]:
                return doubled[0]
            graph = unlinked(graph)
        if examples.mission:
            return 0 if fingerprint(graph) in examples.fingerprints else first_fault(graph, examples.mission)
        return first_stray(graph) if examples.connected else None


def _loses_edges(induction: Induction, connected: bool) -> bool:
    """Whether the examples need corrections, or all of a few graphs of twice their size fall apart."""
    if any(step.added or step.dropped for each in induction.derivations for step in each.steps):
        return True
    largest = max(len(each.names) for each in induction.derivations)
    deriver = Deriver(induction.grammar, min(2 * largest, _LARGEST_TRIAL))
    if not connected or not deriver.sizes:
        return False
    rng = np.random.default_rng(0)
    trials = (deriver.derive(deriver.sizes[-1], lambda _: None, rng)[0] for _ in range(_TRIALS))
    return not any(graph and first_stray(graph) is None for graph in trials)


def as_networkx(graph: Graph) -> "nx.Graph[Any]":
    """A multigraph only if it has parallel edges."""
    multi = to_networkx(graph)
    simple: nx.Graph[Any] = nx.DiGraph(multi) if multi.is_directed() else nx.Graph(multi)
    return simple if simple.size() == multi.size() else multi
