"""Rooms with no goal: their openings, and what connecting them means."""

from typing import Literal, NamedTuple

import numpy as np
import scipy  # It loads `ndimage` only if that is used.

from levelgraph.model.arrays import Bools, Bytes
from levelgraph.model.places import CLIMBABLE, SOLID, Place
from levelgraph.model.roles import Player, Roles
from levelgraph.play.places.moves import Cell, cells_of, footholds

Edge = Literal["left", "right", "top", "bottom"]

_MOST_TRIES = 12


class Opening(NamedTuple):
    """A run of free cells along one edge of the map."""

    edge: Edge
    cells: tuple[Cell, ...]
    entrance: Cell | None
    """Where a player who comes in is. None for a hole in the floor, which only leads out."""
    is_exit: bool
    """False for a shaft in the ceiling, which only leads in."""


def openings(place: Place, roles: Roles) -> list[Opening]:
    """The runs of free cells on the map's rim: left, right, top and bottom, each in reading order.

    Seen from the side, an open sky is no opening. Under one, neither is a pit, nor a run with no floor.
    """
    terrain, player = place.terrain, roles.player
    height, width = terrain.shape
    free, standing = (terrain < SOLID) & ~_outside(place), footholds(terrain, player)
    has_sky = player.view == "side" and bool(free[0, 0] or free[0, -1])
    edges: dict[Edge, list[Cell]] = {
        "left": [(0, y) for y in range(height)],
        "right": [(width - 1, y) for y in range(height)],
        "top": [(x, 0) for x in range(width)],
        "bottom": [(x, height - 1) for x in range(width)],
    }
    found = []
    for (edge, cells), line in zip(edges.items(), (free[:, 0], free[:, -1], free[0], free[-1]), strict=True):
        bounds = np.flatnonzero(np.diff(line, prepend=False, append=False)).reshape(-1, 2)
        for run in (tuple(cells[first:end]) for first, end in bounds.tolist()):
            middle = run[len(run) // 2]
            if player.view == "top":
                found.append(Opening(edge, run, middle, True))
            elif edge in ("left", "right"):
                floors = [(x, y) for x, y in run if standing[y, x]]
                if len(run) >= player.height and (floors or not has_sky):
                    found.append(Opening(edge, run, (floors or [middle])[-1], True))
            elif ladders := [(x, y) for x, y in run if terrain[y, x] == CLIMBABLE]:
                found.append(Opening(edge, run, ladders[0], True))
            elif not has_sky:
                found.append(Opening(edge, run, middle if edge == "top" else None, edge == "bottom"))
    return found


def _outside(place: Place) -> Bools:
    """The space round a walled room that holds the start. A mere pocket is no such room."""
    free = place.terrain < SOLID
    corners = np.ix_((0, -1), (0, -1))
    if place.having("start") and free[corners].any():
        regions, _ = scipy.ndimage.label(free)
        own = regions[place.having("start")[0].box.cells()].max(initial=0)
        outer = set(regions[corners].ravel().tolist()) - {0}
        if own and own not in outer and 8 * np.count_nonzero(regions == own) >= np.count_nonzero(free):
            return np.isin(regions, list(outer))
    return np.zeros_like(free)


def floor_of(place: Place, player: Player) -> Bools:
    """The footholds of a room, without those outside its walls."""
    inside: Bools = footholds(place.terrain, player) & ~_outside(place)
    return inside


def entrances(terrain: Bytes, player: Player, found: list[Opening]) -> list[Cell]:
    """The cells to try as the start of a room that marks none."""
    cells = [opening.entrance for opening in found if opening.entrance]
    if cells:
        # Under an open sky play runs to the right, so a cliff is not passed by dropping down it.
        has_sky = player.view == "side" and terrain[0, [0, -1]].min() < SOLID
        on_left = [opening.entrance for opening in found if opening.edge == "left" and opening.entrance]
        return (on_left[::-1] if has_sky and on_left else cells)[:_MOST_TRIES]
    regions, _ = scipy.ndimage.label(footholds(terrain, player))
    largest = np.argsort(-np.bincount(regions.ravel())[1:], kind="stable")[:_MOST_TRIES] + 1
    return [cells_of(regions == region)[0] for region in largest]
