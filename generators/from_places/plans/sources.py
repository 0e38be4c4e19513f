"""An input map as a source of pieces: who owns each cell, and what is plain in it."""

from functools import cached_property

import numpy as np
from scipy import ndimage

from generators.from_places.model import PainterModel
from generators.from_places.plans.cells import EXTERIOR, LOCK, WALL, features_of
from generators.from_places.plans.model import Example
from generators.from_places.plans.territories import floors_of, interior_of, owners_of
from levelgraph.model.arrays import Bools, Ints32
from levelgraph.model.places import EMPTY

_DOORWAY = 1 / 6
"""A line with less open space than this share of the most open one is a wall, perhaps with a doorway."""
_HALL = 0.6
"""A map whose open space fills this much of what lies within its walls is one hall, and not a cave."""


class Source:
    """An input map, perhaps mirrored, divided among its areas."""

    def __init__(self, example: Example, frame: int, flips: tuple[bool, bool], painter: PainterModel) -> None:
        self.frame, self.flips, self.painter, self.player = frame, flips, painter, painter.roles.player
        self.is_side, (height, width) = self.player.view == "side", example.stacks.shape
        self.turned = np.s_[:: -1 if flips[1] else 1, :: -1 if flips[0] else 1]
        terrain = painter.frames[frame].terrain
        self.stacks, self.terrain = example.stacks[self.turned], terrain[self.turned]
        self.materials = painter.materials[self.stacks]
        self.areas = [area.flipped(flips, terrain.shape) for area in example.areas]
        self.floors = floors_of(self.areas, terrain.shape)
        self.interior = interior_of(self.terrain, self.floors >= 0, self.is_side)
        self.kinds = self.terrain.copy()
        self.kinds[(self.terrain == EMPTY) & ~self.interior] = EXTERIOR
        self.kinds[painter.stacks_with("lock")[self.stacks]] = LOCK
        self.owners = self.floors
        self.props: dict[int, list[tuple[int, int, int]]] = {}
        """By area, each with the (x, y) of its foot."""
        if self.areas:
            self.owners = owners_of(terrain, example.areas, self.is_side)[self.turned]
            for x, y, prop in example.props:
                x, y = width - 1 - x if flips[0] else x, height - 1 - y if flips[1] else y
                self.props.setdefault(int(self.owners[y, x]), []).append((x, y, prop))

    @cached_property
    def depths(self) -> Ints32:
        """How far each cell lies from the open space."""
        depths: Ints32 = ndimage.distance_transform_cdt(~self.interior, "chessboard")
        return depths

    @cached_property
    def filler(self) -> tuple[int, int]:
        """The kind and the stack of its sky, or else of what lies deep in its walls."""
        return self.commonest(
            self.interior if self.is_open else self.depths >= min(WALL + 1, self.depths.max())
        )

    def commonest(self, among: Bools) -> tuple[int, int]:
        code = int(np.bincount(self.stacks[among] * 16 + self.kinds[among], minlength=1).argmax())
        return code % 16, code // 16

    @cached_property
    def feature_sizes(self) -> Ints32:
        """For each cell, the size of the island, building or lake that it is part of."""
        features = features_of(self.kinds, self.materials, self.is_open)
        sizes: Ints32 = np.bincount(features.ravel()).astype(np.int32)[features]
        return sizes

    @cached_property
    def is_open(self) -> bool:
        """Whether it lies under an open sky."""
        return bool(self.is_side and self.interior[0].mean() > 0.5)

    @cached_property
    def margins(self) -> tuple[int, ...]:
        """How thick its walls are at the left, right, top and bottom. A doorway does not count."""
        shares = [self.interior.mean(axis) for axis in (0, 1)]
        return tuple(int((own[::step] > own.max() * _DOORWAY).argmax()) for own in shares for step in (1, -1))

    @cached_property
    def is_hall(self) -> bool:
        left, right, top, bottom = self.margins
        within = self.interior[top : -bottom or None, left : -right or None]
        return bool(self.is_side and not self.is_open and within.mean() >= _HALL)
