"""Telling a side view from a view from the top. Gravity leaves marks that a floor plan lacks."""

import math
from collections import defaultdict

import numpy as np

from levelgraph.drafting.roles.survey import DOWN, LEFT, RIGHT, UP, Piece, Survey, feet_of, share
from levelgraph.drafting.roles.words import SIDE_WORDS, TOP_WORDS, words_in
from levelgraph.model.arrays import Bools
from levelgraph.model.roles import View

_CLEAR = 0.5
_LEAST_RUNGS = 20


def find_view(survey: Survey, solid: Bools, actors: list[Piece], is_floor: bool) -> tuple[View, str, bool]:
    """The view, the best reason for it, and whether the signs agree well enough."""
    main = _main_wall(survey, solid)
    has_ladders = bool(main) and any(
        len(piece.cells) >= _LEAST_RUNGS and solid[piece.cells].all() and survey.is_upright(piece)
        for piece in survey.tiles
    )
    signs = [
        (float(has_ladders), "it has ladders", ""),
        (_resting(survey, solid, actors), "things rest on the ground", "things do not rest on the ground"),
        (_open_sky(survey, solid), "the ground lies at the bottom", "walls lie on all sides alike"),
        (
            _ledges(survey, survey.covered([main]) if main else solid),
            "it has level ledges",
            "walls run both ways alike",
        ),
        (0.0 if is_floor else _blankness(survey), "the sky is left blank", ""),
        (_names(survey), "from the names in the maps", "from the names in the maps"),
        (-2.0 * is_floor, "", "the floor is drawn, with nothing around it"),
    ]
    total = sum(weight for weight, _, _ in signs)
    if total >= 0:
        return "side", max(signs)[1], total >= _CLEAR
    # A platformer whose ground was missed looks like a floor plan, so one clear sign of gravity is a doubt.
    return "top", min(signs)[2], total <= -_CLEAR and max(signs)[0] <= _CLEAR


def is_long(survey: Survey) -> bool:
    return bool(
        np.median([max(m.width, m.height) / max(1, min(m.width, m.height)) for m in survey.maps]) >= 2.5
    )


def runs_one_way(survey: Survey, solid: Bools, view: View) -> bool:
    """Whether the maps are open at two opposite ends, or long and seen from the side."""
    up, down, left, right = (share(~solid[survey.rim(side)]) for side in (UP, DOWN, LEFT, RIGHT))
    return max(min(left, right), min(up, down)) >= 0.1 or (view == "side" and is_long(survey))


def _resting(survey: Survey, solid: Bools, actors: list[Piece]) -> float:
    """From 2 if things have ground just under them far more often than just over them, to -2 if not."""
    kinds = defaultdict(list)
    for piece in actors:
        kinds[piece.label].append(piece)
    under = over = total = 0.0
    for own in kinds.values():
        feet = feet_of(own)
        # Thousands of coins say no more than dozens do.
        weight = min(len(feet), 30)
        below, above = survey.beside[DOWN, feet], survey.beside[UP, feet]
        under += weight * share(solid[feet] | solid[below] | solid[survey.beside[DOWN, below]])
        over += weight * share(solid[feet] | solid[above] | solid[survey.beside[UP, above]])
        total += weight
    if not total:
        return 0.0
    return 2 * float(np.clip(((under - over) / total - 0.2) / 0.2, -1, 1)) * total / (total + 4)


def _open_sky(survey: Survey, solid: Bools) -> float:
    heavier = share(solid[survey.rim(DOWN)]) - share(solid[survey.rim(UP)])
    return float(np.clip((heavier - 0.1) * 4, -0.3, 1.5))


def _main_wall(survey: Survey, solid: Bools) -> Piece | None:
    """The character that makes most of a text's walls, both level and upright. Others may be ladders."""
    for piece in survey.tiles if survey.is_plain else ():
        if solid[piece.cells].all() and len(piece.cells) > 2 * solid.sum() / 3:
            return piece if share(survey.covered([piece])[survey.beside[UP, piece.cells]]) > 0.2 else None
    return None


def _ledges(survey: Survey, solid: Bools) -> float:
    """From 1 if thin walls lie level, to -1 if as many stand upright."""
    is_free = ~solid[survey.beside] & (survey.beside != survey.outside)
    level = (solid & is_free[UP] & is_free[DOWN]).sum()
    upright = (solid & is_free[LEFT] & is_free[RIGHT]).sum()
    return float(np.clip(math.log2((level + 3) / (upright + 3)) - 0.7, -1, 1))


def _blankness(survey: Survey) -> float:
    """From the top a floor is drawn everywhere. LDtk's rules may draw one where there is no tile."""
    is_art = any(":" in piece.tile for piece in survey.tiles) and not survey.is_plain
    return 0.75 * bool(is_art and survey.shares(survey.tiles).mean() < 0.4)


def _names(survey: Survey) -> float:
    names = {name for piece in survey.pieces for name in (piece.layer, *piece.names)}
    names.update(value for piece in survey.objects for value in piece.properties.values() if len(value) < 8)
    words = frozenset().union(*map(words_in, names))
    return float(bool(words & SIDE_WORDS)) - bool(words & TOP_WORDS)
