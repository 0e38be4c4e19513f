"""The prior graph of a corpus's n-gram."""

from typing import TYPE_CHECKING

from levelgraph.api.inputs import CorpusLike, as_corpus
from levelgraph.base.hooks import show_as
from levelgraph.graphs.priors.analysis import PriorAnalysis, analysis_of
from levelgraph.graphs.priors.choosing import Recommendation, recommendation_for
from levelgraph.graphs.priors.graph import Priors

if TYPE_CHECKING:
    import networkx as nx


def prior_graph(corpus: CorpusLike, n: int) -> "nx.DiGraph[int]":
    """A corpus's prior graph, unpruned. The time is linear in its slices, times n.

    Parameters
    ----------
    corpus : Corpus, folder, corpus name, or list of levels
    n : int
        The slices in an n-gram, at least 2.

    Returns
    -------
    networkx.DiGraph
        A node has its n - 1 `slices`, a `label` that spells them, and a `count`. An edge has the slice
        that it adds as its `label`, its count as its `weight`, and its `probability`.

    Raises
    ------
    RequestError
        If no level has n slices.

    Examples
    --------
    >>> graph = prior_graph("meadows", 3)
    >>> len(graph.nodes[0]["slices"]), graph.graph["game"]
    (2, 'mario')
    """
    corpus = as_corpus(corpus)
    graph = Priors.of(corpus, n).graph()
    graph.graph["game"] = corpus.game.name
    show_as(graph, "prior_graph_svg", corpus, n)
    return graph


def analyse_priors(corpus: CorpusLike, n: int) -> PriorAnalysis:
    """Find the components, dead starts and dead ends of a corpus's prior graph, in close to linear time.

    Parameters
    ----------
    corpus, n
        As for `prior_graph`.

    Returns
    -------
    PriorAnalysis

    Raises
    ------
    RequestError
        If no level has n slices.

    Examples
    --------
    >>> from levelgraph import Level, load_corpus
    >>> analysis = analyse_priors(load_corpus(Level(["o--?-", "XXXXX"]), game="mario"), 2)
    >>> analysis.strongly_connected, analysis.dead_starts[0].place, len(analysis.kept)
    (False, 'column 1', 2)
    """
    return analysis_of(as_corpus(corpus), n)


def recommend_n(corpus: CorpusLike, largest: int = 6) -> Recommendation:
    """Score each n that gives a cycle, and choose the smallest whose score is within 1% of the best.

    The score is the bits saved over n = 1, times the share of walks that are not copies: a copy is worth
    nothing, however well it is predicted. The bits are a slice's cost in held-out levels, over five folds and
    with Kneser and Ney's smoothing, which generation does not use. The share of copies is the exact chance
    that a walk of the game's segment length is found whole in the corpus. The table also has the transitions
    for each prior (`branching`), and the share of priors that pruning has `kept`.

    Parameters
    ----------
    corpus : Corpus, folder, corpus name, or list of levels
    largest : int
        The largest n to try, from 2.

    Returns
    -------
    Recommendation

    Raises
    ------
    RequestError
        If even n = 2 gives no cycle.

    Examples
    --------
    >>> [candidate.n for candidate in recommend_n("meadows", largest=4).table]
    [2, 3, 4]
    """
    return recommendation_for(as_corpus(corpus), largest)
