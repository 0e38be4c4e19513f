"""One new map: derive its plan, tile it, furnish it, and read it back."""

import math
from dataclasses import replace
from itertools import compress

import numpy as np

from generators.from_places.building.checking import Reading
from generators.from_places.building.furnishing import Furnisher
from generators.from_places.building.ground import ground_of
from generators.from_places.building.leanings import Leanings
from generators.from_places.building.materials import Materials
from generators.from_places.painter.filling.brief import Brief
from generators.from_places.painter.filling.casting import Caster
from generators.from_places.painter.filling.composing import BEATEN, COPIED, COPY, Composer, Draw
from generators.from_places.painter.filling.needs import put_needed, put_targets
from generators.from_places.painter.filling.stage import Stage
from generators.from_places.plans.branches import THINGS
from generators.from_places.plans.deriving import Deriver
from generators.from_places.plans.layout import Layout
from generators.from_places.plans.misfits import MOSTLY_COPIED, misfit_of
from generators.from_places.plans.setting import Setting
from levelgraph.metrics.likeness import Outlines
from levelgraph.model.arrays import EDGES, Floats
from levelgraph.model.game import Game

NO_LAYOUT, UNTRUE, LEAKS = (
    "had a plan that could be laid out",
    "was what its plan says",
    "was walled in as its inputs are",
)
_LAYOUTS, _REWRITINGS = 12, 300
"""So many plans are laid out for one that is built, or fewer if they take so many rewritings together. The
one is built whose pieces meet best."""
_WORK, _REGIONS = 40, 5
"""What building a map counts as in the painter's searches, for each so many regions of its area."""
_ENOUGH = 0.9
"""Things are added to a map until it has this share of what it should."""
_FAITHFUL, _BOLD = 0.7, 0.25
"""The share of its outline that a map may have from one input for free, at a boldness of 0 and of 1."""
_CLASH = 0.15
"""The flaw of each cell whose art does not fit."""


class PlanComposer(Composer):
    """Builds the maps of one batch from derived plans."""

    patience = 5

    def __init__(self, materials: Materials, game: Game, inputs: Outlines, *, checked: bool) -> None:
        super().__init__(game, inputs, checked=checked)
        self._materials, self._leanings = materials, Leanings(materials)

    def homes(self, weights: Floats) -> Floats:
        """A map says little of what a map should be if it is one area, is not won, or alone lacks a roof."""
        frames, inputs = self._materials.painter.frames, self._materials.inputs
        may_be_open = sum(own.is_open for own in inputs) > 1 or len(inputs) <= 2
        merits = np.array(
            [
                bool(own.areas)
                * (1 + (len(own.areas) > 2) + bool(frame.route) + (may_be_open or not own.is_open))
                for frame, own in zip(frames, inputs, strict=True)
            ]
        )
        found: Floats = weights * (merits == merits[weights > 0].max())
        return found

    def keep(self, draw: Draw) -> None:
        super().keep(draw)
        assert draw.layout
        self._leanings.used(draw.layout)

    def draw(self, brief: Brief, rng: np.random.Generator, to_beat: float = math.inf) -> Draw:
        self.searches += round(_WORK * max(1, brief.area / brief.side**2 / _REGIONS))
        materials = self._materials
        home = materials.sources[brief.number]
        costs = materials.costs(brief.number) + self._leanings.costs(brief.wishes)
        allowance = _FAITHFUL - (_FAITHFUL - _BOLD) * materials.painter.boldness
        setting = Setting(
            home,
            (brief.width, brief.height),
            materials.habits.player,
            costs,
            allowance,
            materials.amounts(brief.number, (brief.width, brief.height)),
            brief.daring,
        )
        layouts, work = list[Layout](), 0
        while home.areas and work < _REWRITINGS * (1 if layouts else 2) and len(layouts) < _LAYOUTS:
            deriver = Deriver(materials.plans.grammar, materials.stock, setting, rng)
            layouts += filter(None, [deriver.derive()])
            work += deriver.tries
        if not layouts:
            return Draw(NO_LAYOUT)
        draw = self.built(
            min(layouts, key=lambda layout: misfit_of(layout, setting, materials.stock)), brief, rng, to_beat
        )
        self._leanings.missed(draw, brief.wishes)
        return draw

    def built(
        self, layout: Layout, brief: Brief, rng: np.random.Generator, to_beat: float = math.inf
    ) -> Draw:
        materials, ground = self._materials, ground_of(layout, self._materials, rng)
        flaws = {"art": _CLASH * int(ground.clashes.sum())}
        if flaws["art"] >= to_beat:
            return Draw(BEATEN)
        furnisher = self._furnisher(layout, Stage(brief, ground.stacks, rng), materials.factors)
        if lacking := furnisher.furnish():
            return Draw(f"had a place for its {lacking}", culprit=furnisher.culprit)
        lacking = put_needed(furnisher.sites, is_bare=layout.is_given)
        if not layout.is_given:
            furnisher.add_things(_ENOUGH * materials.amounts(brief.number, layout.mosaic.size)[THINGS])
        for wish in brief.wishes:
            Caster(furnisher.sites).grant(wish)
        put_targets(furnisher.sites)
        draw = self._judged(furnisher.sites.stage, lacking, furnisher.pairs(), is_given=layout.is_given)
        assert draw.place
        assert draw.outcome
        draw.layout, reading = layout, Reading(layout, draw.place, materials.painter.roles.player)
        draw.flaws |= flaws
        draw.culprit = reading.broken()
        if draw.culprit is not None:
            draw.fault = UNTRUE
        elif any((draw.outcome.steps[edge] >= 0).any() for edge in compress(EDGES, materials.shut_edges)):
            draw.fault = draw.fault or LEAKS
        if not draw.fault:
            self._sign(draw, layout, reading)
        return draw

    def _furnisher(self, layout: Layout, stage: Stage, factors: Floats) -> Furnisher:
        return Furnisher(layout, stage, factors)

    def _sign(self, draw: Draw, layout: Layout, reading: Reading) -> None:
        """Give a sound map its plan, unless it is a copy."""
        graph = reading.plan()
        reading.annotate(graph, {node: node for node in layout.rooms}, self._materials)
        graph.graph["derivation"] = list(layout.steps)
        draw.level = replace(draw.level, plan=graph)
        self._compare(draw)
        # Like pieces from several inputs can add up to one of them, which the layout cannot foresee.
        draw.flaws["copied"] = float(
            draw.nearest.share > max(MOSTLY_COPIED, self._materials.painter.manners.shared)
        )
        # From the top, pieces are also turned upside down, which the measure of copying does not try.
        assert draw.place
        if not layout.mosaic.home.is_side and self._inputs.nearest(draw.place.terrain[::-1]).share >= COPY:
            draw.fault = COPIED
