"""What the corpus shows of each tile: how often it is used, beside what, and on which terrain."""

from collections.abc import Iterator
from functools import cached_property

import networkx as nx
import numpy as np

from generators.from_places.learning.sheets import GROUND_ROLES, Sheet, Sheets
from levelgraph.model.arrays import SIDE_BY_SIDE, Bools, Floats, Ints32
from levelgraph.model.places import EMPTY

NEARLY_ALWAYS = 0.7


class Tiles:
    """Its arrays are indexed by part. Make it before any prop is lifted."""

    def __init__(self, sheets: Sheets) -> None:
        self._sheets, parts = sheets, sheets.parts
        self._grids = [grid for sheet in sheets for grid in sheet.grids.values()]
        codes = [np.zeros(0, np.int64)]
        for grid in self._grids:
            codes += (self.codes(down, grid[a], grid[b]).ravel() for down, (a, b) in enumerate(SIDE_BY_SIDE))
        seen, self._counts = np.unique(np.concatenate(codes), return_counts=True)
        self._downs, (self._firsts, self._seconds) = seen % 2, np.divmod(seen // 2, len(parts))
        self.pairs = set(
            zip(self._downs.tolist(), self._firsts.tolist(), self._seconds.tolist(), strict=True)
        )
        """The distinct (down, first, second) of neighbouring cells on a layer."""
        self.ends = np.zeros((2, 2, len(parts)), bool)
        """By direction: whether a part was seen with nothing after it, and with nothing before it."""
        self.ends[self._downs[self._seconds == 0], 0, self._firsts[self._seconds == 0]] = True
        self.ends[self._downs[self._firsts == 0], 1, self._seconds[self._firsts == 0]] = True
        self.has_role = np.array([bool(part.roles) for part in parts])
        self.is_marker = np.array(
            [bool(p.roles - GROUND_ROLES) and p.roles & GROUND_ROLES <= {"floor"} for p in parts]
        )
        """Whether it stands for an object, such as a start or a coin."""
        self.uses, on_terrain = np.zeros(len(parts)), np.zeros(len(parts))
        for sheet in sheets:
            for grid in sheet.grids.values():
                self.uses += np.bincount(grid.ravel(), minlength=len(parts))
                on_terrain += np.bincount(grid[sheet.place.terrain != EMPTY], minlength=len(parts))
        self.shows_terrain = on_terrain >= NEARLY_ALWAYS * np.maximum(self.uses, 1)
        self.materials = self._materials()
        """For the tiles that fill areas, such as a lawn, a number that variants share. Else 0."""
        self.is_carpet: Bools = self.materials > 0
        """A path or a lawn has the shape of the ground that it covers, and none of its own."""
        if sheets.roles.player.view == "top":
            self.is_carpet |= self._alike(np.arange(len(parts))).max(0) > 0.5
        self.is_carpet &= ~self.is_marker & (np.arange(len(parts)) > 0)

    def codes(self, down: int, first: Ints32, second: Ints32) -> np.ndarray:
        return (first.astype(np.int64) * len(self._sheets.parts) + second) * 2 + down

    def _alike(self, families: np.ndarray) -> Floats:
        """For each direction and part, the share of its family's cells that one of the family follows."""
        size, same = len(families), families[self._firsts] == families[self._seconds]
        uses = np.maximum(1, np.bincount(families, self.uses, size))
        counts = (
            np.bincount(families[self._firsts], self._counts * same * (self._downs == down), size)
            for down in (0, 1)
        )
        return np.array([(each / uses)[families] for each in counts])

    def _materials(self) -> Ints32:
        parts, numbers = self._sheets.parts, np.arange(len(self._sheets.parts))
        is_filler = self._alike(numbers).min(0) > 0.5
        sets: nx.utils.UnionFind[int] = nx.utils.UnionFind()
        fillers = set(np.flatnonzero(is_filler).tolist())
        for at in np.argsort(-self._counts, kind="stable").tolist():
            one, other = int(self._firsts[at]), int(self._seconds[at])
            # Variants lie on all sides of one another. So do a rug and its floor, but those are fillers.
            is_mixed = all(
                (down, *pair) in self.pairs for down in (0, 1) for pair in ((one, other), (other, one))
            )
            if one and other and is_mixed and parts[one].roles == parts[other].roles:
                roots = {sets[one], sets[other]}
                if len(roots & fillers) < 2:
                    sets.union(one, other)
                    fillers |= {sets[one]} if roots & fillers else set()
        families = np.array([sets[number] for number in numbers.tolist()])
        return np.where(self._alike(families).min(0) > 0.5, families, 0).astype(np.int32)

    @cached_property
    def ties(self) -> np.ndarray:
        """The codes of the pairs of parts on two layers that nearly always come together."""
        codes = [np.zeros(0, np.int64)]
        for sheet in self._sheets:
            for _, _, down, first, second in crossings(sheet):
                both = (first > 0) & (second > 0)
                codes.append(self.codes(down, first[both], second[both]))
        seen, counts = np.unique(np.concatenate(codes), return_counts=True)
        firsts, seconds = np.divmod(seen // 2, len(self.uses))
        # To meet once is chance.
        least = np.maximum(NEARLY_ALWAYS * np.maximum(self.uses[firsts], self.uses[seconds]), 2)
        tied: np.ndarray = seen[counts >= least]
        return tied


def crossings(sheet: Sheet) -> Iterator[tuple[int, int, int, Ints32, Ints32]]:
    """For each two of a sheet's grids, by place: their parts in one cell, and one above the other."""
    for one, first in enumerate(sheet.grids.values()):
        for other, second in enumerate(sheet.grids.values()):
            if one < other:
                yield one, other, 0, first, second
            if one != other:
                yield one, other, 1, first[:-1], second[1:]
