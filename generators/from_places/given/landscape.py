"""From the side: the terrain around platforms that have their places. It leaves each jump its air."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy import ndimage

from generators.from_places.building.gaps import sky_of
from generators.from_places.building.materials import Materials
from generators.from_places.given.boxes import BOTTOM, LEFT, RIGHT, SHAPE, TOP, WALL
from generators.from_places.given.doors import Door
from generators.from_places.given.plan import GivenPlan
from generators.from_places.given.platform_costs import LANDING, SILL
from generators.from_places.model import Cell
from generators.from_places.plans.cells import BEHIND, CLAIMED, EXTERIOR, UNSET
from generators.from_places.plans.hops import hop
from generators.from_places.plans.layout import Link
from generators.from_places.plans.mosaic import Mosaic
from generators.from_places.plans.pieces import Piece
from generators.from_places.plans.stretching import Placement
from levelgraph.model.arrays import Bools, Ints
from levelgraph.model.places import BREAKABLE, CLIMBABLE, EMPTY, ONE_WAY, SOLID

_ROCK = 2
"""How thick the rock around a chamber is. Few tilesets can draw it thinner."""
_GROUND = (ONE_WAY, SOLID, BREAKABLE)


class Way(NamedTuple):
    link: Link
    box: Ints
    """The air of its jump."""
    has_ladder: bool


def depth_of(piece: Piece) -> float:
    """How thick the ground under a platform was. It is infinite if that went down to the edge of its map."""
    (x, y), source = piece.area.cells[len(piece.area.cells) // 2], piece.source
    is_ground = np.isin(source.kinds[y + 1 :, x], _GROUND)
    is_founded = len(is_ground) and is_ground[0] and (is_ground | ~source.interior[y + 1 :, x]).all()
    return np.inf if is_founded else float(is_ground.cumprod().sum())


class Landscape:
    def __init__(
        self, plan: GivenPlan, mosaic: Mosaic, boxes: Ints, materials: Materials, door: Door | None
    ) -> None:
        self._plan, self._mosaic, self._boxes, self._door = plan, mosaic, boxes, door
        self._home, self._player = mosaic.home, materials.habits.player
        self._ways: list[Way] = []
        self._slabs = self._within((left, bottom - 1, right, bottom) for left, _, right, bottom, *_ in boxes)
        self._airs = [self._within([box]) & ~self._slabs for box in boxes]
        """For each area, the air that it and its ways need."""

    def add(self, way: Way) -> None:
        self._ways.append(way)
        box = way.box[:SHAPE].copy()
        if way.link.lock:
            box[TOP] = self._boxes[way.link.source, TOP]
        air = self._within([box]) & ~self._slabs
        for left, _, right, bottom, *_ in self._boxes[list(way.link[:2])]:
            air[bottom:, left:right] = False
        for node in way.link[:2]:
            own = air.copy()
            if way.link.lock:
                # Each end has only its own side of the door.
                left, right = self._between(way.link)
                own[:, slice(left, None) if self._boxes[node, LEFT] < left else slice(right)] = False
            self._airs[node] |= own

    def keep(self, one: list[Cell], other: list[Cell], link: Link) -> None:
        """Keep the air of a way between whole pieces."""
        terrain, pairs = self._mosaic.terrain(), ((one, other), (other, one))
        if cells := [c for ends in pairs for c in hop(terrain, *ends, self._player, is_direct=not link.lock)]:
            self._mosaic.claim(cells)

    def room_under(self, node: int) -> float:
        """The rows from a platform's ground to the air below."""
        left, _, right, bottom = self._boxes[node, :SHAPE]
        rows = np.flatnonzero(np.any(self._airs, 0)[bottom - 1 :, left:right].any(1))
        return float(rows[0]) if len(rows) else np.inf

    def build(self, platforms: Mapping[int, Placement]) -> None:
        """Around the platforms that bring no terrain of their own."""
        nodes = {*platforms, *(node for way in self._ways for node in way.link[:2])}
        if not nodes:
            return
        mosaic, needed = self._mosaic, np.any([self._airs[node] for node in nodes], 0)
        is_ours = np.ones_like(needed) if len(platforms) == len(self._boxes) else _around(needed, WALL)
        indoors = self._indoors() & nodes
        chambers = self._chambers(indoors, platforms)
        air, is_kept = needed | chambers | self._dips(self._ways), mosaic.ranks == CLAIMED
        if self._home.is_open:
            is_blank = is_ours & (mosaic.kinds == UNSET)
            mosaic.kinds[is_blank], mosaic.stacks[is_blank] = sky_of(self._home, needed.shape)[:, is_blank]
        self._wall_in(chambers, is_kept)
        for node, placed in platforms.items():
            self._found(node, placed, air | is_kept)
        stack = self._home.commonest(self._home.interior & (self._home.kinds == EMPTY))[1]
        self._fill(air & (mosaic.kinds != EMPTY) & ~is_kept, EMPTY, stack, CLAIMED)
        mosaic.ranks[air] = CLAIMED
        for way in self._ways:
            if way.link.lock:
                self._lock(way, needed)
            elif way.has_ladder:
                self._ladder(way)

    def _within(self, boxes: Iterable[Iterable[int]]) -> Bools:
        found = np.zeros(self._mosaic.kinds.shape, bool)
        for left, top, right, bottom, *_ in boxes:
            found[max(0, top) : max(0, bottom), max(0, left) : max(0, right)] = True
        return found

    def _fill(self, cells: Bools, kind: int, stack: int, rank: int) -> None:
        self._mosaic.kinds[cells], self._mosaic.stacks[cells], self._mosaic.ranks[cells] = kind, stack, rank

    def _wall_in(self, chambers: Bools, is_kept: Bools) -> None:
        """A thin wall stays thin, but the slits between two are filled."""
        home, is_wall = self._home, (self._home.kinds == SOLID) & _around(self._home.kinds == EXTERIOR, 1)
        thickness = 1 if is_wall.any() and not home.is_open else _ROCK
        rock = _around(chambers, thickness)
        rock |= ndimage.binary_closing(rock, np.ones((WALL, WALL)))
        self._fill(rock & ~is_kept, SOLID, home.commonest(is_wall)[1] if thickness == 1 else 0, BEHIND)

    def _found(self, node: int, placed: Placement, is_taken: Bools) -> None:
        """Lay the ground under a platform as its piece had it, as far down as there is room."""
        mosaic, window = self._mosaic, placed.piece.window
        left, _, right, bottom = self._boxes[node, :SHAPE].tolist()
        mosaic.floors[bottom - 2, left:right] = node
        own = np.s_[
            bottom - 1 - placed.cut[0].start :, left - placed.cut[1].start : right - placed.cut[1].start
        ]
        kinds, stacks = placed.of(window.kinds)[own], placed.of(window.stacks)[own]
        is_body, below = np.isin(kinds, _GROUND).cumprod(0) > 0, np.s_[bottom - 1 :, left:right]
        # Each row of the map takes the row of the piece, or its last one.
        rows = np.minimum(np.arange(len(is_taken[below]))[:, None], np.maximum(is_body.sum(0) - 1, 0))
        is_laid = np.ones(rows.shape, bool)
        if depth_of(placed.piece) < np.inf or not self._home.is_open:
            is_laid = rows == np.arange(len(rows))[:, None]
        # Ground ends some rows above the air below it, so that the player need not crawl.
        is_low = np.roll(is_taken, -1, 0)[below] | np.roll(is_taken, -_ROCK, 0)[below]
        is_low[:_ROCK] &= np.roll(is_taken, -1, 0)[below][:_ROCK]
        is_free = ~(is_taken | self._slabs)[below] & ~is_low
        is_free[0] = True
        is_laid &= is_free.cumprod(0) > 0
        is_laid[_ROCK:] &= ndimage.binary_opening(is_laid, np.ones((1, _ROCK)))[_ROCK:]
        if not self._home.is_open:
            is_laid &= (mosaic.kinds[below] == SOLID) | (rows == 0)
        is_known = np.take_along_axis(is_body, rows, 0)
        mosaic.kinds[below][is_laid] = np.where(is_known, np.take_along_axis(kinds, rows, 0), SOLID)[is_laid]
        mosaic.stacks[below][is_laid] = (np.take_along_axis(stacks, rows, 0) * is_known)[is_laid]
        mosaic.ranks[below][is_laid] = CLAIMED + 1
        mosaic.ranks[bottom - 1, left:right] = CLAIMED

    def _indoors(self) -> set[int]:
        """The areas that need walls all round. Under the sky, those behind a lock that no one wall guards."""
        plan = self._plan
        if not self._home.is_open:
            return set(range(len(self._boxes)))
        depths, zones = nx.shortest_path_length(plan.ways(), plan.start), set[int]()
        for link in (way.link for way in self._ways if way.link.lock):
            if plan.zones[link.source] != plan.zones[link.target] and not self._parts_the_map(link):
                ends = (plan.zones[node] for node in sorted(link[:2], key=depths.__getitem__, reverse=True))
                zones.add(next(zone for zone in ends if zone != plan.zones[plan.start]))
        return {node for node, zone in enumerate(plan.zones) if zone in zones}

    def _parts_the_map(self, link: Link) -> bool:
        """Whether nothing else lies above or below a lock."""
        left, right = self._between(link)
        others = [*self._boxes, *(way.box for way in self._ways if way.link != link)]
        return not any(box[LEFT] < right and box[RIGHT] > left for box in others)

    def _chambers(self, indoors: set[int], platforms: Mapping[int, Placement]) -> Bools:
        """The air of the areas indoors. Each gets its piece's headroom, if it stays apart from strangers."""
        airs, plan = [air.copy() for air in self._airs], self._plan
        near = nx.Graph(link[:2] for link in plan.links if not link.lock)
        near.add_nodes_from(indoors)
        for node in sorted(indoors & platforms.keys()):
            left, top, right, bottom = self._boxes[node, :SHAPE].tolist()
            strangers = [air for other, air in enumerate(airs) if other != node and other not in near[node]]
            is_barred = _around(np.any([*strangers, np.zeros_like(self._slabs)], 0), _ROCK) | self._slabs
            highest = max(self._home.margins[2], 1, bottom - 1 - self._headroom(platforms[node].piece))
            above = np.s_[highest : max(highest, top), left:right]
            is_free = (~is_barred[above])[::-1].cumprod(0)[::-1] > 0
            if is_free.size:
                airs[node][above] |= ndimage.binary_opening(is_free, np.ones((1, _ROCK)))
        dips = self._dips(way for way in self._ways if way.link.source in indoors)
        found: Bools = np.any([dips, *(airs[node] for node in indoors)], 0)
        return found

    def _dips(self, ways: Iterable[Way]) -> Bools:
        """The gaps between platforms that are level, and would be one without them."""
        level = (
            way for way in ways if not way.link.lock and not np.ptp(self._boxes[list(way.link[:2]), BOTTOM])
        )
        gaps = ((self._between(way.link), way.box[BOTTOM]) for way in level)
        return self._within((left, floor, right, floor + 1) for (left, right), floor in gaps)

    def _headroom(self, piece: Piece) -> int:
        x, y = piece.area.cells[len(piece.area.cells) // 2]
        own = int((piece.source.kinds[y::-1, x] < SOLID).cumprod().sum())
        least = self._player.height + self._player.jump_height
        return least if self._home.is_open else int(np.clip(own, least, least + WALL))

    def _between(self, link: Link) -> tuple[int, int]:
        """The columns between the ends of a way."""
        ends = self._boxes[list(link[:2])]
        return int(ends[:, RIGHT].min()), int(ends[:, LEFT].max())

    def _lock(self, way: Way, needed: Bools) -> None:
        """A door in a short tunnel. Its wall reaches out of a jump's reach, or else over the whole map."""
        assert self._door
        (left, right), floor = self._between(way.link), self._boxes[way.link.source, BOTTOM] - 1
        top, bottom = way.box[TOP], max(floor + _ROCK, way.box[BOTTOM] + 1)
        if self._home.is_open and self._parts_the_map(way.link):
            top, bottom = 0, len(needed)
        self._fill(self._within([(left, top, right, bottom)]) & ~needed, SOLID, 0, CLAIMED)
        height = max(self._door.breadth, self._player.height)
        for x in (left - LANDING // 2, right - SILL):
            self._fill(self._within([(x, floor - height, x + SILL + 1, floor)]), EMPTY, 0, CLAIMED)
        self._fill(self._within([(left + SILL, floor - height, right - SILL, floor)]), EMPTY, 0, CLAIMED)
        self._door.put(self._mosaic, left + SILL, floor - self._door.breadth)

    def _ladder(self, way: Way) -> None:
        """It stands on the lower platform, against the end of the higher."""
        high, low = sorted(self._boxes[list(way.link[:2])], key=lambda box: box[BOTTOM])
        x = high[RIGHT] if way.box[RIGHT] > high[RIGHT] else high[LEFT] - 1
        self._fill(self._within([(x, high[BOTTOM] - 1, x + 1, low[BOTTOM] - 1)]), CLIMBABLE, 0, CLAIMED)


def _around(cells: Bools, far: int) -> Bools:
    found: Bools = ndimage.maximum_filter(cells, 2 * far + 1)
    return found
