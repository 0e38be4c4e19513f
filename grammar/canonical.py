"""Canonical forms of small graphs, by colour refinement and individualisation."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import Any

from grammar.graph import Graph

# A very symmetric graph has too many orders to try. Stopping early can only make two
# isomorphic graphs look different, which costs a repeated pattern and never a wrong one.
_MOST_ORDERS = 64

_Links = list[list[tuple[tuple[Any, ...], int]]]


@lru_cache(maxsize=1 << 14)
def canonical(graph: Graph) -> tuple[Graph, tuple[int, ...]]:
    """A graph that is the same for isomorphic inputs, and the order of nodes that gives it."""
    links: _Links = [[] for _ in graph.labels]
    for edge in graph.edges:
        for node in {edge.source, edge.target}:
            kind = (edge.label, edge.offset, edge.direction_at(node), edge.source == edge.target)
            links[node].append((kind, edge.other_end(node)))
    orders = islice(_orders(_ranks(graph.labels), links), _MOST_ORDERS)
    return min((graph.reordered(order), order) for order in orders)


def _ranks(values: Sequence[Any]) -> list[int]:
    rank = {value: index for index, value in enumerate(sorted(set(values)))}
    return [rank[value] for value in values]


def _refine(colours: list[int], links: _Links) -> list[int]:
    while len(set(colours)) < len(colours):
        views = [tuple(sorted((kind, colours[other]) for kind, other in own)) for own in links]
        finer = _ranks(list(zip(colours, views, strict=True)))
        if finer == colours:
            break
        colours = finer
    return colours


def _orders(colours: list[int], links: _Links) -> Iterator[tuple[int, ...]]:
    colours = _refine(colours, links)
    nodes = range(len(colours))
    tied = min((colour for colour, count in Counter(colours).items() if count > 1), default=None)
    if tied is None:
        yield tuple(sorted(nodes, key=colours.__getitem__))
        return
    tried: list[int] = []
    for chosen in nodes:
        if colours[chosen] == tied and not any(_are_twins(chosen, other, links) for other in tried):
            tried.append(chosen)
            yield from _orders(_ranks([(colours[node], node != chosen) for node in nodes]), links)


def _are_twins(first: int, second: int, links: _Links) -> bool:
    """Whether swapping two nodes of one colour leaves the graph as it is."""
    swap = {first: second, second: first}
    return sorted((kind, swap.get(other, other)) for kind, other in links[first]) == sorted(links[second])
