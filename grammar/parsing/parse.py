"""Parsing: the chart's best items, and the corrections that make them exact."""

from collections import Counter
from dataclasses import replace
from typing import Any

import networkx as nx

from grammar.graph import Graph, from_networkx
from grammar.model import Grammar, Move, Parse
from grammar.parsing.chart import Chart, Item
from grammar.parsing.code import Code
from grammar.parsing.forest import Forest
from grammar.rewriting import trace
from levelgraph.base.errors import InputError


def parse(grammar: Grammar, graph: "nx.Graph[Any]") -> Parse:
    """Find a cheap derivation of any labelled graph.

    What the grammar cannot make is kept as literal nodes and corrected edges. The search is
    under a beam, so a cheaper derivation may exist.

    Parameters
    ----------
    grammar : Grammar
    graph : networkx graph
        Its nodes and edges may have a `label`.

    Returns
    -------
    Parse
        From it, `derive` gives the graph's nodes, labels and edges back.

    Raises
    ------
    InputError
        If the graph has no nodes.

    Notes
    -----
    A bottom-up Viterbi chart runs over a depth-first spanning tree, and keeps 8 items for each rule at each
    node. Its best derivation is replayed, and the edges in which that differs from the graph become the
    corrections. `help("grammar.parsing.code")` gives the prices.

    Even a graph that the grammar derives needs escapes or corrections where a rule's part of it is not
    connected within the spanning tree, as when a cycle runs through several rules. So it does where a
    right-hand side is not connected. Induction makes those for graphs in several parts, and for nodes with
    more than 15 branches.

    Examples
    --------
    >>> from grammar import derive, induce
    >>> grammar = induce([nx.path_graph(20, nx.DiGraph)]).grammar
    >>> found = parse(grammar, nx.cycle_graph("abcde", nx.DiGraph))
    >>> len(found.added), list(derive(grammar, found).edges())[-1]
    (1, ('e', 'a'))
    """
    return replace(parse_graph(grammar, from_networkx(graph)), names=tuple(graph))


def parse_graph(grammar: Grammar, graph: Graph) -> Parse:
    if not graph.labels:
        raise InputError("the graph has no nodes", fix="Give it one.")
    forest = Forest(graph)
    chart = Chart(Code(grammar), forest)
    derived: dict[int, int] = {}
    fragments = [_moves(chart.options(grammar.start, 0)[0], derived)]
    fragments += (_moves(chart.fragments[node], derived) for node in forest.order if node not in derived)
    # The chart only estimates what the instructions do. Replaying shows it.
    made = Counter(trace(grammar, Parse(tuple(fragments))).graph.edges)
    wanted = Counter(graph.reordered(list(derived)).edges)
    added, dropped = tuple((wanted - made).elements()), tuple((made - wanted).elements())
    return Parse(tuple(fragments), added, dropped, tuple(derived[node] for node in range(len(derived))))


def _moves(root: Item, derived: dict[int, int]) -> tuple[Move, ...]:
    """An item's leftmost derivation. The nodes that it covers are numbered in `derived`."""
    moves, stack = [], [root]
    while stack:
        item = stack.pop()
        if item.move is None:
            derived[item.node] = len(derived)
        else:
            moves.append(item.move)
            stack += reversed(item.parts)
    return tuple(moves)
