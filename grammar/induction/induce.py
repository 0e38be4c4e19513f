"""The stages of induction, in order."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, count
from typing import Any

import networkx as nx

from grammar.cost import derivation_bits, grammar_bits
from grammar.description import graph_bits
from grammar.graph import disjoint_union, from_networkx
from grammar.induction.compression import compress
from grammar.induction.extraction import Extraction
from grammar.induction.folding import Folder
from grammar.induction.hierarchy import START, Choice, Context, Numbered, Part, Remainder, first_node
from grammar.induction.merging import merge
from grammar.induction.shapes import inline_needless
from grammar.mining.mine import Graphs, as_list
from grammar.mining.search import Settings
from grammar.model import Derivation, Grammar
from levelgraph.base.errors import InputError
from levelgraph.base.reprs import short_repr

MOST_NODES = 16
"""No production is larger, so that a person can read each one."""


@dataclass(frozen=True)
class Induction:
    """A grammar, and how it explains the graphs that it was learned from. `induce` returns it.

    Attributes
    ----------
    grammar : Grammar
    derivations : tuple of Derivation
        One for each example. `derive` turns it into that graph again.
    bits_before : float
        The description length of the examples.
    bits_after : float
        That of the productions, with their weights and instructions, and of each derivation's choices and
        corrections.
    bounded : bool
        Whether a pattern had more embeddings than `most_instances`, so that only some were grown.

    Examples
    --------
    >>> learned = induce(nx.path_graph(20, nx.DiGraph))
    >>> learned.bits_after < learned.bits_before
    True
    >>> learned.summary()["recursive"]
    1
    """

    grammar: Grammar
    derivations: tuple[Derivation, ...]
    bits_before: float
    bits_after: float
    bounded: bool = False

    def __repr__(self) -> str:
        bits = {"bits_before": round(self.bits_before, 1), "bits_after": round(self.bits_after, 1)}
        return short_repr(
            self, productions=len(self.grammar.productions), examples=len(self.derivations), **bits
        )

    def summary(self) -> dict[str, float]:
        """The figures that `levelgraph induce --json` prints.

        Returns
        -------
        dict
            It counts the `productions`, the `recursive` ones, the rules `with_alternatives` and the nodes
            of the `largest_production`, and has `bits_before` and `bits_after`.
        """
        grammar = self.grammar
        return {
            "productions": len(grammar.productions),
            "recursive": len(grammar.recursive),
            "with_alternatives": sum(len(rule) > 1 for rule in grammar.rules.values()),
            "largest_production": max(len(production.graph.labels) for production in grammar.productions),
            "bits_before": round(self.bits_before, 1),
            "bits_after": round(self.bits_after, 1),
        }


def induce(
    graphs: Graphs,
    *,
    boldness: float = 0.5,
    beam: int = 4,
    least_instances: int = 2,
    limit: int | None = None,
    min_size: int = 1,
    max_size: int | None = None,
    overlap: bool = False,
    most_instances: int | None = None,
) -> Induction:
    """Learn a stochastic NLC grammar from labelled graphs, as SubdueGL does.

    Parameters
    ----------
    graphs : networkx graph, or iterable of them
        Their nodes and edges may have a `label`.
    boldness : float
        From 0 to 1: how far non-terminals are merged. The generators' default is 0.9.
    beam : int
        The width of the search.
    least_instances : int
        How many instances a substructure needs to become a production.
    limit, min_size, max_size, most_instances : int, optional
        As for `mine`, in each round's search. No substructure passes 15 nodes.
    overlap : bool
        As for `mine`, but it only guides the search: the instances that are replaced share no node.

    Returns
    -------
    Induction
        It has the `grammar`, and a derivation of each graph.

    Raises
    ------
    InputError
        If there is no graph, one is empty, or an option is out of range.

    Notes
    -----
    SubdueGL (Jonyer, Holder and Cook, 2004) replaces the substructure of the best value, with variables and
    recursions, until nothing compresses. What is left is then folded into small productions, and
    non-terminals in like places are merged. Instances that are joined differently get productions of their
    own. What connection instructions cannot express is a correction in the derivation, paid for in bits.

    An edge may carry a `context` (see `Context`). What hangs on it is then swapped only with what
    hangs on an edge with the same one. A node with a `context` becomes a variable, whose values are
    the labels of the nodes with the same one.

    Examples
    --------
    >>> chain = nx.path_graph(20, create_using=nx.DiGraph)
    >>> nx.set_node_attributes(chain, "bead", "label")
    >>> [production.graph.labels for production in induce([chain]).grammar.productions]
    [('S1',), ('bead', 'S1'), ('bead',)]
    """
    graphs = as_list(graphs)
    if not graphs or not all(map(len, graphs)):
        raise InputError("there is nothing to learn from", fix="Give at least one graph, and none empty.")
    require_boldness(boldness)
    # One node stays free for a recursive production's tail.
    if min_size >= MOST_NODES:
        raise InputError(f"min_size is {min_size}", fix=f"Give at most {MOST_NODES - 1}.")
    max_size = MOST_NODES - 1 if max_size is None else min(max_size, MOST_NODES - 1)
    settings = Settings(beam, limit, min_size, max_size, beam, least_instances, most_instances)

    examples = disjoint_union(map(from_networkx, graphs))
    symbols = count(START + 1)
    remainder = Remainder(list(range(len(examples.labels))), examples, _edge_contexts(graphs))
    variables = _declared_variables(graphs, symbols)
    remainder = remainder.contracted([(part, [part.first]) for part, _ in variables])
    remainder, bounded = compress(remainder, symbols, settings, overlap=overlap)

    ends = list(accumulate(map(len, graphs)))
    nodes_by_example = defaultdict(list)
    for node, item in enumerate(remainder.items):
        nodes_by_example[bisect_right(ends, first_node(item))].append(node)
    folder = Folder(remainder, MOST_NODES)
    roots = [folder.fold(nodes) for nodes in nodes_by_example.values()]
    merge([*variables, *folder.choices], examples, symbols, boldness)
    inline_needless(roots, examples, MOST_NODES)

    extraction = Extraction(roots, examples)
    names = [name for graph in graphs for name in graph]
    derivations = tuple(
        Derivation(
            extraction.steps(root), tuple(names[node] for node in root.walk() if isinstance(node, int))
        )
        for root in roots
    )
    grammar = extraction.grammar
    bits_after = grammar_bits(grammar) + sum(derivation_bits(grammar, each) for each in derivations)
    return Induction(grammar, derivations, graph_bits(examples), bits_after, bounded)


def require_boldness(boldness: float) -> None:
    if not 0 <= boldness <= 1:
        raise InputError(f"boldness is {boldness}", fix="Give a number from 0 to 1.")


def _edge_contexts(graphs: "Sequence[nx.Graph[Any]]") -> list[Numbered | None]:
    numbers: dict[Hashable, int] = defaultdict(count().__next__)
    contexts = (data.get("context") for graph in graphs for _, _, data in graph.edges(data=True))
    return [
        Numbered(numbers[context.hard], numbers[context.soft]) if isinstance(context, Context) else None
        for context in contexts
    ]


def _declared_variables(graphs: "Sequence[nx.Graph[Any]]", symbols: Iterator[int]) -> list[Choice]:
    """A part around each node with a context. Until merging, those with one hard context look alike."""
    names: dict[Hashable, int] = defaultdict(symbols.__next__)
    contexts = (data.get("context") for graph in graphs for _, data in graph.nodes(data=True))
    return [
        Choice(Part(names[context.hard], [node]), Context(names[context.hard], context.soft))
        for node, context in enumerate(contexts)
        if isinstance(context, Context)
    ]
