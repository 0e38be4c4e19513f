"""The n-gram generator."""

import copy
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from statistics import median_low
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from generators.base.batches import Batch
from generators.base.generator import Generator, Seed, learned
from generators.base.scoring import held_out, per_tile
from generators.from_ngram.likelihood import log_likelihood
from generators.from_ngram.linking import link, slices_for
from generators.from_ngram.storage import Model, model_json, parse_model
from generators.from_ngram.walks import Walker
from levelgraph.api.inputs import CorpusLike, as_corpus
from levelgraph.api.priors import recommend_n
from levelgraph.base.documents import read_json
from levelgraph.base.errors import InputError, RequestError, require_at_least
from levelgraph.base.files import PathLike, write_file
from levelgraph.formats.game_finding import GameLike, game_for
from levelgraph.graphs.priors.analysis import place_of
from levelgraph.graphs.priors.graph import Priors, Run
from levelgraph.model.corpus import of_game
from levelgraph.model.game import Game
from levelgraph.model.level import Level

if TYPE_CHECKING:
    import networkx as nx


class NgramGenerator(Generator):
    """Walks a prior graph, pruned so that no walk stops short.

    Parameters
    ----------
    n : int, optional
        The slices in an n-gram: at least 2. By default `levelgraph.recommend_n` chooses it.

    Examples
    --------
    >>> generator = NgramGenerator(3).fit("meadows")
    >>> segments = generator.sample(2, length=25, seed=1)
    >>> generator.link(segments, seed=1).width >= 50
    True
    """

    _model: Model | None = None
    _start: int | None = None
    _end: int | None = None

    def __init__(self, n: int | None = None) -> None:
        self._n = n

    @property
    def n(self) -> int:
        """The n that it has learned with, whether given or recommended."""
        return learned(self._model).priors.n

    @property
    def game(self) -> Game:
        return learned(self._model).game

    @property
    def breadth(self) -> int:
        return len(learned(self._model).priors.slices[0])

    @property
    def usual_length(self) -> int:
        return learned(self._model).length

    def prior_graph(self) -> "nx.DiGraph[int]":
        """The pruned graph, in the form that `levelgraph.prior_graph` gives."""
        return learned(self._model).priors.graph()

    def fit(self, corpus: CorpusLike, y: None = None) -> Self:
        corpus = as_corpus(corpus).aligned()
        priors = Priors.pruned_of(corpus, recommend_n(corpus).n if self._n is None else self._n)
        self._model = Model(priors, corpus.game, median_low(map(corpus.game.length_of, corpus)))
        self._start = self._end = None
        return self

    def score(self, levels: CorpusLike, y: None = None) -> float:
        """The log-likelihood of levels, such as held-out ones.

        The pruned counts get Kneser and Ney's smoothing, so that it is finite even for an unseen slice.

        Parameters
        ----------
        levels : Corpus, list of levels, path or corpus name
        y : None
            It is ignored. scikit-learn may pass it.

        Returns
        -------
        float
            Nats for each tile. It is below 0, and higher is better.

        Raises
        ------
        InputError
            If a level has a tile that the game lacks, or is a strip that is broader than the model's.
        """
        priors, game, _ = learned(self._model)
        found = held_out(levels, game, self.breadth)
        return per_tile(log_likelihood(priors, map(game.slices, found), len(game.tiles)), found)

    @classmethod
    def from_graph(cls, graph: "nx.DiGraph[Any]", game: GameLike, *, length: int) -> Self:
        """A generator that walks a ready graph. Nodes with the same slices are merged, and it is then pruned.

        Parameters
        ----------
        graph : networkx.DiGraph
            Each node has its `slices`. A node's `count` and an edge's `weight` are whole numbers, 1 by
            default. Along every edge the slices must shift by one, as they do if each node has one slice.
        game : Game, built-in name or TOML file
        length : int
            Its `usual_length`.

        Returns
        -------
        NgramGenerator

        Raises
        ------
        InputError
            If the graph has another form.
        RequestError
            If it has no cycle.
        """
        require_at_least("length", length, 1)
        priors = _priors_of(graph)
        game = game_for([Level(priors.slices)], game)
        if not priors.has_cycle:
            fix = "Give a graph in which some prior leads back to itself."
            raise RequestError("the prior graph has no cycle, so every walk on it stops short", fix=fix)
        return cls._of(Model(priors.pruned(), game, length))

    @classmethod
    def _of(cls, model: Model) -> Self:
        generator = cls(model.priors.n)
        generator._model = model
        return generator

    def save(self, path: PathLike) -> None:
        write_file(path, model_json(learned(self._model), path))

    @classmethod
    def load(cls, path: PathLike) -> Self:
        return cls._of(parse_model(read_json(path)))

    def between(self, start: Level | None = None, end: Level | None = None) -> Self:
        """A copy whose levels have fixed ends. `save` does not store them.

        Its walks are as likely, relative to each other, as they were.

        Parameters
        ----------
        start, end : Level, optional
            Levels begin with the first n - 1 slices of `start`, and end with the last n - 1 of `end`.

        Returns
        -------
        NgramGenerator

        Raises
        ------
        RequestError
            If the model has no such prior.
        """
        bound = copy.copy(self)
        bound._start = None if start is None else self._prior_in(start, last=False)
        bound._end = None if end is None else self._prior_in(end, last=True)
        return bound

    def _prior_in(self, level: Level, *, last: bool) -> int:
        priors, game, _ = learned(self._model)
        slices, order = slices_for(level, priors, game), priors.n - 1
        at = len(slices) - order if last else 0
        prior = priors.ids.get(tuple(slices[at : at + order]))
        if prior is None:
            raise RequestError(
                "the model has no such prior: it never saw it, or pruned it",
                file=level.source,
                place=place_of(level, game, at, order),
                fix="Take the slices from a level that it generated.",
            )
        return prior

    def link(self, segments: Iterable[Level], *, seed: Seed = None, checked: bool = True) -> Level:
        """Join segments, whole and in order, into one level without a bad n-gram.

        Parameters
        ----------
        segments : iterable of Level
        seed : int or numpy.random.Generator, optional
            The same seed gives the same result.
        checked : bool
            Make the level completable. Each connection is a shortest one, unless the player needs more.

        Returns
        -------
        Level

        Raises
        ------
        RequestError
            If a pair cannot be joined. It says which.
        """
        priors, game, _ = learned(self._model)
        return of_game(link(priors, game, list(segments), np.random.default_rng(seed), checked=checked), game)

    def _sample(self, rngs: list[np.random.Generator], length: int, checked: bool) -> Batch:
        priors, game, _ = learned(self._model)
        walker, batch = Walker(priors, length, self._start, self._end), Batch()
        for rng in rngs:
            walk, draws = walker.draw_completable(game, rng) if checked else (walker.draw(rng), 1)
            batch.append(game.join(priors.decode(walk)))
            batch.attempts += draws
        return batch

    def _redraws(
        self, level: Level, start: int, end: int, rng: np.random.Generator
    ) -> Iterator[Sequence[str]]:
        """Walks between the priors on both sides. A side that the model never saw leaves that end free."""
        priors, game, _ = learned(self._model)
        slices, order = game.slices(level), priors.n - 1
        before = priors.ids.get(tuple(slices[max(0, start - order) : start]))
        after = priors.ids.get(tuple(slices[end : end + order]))
        lead, tail = (0 if prior is None else order for prior in (before, after))
        try:
            walker = Walker(priors, lead + end - start + tail, before, after)
        except RequestError:
            return
        while True:
            yield priors.decode(walker.draw(rng))[lead : lead + end - start]


def walked_priors(generator: NgramGenerator) -> Priors:
    """It serves the rest of the package. As a method it would be public."""
    return learned(generator._model).priors


def _priors_of(graph: "nx.DiGraph[Any]") -> Priors:
    fix = "Give it the form that `levelgraph.prior_graph` returns."
    runs = {node: tuple(data.get("slices", ())) for node, data in graph.nodes(data=True)}
    shapes = {tuple(map(len, run)) for run in runs.values()}
    if len(shapes) != 1 or len(set(*shapes)) != 1 or not graph.is_directed():
        raise InputError("the graph must be directed, with `slices` of one shape on every node", fix=fix)

    def whole(count: Any) -> int:
        if not count >= 1 or count % 1:
            raise InputError(f"the count or weight {count} is not a whole number above 0", fix=fix)
        return int(count)

    prior_counts: Counter[Run] = Counter()
    ngram_counts: Counter[Run] = Counter()
    for node, data in graph.nodes(data=True):
        prior_counts[runs[node]] += whole(data.get("count", 1))
    for u, v, data in graph.edges(data=True):
        if runs[u][1:] != runs[v][:-1]:
            raise InputError(f"the slices of node {v!r} do not continue those of node {u!r}", fix=fix)
        ngram_counts[*runs[u], runs[v][-1]] += whole(data.get("weight", 1))
    return Priors(len(shapes.pop()) + 1, prior_counts, ngram_counts)
