"""A designer's plan from the top: rooms of the corpus, joined by corridors."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from generators.from_places.given.arranger import Arranger, moved_to, unbound
from generators.from_places.given.boxes import LEFT, RIGHT, SHAPE, WALL, Puzzle, Rules
from generators.from_places.given.drawing import evened
from generators.from_places.model import Cell
from generators.from_places.plans.cells import CLAIMED, EXTERIOR, LOCK, NONE, UNSET
from generators.from_places.plans.layout import Layout, Link
from generators.from_places.plans.mosaic import Mosaic
from generators.from_places.plans.pieces import Piece
from generators.from_places.plans.stretching import Placement
from levelgraph.model.arrays import Bools, Floats, Ints
from levelgraph.model.places import EMPTY, SOLID
from levelgraph.play.places.moves import beside, cells_of

_SHAPES = 4
"""The pieces that the search chooses among for each room."""
_SMALL = 2.0
"""What a piece costs for the logarithm of how much smaller it is than its room needs, or than is usual.
Without it the search, which likes a compact map, would fill it with closets."""
_RAGGED = 4.0
"""What a piece costs for the share of its box that is not its own. It may be only a part of a larger room."""
_CELLS_FOR_A_THING, _SIDES = 4, 4
_NARROW = 0.25
"""The quantile of rooms' sides that is allowed for each neighbour of a hub."""
_RECESS, _FURNITURE, _CORNER, _OFF_CENTRE = 1.0, 6.0, 2.0, 0.15
"""What a door costs for each cell from the box to the floor, for each that has furniture, in a corner of the
room, and for each cell from the middle of its wall."""
_LONG, _LONGER = 2.1, 1.3
"""An edge is long if it is drawn so many times as long as is usual. Each try that it spoiled adds to it."""
_SPREAD = 4
"""The search starts with the rooms this many times too far apart, so that all corridors fit."""


class _Shape(NamedTuple):
    placed: Placement
    floor: Bools
    is_furniture: Bools
    """Both within the box around its floor."""


class RoomArranger(Arranger):
    # Nothing may push through anything else, since a crossing can seldom be undone.
    heats, strictness = (10.0, 0.15), (1000.0, 100.0)

    @cached_property
    def _pieces(self) -> list[Piece]:
        areas = [piece for piece in self.task.materials.stock.pieces if piece.area.cells]
        return [piece for piece in areas if piece.area.kind == "room"] or areas

    @cached_property
    def _sizes(self) -> Ints:
        """Of the box around each piece's floor."""
        return np.diff(np.reshape([piece.floor_box for piece in self._pieces], (-1, 2, 2)))[..., 0] + 1

    @cached_property
    def _width(self) -> int:
        """Corridors are as wide as the locks, or else as the corpus's."""
        if self.doors:
            return next(iter(self.doors.values())).breadth
        passages = (piece.area.passage for piece in self._pieces if piece.area.passage)
        return int(np.median([np.ptp(cells, 0).min() + 1 for cells in passages] or [1]))

    @cached_property
    def _shapes(self) -> dict[int, list[_Shape]]:
        placed = self.hints.placed
        return {
            node: [_shape(placed[node])] * _SHAPES if node in placed else self._drawn_shapes(node)
            for node in range(len(self.task.plan.holds))
        }

    def _drawn_shapes(self, node: int) -> list[_Shape]:
        """A room with many doors is stretched until its neighbours can lie around it."""
        cells, width = np.array([len(piece.area.cells) for piece in self._pieces]), self._width
        degree = sum(node in link[:2] for link in self.plan.links)
        pitch = float(np.quantile(self._sizes, _NARROW)) + WALL
        side = (degree / _SIDES - 1) * pitch + width + WALL if degree > _SIDES else width + 1
        side = np.ceil(max(side, np.sqrt(_CELLS_FOR_A_THING * len(self.plan.holds[node]))))
        side += self.task.troubles[node] * (degree > 2)
        stretches = (side - self._sizes).clip(0).astype(int)
        costs = _SMALL * np.log(side / self._sizes).clip(0).sum(1) + _RAGGED * (
            1 - cells / self._sizes.prod(1)
        )
        shapes = []
        for piece in self.drawn(node, self._pieces, costs, _SHAPES):
            across, down = stretches[self._pieces.index(piece)].tolist()
            placed = unbound(piece, (across, down)) or unbound(piece)
            assert placed
            shapes.append(_shape(placed))
        return shapes

    def margins(self) -> tuple[int, ...]:
        left, right, top, bottom = (max(1, margin) for margin in self.home.margins)
        return tuple(min(margin, WALL) for margin in (left, top, right, bottom))

    def puzzle(self) -> Puzzle:
        self._add_bends()
        shapes, width = self._shapes, self._width
        sizes = np.full((self.count, _SHAPES, 2), width)
        sizes[: len(shapes)] = [[shape.floor.shape[::-1] for shape in own] for own in shapes.values()]
        usual = np.median(self._sizes.prod(1))
        prices = _SMALL * np.log(usual / sizes.prod(2)).clip(0)
        thickness = (self.doors[axis].thickness if axis in self.doors else 0 for axis in range(2))
        pitch = _SPREAD * (float(np.sqrt(sizes[:, 0].prod(1).mean())) + WALL)
        puzzle = self.blank(Rules(False, False, width, *thickness), sizes, prices, (pitch, pitch))
        doors = np.zeros((self.count, _SHAPES, _SIDES, sizes.max()))
        for node, own in shapes.items():
            for number, side in np.ndindex(_SHAPES, _SIDES):
                costs = _door_costs(own[number], side, width)
                doors[node, number, side, : len(costs)] = costs
        for node, placed in self.hints.placed.items():
            self.fix(puzzle, node, placed.cells)
        for way, link in enumerate(self.plan.links):
            if link in self.hints.passages:
                self.fix(puzzle, self.count + 2 * way, self.hints.passages[link].cells)
                self.fix(puzzle, self.count + 2 * way + 1, ())
        return puzzle._replace(doors=doors)

    def _add_bends(self) -> None:
        """Let each corridor that must be long go round more corners, at a room no larger than it is wide."""
        troubles = self.task.troubles
        if self.hints.placed:
            for link in self.plan.links:
                if troubles[link] and link not in self.hints.passages:
                    self.split(link, 0, 1)
            return
        points = list(self.drawing)
        for link in self.plan.links:
            one, other = points[link.source], points[link.target]
            if abs(one - other) * _LONGER ** troubles[link] > _LONG:
                self.split(link, 0, 1)
                points.append((one + other) / 2)
        if len(points) > len(self.drawing):
            self.drawing = evened(self.graph(), np.array(points))

    def lay(self, layout: Layout, boxes: Ints, corner: Cell) -> None:
        mosaic = layout.mosaic
        # New rooms come last, so that they lie in what is left when old passages have been cleared away.
        for node, placed in self.hints.placed.items():
            layout.rooms[node] = self.room(node, placed.cropped(corner, mosaic.size))
            mosaic.lay(layout.rooms[node].placed, node, self.plan.zones[node])
        self._keep_passages(mosaic, corner)
        for node in sorted(self._shapes.keys() - self.hints.placed.keys()):
            placed = moved_to(self._shapes[node][boxes[node, SHAPE]].placed, boxes[node, :2], mosaic.size)
            layout.rooms[node] = self.room(node, placed)
            mosaic.lay(placed, node, self.plan.zones[node])
        for bend in boxes[len(self._shapes) : self.count]:
            self._pave(mosaic, _cells_in(bend))
        for way, link in enumerate(self.plan.links):
            if link not in self.hints.passages:
                legs = boxes[self.count + 2 * way :][:2]
                self._cut(mosaic, legs[legs[:, RIGHT] > legs[:, LEFT]], boxes, link)
        if self.home.filler[0] == EXTERIOR:
            self._seal(mosaic)

    def _seal(self, mosaic: Mosaic) -> None:
        """Forbid the tiler to leave out a thin wall that it cannot draw, which would let the player out."""
        is_wall = beside(mosaic.ranks == CLAIMED) & np.isin(mosaic.kinds, (SOLID, EXTERIOR, UNSET))
        mosaic.stacks[is_wall & (mosaic.kinds != SOLID)] = 0
        mosaic.kinds[is_wall], mosaic.ranks[is_wall] = SOLID, CLAIMED

    def _keep_passages(self, mosaic: Mosaic, corner: Cell) -> None:
        """Cut those that the hints have, and wall up those that came with a piece and are not wanted now."""
        is_stale = (mosaic.ranks == CLAIMED) & (mosaic.floors < 0)
        for cells, lock in self.hints.passages.values():
            for x, y in np.reshape(cells, (-1, 2)).astype(int) - corner:
                is_stale[y, x] = False
                if mosaic.kinds[y, x] >= SOLID and mosaic.kinds[y, x] != LOCK:
                    self._pave(mosaic, [(x, y)])
            self._put_old_lock(mosaic, np.array([(x - corner[0], y - corner[1]) for x, y in lock]))
        mosaic.kinds[is_stale], mosaic.stacks[is_stale], mosaic.ranks[is_stale] = UNSET, 0, NONE

    def _put_old_lock(self, mosaic: Mosaic, cells: Ints) -> None:
        if len(cells) and (mosaic.kinds[cells[:, 1], cells[:, 0]] != LOCK).any():
            (x, y), (width, height) = cells.min(0), np.ptp(cells, 0) + 1
            is_down = mosaic.kinds[y, x - 1] >= SOLID
            door = self.doors.get(int(is_down))
            if door and door.stacks.shape == (height, width):
                door.put(mosaic, x, y)

    def _cut(self, mosaic: Mosaic, legs: Ints, boxes: Ints, link: Link) -> None:
        """A corridor, whose legs go on into the boxes of its rooms until they meet the floor."""
        sites: list[tuple[Ints, int]] = []
        for leg in legs:
            self._pave(mosaic, _cells_in(leg))
            for node, box in zip(link[:2], boxes[list(link[:2])], strict=True):
                for side in range(_SIDES):
                    axis = side % 2
                    is_facing = box[1 - axis] <= leg[1 - axis] < box[3 - axis]
                    if leg[side] == box[side ^ 2] and is_facing:
                        sites.append((leg, side))
                        if node in self._shapes:
                            self._pave(mosaic, _recess(mosaic.floors == node, leg, side))
        sites = [(leg, side) for leg, side in sites if side % 2 in self.doors]
        if link.lock and sites:
            leg, side = max(sites, key=lambda site: self.doors[site[1] % 2].is_last == (site[1] >= RIGHT))
            door, at = self.doors[side % 2], leg[:2].copy()
            if side >= RIGHT:
                at[door.axis] = leg[side] - door.thickness
            door.put(mosaic, *at)

    def _pave(self, mosaic: Mosaic, cells: list[Cell]) -> None:
        if cells:
            mosaic.claim(cells, EMPTY)
            mosaic.stacks[tuple(np.transpose(cells)[::-1])] = self._paving

    @cached_property
    def _paving(self) -> int:
        is_floor = self.home.interior & (self.home.kinds == EMPTY)
        is_passage = is_floor & (self.home.floors < 0)
        return self.home.commonest(is_passage if is_passage.any() else is_floor)[1]


def _shape(placed: Placement) -> _Shape:
    window = placed.piece.window
    floor = placed.of(window.floor)
    (box,) = ndimage.find_objects(floor.astype(int))
    is_within = ndimage.binary_fill_holes(ndimage.binary_closing(np.pad(floor[box], WALL), iterations=2))
    return _Shape(placed, floor[box], is_within[WALL:-WALL, WALL:-WALL] & ~floor[box])


def _door_costs(shape: _Shape, side: int, width: int) -> Floats:
    """For each place along one side of a room's box."""
    floor, is_furniture = (
        (grid.T if side % 2 else grid)[:, :: -1 if side >= RIGHT else 1]
        for grid in (shape.floor, shape.is_furniture)
    )
    depths = floor.argmax(1)
    is_before = np.arange(floor.shape[1]) < depths[:, None]
    beside = np.pad(depths, 1, constant_values=floor.shape[1])
    is_corner = np.maximum(beside[:-2], beside[2:]) > depths
    costs = _RECESS * depths + _FURNITURE * (is_furniture & is_before).sum(1) + _CORNER * is_corner
    costs += _OFF_CENTRE * np.abs(np.arange(len(costs)) - (len(costs) - 1) / 2)
    return np.convolve(costs, np.ones(min(width, len(costs))) / width, "valid")


def _cells_in(box: Ints) -> list[Cell]:
    left, top, right, bottom = box[:SHAPE].tolist()
    return [(x, y) for y in range(top, bottom) for x in range(left, right)]


def _recess(floor: Bools, leg: Ints, side: int) -> list[Cell]:
    """The cells from one end of a leg to a room's floor."""
    is_cut, axis = np.zeros_like(floor), side % 2
    lanes = np.s_[leg[1 - axis] : leg[3 - axis]]
    onward = np.s_[leg[side] :] if side >= RIGHT else np.s_[leg[side] - 1 :: -1]
    own, cut = ((grid.T if axis else grid)[lanes, onward] for grid in (floor, is_cut))
    cut[:] = np.arange(own.shape[1]) < own.argmax(1)[:, None]
    return cells_of(is_cut)
