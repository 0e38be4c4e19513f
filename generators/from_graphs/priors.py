"""Levels from a grammar of a corpus's prior graph."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import median_low
from typing import Any, NamedTuple, Self

import networkx as nx
import numpy as np

from generators.base.batches import Batch
from generators.base.generator import Generator, Seed, learned
from generators.base.induced import Induced
from generators.from_graphs.deriving import Deriver
from generators.from_ngram.generator import NgramGenerator
from grammar.graph import Graph
from grammar.induction.hierarchy import Context
from grammar.induction.induce import induce
from grammar.storage import grammar_json, parse_grammar
from levelgraph.api.inputs import CorpusLike, as_corpus
from levelgraph.api.priors import recommend_n
from levelgraph.base import limits
from levelgraph.base.documents import Field, read_json
from levelgraph.base.errors import RequestError
from levelgraph.base.files import PathLike, write_file
from levelgraph.formats.game_file import parse_game, stored_game
from levelgraph.graphs.priors.graph import Priors, Run
from levelgraph.model.game import Game
from levelgraph.model.level import Level

SECTION = "priors"

_GRAPHS_A_LEVEL = 5
"""A derived graph may hold no completable walk, so this many are tried."""


class _Setting(NamedTuple):
    game: Game
    n: int
    breadth: int
    length: int
    nodes: int
    """The size of a derivation, before the nodes of one prior are merged."""
    least_priors: int
    """A derivation is redone if pruning leaves fewer."""

    def slices(self, label: str) -> Run:
        """A label is slices with a blank between them. A tile may be a blank too, so they are counted off."""
        return tuple(label[at : at + self.breadth] for at in range(0, len(label), self.breadth + 1))


class PriorGrammarGenerator(Induced, Generator):
    """Learns a grammar of a prior graph. For each level it derives a prior graph, prunes it and walks it.

    It has no `score`: a level's likelihood would be a sum over all the graphs that it derives.

    Parameters
    ----------
    n : int, optional
        The slices in an n-gram: at least 2. By default `levelgraph.recommend_n` chooses it.
    **search
        Options of `grammar.induce`, such as `boldness`.

    Notes
    -----
    The pruned prior graph is unfolded into a tree, with an edge for each transition. An edge's label is the
    slice that it adds, and its offset is its count. Each rule stands for one prior, and either stops there
    or goes on to its successors. For each level, a tree of twice that size is derived, the nodes of each
    prior are merged, and the result is pruned. It is redone if it keeps under a third of the priors.

    Examples
    --------
    >>> generator = PriorGrammarGenerator(3).fit("meadows")
    >>> nx.is_strongly_connected(generator.derive_graph(seed=1))
    True
    """

    _setting: _Setting | None = None

    def __init__(self, n: int | None = None, **search: Any) -> None:
        self._n = n
        self._search = search

    @property
    def n(self) -> int:
        """The n that it has learned with, whether given or recommended."""
        return learned(self._setting).n

    @property
    def game(self) -> Game:
        return learned(self._setting).game

    @property
    def breadth(self) -> int:
        return learned(self._setting).breadth

    @property
    def usual_length(self) -> int:
        return learned(self._setting).length

    def fit(self, corpus: CorpusLike, y: None = None) -> Self:
        corpus = as_corpus(corpus).aligned()
        priors = Priors.pruned_of(corpus, recommend_n(corpus).n if self._n is None else self._n)
        tree, length = _unfolded(priors.graph()), median_low(map(corpus.game.length_of, corpus))
        self._induction = induce(tree, **self._search)
        self._grammar = self._induction.grammar
        breadth = len(priors.slices[0])
        # A derivation repeats some branches and lacks others, so it gets room for the graph twice.
        nodes = min(2 * len(tree), limits.LENGTH.most)
        self._setting = _Setting(corpus.game, priors.n, breadth, length, nodes, len(priors) // 3)
        return self

    def save(self, path: PathLike) -> None:
        entry = learned(self._setting)._asdict() | {"game": stored_game(self.game, path)}
        write_file(path, grammar_json(self.grammar, {SECTION: entry}))

    @classmethod
    def load(cls, path: PathLike) -> Self:
        root = read_json(path)
        grammar, setting = parse_grammar(root), _parse_setting(root)
        generator = cls(setting.n)
        generator._grammar, generator._setting = grammar, setting
        return generator

    def derive_graph(self, *, seed: Seed = None) -> "nx.DiGraph[int]":
        """Derive a strongly connected prior graph.

        Parameters
        ----------
        seed : int or numpy.random.Generator, optional
            The same seed gives the same result.

        Returns
        -------
        networkx.DiGraph
            It has the form that `levelgraph.prior_graph` gives.

        Raises
        ------
        RequestError
            If pruning leaves too little of each graph that is derived.
        """
        return self._derive(self._deriver(), np.random.default_rng(seed))

    def _deriver(self) -> Deriver:
        return Deriver(self.grammar, learned(self._setting).nodes)

    def _derive(self, deriver: Deriver, rng: np.random.Generator) -> "nx.DiGraph[int]":
        setting = learned(self._setting)

        def fault(tree: Graph) -> int | None:
            priors = _folded(tree, setting)
            return None if priors.ngram_counts and len(priors) >= setting.least_priors else 0

        tree = deriver.derive(deriver.sizes[-1], fault, rng)[0] if deriver.sizes else None
        if tree is None:
            cause = f"found no prior graph that keeps a cycle and {setting.least_priors} prior(s)"
            raise RequestError(cause, fix="Lower `least_priors` in the grammar file, or induce it again.")
        return _folded(tree, setting).graph()

    def _redraws(
        self, level: Level, start: int, end: int, rng: np.random.Generator
    ) -> Iterator[Sequence[str]]:
        walker = NgramGenerator.from_graph(self.derive_graph(seed=rng), self.game, length=self.usual_length)
        return walker._redraws(level, start, end, rng)

    def _sample(self, rngs: list[np.random.Generator], length: int, checked: bool) -> Batch:
        deriver, batch = self._deriver(), Batch()
        for rng in rngs:
            for left in reversed(range(_GRAPHS_A_LEVEL)):
                walker = NgramGenerator.from_graph(self._derive(deriver, rng), self.game, length=length)
                try:
                    walked = walker.sample(seed=rng, checked=checked)
                    break
                except RequestError:
                    if not left:
                        raise
            batch += walked
            batch.attempts += walked.attempts
        return batch


def _unfolded(graph: "nx.DiGraph[int]") -> "nx.DiGraph[int]":
    """A tree with an edge for each transition. A prior has its successors once, and is a leaf elsewhere.

    A branch's context is its first prior, so whatever takes its place follows its parent soundly.
    """
    root = max(graph, key=lambda prior: graph.nodes[prior]["count"])
    tree: nx.DiGraph[int] = nx.DiGraph()
    tree.add_node(0, label=graph.nodes[root]["label"])
    homes = {root: 0}
    for source, target in nx.edge_bfs(graph, root):
        node, data = len(tree), graph.edges[source, target]
        homes.setdefault(target, node)
        tree.add_node(node, label=graph.nodes[target]["label"])
        # With its slice as its label, instructions can tell a transition from its siblings.
        context = Context(target)
        tree.add_edge(homes[source], node, label=data["label"], offset=(data["weight"],), context=context)
    return tree


def _folded(tree: Graph, setting: _Setting) -> Priors:
    """Merge the nodes of each prior, and prune. If an edit joins priors unsoundly, that edge goes."""
    runs = list(map(setting.slices, tree.labels))
    ngrams = {
        (*runs[edge.source], runs[edge.target][-1]): edge.offset[0]
        for edge in tree.edges
        if runs[edge.source][1:] == runs[edge.target][:-1]
    }
    priors = Counter(dict.fromkeys(runs, 0))
    for run, count in ngrams.items():
        priors[run[1:]] += count
    return Priors(setting.n, priors, ngrams).pruned()


def _parse_setting(root: Field) -> _Setting:
    if not root.has(SECTION):
        root.fail("this grammar was not learned from priors", "Name one from `induce --from priors`.")
    section = root.get(SECTION).allow(*_Setting._fields)
    setting = _Setting(
        parse_game(section.get("game")),
        section.get("n").whole(2, limits.N.most),
        section.get("breadth").whole(1),
        section.get("length").whole(1),
        section.get("nodes").whole(1, limits.LENGTH.most),
        section.get("least_priors").whole(0),
    )
    for production in (each for _, rule in root.get("rules").entries() for each in rule.elements()):
        for node in production.get("nodes").elements():
            if isinstance(node.value, str):
                _check_prior(node, setting)
        for edge in production.get("edges", []).elements():
            edge.get("offset").elements(1)[0].whole(1)
    return setting


def _check_prior(node: Field, setting: _Setting) -> None:
    if len(node.value) + 1 != (setting.n - 1) * (setting.breadth + 1):
        node.fail(f"this is not {setting.n - 1} slice(s) of {setting.breadth} tiles")
    if unknown := [tile for tile in "".join(setting.slices(node.value)) if tile not in setting.game.tiles]:
        node.fail(f"{unknown[0]!r} is not a tile of the game {setting.game.name}")
