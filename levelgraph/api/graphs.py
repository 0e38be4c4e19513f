"""The graph of a level."""

from typing import Literal

import networkx as nx

from levelgraph.api.inputs import LevelLike, as_level
from levelgraph.formats.game_finding import GameLike
from levelgraph.graphs.platforms.building import graph_of


def level_graph(
    level: LevelLike,
    game: GameLike | None = None,
    *,
    reach: Literal["pyramid", "physics", "areas"] = "pyramid",
) -> "nx.DiGraph[int]":
    """The directed graph of a level's platforms and item clusters, after Londoño and Missura (2015).

    A `platform` edge joins the ends of each maximal horizontal run of platform tiles, and is a loop
    where the run is one tile. Each item is a node, and `cluster` edges join those of one kind that
    lie close. The time is O(n log n) in the number of tiles, for a given game and a bounded depth of falls.

    Parameters
    ----------
    level : Level, path, list of rows, or 2-D array of characters
    game : Game, built-in name or TOML file, optional
        By default it is the game of the level's corpus, or the one that its tiles show.
    reach : {"pyramid", "physics", "areas"}
        `reach` edges lead from a platform to the nodes in the paper's pyramids, or to what one hop lands on
        or touches. "areas" gives the graph of a place, which a game of places always gets: its platforms and
        ladders, or rooms, corridors and doors, with its start, goals, keys, locks, enemies and item clusters.

    Returns
    -------
    networkx.DiGraph
        The notes list its attributes.

    Raises
    ------
    InputError
        If the game lacks a tile of the level, or "physics" is asked of a game with no [movement] table.

    Notes
    -----
    Nodes are numbered from 0 in reading order, and no two share a tile. Each has `x` and `y`, from 0 at the
    top left, and its tile's kind as its `label`. An item also has its `tile` and its `cluster`'s number.
    Scenery, which is a rectangle of one void or decoration tile, has its `tile`, `columns` and `rows`. A
    `platform` edge leads from left to right, and has a `length` and `tiles`. The graph itself has `format`,
    `version`, `name`, `game`, `width`, `height`, `background`, `wraps` and `reach`.

    A platform may mix tiles, and needs no room to stand on, so each row of a pipe is one. Clusters come from
    DBSCAN with the game's `cluster_radius`, which is Euclidean and inclusive, and an item alone is a cluster.
    Their edges are a minimum spanning tree, and lead forward in reading order. In a game that wraps, clusters
    and reach cross the seam, and platforms end at it.

    A `reach` edge starts at a platform's nearer end, or its left one on a tie. A pyramid includes its
    borders, and gives two edges where both ends of a platform lie inside. With "physics", deadly tiles are
    never entered, and a ladder ends a hop, so no edge leads on from it. A game with no [movement] table gets
    no `reach` edges, and a notice.

    In a graph of areas, a room is floor that is wider than the map's passages, a corridor is a passage, and a
    door is a short passage or a lock. An area has a `size`, and its cells as `runs` of [x, y, length]. Other
    nodes have a `name`, and a cluster of `items` has its `cells`. A `reach` edge also leads from the start to
    its area. The graph has the map's `view` and `terrain`.

    Examples
    --------
    >>> graph = level_graph(["-oo-", "XXXX"], "mario")
    >>> list(graph.nodes(data="label"))
    [(0, 'coin'), (1, 'coin'), (2, 'ground'), (3, 'ground')]
    >>> list(graph.edges(data="label"))
    [(0, 1, 'cluster'), (2, 3, 'platform'), (2, 0, 'reach'), (3, 1, 'reach')]
    """
    return graph_of(*as_level(level, game), reach)
