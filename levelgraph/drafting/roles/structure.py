"""Telling walls from open ground in one layer that shows both, and whose tiles have no names."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter, minimum_filter

from levelgraph.drafting.roles.looks import looks_of
from levelgraph.drafting.roles.survey import DOWN, LEFT, RIGHT, UP, Piece, Survey, feet_of, share
from levelgraph.model.arrays import Bools, Ints32

_ALIKE = 0.8
_LEAST_SCREEN = 7


class Blocking(NamedTuple):
    solid: list[Piece]
    reason: str
    is_stated: bool = False
    """Whether the files say that it collides."""
    is_sure: bool = True
    open: tuple[Piece, ...] = ()
    """The sky or floor, and the named tiles, of a layer that shows both them and the walls."""
    markers: tuple[Piece, ...] = ()
    """That layer's tiles which stand alone in the open."""
    is_floor: bool = False
    """Whether the open ground is drawn and the cells with no tile are outside."""
    void: Piece | None = None


def _void(survey: Survey, pieces: list[Piece]) -> Piece | None:
    """The character that pads a text's rooms to a rectangle. Both it and they come in whole screens."""
    if not survey.is_plain or len(pieces) < 4:
        return None
    ranked = sorted(pieces, key=lambda piece: -len(piece.cells))
    for piece in ranked[:2]:
        # Rooms that have no walls of their own are dug into it.
        walls = [other for other in ranked if other is not piece][1]
        if (
            len(piece.cells) > survey.outside / 10
            and len(walls.cells) > (survey.outside - len(piece.cells)) / 20
        ):
            cells = survey.covered([piece])
            if _is_in_screens(survey, cells) and _is_in_screens(survey, ~cells):
                return piece
    return None


def _air(survey: Survey, pieces: list[Piece], void: Piece) -> Piece:
    """Of the rooms' two commonest characters, the one that lies over more kinds of rarer ones."""
    ranked = sorted((piece for piece in pieces if piece is not void), key=lambda piece: -len(piece.cells))
    over = [survey.beside[UP, piece.cells] for piece in ranked[2:]]
    return max(ranked[:2], key=lambda piece: sum(share(survey.covered([piece])[cells]) for cells in over))


def _is_in_screens(survey: Survey, cells: Bools) -> bool:
    grids = (survey.grid(cells, number) for number in range(len(survey.maps)))
    cores = (minimum_filter(grid, _LEAST_SCREEN, mode="constant") for grid in grids)
    return bool(sum(maximum_filter(core, _LEAST_SCREEN).sum() for core in cores) >= 0.97 * cells[:-1].sum())


def read_layer(survey: Survey, pieces: list[Piece], actors: Ints32) -> Blocking:
    nothing, void = len(pieces), _void(survey, pieces)
    shown = np.full(survey.outside + 1, nothing, np.int32)
    shown[survey.outside] = nothing + 1
    for number, piece in enumerate(pieces):
        shown[piece.cells] = number
    is_open = np.zeros(nothing + 2, bool)
    is_open[[pieces.index(_air(survey, pieces, void))] if void else _open_tiles(survey, shown, actors)] = True
    named = [piece for piece in survey.tiles if piece.layer == pieces[0].layer and piece not in pieces]
    is_named = survey.covered(named)
    markers = []
    # A second look finds the markers that lie among other markers.
    for _ in range(2):
        free = is_open[shown] | is_named
        for number, piece in enumerate(pieces):
            if not is_open[number] and _is_marker(survey, piece, free, shown):
                markers.append(piece)
                is_open[number] = True
    solid = [piece for number, piece in enumerate(pieces) if not is_open[number]]
    ground = [piece for number, piece in enumerate(pieces) if is_open[number] and piece not in markers]
    ground += _looking_open(survey, ground, solid)
    solid = [piece for piece in solid if piece not in ground]
    is_floor = not is_open[nothing] and bool((shown[~is_named] == nothing).any())
    reason = "it bounds the open ground"
    return Blocking(solid, reason, False, nothing <= 4, (*ground, *named), tuple(markers), is_floor, void)


def _looking_open(survey: Survey, ground: list[Piece], solid: list[Piece]) -> list[Piece]:
    """The tiles with the colours of the open ground, such as other kinds of grass."""
    looks = looks_of(survey, ground + solid)
    walls = [piece for piece in solid if piece in looks]
    likeness = {
        piece: max(
            (looks[piece].likeness(looks[other]) for other in ground[:20] if other in looks), default=0
        )
        for piece in walls
    }
    found = [piece for piece in walls if likeness[piece] >= _ALIKE]
    # If most walls look so too, colour says nothing.
    return found if len(feet_of(found)) < 0.75 * len(feet_of(walls)) else []


def _open_tiles(survey: Survey, shown: Ints32, actors: Ints32) -> list[int]:
    """Those that things are in, or else the one around lone tiles, or else what is not the bottom."""
    sizes = np.bincount(shown[:-1])
    if len(actors):
        held = np.bincount(shown[actors], minlength=len(sizes))
        # A few things are always set into walls.
        return [
            int(tile) for tile in np.flatnonzero((held > 0) & (held >= len(actors) * sizes / sizes.sum() / 4))
        ]
    around = shown[survey.beside[:, :-1]]
    middle = np.sort(around, axis=0)[1]
    is_lone = ((around == middle).sum(0) >= 3) & (around != shown[:-1]).all(0) & (middle < len(sizes))
    surrounding = np.bincount(middle[is_lone], minlength=len(sizes))
    if surrounding.max() >= 2 * len(survey.maps):
        return [int(surrounding.argmax())]
    bottom = np.bincount(shown[survey.rim(DOWN)], minlength=len(sizes))
    return [int((sizes * (1.05 - bottom / bottom.sum())).argmax())]


def _is_marker(survey: Survey, piece: Piece, free: Bools, shown: Ints32) -> bool:
    """Whether a tile stands alone in the open, fills a doorway, or is each map's only one."""
    around = survey.beside[:, piece.cells]
    is_free, is_same = free[around], shown[around] == shown[piece.cells]
    if share(survey.counts([piece]) == 1) >= 0.9 and share(is_free.sum(0) > 0) >= 0.9:
        return len(survey.maps) > 2 or survey.is_plain or bool(is_free.sum(0).mean() >= 3)
    if share(is_same.sum(0) > 0) > 0.5:
        return False
    # A wall's edge or corner always has the open ground on the same side.
    sides = is_free.mean(1)
    is_scattered = max(min(sides[UP], sides[DOWN]), min(sides[LEFT], sides[RIGHT])) >= 0.4
    return bool(is_scattered and (len(piece.cells) >= len(survey.maps) or sides.sum() > 3))
