"""The locks of the corpus as things to put into a way: how large they are, and at which end they sit."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from generators.from_places.plans.cells import CLAIMED, LOCK
from generators.from_places.plans.mosaic import Mosaic
from generators.from_places.plans.sources import Source
from levelgraph.model.arrays import Ints32
from levelgraph.model.places import SOLID


class Door(NamedTuple):
    axis: int
    """Along which the player passes it."""
    breadth: int
    thickness: int
    is_last: bool
    """Whether it sits at the right or the lower end of its corridor."""
    stacks: Ints32

    def put(self, mosaic: Mosaic, x: int, y: int) -> None:
        cut = np.s_[y : y + self.stacks.shape[0], x : x + self.stacks.shape[1]]
        mosaic.kinds[cut], mosaic.stacks[cut], mosaic.ranks[cut] = LOCK, self.stacks, CLAIMED
        mosaic.floors[cut] = -1


def doors_in(sources: Sequence[Source]) -> dict[int, Door]:
    """For each axis that has one, the commonest door of the commonest breadth."""
    doors = [door for source in sources if not any(source.flips) for door in _doors_of(source)]
    sorts, breadths = Counter(door[:-1] for door in doors), Counter(door.breadth for door in doors)
    usual = [door for door in doors if door.breadth == breadths.most_common(1)[0][0]]
    return {door.axis: door for door in sorted(usual, key=lambda door: sorts[door[:-1]])}


def _doors_of(source: Source) -> Iterator[Door]:
    is_free = np.pad((source.kinds < SOLID), 1)
    for rows, columns in ndimage.find_objects(ndimage.label(source.kinds == LOCK)[0]):
        stacks = source.stacks[rows, columns]
        around = is_free[rows.start : rows.stop + 2, columns.start : columns.stop + 2]
        is_down = not source.is_side and around[[0, -1], 1:-1].mean() > around[1:-1, [0, -1]].mean()
        before, after = (around if is_down else around.T)[[0, -1]].sum(1)
        if (source.kinds[rows, columns] == LOCK).all():
            breadth, thickness = stacks.shape[::-1] if is_down else stacks.shape
            yield Door(int(is_down), breadth, thickness, bool(after > before), stacks)
