"""Deriving a plan by rewriting, and laying out each area as soon as it is derived.

A production is drawn together with a piece for its first terminal, by its probability and by how well the
piece fits. Where nothing fits, or a way cannot be played, the derivation goes back to the area before.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from generators.from_places.model import Cell
from generators.from_places.plans.corridors import corridor
from generators.from_places.plans.hops import hop, within_a_jump
from generators.from_places.plans.layout import Layout, Link, Room
from generators.from_places.plans.model import LOOP, Way
from generators.from_places.plans.mosaic import Mosaic, Undo
from generators.from_places.plans.pieces import Box, Piece, Source
from generators.from_places.plans.stock import Stock
from generators.from_places.plans.stretching import Bounds, Placement
from grammar.model import Grammar, Step
from grammar.rewriting import Rewriting
from levelgraph.graphs.plans import Word
from levelgraph.model.arrays import Floats
from levelgraph.model.places import EMPTY
from levelgraph.model.roles import Player
from levelgraph.play.places.moves import reach

_TRIED, _KEPT = 20, 3
"""How many pieces are fitted for one terminal at most, and how many of them are built on before going back."""
_WORST_MISFIT = 9.0
_ROOM_LEFT = 5.0
"""What it costs that a branch is e times as long or as short as the room that is left for it."""
_AMOUNTS, _FEW = np.array([3, 4, 8, 1]), np.array([12, 3, 5, 4])
"""The same for its outline, its things and its route, and what is added to each so that small ones do not swing."""
_TANGLE = 0.5
"""What it costs to swap one branch for another, times the roots of their tangles."""
_AGAIN = 2.5
"""What it costs to use a piece once more in one map."""
_COPYING = 20.0
"""What it costs to have a whole map's outline beyond the allowance from one input."""
_FAR_SHORT = 0.7
_MUCH_COPIED = 80.0
_OWN_COSTS = 4.0
_LOOSE = 4
_AHEAD = 0.2
_STRETCHES = (0, 0, 0, 1, -1, 2, -2)
_SHIFTS = (0, 0, 0, 0, 1, -1)
"""What is added by chance to a floor's length, and to the height of a jump."""
_HOLE, _UNMET = 0.5, 0.3
"""What each cell costs by which a finished layout is open to nothing, or lacks what a piece had beside it."""
_UNFILLED = 40.0
"""What it costs that its floors have e times the extent of the home's, or as many times less."""
_PATIENCE = 4
"""Rewritings for each area of the home map, before a derivation gives up."""


@dataclass(frozen=True, eq=False)
class Setting:
    """What one derivation is for."""

    home: Source
    """The input that gives the map its frame and its art."""
    size: tuple[int, int]
    player: Player
    costs: Floats
    """For each piece, whatever speaks against it here. Infinity bans it."""
    allowance: float
    """The share of its outline that a map may have from one input at no cost."""
    amounts: Floats
    """What the map should have, as in `Source.amounts`."""


class _Exit(NamedTuple):
    port: Cell
    room: Box
    """What its branch should fill."""
    amounts: Floats
    """What its branch should have, as in `Source.amounts`."""
    heir: Piece
    """What came there in the input."""


class _Level(NamedTuple):
    """A terminal of the derivation, with the other ways to build it."""

    offers: Iterator[tuple[tuple[int, ...], Piece, Placement | None]]
    steps: int
    links: int
    undos: list[Undo]


class Deriver:
    def __init__(self, grammar: Grammar, stock: Stock, setting: Setting, rng: np.random.Generator) -> None:
        self._stock, self._setting, self._rng, self._rewriting = stock, setting, rng, Rewriting(grammar)
        self._layout = Layout(Mosaic(setting.size, setting.home))
        self._exits: dict[int, list[_Exit]] = {}
        self._levels: list[_Level] = []
        self._taken: list[tuple[int, _Exit]] = []
        """For each terminal that is laid, its parent's number and the exit that it took."""
        self.work = 0
        home = setting.home
        self._growth = setting.size[0] * setting.size[1] / home.terrain.size
        self._outline = max(1.0, np.count_nonzero(home.outline) * min(1.0, self._growth))
        self._slack = 2 + 0.1 * max(home.terrain.shape)

    def derive(self) -> Layout | None:
        rewriting, levels = self._rewriting, self._levels
        for _ in range(round(_PATIENCE * (len(self._setting.home.areas) + 4) * max(1, self._growth))):
            self.work += 1
            if len(levels) == len(self._taken):
                if rewriting.current is None and len(levels) == len(rewriting.finished):
                    self._close_loops()
                    self._layout.cost = self._cost()
                    return self._layout
                levels.append(_Level(self._offers(), len(self._layout.steps), len(self._layout.links), []))
            if not any(self._lay(*offer) for offer in levels[-1].offers):
                parent = self._way_in()[0]
                if parent < 0:
                    return None
                self._go_back(parent)
        return None

    def _cost(self) -> float:
        layout, mosaic, stock = self._layout, self._layout.mosaic, self._stock
        placements = [room.placed for room in layout.rooms.values()]
        unmet, holes = sum(map(mosaic.unmet, placements)), mosaic.holes()
        laid = [stock.numbers[placed.piece] for placed in placements]
        amounts = stock.amounts[laid].sum(0)
        outlines = np.bincount(stock.frames[laid], stock.amounts[laid, 0])
        copied = max(0, outlines.max() / max(1, amounts[0]) - self._setting.allowance)
        # The plan says how long the route is. A short cut makes part of it pointless.
        start, end = (placed.cells for placed in (placements[0], placements[-1]))
        steps = reach(mosaic.terrain(), start[:1], self._setting.player).steps
        skipped = max(0, np.log((amounts[2] + _FEW[2]) / (max(steps[y, x] for x, y in end) + _FEW[2])))
        ys, xs = (mosaic.floors >= 0).nonzero()
        wanted = np.diff(np.reshape(self._entrance().room, (2, 2)))[:, 0]
        ratios = np.log((np.array([np.ptp(xs), np.ptp(ys)]) + self._slack) / (wanted + self._slack))
        joins = (_UNMET * unmet + _HOLE * holes) * 100 / max(self._outline, 100) / max(1, self._growth)
        return float(self._setting.costs[laid].mean() * _OWN_COSTS + joins + _MUCH_COPIED * copied**2 + _UNFILLED * ((ratios**2).sum() + skipped**2))

    def _node(self) -> int:
        finished, placed = self._rewriting.finished, len(self._taken)
        node = finished[placed] if placed < len(finished) else self._rewriting.current
        assert node is not None
        return node

    def _way_in(self) -> tuple[int, _Exit]:
        """The next terminal's parent, and the first of its exits that is free and has the edge's label."""
        node, rewriting = self._node(), self._rewriting
        edge = next((edge for edge in rewriting.incident[node] if edge.target == node), None)
        if edge is None:
            return -1, self._entrance()
        parent, way = rewriting.finished.index(edge.source), Way.parse(edge.label).exit
        used = {each.heir for at, each in self._taken if at == parent}
        return parent, next(
            e for e in self._exits[parent] if e.heir.area.way.exit == way and e.heir not in used
        )

    def _entrance(self) -> _Exit:
        root = self._setting.home.pieces[0]
        box = tuple(self._carried(at, axis // 2, root.source) for axis, at in enumerate(root.branch_box))
        return _Exit((0, 0), box, self._setting.amounts, root)  # type: ignore[arg-type]

    def _carried(self, at: float, axis: int, source: Source) -> int:
        """A place in an input, as one in the new map. Near an edge it keeps its distance from that."""
        old, new = source.terrain.shape[1 - axis] - 1, self._setting.size[axis] - 1
        near = min(old, new) / 4
        return round(float(np.interp(at, (0, near, old - near, old), (0, near, new - near, new))))

    def _offers(self) -> Iterator[tuple[tuple[int, ...], Piece, Placement | None]]:
        """The best few, in the order of a draw."""
        stock, layout, (parent, way_in) = self._stock, self._layout, self._way_in()
        choices = stock.choices(self._rewriting, len(self._taken))
        pieces = [stock.pieces[number] for number in choices.pieces.tolist()]
        ports = np.array([way_in.port] * len(pieces)).reshape(-1, 2)
        if parent < 0:
            ports[:] = [
                [self._carried(at, axis, p.source) for axis, at in enumerate(p.area.port)] for p in pieces
            ] or 0
        left = (np.array(way_in.room) - ports.repeat(2, 1)) * (-1, 1, -1, 1)
        ratios = np.log((left.clip(0) + self._slack) / (stock.extents[choices.pieces].clip(0) + self._slack))
        costs = choices.surprises + self._setting.costs[choices.pieces] + _ROOM_LEFT * (ratios**2).sum(1)
        if way_in.heir.area.way.is_route:
            costs[(ratios.max(1, initial=0) > _FAR_SHORT) & stock.are_ends[choices.pieces]] = np.inf
        ratios = np.log((way_in.amounts + _FEW) / (stock.branches[choices.pieces] + _FEW))
        costs += ratios**2 @ _AMOUNTS + self._repetition(choices.pieces)
        # Only its floor can give way, and so a piece must nearly fit as it is.
        room = ports.repeat(2, 1) * (1, -1, 1, -1) + np.repeat(self._setting.size, 2) * (0, 1, 0, 1) - (0, 1, 0, 1)
        costs[(stock.gaps[choices.pieces] > room).any(1)] = np.inf
        is_heir = choices.pieces == stock.numbers[way_in.heir]
        tangles = np.sqrt(stock.tangles[choices.pieces]) + np.sqrt(stock.tangles[stock.numbers[way_in.heir]])
        costs += _TANGLE * tangles * ~is_heir - self._rng.gumbel(size=len(costs))
        waiting, found = (
            np.argsort(costs)[:_TRIED].tolist()[::-1],
            list[tuple[float, int, Placement | None]](),
        )
        for _ in range(_KEPT):
            # A misfit only adds to a cost, so pieces are fitted only while one of them may still be the best.
            while waiting and costs[waiting[-1]] < (found[0][0] if found else np.inf):
                piece = pieces[at := waiting.pop()]
                if piece.area.kind == LOOP:
                    heapq.heappush(found, (costs[at], at, None))
                elif placed := self._placed(piece, tuple(ports[at].tolist())):
                    misfit = placed.cost + layout.mosaic.misfit(placed, parent, self._zone(piece, parent))
                    if misfit < _WORST_MISFIT * (1 + is_heir[at]):
                        heapq.heappush(found, (costs[at] + misfit, at, placed))
            if found:
                _, at, placed = heapq.heappop(found)
                yield choices.steps[at], pieces[at], placed

    def _placed(self, piece: Piece, port: Cell) -> Placement | None:
        setting = self._setting
        across, down, tangles = 0, 0, piece.source.tangles
        # What lies close around other areas must keep its measures.
        is_loose = max(tangles[each.number] for each in (piece, *piece.children)) < _LOOSE
        if piece.source.is_side and piece.area.parent >= 0 and not piece.is_reached:
            across, down = within_a_jump(piece.area, setting.player)
        elif piece.area.way.move == "jump" and is_loose:
            down = int(self._rng.choice(_SHIFTS))
        port, bounds = (port[0] + across, port[1] + down), Bounds(setting.size, setting.home.margins)
        stretch = tuple(_STRETCHES[at] * is_loose for at in self._rng.integers(len(_STRETCHES), size=2))
        return (any(stretch) and Placement.at(piece, port, bounds, stretch)) or Placement.at(piece, port, bounds)

    def _zone(self, piece: Piece, parent: int) -> int:
        return len(self._taken) if parent < 0 or piece.area.way.is_locked else self._layout.rooms[parent].zone

    def _repetition(self, numbers: np.ndarray) -> Floats:
        """What speaks against pieces because they, or much of their inputs, are in the map already."""
        stock, rooms = self._stock, list(self._layout.rooms.values())[-len(self._setting.home.areas) - 8 :]
        laid = np.array([stock.numbers[room.placed.piece] for room in rooms], np.int64)
        shares = np.bincount(stock.frames[laid], stock.amounts[laid, 0], stock.frames.max() + 1)[
            stock.frames[numbers]
        ]
        # The more of its branch would follow, the sooner another input should take over.
        shares = (
            shares + stock.amounts[numbers, 0] + _AHEAD * (stock.branches - stock.amounts)[numbers, 0]
        ) / self._outline
        again = np.isin(stock.originals[numbers], stock.originals[laid])
        found: Floats = _AGAIN * again + _COPYING * (shares - self._setting.allowance).clip(0)
        return found

    def _lay(self, steps: tuple[int, ...], piece: Piece, placed: Placement | None) -> bool:
        layout, level, number, (parent, way_in) = (
            self._layout,
            self._levels[-1],
            len(self._taken),
            self._way_in(),
        )
        if placed:
            zone = self._zone(piece, parent)
            level.undos.append(layout.mosaic.lay(placed, number, zone))
            layout.rooms[number] = Room(placed, tuple(map(Word, piece.area.holds)), zone)
            if parent >= 0 and not self._join(parent, number, "lock" * piece.area.way.is_locked):
                self._undo(number)
                return False
            self._exits[number] = self._exits_of(placed, way_in)
        for step in steps:
            self._rewriting.apply(Step(step))
        layout.steps += steps
        self._taken.append((parent, way_in))
        return True

    def _join(self, parent: int, child: int, lock: str) -> bool:
        """Whether the player gets from one to the other. From the side, the air on the way is claimed."""
        layout, mosaic = self._layout, self._layout.mosaic
        layout.links.append(Link(parent, child, lock))
        if not mosaic.home.is_side:
            return mosaic.are_joined(parent, child)
        one, other = (layout.rooms[node].placed.cells for node in (parent, child))
        terrain, player = mosaic.terrain(), self._setting.player
        there = hop(terrain, one, other, player, is_direct=not lock)
        if not there or (lock and hop(mosaic.terrain(is_shut=True), one, other, player, is_direct=False)):
            return False
        self._levels[-1].undos.append(
            mosaic.claim(there + hop(terrain, other, one, player, is_direct=not lock))
        )
        return True

    def _exits_of(self, placed: Placement, way_in: _Exit) -> list[_Exit]:
        """The piece's branches share its room as they shared the input's."""
        piece, room, (own, branches) = placed.piece, way_in.room, placed.piece.source.amounts
        left = (way_in.amounts - own[piece.number]).clip(0) / (
            branches[piece.number] - own[piece.number]
        ).clip(1)
        low, high = (
            placed.moved((int(piece.floor_box[end]), int(piece.floor_box[2 + end]))) for end in (0, 1)
        )

        def carried(at: float, side: int) -> float:
            axis = side // 2
            floor, branch = (box[2 * axis : 2 * axis + 2] for box in (piece.floor_box, piece.branch_box))
            if at < floor[0]:
                return float(
                    np.interp(at, (branch[0], floor[0]), (min(room[2 * axis], low[axis]), low[axis]))
                )
            if at > floor[1]:
                return float(
                    np.interp(at, (floor[1], branch[1]), (high[axis], max(room[2 * axis + 1], high[axis])))
                )
            return float(np.interp(at, floor, (low[axis], high[axis])))

        return [
            _Exit(
                placed.moved(heir.area.port),
                tuple(map(carried, heir.branch_box, range(4))),
                left * branches[heir.number],
                heir,
            )  # type: ignore[arg-type]
            for heir in piece.children
        ]

    def _undo(self, number: int) -> None:
        """Take back a terminal and its rewritings. It must be the last."""
        layout, level = self._layout, self._levels[number]
        while level.undos:
            layout.mosaic.undo(level.undos.pop())
        for _ in layout.steps[level.steps :]:
            self._rewriting.undo()
        layout.rooms.pop(number, None)
        del layout.steps[level.steps :], layout.links[level.links :], self._taken[number:]

    def _go_back(self, number: int) -> None:
        for later in range(len(self._levels) - 1, number - 1, -1):
            self._undo(later)
        del self._levels[number + 1 :]

    def _close_loops(self) -> None:
        """Each loop goes to the nearest room that no lock parts it from, and is dropped if there is none."""
        layout, mosaic = self._layout, self._layout.mosaic
        for number, (parent, way_in) in enumerate(self._taken):
            if number in layout.rooms:
                continue
            zone, longest = layout.rooms[parent].zone, len(way_in.heir.area.passage) + 4
            joined = {parent, *(node for link in layout.links if parent in link[:2] for node in link[:2])}
            others = [node for node, room in layout.rooms.items() if room.zone == zone and node not in joined]
            others.sort(
                key=lambda node: (
                    np.abs(np.subtract(layout.rooms[node].placed.cells, way_in.port)).sum(1).min()
                )
            )
            for other in others[:2]:
                if mosaic.are_joined(parent, other) or (
                    cells := corridor(mosaic, parent, other, longest, way_in.port)
                ):
                    if not mosaic.are_joined(parent, other):
                        mosaic.claim(cells, EMPTY, zone)
                    layout.links.append(Link(parent, other))
                    break
