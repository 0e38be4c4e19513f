"""A map's ground while pieces are laid: what each cell is, who has it, and what a piece would spoil."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from generators.from_places.model import Cell
from generators.from_places.plans.cells import CLAIMED, EXTERIOR, LOCK, NONE, UNSET, WEAK
from generators.from_places.plans.sources import Source
from generators.from_places.plans.stretching import Placement
from levelgraph.model.arrays import EDGES, Bools, Bytes, Floats, Ints32
from levelgraph.model.places import EMPTY, SOLID, VOID
from levelgraph.play.places.moves import beside

_OVERLAP, _UNLIKE_RIM, _TOUCH = 0.3, 0.25, 0.5
"""What a cell costs that two pieces want to be different, that is not what a piece had beside it, and where
rooms touch that the plan keeps apart. Costs are in nats, like the productions' log-probabilities."""
_OTHER_MATERIAL = 0.8
_SHORE = 4
"""How far a room keeps its own surroundings, such as a sea, in a map that is filled with something else."""
_IS_FREE = np.array([kind < SOLID or kind == LOCK for kind in range(UNSET + 1)])
_TERRAIN = np.array(
    [EMPTY if kind in (EXTERIOR, LOCK) else min(kind, VOID) for kind in range(UNSET + 1)], np.uint8
)
RANK, KIND, STACK, MATERIAL, OWNER, FLOOR, ZONE, FEATURE = range(8)


class Undo(NamedTuple):
    cut: tuple[slice, slice]
    planes: Ints32


class Mosaic:
    """A *zone* is a part of the plan with no lock in it."""

    def __init__(self, size: tuple[int, int], home: Source) -> None:
        self.size, self.home = size, home
        self.is_framed = True
        """Whether it has the outer walls of its home. A designer's plan has a shape of its own."""
        self.planes = np.empty((8, size[1], size[0]), np.int32)
        self.planes[:] = np.array([NONE, UNSET, 0, -1, -1, -1, -1, 0])[:, None, None]
        self.ranks, self.kinds, self.stacks, self.materials, self.owners, self.floors, self.zones = (
            self.planes[:FEATURE]
        )
        self._is_wall: Bools = np.zeros(self.ranks.shape, bool)
        """The edges at which the home map is shut."""
        for edge in EDGES:
            self._is_wall[edge] |= home.interior[edge].mean() < 0.5 - 0.45 * home.is_open

    def misfit(self, placed: Placement, parent: int, zone: int) -> float:
        """What is wrong with a piece there. It is infinite if that takes what another has claimed."""
        window = placed.piece.window
        ranks, kinds, old = placed.of(window.ranks), placed.of(window.kinds), self.planes[:, *placed.cut]
        is_free, is_own, is_laid = _IS_FREE[kinds] & (ranks < NONE), ranks < WEAK, old[RANK] < WEAK
        if (is_free & is_own & self._is_wall[placed.cut] & ~placed.of(window.at_edge)).any():
            return np.inf
        differs, cost = kinds != old[KIND], 0.0
        if self.home.is_side:
            is_claimed, floor = ranks == CLAIMED, placed.of(window.floor)
            if (is_claimed & differs & (old[RANK] == CLAIMED)).any() or (floor & (old[FLOOR] >= 0)).any():
                return np.inf
        else:
            others = old[RANK] == CLAIMED
            is_other = others & (old[OWNER] != parent)
            near = ndimage.binary_dilation(is_free, np.ones((3, 3), bool))
            inner = placed.of(window.floor)
            if (is_free & is_other).any() or 4 * np.count_nonzero(inner & others) > np.count_nonzero(inner):
                return np.inf
            if (beside(inner) & others & (old[ZONE] != zone) & (old[KIND] != LOCK)).any():
                return np.inf
            if (others & (kinds == LOCK) & is_own).any() or (near & is_other & (old[ZONE] != zone)).any():
                return np.inf
            cost = _TOUCH * np.count_nonzero(near & is_other & ~_IS_FREE[kinds])
        differs = self._unlike(placed, differs)
        cost += _OVERLAP * differs[is_own & is_laid].sum()
        return float(cost + _UNLIKE_RIM * differs[beside(is_own) & ~is_own & is_laid].sum())

    def _unlike(self, placed: Placement, differs: Bools) -> Floats:
        """For each cell, 1 if it is of another kind, and less if only its material differs."""
        is_other = placed.of(placed.piece.window.materials) != self.materials[placed.cut]
        return np.where(differs, 1, _OTHER_MATERIAL * is_other)

    def unmet(self, placed: Placement) -> float:
        """How many cells in and around a piece are not as it had them."""
        window, old = placed.piece.window, self.planes[:, *placed.cut]
        near = beside(placed.of(window.ranks) < WEAK) & (old[KIND] != UNSET)
        differs = placed.of(window.kinds) != old[KIND]
        return float(self._unlike(placed, differs)[near].sum())

    def holes(self) -> int:
        """How many cells that no piece has lie beside what such cells are not filled with."""
        is_ground = (self.kinds >= SOLID) & (self.kinds < VOID)
        return int(
            np.count_nonzero(
                beside(is_ground if self.home.is_open else _IS_FREE[self.kinds]) & (self.kinds == UNSET)
            )
        )

    def lay(self, placed: Placement, node: int, zone: int) -> Undo:
        window, old = placed.piece.window, self.planes[:, *placed.cut]
        undo, ranks = Undo(placed.cut, old.copy()), placed.of(window.ranks)
        won = ranks < old[RANK]
        if not self.home.is_side and placed.piece.source.filler != self.home.filler:
            won &= ranks <= WEAK + _SHORE
        for plane, grid in (
            (KIND, window.kinds),
            (STACK, window.stacks),
            (MATERIAL, window.materials),
            (FEATURE, window.feature_sizes),
        ):
            old[plane][won] = placed.of(grid)[won]
        old[RANK][won], old[OWNER][won], old[ZONE][won] = ranks[won], node, zone
        old[FLOOR][placed.of(window.floor) & (won | self.home.is_side)] = node
        return undo

    def claim(self, cells: Iterable[Cell], kind: int | None = None, zone: int = -1) -> Undo:
        """Keep cells as they are, or make them of a kind and leave their art to the painter."""
        xs, ys = np.array(list(cells)).reshape(-1, 2).T
        cut = np.s_[ys.min() : ys.max() + 1, xs.min() : xs.max() + 1]
        undo = Undo(cut, self.planes[:, *cut].copy())
        is_new = self.kinds[ys, xs] == UNSET if kind is None else self.kinds[ys, xs] != kind
        new = ys[is_new], xs[is_new]
        self.kinds[new], self.stacks[new], self.zones[new] = kind or EMPTY, 0, zone
        self.ranks[ys, xs], self.owners[new] = CLAIMED, -1
        return undo

    def cropped(self, corner: Cell, size: tuple[int, int]) -> "Mosaic":
        """A part of it, which may reach beyond its edges."""
        part, (x, y) = Mosaic(size, self.home), corner
        kept = self.planes[:, max(0, y) : y + size[1], max(0, x) : x + size[0]]
        part.planes[:, max(0, -y) :, max(0, -x) :][:, : kept.shape[1], : kept.shape[2]] = kept
        return part

    def undo(self, undo: Undo) -> None:
        self.planes[:, *undo.cut] = undo.planes

    def are_joined(self, one: int, other: int) -> bool:
        """From the top: whether one room and its passage touch the other, and the other is still whole."""
        is_free = self.ranks == CLAIMED
        own = is_free & (self.owners == other)
        return bool((beside(own) & is_free & (self.owners == one)).any() and ndimage.label(own)[1] == 1)

    def terrain(self, *, is_shut: bool = False, may_dig: bool = False) -> Bytes:
        """What is not laid yet is air under an open sky or if one may dig, and else in the way."""
        terrain: Bytes = _TERRAIN[self.kinds]
        if self.home.is_open or may_dig:
            terrain[(self.kinds == UNSET) & (self.home.is_open | ~self._is_wall)] = EMPTY
        terrain[(self.kinds == EXTERIOR) | ((self.kinds == LOCK) & is_shut)] = VOID
        return terrain
