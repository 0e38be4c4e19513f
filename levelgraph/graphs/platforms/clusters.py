"""Item clusters: which items lie together, and the edges that join them."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np

from levelgraph.model.game import Game
from levelgraph.model.level import Level, Position


class Cluster(NamedTuple):
    items: list[Position]
    links: list[tuple[Position, Position]]
    """A minimum spanning tree of the items. So it also joins each to a closest neighbour."""


def find_clusters(items: Sequence[Position], level: Level, game: Game) -> list[Cluster]:
    """Group items of one kind that a chain of steps within the game's cluster radius joins."""
    by_kind = defaultdict(list)
    for item in items:
        by_kind[game.tiles[level[item]].kind].append(item)
    period = level.width if game.wraps else 0
    clusters = [found for same in by_kind.values() for found in _cluster(same, game.cluster_radius, period)]
    return sorted(clusters, key=lambda cluster: cluster.items[0][::-1])


def _cluster(items: list[Position], radius: float, period: int) -> list[Cluster]:
    """DBSCAN in which one item is enough for a cluster: the trees of a minimum spanning forest."""
    # This is slow to import, which nothing but clustering should pay.
    from scipy.spatial import KDTree

    # The tree measures round the seam of a level that wraps.
    tree = KDTree(np.array(items), boxsize=(period, 0))
    distances = tree.sparse_distance_matrix(tree, radius, output_type="coo_matrix")
    # Kruskal's algorithm, with ties settled by reading order so that the tree is always the same.
    joined: nx.utils.UnionFind[int] = nx.utils.UnionFind()
    links = []
    pairs = zip(distances.data.tolist(), distances.row.tolist(), distances.col.tolist(), strict=True)
    for _, first, second in sorted(pair for pair in pairs if pair[1] < pair[2]):
        if joined[first] != joined[second]:
            joined.union(first, second)
            links.append((first, second))

    clusters: defaultdict[int, Cluster] = defaultdict(lambda: Cluster([], []))
    for number, item in enumerate(items):
        clusters[joined[number]].items.append(item)
    for first, second in links:
        clusters[joined[first]].links.append((items[first], items[second]))
    return list(clusters.values())
