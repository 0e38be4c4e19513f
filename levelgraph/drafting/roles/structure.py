"""Telling walls from open ground in one layer that shows both, and whose tiles have no names."""

from typing import NamedTuple

import numpy as np

from levelgraph.drafting.roles.looks import looks_of
from levelgraph.drafting.roles.survey import DOWN, LEFT, RIGHT, UP, Piece, Survey, feet_of, share
from levelgraph.model.arrays import Bools, Ints

_ALIKE = 0.8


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


def read_layer(survey: Survey, pieces: list[Piece], actors: Ints) -> Blocking:
    nothing = len(pieces)
    shown = np.full(survey.outside + 1, nothing, np.int32)
    shown[survey.outside] = nothing + 1
    for number, piece in enumerate(pieces):
        shown[piece.cells] = number
    is_open = np.zeros(nothing + 2, bool)
    is_open[_open_tiles(survey, shown, actors)] = True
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
    return Blocking(solid, reason, False, nothing <= 4, (*ground, *named), tuple(markers), is_floor)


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


def _open_tiles(survey: Survey, shown: Ints, actors: Ints) -> list[int]:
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


def _is_marker(survey: Survey, piece: Piece, free: Bools, shown: Ints) -> bool:
    """Whether a tile stands alone in the open, fills a doorway, or is each map's only one."""
    around = survey.beside[:, piece.cells]
    is_free, is_same = free[around], shown[around] == shown[piece.cells]
    if share(survey.counts([piece]) == 1) >= 0.9 and share(is_free.sum(0) > 0) >= 0.9:
        return len(survey.maps) > 2 or survey.is_plain or bool(is_free.sum(0).mean() >= 3)
    if share(is_same.sum(0) > 0) > 0.5:
        return False
    # A wall's edge or corner always has the open ground on the same side.
    sides = is_free.mean(1)
    is_loose = max(min(sides[UP], sides[DOWN]), min(sides[LEFT], sides[RIGHT])) >= 0.4
    return bool(is_loose and (len(piece.cells) >= len(survey.maps) or sides.sum() > 3))
