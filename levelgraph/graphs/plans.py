"""A plan: a map's level graph, coarse enough to draw by hand. docs/plans.md has the format."""

from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from scipy import ndimage

from levelgraph.graphs.areas import neighbours
from levelgraph.model.arrays import Bools, Ints32
from levelgraph.model.places import SOLID, Place
from levelgraph.play.places.moves import beside

LOCK = "lock"


class Word(NamedTuple):
    """One thing that a label lists, as in `key:red`."""

    name: str
    pair: str = ""

    def __str__(self) -> str:
        return f"{self.name}:{self.pair}" if self.pair else self.name


def words_in(attributes: Mapping[str, Any]) -> list[Word]:
    """
    >>> words_in({"label": "key: red, enemy"})
    [Word(name='key', pair='red'), Word(name='enemy', pair='')]
    """
    parts = (word.partition(":") for word in str(attributes.get("label", "")).split(","))
    return [Word(name.strip(), pair.strip()) for name, _, pair in parts if name.strip()]


def ways_from_the_top(place: Place, floors: Ints32) -> dict[tuple[int, int], bool]:
    """The pairs of areas that touch or share a passage, the lower first, and whether a lock parts them."""
    ways = {(one, other): False for one, other in neighbours(floors) if one < other}
    outside, locks = (place.terrain < SOLID) & (floors < 0), place.covered(LOCK)
    for is_locked, cells in ((False, outside & ~locks), (True, outside)):
        for pair in _joined(cells, floors):
            ways.setdefault(pair, is_locked)
    return ways


def _joined(cells: Bools, floors: Ints32) -> Iterator[tuple[int, int]]:
    passages, _ = ndimage.label(np.pad(cells, 1))
    floors = np.pad(floors, 1, constant_values=-1)
    for number, (rows, columns) in enumerate(ndimage.find_objects(passages), 1):
        window = np.s_[rows.start - 1 : rows.stop + 1, columns.start - 1 : columns.stop + 1]
        areas = np.unique(floors[window][beside(passages[window] == number)])
        yield from combinations(areas[areas >= 0].tolist(), 2)
