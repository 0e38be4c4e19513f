"""All that building needs of a grammar, worked out once for a generator."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import chain
from typing import TypeVar, cast

import numpy as np

from generators.from_places.building.habits import cave_fills_of, filler_of, shut_edges_of
from generators.from_places.building.preferences import (
    aimlessness_of,
    breakage_of,
    cell_weights_of,
    strangeness_of,
    weighed,
)
from generators.from_places.painter.filling.habits import Habits
from generators.from_places.painter.tiling.states import Neighbours, Sample, States, codes_of
from generators.from_places.plans.model import PlanGrammar
from generators.from_places.plans.sources import Source
from generators.from_places.plans.stock import Stock
from levelgraph.model.arrays import Bools, Floats, Ints32

_Value = TypeVar("_Value")
_MOST_STATES = 2200
"""The tiler's tables grow with the square of this, so a large corpus lends the inputs most like the home."""
_OTHER_ART = 4.0
"""What a piece costs whose input's art does not mix with the home's, so that all of it is tiled anew."""
_LEAST = np.array([0, 0.9, 1, 0])
"""A new map aims at no smaller a share of each amount than is usual in the corpus."""


class Materials:
    def __init__(self, plans: PlanGrammar, habits: Habits) -> None:
        self.plans, self.habits, self.painter = plans, habits, habits.grammar
        self.sources = [
            Source(example, frame, flips, self.painter)
            for flips in plans.flips
            for frame, example in enumerate(plans.examples)
        ]
        """The inputs as they are come first, and then their mirror images."""
        self.stock = Stock(plans.grammar, self.sources)
        self.inputs = self.sources[: len(plans.examples)]
        self._played = [source for source in self.sources if source.areas]
        self._known: dict[object, object] = {}

    def _once(self, key: object, make: Callable[[], _Value]) -> _Value:
        if key not in self._known:
            self._known[key] = make()
        return cast(_Value, self._known[key])

    @cached_property
    def neighbours(self) -> Neighbours:
        return Neighbours(self.painter, [example.stacks for example in self.plans.examples])

    @cached_property
    def shut_edges(self) -> Bools:
        return shut_edges_of(self.inputs)

    @cached_property
    def cave_fills(self) -> Bools:
        return cave_fills_of(self.inputs)

    @cached_property
    def factors(self) -> Floats:
        """Each prop's weight over its uses, which is 1 unless it was changed."""
        used = [prop for example in self.plans.examples for *_, prop in example.props]
        uses = np.bincount(np.array(used, np.int64), minlength=len(self.painter.props))
        return np.array([prop.weight for prop in self.painter.props], float) / np.maximum(uses, 1)

    def states(self, frame: int) -> States:
        """Those of the inputs that are drawn with the frame's tiles."""
        kin = self._kin(frame)
        return self._once(kin, lambda: States([self._samples[number] for number in kin], self.neighbours))

    def filler(self, frame: int) -> Ints32:
        return self._once(("filler", frame), lambda: self._filler(frame))

    def costs(self, frame: int) -> Floats:
        """What speaks against each piece in a map with this frame's art."""
        return self._once(("costs", frame), lambda: self._own_costs + self._strangeness(frame))

    def amounts(self, frame: int, size: tuple[int, int]) -> Floats:
        """What a map should have, as in `amounts_of`: between what its frame has and what its kin do."""
        played = [source for source in self.inputs if source.areas]
        kin = [source for source in played if self.habits.kin_of(frame)[source.frame]]
        own = (self._density([self.inputs[frame]]) + self._density(kin)) / 2
        return np.maximum(own, _LEAST * self._density(played)) * _measures(size)

    def _filler(self, frame: int) -> Ints32:
        """From the top, a kin's filler stands in for one that looks like floor, and so would hide walls."""
        home, states, looks = self.inputs[frame], self.states(frame), self.neighbours.looks
        own, floors = filler_of(home, states), looks[home.stacks[home.interior]]
        floor = np.bincount(floors, minlength=1).argmax()
        kin = sorted(self._kin(frame), key=lambda other: -self.habits.kinship[frame][other])
        blocks = chain(
            [own], () if home.is_side else (filler_of(self.inputs[other], states) for other in kin)
        )
        return next((block for block in blocks if block[1].all() and (looks[block[1]] != floor).any()), own)

    def _density(self, sources: list[Source]) -> Floats:
        totals = self.stock.branches[[self.stock.numbers[self.stock.roots[source]] for source in sources]]
        density: Floats = totals.sum(0) / np.sum([_measures(source.terrain.shape) for source in sources], 0)
        return density

    def _kin(self, frame: int) -> tuple[int, ...]:
        return self._once(("kin", frame), lambda: self._likest(frame))

    def _likest(self, frame: int) -> tuple[int, ...]:
        kinship, found, known = self.habits.kinship[frame], list[int](), set[int]()
        for other in sorted(range(len(kinship)), key=lambda other: (other != frame, -kinship[other])):
            sample = self._samples[other]
            codes = known.union(codes_of(sample)[sample.is_allowed].tolist())
            if not known or (self.habits.kin_of(frame)[other] and len(codes) <= _MOST_STATES):
                found, known = [*found, other], codes
        return tuple(sorted(found))

    def _strangeness(self, frame: int) -> Floats:
        is_tile = np.array([bool(part.tile) for part in self.painter.parts])
        tiles = self.neighbours.parts * is_tile[self.neighbours.parts]
        is_known = np.logical_and.reduce(np.isin(tiles, tiles[:, self.inputs[frame].stacks]) | (tiles == 0))
        strange = np.concatenate(
            [strangeness_of(source, is_known, self.neighbours) for source in self._played]
        )
        costs: Floats = strange + _OTHER_ART * ~self.habits.kin_of(frame)[self.stock.frames]
        return costs

    @cached_property
    def _own_costs(self) -> Floats:
        return np.concatenate(
            [
                weighed(own, self._cell_weights[own.frame], self.factors)
                + breakage_of(own, self.neighbours)
                + aimlessness_of(own)
                for own in self._played
            ]
        )

    @cached_property
    def _cell_weights(self) -> list[Floats]:
        return cell_weights_of(self.painter)

    @cached_property
    def _samples(self) -> list[Sample]:
        is_all_banned = not any(weights.any() for weights in self._cell_weights)
        return [
            Sample(own.stacks, own.kinds, (self._cell_weights[own.frame] > 0) | is_all_banned)
            for own in self.inputs
        ]


def _measures(shape: Sequence[int]) -> Floats:
    """What each amount grows with. The route grows with a map's sides, and the others with its area."""
    area = shape[0] * shape[1]
    return np.array([area, area, shape[0] + shape[1], area], float)
