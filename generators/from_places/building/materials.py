"""All that building needs of a grammar, worked out once for a generator."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from generators.from_places.painter.filling.habits import Habits
from generators.from_places.painter.tiling.states import (
    EDGES,
    UNSEEN_TILES,
    Neighbours,
    Sample,
    States,
    codes_of,
)
from generators.from_places.plans.model import PlanGrammar
from generators.from_places.plans.pieces import Source, sources_of
from generators.from_places.plans.stock import Stock
from levelgraph.model.arrays import Bools, Floats, Ints, Ints32
from levelgraph.play.places.moves import reach

_MOST_STATES = 2200
"""The tiler's tables grow with the square of this, so a large corpus lends only the inputs most like the home."""
_STRANGE_ART, _OTHER_ART = 5.0, 4.0
"""What a piece costs as its input's tiles differ from the home's, and if they must all be replaced."""
_BROKEN_MOTIF = 0.15
"""What a mirrored piece costs for each two tiles within it that cannot be mirrored."""
_LEAST = np.array([0, 0.9, 1, 0])
"""A new map aims at no smaller a share of the things and the route that are usual."""
_LONGEST_PERIOD = 4
_NEARLY_ALL = 0.9


class Materials:
    def __init__(self, plans: PlanGrammar, habits: Habits) -> None:
        self.plans, self.habits, self.painter = plans, habits, habits.grammar
        self.sources = sources_of(plans.examples, plans.flips, self.painter)
        self.stock = Stock(self.sources)
        self.neighbours = Neighbours(self.painter, [example.stacks for example in plans.examples])
        self._inputs = self.sources[: len(plans.examples)]
        self._states: dict[tuple[int, ...], States] = {}
        self._costs: dict[int, Floats] = {}
        self._fillers: dict[int, Ints32] = {}
        self._kin: dict[int, tuple[int, ...]] = {}

    def states(self, frame: int) -> States:
        """Those of the inputs that are drawn with the frame's tiles."""
        if frame not in self._kin:
            self._kin[frame] = self._likest(frame)
        if (kin := self._kin[frame]) not in self._states:
            self._states[kin] = States([self._samples[number] for number in kin], self.neighbours)
        return self._states[kin]

    def _likest(self, frame: int) -> tuple[int, ...]:
        kinship, found, known = self.habits.kinship[frame], [], set[int]()
        for other in sorted(range(len(kinship)), key=lambda other: (other != frame, -kinship[other])):
            sample = self._samples[other]
            codes = known.union(codes_of(sample)[sample.is_allowed].tolist())
            if not known or (self.habits.kin_of(frame)[other] and len(codes) <= _MOST_STATES):
                found, known = [*found, other], codes
        return tuple(sorted(found))

    def costs(self, frame: int) -> Floats:
        """What speaks against each piece in a map with this frame's art."""
        if frame not in self._costs:
            home, own = self._inputs[frame], []
            is_known = np.isin(self._tiles, self._tiles[:, home.stacks]).all(0)
            for source in (source for source in self.sources if source.pieces):
                is_drawn = self.neighbours.looks[source.stacks] != self.neighbours.looks[source.filler[1]]
                is_drawn &= source.materials != source.materials[source.areas[0].cells[0][::-1]]
                strange, drawn = (
                    np.bincount(source.owners[cells], minlength=len(source.pieces))
                    for cells in (is_drawn & ~is_known[source.stacks], is_drawn)
                )
                own.append(
                    _STRANGE_ART * strange / (drawn + 1)
                    + _OTHER_ART * (not self.habits.kin_of(frame)[source.frame])
                )
            self._costs[frame] = np.concatenate(own) + self._own_costs
        return self._costs[frame]

    @cached_property
    def _tiles(self) -> Ints:
        """For each layer, each stack's part on it if that is a tile."""
        return (
            self.neighbours.parts
            * np.array([bool(part.tile) for part in self.painter.parts])[self.neighbours.parts]
        )

    def filler(self, frame: int) -> Ints32:
        """The kinds and the stacks of the smallest block that fills most of an input's walls by repeating."""
        if frame not in self._fillers:
            home, states, best = self._inputs[frame], self.states(frame), 0.0
            codes = np.where(home.interior | np.isin(home.stacks, states.stacks[states.are_ghosts]), -1, home.stacks * 16 + home.kinds)
            block = np.array([[home.filler[1] * 16 + home.filler[0]]])
            for rows, columns in sorted(product(range(1, _LONGEST_PERIOD + 1), repeat=2), key=math.prod):
                # A wall that is a line repeats too, so the block must also fill three cells each way.
                shape = max(3, 2 * rows), max(3, 2 * columns)
                if shape[0] <= len(codes) and shape[1] <= codes.shape[1]:
                    seen = sliding_window_view(codes, shape)
                    repeats = (seen[..., rows:, :] == seen[..., :-rows, :]).all((2, 3)) & (seen[..., columns:] == seen[..., :-columns]).all((2, 3))
                    blocks = seen[repeats & (seen >= 0).all((2, 3))][:, :rows, :columns]
                    if len(blocks) > 2 * best:
                        own, counts = np.unique(blocks, axis=0, return_counts=True)
                        best, block = len(blocks), own[counts.argmax()]
            self._fillers[frame] = np.array([block % 16, block // 16], np.int32)
        return self._fillers[frame]

    def amounts(self, frame: int, size: tuple[int, int]) -> Floats:
        """What a map should have, as in `Source.amounts`: between what its frame has and what is usual."""
        played = [source for source in self._inputs if source.areas]
        home, kin = (
            self._inputs[frame],
            [source for source in played if self.habits.kin_of(frame)[source.frame]] or played,
        )

        def measures(shape: Sequence[int]) -> Floats:
            return np.array([shape[0] * shape[1]] * 2 + [shape[0] + shape[1], shape[0] * shape[1]], float)

        def usual(sources: list[Source]) -> Floats:
            return sum(s.amounts[1][0] for s in sources) / sum(measures(s.terrain.shape) for s in sources)

        found: Floats = np.maximum(
            (usual([home] if home.areas else kin) + usual(kin)) / 2, _LEAST * usual(played)
        ) * measures(size)
        return found

    @cached_property
    def _own_costs(self) -> Floats:
        return np.concatenate([self._weighed(source) + self._broken(source) for source in self.sources])

    def _broken(self, source: Source) -> Floats:
        if not any(source.flips) or not source.pieces:
            return np.zeros(len(source.pieces))
        used, cells = np.unique(source.stacks, return_inverse=True)
        cells, broken = cells.reshape(source.stacks.shape), np.zeros(source.stacks.shape)
        for down, (first, second) in enumerate(((np.s_[:, :-1], np.s_[:, 1:]), (np.s_[:-1], np.s_[1:]))):
            is_unseen = (
                self.neighbours.costs(used.astype(np.int64), down)[cells[first], cells[second]]
                >= UNSEEN_TILES
            )
            broken[first] += is_unseen & (source.kinds[first] == source.kinds[second])
        return _BROKEN_MOTIF * np.bincount(source.owners.ravel(), broken.ravel(), len(source.pieces))

    def _weighed(self, source: Source) -> Floats:
        """The painter's weights count too: those of the regions that show an area, and of its props."""
        weights, costs = self._region_weights[source.frame][source.turned], np.zeros(len(source.pieces))
        for piece in source.pieces:
            x, y = piece.area.cells[len(piece.area.cells) // 2] if piece.area.cells else piece.area.port
            factors = [
                weights[y, x],
                max((1, *(self.factors[n] for *_, n in source.props.get(piece.number, ())))),
            ]
            costs[piece.number] = -np.log(factors).sum() if min(factors) else np.inf
        return costs

    @cached_property
    def factors(self) -> Floats:
        """Each prop's weight over its uses, which is 1 unless it was changed."""
        uses = np.bincount(
            [prop for each in self.plans.examples for *_, prop in each.props],
            minlength=len(self.painter.props),
        )
        return np.array([prop.weight for prop in self.painter.props]) / np.maximum(uses, 1)

    @cached_property
    def _region_weights(self) -> list[Floats]:
        """For each input's cells, the weight of the regions there that is furthest from 1."""
        least, most = ([np.ones(each.stacks.shape) for each in self._inputs] for _ in range(2))
        for region in self.painter.regions:
            (x, y), (rows, columns) = region.corner, region.cells.shape
            cut = np.s_[y + 1 : y + rows - 1, x + 1 : x + columns - 1]
            least[region.frame][cut] = np.minimum(least[region.frame][cut], region.weight)
            most[region.frame][cut] = np.maximum(most[region.frame][cut], region.weight)
        return [np.where(low < 1, low, high) for low, high in zip(least, most, strict=True)]

    @cached_property
    def _samples(self) -> list[Sample]:
        pairs = zip(self._inputs, self._region_weights, strict=True)
        allowed = [(weights > 0) for _, weights in pairs]
        is_any = any(own.any() for own in allowed)
        return [
            Sample(s.stacks, s.kinds, own | (not is_any))
            for s, own in zip(self._inputs, allowed, strict=True)
        ]

    @cached_property
    def shut_edges(self) -> Bools:
        """The edges, in the order of `EDGES`, that the player gets to in hardly any input."""
        played = [source for source in self.sources if source.areas]
        reached = (reach(s.terrain, s.areas[0].cells[:1], s.player).steps >= 0 for s in played)
        found: Bools = (
            np.mean([[own[edge].any() for edge in EDGES] for own in reached], 0) <= 1 - _NEARLY_ALL + 1e-9
        )
        return found

    @cached_property
    def hanging(self) -> Bools:
        """For each material, whether it is open space that is nearly only drawn under ground, as a cave's wall is."""
        count = self.painter.materials.max() + 1
        hung, used = np.zeros(count), np.zeros(count)
        for source in self._inputs:
            hung += np.bincount(
                source.materials[is_under_ground(source.materials, source.kinds)], minlength=count
            )
            used += np.bincount(source.materials[source.kinds == 0], minlength=count)
        found: Bools = (hung >= 0.8 * used) & (used > 0)
        return found


def is_under_ground(materials: np.ndarray, kinds: np.ndarray) -> Bools:
    """The empty cells from which one material goes on upwards until it meets ground."""
    found = np.zeros(kinds.shape, bool)
    for y in range(1, len(kinds)):
        found[y] = (kinds[y] == 0) & (
            (kinds[y - 1] != 0) | (found[y - 1] & (materials[y] == materials[y - 1]))
        )
    return found
