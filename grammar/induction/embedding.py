"""Learning NLC connection instructions from how each part is joined to its surroundings."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from grammar.graph import Direction
from grammar.model import Connection

Join = tuple[str, str, Direction]
"""What instructions can see of an edge: the neighbour's label, its own label and its direction."""

Routes = dict[Join, frozenset[int]]
"""For each kind of edge, the nodes of a right-hand side that inherit it."""


def routes_of(observed: Iterable[tuple[Join, frozenset[int]]]) -> Routes:
    """The routes of one part. Where edges that look alike go different ways, the commonest way wins."""
    routes: Routes = {}
    for (join, nodes), _ in Counter(observed).most_common():
        routes.setdefault(join, nodes)
    return routes


def share_or_split(variants: list[Routes], routes: Routes) -> int:
    """Add a part's routes to the first variant that they agree with, or as a new one. Return its number.

    Parts may share instructions only if no pair is joined in one and apart in another.
    """
    for number, variant in enumerate(variants):
        if all(variant.get(join, nodes) == nodes for join, nodes in routes.items()):
            variant.update(routes)
            return number
    variants.append(dict(routes))
    return len(variants) - 1


def instructions(routes: Routes) -> tuple[Connection, ...]:
    """The fewest instructions for these routes: a neighbour's label is named only as an exception."""
    by_edge: dict[tuple[str, Direction], dict[str, frozenset[int]]] = defaultdict(dict)
    for (neighbour, edge, direction), nodes in routes.items():
        by_edge[edge, direction][neighbour] = nodes
    found = []
    for (edge, direction), neighbours in sorted(by_edge.items()):
        usual = Counter(neighbours.values()).most_common(1)[0][0]
        found += [Connection(None, edge, direction, node) for node in sorted(usual)]
        for neighbour, nodes in neighbours.items():
            if nodes != usual:
                found += [Connection(neighbour, edge, direction, node) for node in sorted(nodes)]
    return tuple(found)
