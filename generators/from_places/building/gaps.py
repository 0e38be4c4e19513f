"""Filling what no piece has, and clearing the scraps that pieces brought along."""

import numpy as np
from scipy import ndimage

from generators.from_places.building.habits import is_see_through, is_under_ground
from generators.from_places.building.materials import Materials
from generators.from_places.plans.cells import BEHIND, CLAIMED, EXTERIOR, LOCK, UNSET, WALL, WEAK, features_of
from generators.from_places.plans.mosaic import FEATURE, Mosaic
from generators.from_places.plans.sources import Source
from generators.from_places.plans.territories import runs_down
from levelgraph.model.arrays import EDGES, Bools, Ints, Ints32
from levelgraph.model.places import DEADLY, EMPTY, SOLID
from levelgraph.play.places.moves import beside

_SLIT = 3
"""A gap between two pieces that is no wider takes what lies beside it."""
_WHOLE = 1.5
"""A feature is a scrap if its input had it this many times as large."""
_MOUTH = 0.25
"""A cave with a larger share of its cells open to the sky is a scrap."""
_SQUARE = np.ones((3, 3), bool)


class Ground:
    """A mosaic with every cell filled. A stack of 0 leaves a cell's art to the tiler."""

    def __init__(self, mosaic: Mosaic, materials: Materials) -> None:
        self._mosaic, self._home, self._materials = mosaic, mosaic.home, materials
        self._material_of = materials.painter.materials
        self._cells = np.array([mosaic.kinds, mosaic.stacks])
        self.kinds, self.stacks = self._cells
        self._is_loose = mosaic.ranks != CLAIMED
        home, shape = self._home, self.kinds.shape
        if home.is_side:
            self._fill_slits()
        if home.is_hall and mosaic.is_framed:
            self._fill_hall()
        if not home.is_open and mosaic.is_framed:
            self._take_walls()
        block = materials.filler(home.frame)
        plain = (
            sky_of(home, shape)
            if home.is_open
            else np.pad(block, ((0, 0), (0, shape[0]), (0, shape[1])), "wrap")
        )
        self._plain = plain = plain[:, : shape[0], : shape[1]]
        np.copyto(self._cells, plain, where=self.kinds == UNSET)
        self.is_bare = np.zeros(shape, bool)
        """The open cells that must show no cave."""
        # A roof over no cave is a scrap, and a cave under no roof is one.
        for _ in range(1 + home.is_open):
            if home.is_open:
                self.is_bare = ~self._caves() & is_see_through(self.kinds)
            np.copyto(self._cells, plain, where=self._scraps(plain))
        self._enclose()

    def swept(self, kinds: np.ndarray, stacks: Ints32) -> Ints32:
        """The tiler's stacks, without the scraps that it has cut off under an open sky."""
        if self._home.is_open:
            self._cells[:] = kinds, stacks
            return np.where(self._cut_off(self._plain)[0], self._plain[1], stacks).astype(np.int32)
        return stacks

    def _fill_slits(self) -> None:
        kinds, (height, width) = self.kinds, self.kinds.shape
        for y, left, right in runs_down((kinds == UNSET).T):
            if not left or right == width or right - left > _SLIT:
                continue
            # Air over rock would make a floor that the plan lacks.
            is_borne = (
                kinds[y, right] != EMPTY or self._home.is_open or kinds[min(y + 1, height - 1), left] == EMPTY
            )
            if is_borne and kinds[y, left - 1] == kinds[y, right] != LOCK:
                self._cells[:, y, left:right] = self._cells[:, y, right, None]

    def _fill_hall(self) -> None:
        """The air goes on to the outer walls, and no roof hangs in it that a piece only wished for."""
        left, right, top, bottom = self._home.margins
        within = np.s_[top : -bottom or None, left : -right or None]
        cells, ranks = self._cells[:, *within], self._mosaic.ranks[within]
        cells[0][(ranks >= WEAK) & (cells[0] >= SOLID)] = UNSET
        air = np.array(self._home.commonest(self._home.kinds == EMPTY))
        is_unset = cells[0] == UNSET
        for x, first, end in runs_down(is_unset):
            if (first and cells[0, first - 1, x] == EMPTY) or (
                end < len(ranks) and cells[0, end, x] == EMPTY
            ):
                cells[:, first:end, x] = air[:, None]
        # Between two masses of rock, that would be a crack down to the bottom of the map.
        is_air = cells[0] < SOLID
        cells[0][is_unset & is_air & ~ndimage.binary_opening(is_air, np.ones((1, _SLIT), bool))] = UNSET

    def _take_walls(self) -> None:
        """The outer walls are the home map's: all round a hall, and else where no piece has its own."""
        home, ranks = self._home, self._mosaic.ranks
        rows, columns = (_lines_of(*sizes) for sizes in zip(home.kinds.shape, self.kinds.shape, strict=True))
        is_wall = np.ones(ranks.shape, bool)
        left, right, top, bottom = home.margins
        is_wall[top : -bottom or None, left : -right or None] = False
        is_wall &= ~home.interior[np.ix_(rows, columns)]
        if home.is_hall:
            # Only as far as the hall comes up to them.
            depths = ndimage.distance_transform_cdt(self.kinds >= SOLID, "chessboard")
            is_wall &= (depths <= home.depths[np.ix_(rows, columns)] + 1) & self._is_loose
            is_wall &= (ranks >= BEHIND) | (self.kinds != SOLID) | ~_is_within(ranks.shape)
        else:
            is_wall &= (ranks >= WEAK) & (not home.is_side and max(home.margins) <= 2 * WALL)
        np.copyto(self._cells, np.array([home.kinds, home.stacks])[:, rows][:, :, columns], where=is_wall)

    def _cut_off(self, plain: Ints32) -> tuple[Bools, Bools]:
        """The bits that were cut off something larger and have no part in the plan, and the plain cells."""
        kinds, materials = self.kinds, self._material_of[self.stacks]
        is_plain = (kinds == plain[0]) & ((self.stacks == 0) | (materials == self._material_of[plain[1]]))
        features = features_of(kinds, np.where(is_plain, 0, materials + 1), self._home.is_open)
        sizes = np.bincount(features.ravel())
        is_cut = (
            ndimage.maximum(self._mosaic.planes[FEATURE], features, np.arange(len(sizes))) > _WHOLE * sizes
        )
        is_cut[0] = is_cut[features[~self._is_loose]] = False
        return is_cut[features] & ~is_plain, is_plain

    def _scraps(self, plain: Ints32) -> Bools:
        home, kinds, (scraps, is_plain) = self._home, self.kinds, self._cut_off(plain)
        if home.is_open:
            roofs, _ = ndimage.label(kinds == SOLID)
            scraps |= (roofs > 0) & ~np.isin(roofs, roofs[self._mosaic.ranks < WEAK])
        if home.filler[0] == EXTERIOR:
            # Beyond a thin wall they are the rooms that an input had sealed off. From the top, shadows stay.
            depths = ndimage.distance_transform_cdt((kinds >= SOLID) & (kinds != LOCK), "chessboard")
            thickness = np.median(home.depths[home.kinds == SOLID]) if (home.kinds == SOLID).any() else 1
            scraps |= depths > np.where(kinds == EXTERIOR, _SLIT * (not home.is_side), thickness)
        scraps &= self._is_loose & ~is_plain
        return scraps

    def _enclose(self) -> None:
        home, kinds = self._home, self.kinds
        for edge, is_shut in zip(EDGES, self._materials.shut_edges, strict=True) if home.is_side else ():
            wall = home.kinds[edge][home.kinds[edge] != EMPTY]
            if len(wall) == len(home.kinds[edge]) or (is_shut and len(wall) and not home.is_open):
                is_hole = (kinds[edge] == EMPTY) & self._is_loose[edge]
                kinds[edge][is_hole], self.stacks[edge][is_hole] = np.bincount(wall).argmax(), 0
        is_wall = (kinds == EXTERIOR) & ndimage.binary_dilation((kinds < SOLID) | (kinds == LOCK), _SQUARE)
        kinds[is_wall], self.stacks[is_wall] = SOLID, 0

    def _caves(self) -> Bools:
        """Where art that belongs under ground may stay. Scraps of it are cleared, and holes closed."""
        own, is_air = self._materials.painter.fills[self.stacks], is_see_through(self.kinds)
        is_drawn = self._materials.cave_fills[own] & is_air
        is_cave: Bools = is_drawn & is_under_ground(own * is_drawn, is_air)
        for is_clearing in (False, True):
            cells, others = (is_cave, is_air & ~is_cave) if is_clearing else (is_air & ~is_cave, is_cave)
            parts, _ = ndimage.label(cells)
            sizes, borders = (
                np.bincount(parts.ravel(), weights.ravel()) for weights in (cells, beside(others))
            )
            is_cave = is_cave ^ (
                cells & ((borders > _MOUTH * sizes) & (is_clearing | (sizes < _SLIT**2)))[parts]
            )
        if (is_wall := is_drawn & (self.kinds == EMPTY)).any():
            self.stacks[is_cave & ~is_drawn & (self.kinds == EMPTY)] = np.bincount(
                self.stacks[is_wall]
            ).argmax()
        self.stacks[is_drawn & ~is_cave] = 0
        return is_cave


def sky_of(home: Source, shape: tuple[int, ...]) -> Ints32:
    """Each row has the commonest open cell of its row in the home map: the sky, or the sea below it."""
    height, width = shape
    found = np.empty((2, height, width), np.int32)
    for y in range(height):
        # A higher map has more sky, and the top row stays the top row.
        row = min(max(y + len(home.kinds) - height, min(y, 1)), len(home.kinds) - 1)
        among = np.zeros_like(home.interior)
        among[row] = np.isin(home.kinds[row], (EMPTY, DEADLY))
        found[:, y] = np.array(home.commonest(among) if among.any() else home.filler)[:, None]
    return found


def _is_within(shape: tuple[int, ...]) -> Bools:
    within = np.zeros(shape, bool)
    within[1:-1, 1:-1] = True
    return within


def _lines_of(old: int, new: int) -> Ints:
    """For each line of a new map, one of an input. The ends stay, and the middle half repeats or shrinks."""
    end, lines = min(old, new) // 4, np.arange(new)
    middle = end + (lines - end) % max(1, old - 2 * end)
    return np.where(lines < end, lines, np.where(lines >= new - end, lines - new + old, middle))
