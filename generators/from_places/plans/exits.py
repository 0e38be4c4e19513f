"""Where a derivation goes on. Each non-terminal gets a port, and its share of what is left of the map."""

from typing import NamedTuple

import numpy as np

from generators.from_places.model import Cell
from generators.from_places.plans.pieces import Box, Piece
from generators.from_places.plans.setting import Setting
from generators.from_places.plans.stock import Stock
from generators.from_places.plans.stretching import Placement
from levelgraph.model.arrays import Floats


class Exit(NamedTuple):
    port: Cell
    room: Box
    """What its branch should fill."""
    amounts: Floats
    """What its branch should have."""
    heir: Piece
    """What came there in the input."""


def entrance(setting: Setting, stock: Stock) -> Exit:
    """The start symbol's. The new map's floors should reach as far as its home's do."""
    root = stock.roots[setting.home]
    room = tuple(setting.carried(at, side // 2, root.source) for side, at in enumerate(root.branch_box))
    return Exit((0, 0), room, setting.amounts, root)


def exits_of(placed: Placement, way_in: Exit, stock: Stock) -> list[Exit]:
    """A piece's branches share what is left as they shared the input."""
    piece, number = placed.piece, stock.numbers[placed.piece]
    own, branch = stock.amounts[number], stock.branches[number]
    left = (way_in.amounts - own).clip(0) / (branch - own).clip(1)
    low, high = (placed.moved((int(piece.floor_box[end]), int(piece.floor_box[2 + end]))) for end in (0, 1))

    def carried(at: float, side: int) -> float:
        axis = side // 2
        floor, whole, room = (
            box[2 * axis : 2 * axis + 2] for box in (piece.floor_box, piece.branch_box, way_in.room)
        )
        if at < floor[0]:
            return float(np.interp(at, (whole[0], floor[0]), (min(room[0], low[axis]), low[axis])))
        if at > floor[1]:
            return float(np.interp(at, (floor[1], whole[1]), (high[axis], max(room[1], high[axis]))))
        return float(np.interp(at, floor, (low[axis], high[axis])))

    return [
        Exit(
            port=placed.moved(heir.area.port),
            room=tuple(map(carried, heir.branch_box, range(4))),
            amounts=left * stock.branches[stock.numbers[heir]],
            heir=heir,
        )
        for heir in piece.children
    ]
