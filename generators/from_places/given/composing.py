"""Finishing a map of a designer's plan, which must have that plan and no other."""

from dataclasses import replace

from generators.from_places.building.checking import Reading
from generators.from_places.building.composing import UNTRUE, PlanComposer
from generators.from_places.building.furnishing import Furnisher
from generators.from_places.building.materials import Materials
from generators.from_places.given.furnishing import GivenFurnisher
from generators.from_places.given.plan import GivenPlan
from generators.from_places.painter.filling.brief import Brief
from generators.from_places.painter.filling.composing import Draw
from generators.from_places.painter.filling.stage import Stage
from generators.from_places.plans.layout import Layout
from generators.from_places.wishes import Wishes
from levelgraph.metrics.likeness import Outlines
from levelgraph.model.arrays import Floats
from levelgraph.model.game import Game
from levelgraph.model.level import Level
from levelgraph.model.places import Place
from levelgraph.play.places.outcomes import Outcome
from levelgraph.play.verdicts import verdict_of


class GivenComposer(PlanComposer):
    def __init__(
        self, plan: GivenPlan, materials: Materials, game: Game, inputs: Outlines, *, checked: bool
    ) -> None:
        super().__init__(materials, game, inputs, checked=checked)
        self._plan = plan

    def costs(self, frame: int, wishes: Wishes) -> Floats:
        """What speaks against each piece in the next map."""
        return self._materials.costs(frame) + self._leanings.costs(wishes)

    def _is_won(self, level: Level, place: Place, outcome: Outcome, brief: Brief) -> bool:
        """That a player can waste a key, or drop where no way leads on, is the designer's choice."""
        return outcome.won and (self._game.roles is not None or verdict_of(level, self._game).completable)

    def _furnisher(self, layout: Layout, stage: Stage, factors: Floats) -> Furnisher:
        return GivenFurnisher(self._plan, layout, stage, factors, self._materials.stock)

    def _sign(self, draw: Draw, layout: Layout, reading: Reading) -> None:
        """Give a sound map the designer's graph. It may well be like an input."""
        graph = self._plan.graph.copy()
        graph.graph.pop("derivation", None)
        reading.annotate(graph, dict(enumerate(graph)), self._materials)
        draw.level, draw.short_cuts = replace(draw.level, plan=graph), reading.unplanned()
        self._compare(draw)
        draw.fault = ""
        if draw.short_cuts and not layout.mosaic.home.is_side:
            draw.fault, draw.culprit = UNTRUE, draw.short_cuts[0][1]
