"""Drawing a production together with a piece for its first terminal.

Every cost is in nats, and is added to minus the logarithm of the production's probability. So a production
that is twice as heavy is twice as likely, among those that fit equally well.
"""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from generators.from_places.model import Cell
from generators.from_places.plans.branches import OUTLINE
from generators.from_places.plans.exits import Exit
from generators.from_places.plans.hops import within_a_jump
from generators.from_places.plans.layout import Layout
from generators.from_places.plans.model import LOOP
from generators.from_places.plans.pieces import Piece
from generators.from_places.plans.setting import Setting
from generators.from_places.plans.stock import Choices, Stock
from generators.from_places.plans.stretching import Bounds, Placement
from levelgraph.model.arrays import Floats, Ints

_TRIED, _KEPT = 20, 3
"""How many pieces are fitted for one terminal at most, and how many are built on before going back."""
_WORST_MISFIT = 9.0
_ROOM = 5.0
"""What it costs that a branch is e times as long or as short as the room that is left for it."""
_DRIFT = 20.0
"""What it costs that a piece lies a whole map higher or lower than it did. Less costs as its square."""
_FAR_SHORT = 2.0
"""The route may not end where the room that is left is this many times as long as its last branch."""
_AMOUNTS = np.array([4, 6, 10, 3])
"""As `_ROOM`, for each of its amounts."""
FEW = np.array([12, 3, 5, 4])
"""What is added to each amount before two are compared, so that small ones do not swing."""
_JOIN, _TANGLE = 1.5, 0.5
"""What it costs to go on from another input, and for the roots of the two branches' tangles."""
_AGAIN = 2.5
"""What it costs to use a piece once more in one map."""
_COPYING, _AHEAD = 40.0, 0.5
"""What a whole map's outline costs from one input beyond the allowance, and how much of a piece's branch is
expected to follow it."""
_LOOSE = 4
"""A piece that is more tangled, or has such a branch, keeps its measures."""
_STRETCHES, _SHIFTS = (0, 0, 0, 1, -1, 2, -2), (0, 0, 0, 0, 1, -1)
"""What is added by chance to the length of any other floor, and to the height of the jump onto it."""
_OUTWARDS = np.array((-1, 1, -1, 1))


class Offer(NamedTuple):
    steps: tuple[int, ...]
    piece: Piece
    placed: Placement | None
    """None for a loop."""
    zone: int


class Offers:
    def __init__(self, stock: Stock, setting: Setting, layout: Layout, rng: np.random.Generator) -> None:
        self._stock, self._setting, self._layout, self._rng = stock, setting, layout, rng
        self._bounds = Bounds(setting.size, setting.home.margins)

    def drawn(self, choices: Choices, number: int, parent: int, way_in: Exit) -> Iterator[Offer]:
        """The best few for the terminal of this number, in the order of a draw."""
        stock, pieces = self._stock, [self._stock.pieces[own] for own in choices.pieces.tolist()]
        ports = np.array(
            [way_in.port if parent >= 0 else self._first_port(piece) for piece in pieces]
        ).reshape(-1, 2)
        is_heir = choices.pieces == stock.numbers[way_in.heir]
        tangles = np.sqrt(stock.tangles[choices.pieces]) + np.sqrt(stock.tangles[stock.numbers[way_in.heir]])
        costs = choices.surprises + self._setting.costs[choices.pieces] - self._rng.gumbel(size=len(pieces))
        costs += self._unlikeness(choices.pieces, ports, way_in) + self._repetition(choices.pieces)
        costs += (_JOIN + _TANGLE * tangles) * (~is_heir & (parent >= 0))
        waiting, found = np.argsort(costs)[:_TRIED].tolist()[::-1], list[tuple[float, int, Offer]]()
        for _ in range(_KEPT):
            # A misfit only adds to a cost, so pieces are fitted only while one of them may still be the best.
            while waiting and costs[waiting[-1]] < (found[0][0] if found else np.inf):
                piece, misfit, placed = pieces[at := waiting.pop()], 0.0, None
                zone = number if parent < 0 or piece.area.way.is_locked else self._layout.rooms[parent].zone
                if piece.area.kind != LOOP:
                    placed = self._placed(piece, (int(ports[at, 0]), int(ports[at, 1])))
                    misfit = (
                        placed.cost + self._layout.mosaic.misfit(placed, parent, zone) if placed else np.inf
                    )
                if misfit < _WORST_MISFIT * (1 + is_heir[at]):
                    heapq.heappush(
                        found, (costs[at] + misfit, at, Offer(choices.steps[at], piece, placed, zone))
                    )
            if found:
                yield heapq.heappop(found)[2]

    def _first_port(self, piece: Piece) -> Cell:
        x, y = (self._setting.carried(at, axis, piece.source) for axis, at in enumerate(piece.area.port))
        return x, y

    def _unlikeness(self, numbers: Ints, ports: Ints, way_in: Exit) -> Floats:
        """How far the branches that the pieces had in their inputs are from what is wanted here."""
        stock, slack, sides = self._stock, self._setting.slack, ports.repeat(2, 1)
        left = (np.array(way_in.room) - sides) * _OUTWARDS
        extents = np.log((left.clip(0) + slack) / (stock.extents[numbers].clip(0) + slack))
        amounts = np.log((way_in.amounts + FEW) / (stock.branches[numbers] + FEW))
        costs: Floats = _ROOM * (extents**2).sum(1) + amounts**2 @ _AMOUNTS
        if way_in.heir.area.way.is_route:
            costs[(extents > np.log(_FAR_SHORT)).any(1) & stock.are_ends[numbers]] = np.inf
        if self._setting.home.is_side:
            costs += _DRIFT * (stock.heights[numbers] - 1 + ports[:, 1] / self._setting.size[1]) ** 2
        edges = np.array([0, self._setting.size[0] - 1, 0, self._setting.size[1] - 1])
        costs[(stock.gaps[numbers] > (edges - sides) * _OUTWARDS).any(1)] = np.inf
        return costs

    def _repetition(self, numbers: Ints) -> Floats:
        """What speaks against pieces because they, or much of their inputs, are in the map already."""
        stock, setting = self._stock, self._setting
        # A large map must repeat itself, so only as much of it counts as an input has.
        rooms = list(self._layout.rooms.values())[-round(1.5 * len(setting.home.areas)) :]
        laid = np.array([stock.numbers[room.placed.piece] for room in rooms], np.int64)
        whole = max(1.0, setting.amounts[OUTLINE] / max(1.0, setting.growth))
        own, branch = stock.amounts[:, OUTLINE] / whole, stock.branches[numbers, OUTLINE] / whole
        had = np.bincount(stock.frames[laid], own[laid], stock.frames.max() + 1)[stock.frames[numbers]]
        before = had - setting.allowance
        after = (
            before
            + own[numbers]
            + _AHEAD * (np.minimum(branch, 2 * setting.allowance) - own[numbers]).clip(0)
        )
        is_again = np.isin(stock.originals[numbers], stock.originals[laid])
        costs: Floats = _AGAIN * is_again + _COPYING * setting.daring * (after.clip(0) - before.clip(0))
        return costs

    def _placed(self, piece: Piece, port: Cell) -> Placement | None:
        stock, across, down, stretch = self._stock, 0, 0, (0, 0)
        if max(stock.tangles[stock.numbers[each]] for each in (piece, *piece.children)) < _LOOSE:
            first, second, third = self._rng.random(3).tolist()
            stretch = _STRETCHES[int(first * len(_STRETCHES))], _STRETCHES[int(second * len(_STRETCHES))]
            down = _SHIFTS[int(third * len(_SHIFTS))] * (piece.area.way.move == "jump")
        if piece.source.is_side and piece.area.parent >= 0 and not piece.is_reached:
            across, down = within_a_jump(piece.area, self._setting.player)
        port = port[0] + across, port[1] + down
        stretched = Placement.at(piece, port, self._bounds, stretch) if any(stretch) else None
        return stretched or Placement.at(piece, port, self._bounds)
