"""From the side: making sure of the jump from one area to another."""

from collections.abc import Sequence

import numpy as np

from generators.from_places.model import Cell
from generators.from_places.plans.model import Area
from levelgraph.model.arrays import Bytes
from levelgraph.model.roles import Player
from levelgraph.play.places.moves import reach

_AROUND = 4
"""How far outside two areas the way between them is looked for."""


def hop(
    terrain: Bytes,
    one: list[Cell],
    other: list[Cell],
    player: Player,
    *,
    is_direct: bool = True,
    around: Sequence[Cell] = (),
) -> list[Cell]:
    """The cells that the player's body passes between two areas, or none if there is no way."""
    cells = np.array([*one, *other, *around])
    left, top = np.maximum(cells.min(0) - (_AROUND, player.jump_height + player.height + 1), 0).tolist()
    right, bottom = (cells.max(0) + _AROUND + 1).tolist()
    found = reach(
        terrain[top:bottom, left:right], [(x - left, y - top) for x, y in one], player, one_hop=is_direct
    )
    ends = [(steps, (x - left, y - top)) for x, y in other if (steps := found.steps[y - top, x - left]) >= 0]
    way = found.way_to(min(ends)[1]) if ends else []
    return [(x + left, y + top - up) for x, y in way for up in range(min(player.height, y + top + 1))]


def within_a_jump(area: Area, player: Player) -> Cell:
    """How far a piece must come towards its port, where its input needed a move that the player lacks."""
    (x, y), cells = area.port, area.cells
    across, down = min(
        ((to_x - x, to_y - y) for to_x, to_y in cells), key=lambda gap: abs(gap[0]) + abs(gap[1])
    )
    lower = max(0, -down - max(player.jump_height - 1, min(player.jump_height, 1)))
    widest = max(
        1, round(player.jump_distance * (1 - 0.5 * max(0, -down - lower) / max(1, player.jump_height)))
    )
    return -int(np.sign(across)) * max(0, abs(across) - widest), lower
