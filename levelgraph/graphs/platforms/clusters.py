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
    """DBSCAN in which one item is enough for a cluster."""
    # These are slow to import, which nothing but clustering should pay.
    from scipy.spatial import KDTree
    from sklearn.cluster import DBSCAN
    from sklearn.neighbors import sort_graph_by_row_values

    # The tree measures round the seam of a level that wraps, which no metric of scikit-learn's does.
    tree = KDTree(np.array(items), boxsize=(period, 0))
    distances = tree.sparse_distance_matrix(tree, radius, output_type="coo_matrix")
    near = sort_graph_by_row_values(distances.tocsr(), warn_when_not_sorted=False)
    labels = DBSCAN(eps=radius, min_samples=1, metric="precomputed").fit_predict(near).tolist()

    clusters: defaultdict[int, Cluster] = defaultdict(lambda: Cluster([], []))
    for label, item in zip(labels, items, strict=True):
        clusters[label].items.append(item)
    # Edges come in reading order, which settles ties, so that the trees are always the same.
    graph: nx.Graph[int] = nx.empty_graph(len(items))
    pairs = zip(distances.row.tolist(), distances.col.tolist(), distances.data.tolist(), strict=True)
    graph.add_weighted_edges_from(sorted(pair for pair in pairs if pair[0] < pair[1]))
    for first, second in nx.minimum_spanning_edges(graph, data=False):
        clusters[labels[first]].links.append((items[first], items[second]))
    return list(clusters.values())
