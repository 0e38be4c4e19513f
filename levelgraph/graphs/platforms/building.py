"""From a level to its graph."""

import logging
from collections.abc import Iterable, Sequence
from typing import Any

import networkx as nx

from levelgraph.base.errors import InputError, suggest
from levelgraph.base.hooks import show_as
from levelgraph.base.text import printable
from levelgraph.graphs.attributes import AREAS, FORMAT, LEVEL_FORMAT, VERSION
from levelgraph.graphs.platforms import elements
from levelgraph.graphs.platforms.clusters import find_clusters
from levelgraph.graphs.platforms.elements import CLUSTER, PLATFORM, REACH, Platform
from levelgraph.graphs.platforms.reach import Link, physics_reach, pyramid_reach
from levelgraph.model.game import Game
from levelgraph.model.level import Level, Position

_log = logging.getLogger(__name__)

_REACH_RULES = ("pyramid", "physics", AREAS)


def graph_of(level: Level, game: Game, reach: str = "pyramid") -> "nx.DiGraph[int]":
    """See `levelgraph.level_graph`."""
    if reach not in _REACH_RULES:
        raise InputError(f"reach is {reach!r}", fix=suggest(str(reach), _REACH_RULES))
    if game.roles is not None or reach == AREAS:
        return _graph_of_place(level, game)
    platforms, items = elements.find_platforms(level, game), elements.find_items(level, game)
    reach_links = _reach_links(reach, platforms, items, level, game)
    clusters = find_clusters(items, level, game)

    nodes: dict[Position, dict[str, Any]] = {end: {} for platform in platforms for end in platform.ends}
    for number, cluster in enumerate(clusters):
        nodes.update({item: {"tile": level[item], "cluster": number} for item in cluster.items})
    for x, y, columns, rows in elements.find_scenery(level, game):
        nodes[x, y] = {"tile": level[x, y], "columns": columns, "rows": rows}
    ids = {place: number for number, place in enumerate(sorted(nodes, key=lambda place: place[::-1]))}

    graph: nx.DiGraph[int] = nx.DiGraph(
        format=LEVEL_FORMAT,
        version=VERSION,
        name=printable(level.name),
        game=game.name,
        width=level.width,
        height=level.height,
        background=game.background,
        wraps=game.wraps,
        reach=reach if game.movement else "none",
    )
    for (x, y), number in ids.items():
        graph.add_node(number, label=game.tiles[level[x, y]].kind, x=x, y=y, **nodes[x, y])
    for platform in platforms:
        start, end = (ids[place] for place in platform.ends)
        graph.add_edge(start, end, label=PLATFORM, length=len(platform.tiles), tiles=platform.tiles)
    cluster_links = (link for cluster in clusters for link in cluster.links)
    for label, links in ((CLUSTER, cluster_links), (REACH, reach_links)):
        graph.add_edges_from(sorted((ids[source], ids[target]) for source, target in links), label=label)
    show_as(graph, "graph_svg", graph, game)
    return graph


def _graph_of_place(level: Level, game: Game) -> "nx.DiGraph[int]":
    from levelgraph.graphs.place_graph import place_graph  # The pyramid needs no numba, and starts sooner.
    from levelgraph.play.places.of_levels import place_of_level, roles_for

    place, player = place_of_level(level, game), roles_for(level, game).player
    named = {"format": FORMAT, "version": VERSION, "name": printable(level.name), "game": game.name}
    graph = place_graph(place, player, game.cluster_radius, **named, reach=AREAS)
    # For its picture. As an attribute of the graph it would be written to files.
    vars(graph)["map"] = level.map
    show_as(graph, "graph_svg", graph, game)
    return graph


def _reach_links(
    rule: str, platforms: Sequence[Platform], items: Sequence[Position], level: Level, game: Game
) -> Iterable[Link]:
    period = level.width if game.wraps else 0
    if game.movement is not None:
        if rule == "physics":
            return physics_reach(platforms, items, level, game, period)
        return pyramid_reach(platforms, items, game.movement, period)
    if rule == "physics":
        cause = f"the game {game.name} does not say how its player moves"
        fix = "Leave out --reach physics, or add a [movement] table to its definition."
        raise InputError(cause, file=level.source, fix=fix)
    _log.warning("The game %s has no [movement] table, so the graph has no reach edges.", game.name)
    return ()
