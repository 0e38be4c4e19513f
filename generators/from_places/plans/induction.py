"""Learning the grammar: coarse labels by clustering, and then `induce_trees` with its miner."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import networkx as nx
import numpy as np

from generators.from_places.plans.model import LOOP, Area, Classes, Example, PlanGrammar
from generators.from_places.plans.naming import named
from generators.from_places.plans.trees import distance_of
from grammar.induction.hierarchy import Context
from grammar.induction.induce import Induction
from grammar.induction.trees.induce import induce_trees

_SIZES = {1: ("",), 2: ("small", "large"), 3: ("small", "medium", "large")}
_LEAST_PER_SIZE, _LEAST_PER_DISTANCE = 8, 100
"""How many examples a cluster needs, so that its label recurs. Distances part headings, so need more."""
_BOTH_WAYS = 0.15
"""If this share of the routes runs each way, the game does not mind being mirrored."""

Tree = Sequence[Area]


def classes_of(trees: Sequence[Tree]) -> Classes:
    areas = [area for tree in trees for area in tree if area.kind != LOOP]
    sizes = {
        kind: _bounds([len(area.cells) for area in areas if area.kind == kind], len(_SIZES), _LEAST_PER_SIZE)
        for kind in sorted({area.kind for area in areas})
    }
    far = _bounds(
        [distance_of(area) for area in areas if area.way.move in ("jump", "passage")], 2, _LEAST_PER_DISTANCE
    )
    return Classes(sizes, far[0] if far else 1e6)


def _bounds(values: Sequence[float], most: int, least: int) -> tuple[float, ...]:
    """Where the clusters of k-means part, on a scale of ratios."""
    from sklearn.cluster import KMeans

    count = min(most, len(values) // least, len(set(values)))
    if count < 2:
        return ()
    logs = np.log(values)[:, None]
    firsts = np.quantile(np.unique(logs), (np.arange(count) + 0.5) / count)[:, None]
    middles = np.sort(KMeans(count, init=firsts, n_init=1).fit(logs).cluster_centers_[:, 0])
    return tuple(round(math.exp((low + high) / 2), 2) for low, high in pairwise(middles))


def classified(tree: Tree, classes: Classes) -> tuple[Area, ...]:
    def coarse(area: Area) -> Area:
        bounds = classes.sizes.get(area.kind, ())
        is_far = area.way.move in ("jump", "passage") and distance_of(area) > classes.far
        size = _SIZES[len(bounds) + 1][bisect_left(bounds, len(area.cells))]
        return area._replace(size=size, way=area.way._replace(is_far=is_far))

    return tuple(map(coarse, tree))


def flips_of(trees: Sequence[Tree], is_side: bool) -> tuple[tuple[bool, bool], ...]:
    """The mirrorings that keep a game's habits. One that always runs to the right has none."""
    ends = [next(area for area in tree[::-1] if area.cells) for tree in trees if tree]
    runs = np.array(
        [np.mean(end.cells, 0) - tree[0].port for end, tree in zip(ends, filter(None, trees), strict=True)]
    )
    across, down = (np.minimum((runs > 0).mean(0), (runs < 0).mean(0)) >= _BOTH_WAYS).tolist()
    return tuple(
        (x, y) for y in (False, True)[: 1 + (down and not is_side)] for x in (False, True)[: 1 + across]
    )


def graph_of(tree: Tree, *, has_context: bool = True) -> "nx.DiGraph[int]":
    """A branch may stand in for another with as many keys to spare, and more freely under a like area."""
    spare = [area.holds.count("key") - area.way.is_locked for area in tree]
    for number in range(len(tree) - 1, 0, -1):
        spare[tree[number].parent] += spare[number]
    graph: nx.DiGraph[int] = nx.DiGraph()
    for number, area in enumerate(tree):
        graph.add_node(number, label=area.label)
        if area.parent >= 0:
            context = Context(spare[number], tree[area.parent].label) if has_context else Context(None)
            graph.add_edge(area.parent, number, label=str(area.way), context=context)
    return graph


def mirrored(examples: Sequence[Example], flips: Sequence[tuple[bool, bool]]) -> list[Tree]:
    return [
        [area.flipped(own, example.stacks.shape) for area in example.areas]
        for own in flips
        for example in examples
        if example.areas
    ]


def induce_plans(
    examples: Sequence[Example],
    classes: Classes,
    is_side: bool,
    *,
    boldness: float,
    beam: int,
    max_size: int | None,
) -> tuple[PlanGrammar, Induction]:
    flips = flips_of([example.areas for example in examples], is_side)
    graphs = list(map(graph_of, mirrored(examples, flips)))
    induction = induce_trees(graphs, boldness=boldness, beam=beam, max_size=max_size)
    induction = replace(induction, grammar=named(induction.grammar))
    return PlanGrammar(induction.grammar, tuple(examples), classes, flips), induction
