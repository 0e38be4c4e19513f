"""What a cell may be. A *state* is a stack of tiles with the kinds of the 3 by 3 cells it was seen in."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from generators.from_places.model import PainterModel
from levelgraph.model.arrays import EDGES, Bools, Bytes, Ints, Ints32
from levelgraph.model.places import BREAKABLE, SOLID

UNSEEN_TILES = 40
"""What it costs that two tiles of a layer meet which never do in the corpus. It is the unit of costs."""
_SLIP, _UNSEEN_STACKS = 8, 2
"""They meet so seldom that it may be the artist's slip, or they do on each layer but never on all at once."""
_SELDOM, _MOSTLY = 30, 4
OTHER_SIDE, _OTHER_CORNER = 12, 2
"""A state's neighbour is of another kind than it was seen with."""


class Sample(NamedTuple):
    """An input map, as states are taken from it."""

    stacks: Ints32
    kinds: Bytes
    is_allowed: Bools


def patterns_of(kinds: np.ndarray) -> Ints:
    """Four bits for each of the 3 by 3 cells, the first in reading order lowest. Edges go on as they are."""
    (height, width), padded = kinds.shape, np.pad(kinds, 1, "edge").astype(np.int64)
    patterns = np.zeros(kinds.shape, np.int64)
    for cell in range(9):
        patterns |= padded[cell // 3 : cell // 3 + height, cell % 3 : cell % 3 + width] << 4 * cell
    return patterns


def codes_of(sample: Sample) -> Ints:
    """Each cell's state, as one number."""
    return patterns_of(sample.kinds) | sample.stacks.astype(np.int64) << 36


class Neighbours:
    """Which tiles meet anywhere in the corpus, layer by layer."""

    def __init__(self, painter: PainterModel, grids: Sequence[Ints32]) -> None:
        channels = np.unique(painter.channels[1:], return_inverse=True)[1]
        self.parts = np.zeros((channels.max(initial=0) + 1, len(painter.stacks)), np.int64)
        """For each layer, each stack's part on it."""
        for number, stack in enumerate(painter.stacks):
            self.parts[channels[np.array(stack, int) - 1], number] = stack
        tiles: dict[object, int] = {}
        self.looks = np.array(
            [
                tiles.setdefault(frozenset(painter.parts[part].tile for part in own) - {""}, len(tiles))
                for own in painter.stacks
            ]
        )
        """Stacks that show the same tiles have one number here."""
        self._count = len(painter.stacks)
        self._met = [
            np.unique(
                np.concatenate(
                    [
                        (
                            g[: len(g) - down, : g.shape[1] - 1 + down].astype(np.int64) * self._count
                            + g[down:, 1 - down :]
                        ).ravel()
                        for g in grids
                    ]
                ),
                return_counts=True,
            )
            for down in (0, 1)
        ]

    def are_unseen(self, first: Ints32, second: Ints32, down: int) -> Bools:
        """For pairs of stacks, whether two of their tiles never meet so."""
        (before, after), found = np.divmod(self._met[down][0], self._count), np.zeros(first.shape, bool)
        for layer in self.parts:
            found |= ~np.isin(layer[first] << 32 | layer[second], layer[before] << 32 | layer[after])
        return found

    def costs(self, stacks: Ints, down: int) -> Bytes:
        """For each two of these stacks, with the second to the right of the first or below it."""
        codes, counts = self._met[down]
        costs = np.where(np.isin(stacks[:, None] * self._count + stacks, codes), 0, _UNSEEN_STACKS).astype(
            np.int16
        )
        for layer in self.parts:
            used, numbers = np.unique(layer, return_inverse=True)
            met = np.zeros((len(used), len(used)), np.int32)
            np.add.at(met, (numbers[codes // self._count], numbers[codes % self._count]), counts)
            is_slip = _SELDOM * met < np.minimum(met.sum(1)[:, None], met.sum(0))
            prices = np.where(met, is_slip * (met < 3) * _SLIP, UNSEEN_TILES).astype(np.int16)
            costs += prices[numbers[stacks]][:, numbers[stacks]]
        return np.minimum(costs, 2 * UNSEEN_TILES).astype(np.uint8)


class States:
    def __init__(self, samples: Sequence[Sample], neighbours: Neighbours) -> None:
        codes = list(map(codes_of, samples))
        allowed = [own[each.is_allowed] for own, each in zip(codes, samples, strict=True)]
        known, self.counts = np.unique(np.concatenate(allowed), return_counts=True)
        self.stacks, self.patterns = known >> 36, known & (1 << 36) - 1
        self.cells: Bytes = np.array([self.patterns >> 4 * cell & 15 for cell in range(9)], np.uint8)
        self.kinds = self.cells[4]
        self.at_edges: Bools = np.array(
            [np.isin(known, np.concatenate([own[e] for own in codes])) for e in EDGES]
        )
        looks = neighbours.looks[self.stacks] * 2 + np.isin(self.kinds, (SOLID, BREAKABLE))
        uses = np.bincount(looks, self.counts, looks.max() + 2)
        self.are_ghosts: Bools = _MOSTLY * uses[looks] < uses[looks ^ 1]
        """Whether it blocks where the same tiles mostly do not, or the other way round."""
        used, numbers = np.unique(self.stacks, return_inverse=True)
        self.pairs = np.empty((4, len(known), len(known)), np.uint8)
        """As the kernels take them."""
        for down, step in enumerate((1, 3)):
            costs = neighbours.costs(used, down)[numbers].take(numbers, 1)
            for cell in (3, 4, 5, 6, 7, 8) if down else (1, 2, 4, 5, 7, 8):
                price = OTHER_SIDE if cell in (4, 4 + step) else _OTHER_CORNER
                costs += (self.cells[cell][:, None] != self.cells[cell - step]).view(np.uint8) * np.uint8(
                    price
                )
            self.pairs[down], self.pairs[down + 2] = costs, costs.T
