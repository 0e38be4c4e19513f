"""The tile art, as data. Each look is drawn on a square of 16 units, with y growing downward."""

from typing import NamedTuple

from levelgraph.drawing.shapes import Shape, box, disc, polygon
from levelgraph.model.game import Role, Tile

UNITS = 16
SKY = "#e6f2fa"

_INK = "#2b2d42"
_WHITE = "#ffffff"
_LEAF = "#6ab864"
_GOLD = "#f5c542"


class Look(NamedTuple):
    """One tile's picture. The trims are added on each side where the neighbour has another look."""

    colour: str
    body: tuple[Shape, ...]
    left: tuple[Shape, ...] = ()
    right: tuple[Shape, ...] = ()
    top: tuple[Shape, ...] = ()


FLAT = (box(0, 0, 0, 16, 16),)
_CRATE = (box(-0.3, 0, 0, 16, 16, 2.5), box(0, 1, 1, 14, 14, 1.8))
_TUBE_LEFT = (box(-0.35, 1, 0, 15, 16), box(0, 2, 0, 14, 16), box(0.4, 4, 0, 2, 16))
_TUBE_RIGHT = (box(-0.35, 0, 0, 15, 16), box(0, 0, 0, 14, 16), box(-0.15, 10, 0, 4, 16))
_FLANGE = (box(-0.35, 0, 0, 16, 5), box(0.25, 0, 0, 16, 4), disc(-0.35, 4, 2, 0.8), disc(-0.35, 12, 2, 0.8))

LOOKS = {
    "void": Look("#454b5e", FLAT),
    "ground": Look(
        "#b08560",
        (*FLAT, box(-0.13, 2, 7, 4, 2, 1), box(0.15, 10, 4, 3, 2, 1), box(-0.13, 9, 12, 3, 2, 1)),
        top=(*(disc(_LEAF, x, 3, 2) for x in (2, 6, 10, 14)), box(_LEAF, 0, 0, 16, 3)),
    ),
    "stone": Look(
        "#8d96a8",
        (box(-0.16, 0, 0, 16, 16), box(0, 0.5, 0.5, 15, 15, 2), box(0.2, 3, 3, 5, 1.5, 0.75)),
        top=(box(0.35, 0, 0, 16, 2),),
    ),
    "brick": Look(
        "#cc7a5c",
        (
            box(-0.25, 0, 0, 16, 16),
            box(0.08, 0.5, 0.5, 9.5, 7, 1),
            box(-0.04, 11, 0.5, 4.5, 7, 1),
            box(-0.04, 0.5, 8.5, 4.5, 7, 1),
            box(0, 6, 8.5, 9.5, 7, 1),
        ),
    ),
    "prize-block": Look(
        "#9b7ede",
        (*_CRATE, polygon(0.9, 8, 2.5, 9.6, 6.4, 13.5, 8, 9.6, 9.6, 8, 13.5, 6.4, 9.6, 2.5, 8, 6.4, 6.4)),
    ),
    "coin-block": Look("#e9b03c", (*_CRATE, disc(0.8, 8, 8, 4.2), disc(-0.05, 8, 8, 2.3))),
    "hidden-block": Look(
        "#a9b4c6",
        tuple(box(0, x, y, 3, 3, 1) for x in (1, 6.5, 12) for y in (1, 6.5, 12) if x != y or x != 6.5),
    ),
    "pipe": Look(
        "#3fa7a0",
        FLAT,
        left=(box(-0.35, 0, 0, 1, 16), box(0.4, 3, 0, 2, 16)),
        right=(box(-0.15, 11, 0, 4, 16), box(-0.35, 15, 0, 1, 16)),
        top=_FLANGE,
    ),
    "pipe-left": Look("#3fa7a0", _TUBE_LEFT),
    "pipe-right": Look("#3fa7a0", _TUBE_RIGHT),
    "pipe-top-left": Look("#3fa7a0", _TUBE_LEFT + _FLANGE),
    "pipe-top-right": Look("#3fa7a0", _TUBE_RIGHT + _FLANGE),
    "cannon": Look(
        "#4d5468",
        (
            polygon(-0.2, 5, 8, 11, 8, 14, 16, 2, 16),
            box(-0.25, 0, 3, 16, 7, 1.5),
            disc(0.1, 8, 6.5, 5.5),
            disc("#ef8354", 8, 6.5, 2.2),
        ),
    ),
    "cannon-base": Look("#4d5468", (box(0, 2, 0, 12, 16), box(0.25, 4, 3, 8, 2), box(0.25, 4, 11, 8, 2))),
    "ledge": Look(
        "#c4945a",
        (polygon(-0.3, 4, 5, 12, 5, 8, 11), box(-0.2, 0, 0, 16, 6), box(0.12, 0, 0, 16, 4)),
    ),
    "lift": Look(
        "#5b8fd1",
        (
            box(0, 0, 0, 16, 8, 2),
            polygon(0.85, 2.5, 4, 6.5, 1.5, 6.5, 6.5),
            polygon(0.85, 13.5, 4, 9.5, 1.5, 9.5, 6.5),
        ),
    ),
    "trunk": Look("#d9c7ad", (*FLAT, box(-0.1, 3, 1, 1.5, 8, 0.75), box(-0.1, 11, 7, 1.5, 8, 0.75))),
    "ladder": Look(
        "#b9853f",
        (box(0.15, 3, 3, 10, 2), box(0.15, 3, 11, 10, 2), box(-0.1, 2, 0, 2, 16), box(-0.1, 12, 0, 2, 16)),
    ),
    "spikes": Look(
        "#d1495b",
        (
            *(polygon(0.1, x, 14, x + 4, 2, x + 8, 14) for x in (0, 8)),
            *(polygon(-0.18, x + 4, 14, x + 4, 2, x + 8, 14) for x in (0, 8)),
            box(-0.4, 0, 14, 16, 2),
        ),
    ),
    "enemy": Look(
        "#d6456b",
        (
            polygon(-0.3, 2, 1, 7, 5, 2.5, 8),
            polygon(-0.3, 14, 1, 9, 5, 13.5, 8),
            box(-0.4, 3, 12, 3, 4, 1),
            box(-0.4, 10, 12, 3, 4, 1),
            box(0, 1.5, 3.5, 13, 11, 4.5),
            disc(_WHITE, 8, 8.5, 3.2),
            disc(_INK, 7.3, 8.7, 1.6),
        ),
    ),
    "coin": Look(_GOLD, (disc(-0.25, 8, 8, 5.5), disc(0, 8, 8, 4.4), polygon(0.7, 8, 5, 10, 8, 8, 11, 6, 8))),
    "gem": Look(
        "#2fb5d9",
        (
            polygon(-0.15, 2, 6.5, 14, 6.5, 8, 14.5),
            polygon(0.35, 5, 2.5, 11, 2.5, 14, 6.5, 2, 6.5),
            polygon(0.1, 5.5, 6.5, 10.5, 6.5, 8, 14.5),
        ),
    ),
    "food": Look(
        "#f28c38",
        (disc(0, 8, 9.5, 5.3), disc(0.55, 6, 7.8, 1.3), polygon(_LEAF, 7.5, 5, 9, 1.5, 13, 1, 11.5, 4.5)),
    ),
    "switch": Look(
        "#3d7fe0",
        (
            polygon(_INK, 6.5, 12, 10, 4, 11.5, 4.7, 8.5, 12),
            disc(0, 11, 4.3, 3),
            box(-0.3, 2, 11, 12, 4, 1.5),
        ),
    ),
    "door": Look(
        "#8a5fb0",
        (box(-0.35, 1, 0, 14, 16), box(0, 3, 0, 10, 16)),
        top=(box(-0.35, 1, 0, 14, 2), disc(_GOLD, 10.5, 10, 1.3)),
    ),
    "flag": Look("#2fa66a", (polygon(0, 5, 1, 15, 5, 5, 9), box(_INK, 3.5, 0, 1.5, 16))),
    "player": Look(
        "#3b6fd4",
        (
            box(-0.35, 4.5, 12, 2.5, 4, 1),
            box(-0.35, 9, 12, 2.5, 4, 1),
            box(0, 3, 1.5, 10, 12, 3.5),
            box(_WHITE, 5, 4, 7, 4.5, 2),
            disc(_INK, 7.5, 6.2, 0.9),
            disc(_INK, 10.2, 6.2, 0.9),
        ),
    ),
    "cloud": Look(_WHITE, (box(0, 0.5, 7.5, 15, 5, 2.5), disc(0, 6, 7, 3.5), disc(0, 10.5, 7.8, 2.7))),
    "bush": Look(
        "#9ccf96", (disc(-0.08, 4, 12.5, 3.5), disc(-0.08, 12, 12.5, 3.5), box(0, 4, 6.5, 8, 9.5, 4))
    ),
    "sparkle": Look("#a9c3d9", (disc(0, 5, 5, 1.6), disc(0, 11.5, 8, 1.1), disc(0, 7, 12, 0.9))),
    "marker": Look("#7a8499", (polygon(0, 8, 2, 14, 8, 8, 14, 2, 8), disc(0.85, 8, 8, 2))),
}

# The first role that a tile has decides, so what matters most to a player comes first.
_BY_ROLE = {
    Role.VOID: "void",
    Role.DEADLY: "spikes",
    Role.ENEMY: "enemy",
    Role.GOAL: "flag",
    Role.CLIMBABLE: "ladder",
    Role.SOLID: "stone",
    Role.ONE_WAY: "ledge",
    Role.CEILING: "hidden-block",
    Role.COLLECTIBLE: "coin",
    Role.DECORATION: "sparkle",
}


def look_of(tile: Tile) -> str:
    """The name of the look that draws a tile: its own if there is such a look, or else its roles'."""
    if tile.look in LOOKS:
        return tile.look
    return next((look for role, look in _BY_ROLE.items() if role in tile.roles), "marker")
