"""The level graph of a place: its areas, the spots in them, and what each area reaches."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from levelgraph.graphs.areas import Areas, areas_of
from levelgraph.model.places import TERRAIN_LETTERS, Place, Spot
from levelgraph.model.roles import SPOT_ROLES, Player
from levelgraph.play.places.ends import around, cells_in, taking_cells
from levelgraph.play.places.locks import locks_of
from levelgraph.play.places.moves import Cell, hops_between, reach

HOLDS, REACH, OPENS, ITEMS = "holds", "reach", "opens", "items"


class _Thing(NamedTuple):
    """A spot, or several that count as one."""

    label: str
    name: str
    feet: list[Cell]
    cells: list[Cell]
    """From where it is taken."""
    spot: Spot
    """The first of them."""


def place_graph(place: Place, player: Player, cluster_radius: float = 2, **named: Any) -> "nx.DiGraph[int]":
    """The areas come first, numbered as by `areas_of`. `named` leads the attributes of the graph."""
    terrain = place.terrain
    areas = areas_of(terrain, player, place.covered("lock"))
    rows = ["".join(row) for row in np.array(list(TERRAIN_LETTERS))[terrain].tolist()]
    graph: nx.DiGraph[int] = nx.DiGraph(
        **named, width=len(rows[0]), height=len(rows), view=player.view, terrain=rows
    )
    graph.add_nodes_from(enumerate(_area_nodes(areas)))
    graph.add_edges_from(areas.reach, label=REACH)
    things = list(_things(place, player, cluster_radius))
    touching = _touching(place, player, areas, things)
    numbered = list(enumerate(things, len(graph)))
    for node, thing in numbered:
        x, y = thing.feet[len(thing.feet) // 2]
        several = (
            {"cells": list(map(list, thing.feet))} if len(thing.feet) > 1 or thing.label == ITEMS else {}
        )
        graph.add_node(node, label=thing.label, x=x, y=y, name=thing.name, **several)
        if thing.spot.pair:
            graph.nodes[node]["pair"] = thing.spot.pair
        holders = {int(areas.labels[y, x]) for x, y in thing.cells} - {-1}
        graph.add_edges_from(((area, node) for area in sorted(holders)), label=HOLDS)
        if thing.label == "start":
            landed = holders or set(
                areas.labels[reach(terrain, thing.cells, player, one_hop=True).steps >= 0]
            )
            graph.add_edges_from(((node, int(area)) for area in sorted(landed - {-1})), label=REACH)
        elif not holders:
            sources = {area for cell in thing.cells for area in touching.get(cell, ())}
            graph.add_edges_from(((area, node) for area in sorted(sources)), label=REACH)
    keys, locks = ([(n, one.spot) for n, one in numbered if one.label == role] for role in ("key", "lock"))
    graph.add_edges_from(
        ((a, b) for a, key in keys for b, lock in locks if key.tags & lock.tags), label=OPENS
    )
    return graph


def _area_nodes(areas: Areas) -> list[dict[str, Any]]:
    runs: list[list[list[int]]] = [[] for _ in areas.kinds]
    for y, row in enumerate(areas.labels):
        cuts = np.flatnonzero(np.diff(row, prepend=-2, append=-2)).tolist()
        for x, end in pairwise(cuts):
            if row[x] >= 0:
                runs[row[x]].append([x, y, end - x])
    nodes = []
    for kind, own in zip(areas.kinds, runs, strict=True):
        cells = np.array([(x + step, y) for x, y, length in own for step in range(length)])
        x, y = cells[np.square(cells - cells.mean(axis=0)).sum(axis=1).argmin()].tolist()
        nodes.append({"label": kind, "x": x, "y": y, "size": len(cells), "runs": own})
    return nodes


def _things(place: Place, player: Player, radius: float) -> Iterator[_Thing]:
    terrain = place.terrain
    for role in SPOT_ROLES:
        spots = [spot for spot in place.having(role) if cells_in(spot.box, terrain)]
        if role == "lock":
            for spot, cells in locks_of(place):
                beside = (
                    cells
                    if player.view == "top"
                    else [near for cell in cells for near in around(cell, terrain)]
                )
                yield _Thing(role, "", cells, beside, spot)
            continue
        groups = [[spot] for spot in spots]
        if role == "collectible":
            groups = _clusters(spots, radius)
        elif spots and not spots[0].name:  # An implied goal is all of an edge.
            groups = [spots]
        for group in groups[:1] if role == "start" else groups:
            feet = [_foot(spot, place) for spot in group]
            cells = [cell for spot in group for cell in taking_cells(spot.box, terrain, player)]
            yield _Thing(ITEMS if role == "collectible" else role, group[0].name, feet, cells, group[0])


def _foot(spot: Spot, place: Place) -> Cell:
    (x, y), (height, width) = spot.box.foot, place.terrain.shape
    return min(max(x, 0), width - 1), min(max(y, 0), height - 1)


def _clusters(items: Sequence[Spot], radius: float) -> list[list[Spot]]:
    """The items of one name that a chain of steps within the radius joins."""
    found: dict[tuple[str, int], list[Spot]] = {}
    for name in dict.fromkeys(item.name for item in items):
        same = [item for item in items if item.name == name]
        tree = KDTree([item.box.foot for item in same])
        _, numbers = connected_components(tree.sparse_distance_matrix(tree, radius, output_type="coo_matrix"))
        for item, number in zip(same, numbers.tolist(), strict=True):
            found.setdefault((name, number), []).append(item)
    return list(found.values())


def _touching(place: Place, player: Player, areas: Areas, things: Sequence[_Thing]) -> dict[Cell, list[int]]:
    """For the cells of things, the areas from which one hop passes them."""
    wanted, width = np.zeros(place.terrain.shape, bool), place.terrain.shape[1]
    for x, y in (cell for thing in things for cell in thing.cells):
        wanted[y, x] = True
    found: dict[Cell, list[int]] = {}
    for area, cell in hops_between(place.terrain, areas.labels, player, wanted).tolist():
        found.setdefault((cell % width, cell // width), []).append(area)
    return found
