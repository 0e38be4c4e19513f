"""Deriving some cells of a map again, so that its route still leads through."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from generators.from_places.model import Cell
from generators.from_places.painter.editing.merging import merged
from generators.from_places.painter.editing.originals import Original
from generators.from_places.painter.filling.brief import Brief
from generators.from_places.painter.filling.casting import Caster
from generators.from_places.painter.filling.composing import map_of
from generators.from_places.painter.filling.growing import Grower
from generators.from_places.painter.filling.needs import put_targets
from generators.from_places.painter.filling.repairing import Repairer
from generators.from_places.painter.filling.siting import GOAL, KEY, START, Sites
from generators.from_places.painter.filling.stage import Stage
from generators.from_places.painter.filling.traits import traits_of
from generators.from_places.painter.joining.canvas import INSIDE
from generators.from_places.wishes import Wishes
from levelgraph.model.arrays import Bools
from levelgraph.model.game import Game
from levelgraph.model.maps import Map
from levelgraph.model.places import Place, place_of
from levelgraph.play.places.moves import beside, cells_of, footholds
from levelgraph.play.places.of_levels import with_implied_ends
from levelgraph.play.places.outcomes import Outcome, play


class Redrawn(NamedTuple):
    map: Map
    place: Place
    outcome: Outcome
    cost: float
    """How much its new joins show, how unlike its inputs it is, and how little has changed."""
    stage: Stage


class Redrawer:
    def __init__(self, original: Original, game: Game) -> None:
        self.original, self._game, habits = original, game, original.habits
        self.outcome = play(original.place, habits.grammar.roles)
        self.brief = Brief(
            habits,
            original.frame,
            (original.map.width, original.map.height),
            Wishes((), habits.grammar, game),
        )
        self.sources = original.sources(self.brief)
        # A new lock would have no key.
        self.brief.ban(habits.grammar.stacks_with("lock"))

    def redrawn(self, free: Bools, rng: np.random.Generator) -> Redrawn | None:
        """None if no regions fit."""
        original, brief = self.original, self.brief
        canvas = brief.canvas(rng)
        canvas.lay(self.sources, original.place.terrain, free)
        before, grower = canvas.board.cost.sum(), Grower(brief, canvas)
        x, y = self.outcome.start or next(iter(cells_of(~free)), (0, 0))
        grower.connect((x + 1, y + 1), [(to_x + 1, to_y + 1) for to_x, to_y in self._targets(free)])
        if not grower.fill():
            return None
        Repairer(brief, canvas, (x + 1, y + 1)).repair()
        clashes = canvas.mend_art(brief.bias)
        stage = Stage.on(brief, canvas, free)
        caster = Caster(sites := Sites(stage, (x, y)), (START, GOAL, KEY, *brief.habits.single))
        caster.carry()
        caster.top_up()
        put_targets(sites)
        stage.stacks[~free] = 0
        derived = map_of(stage, is_patch=True)
        found = merged(original, derived, brief.frame, free)
        place = place_of(found, stage.grammar.roles)
        implied = {role: own for role, own in original.place.spots.items() if own and not place.having(role)}
        place = with_implied_ends(replace(place, spots={**place.spots, **implied}), self._game)
        unlike = brief.unlikeness(traits_of(canvas.terrain[INSIDE], brief.habits.player))
        cost = (canvas.board.cost.sum() - before + 10 * clashes) / np.count_nonzero(free) + unlike
        cost -= 2 * min(0.25, np.mean((place.terrain != original.place.terrain)[free]))
        return Redrawn(found, place, play(place, stage.grammar.roles), float(cost), stage)

    def _targets(self, free: Bools) -> Iterator[Cell]:
        """Where the old way comes out of the free cells, and then whatever must be reached."""
        place, near = self.original.place, beside(free)
        standing, is_cut = footholds(place.terrain, self.brief.habits.player), False
        for x, y in self.outcome.way:
            is_cut |= bool(near[y, x])
            if is_cut and standing[y, x] and not near[y, x]:
                yield x, y
                is_cut = False
        goals = place.having("goal")[: None if self.brief.habits.grammar.roles.need == "all" else 1]
        height, width = free.shape
        for x, y in (spot.box.foot for spot in (*place.having("key"), *goals)):
            yield min(max(x, 0), width - 1), min(max(y, 0), height - 1)
