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
        docs/level-graphs.md lists its attributes.

    Raises
    ------
    InputError
        If the game lacks a tile of the level, or "physics" is asked of a game with no [movement] table.

    Examples
    --------
    >>> graph = level_graph(["-oo-", "XXXX"], "mario")
    >>> list(graph.nodes(data="label"))
    [(0, 'coin'), (1, 'coin'), (2, 'ground'), (3, 'ground')]
    >>> list(graph.edges(data="label"))
    [(0, 1, 'cluster'), (2, 3, 'platform'), (2, 0, 'reach'), (3, 1, 'reach')]
    """
    return graph_of(*as_level(level, game), reach)
