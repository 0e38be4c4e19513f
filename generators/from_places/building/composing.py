"""One new map: derive its plan, tile it, furnish it, and read it back."""

import math
from dataclasses import replace
from itertools import compress
from typing import Any

import networkx as nx
import numpy as np
from scipy.spatial.distance import cdist

from generators.from_places.building.checking import Reading
from generators.from_places.building.furnishing import Furnisher
from generators.from_places.building.ground import ground_of
from generators.from_places.building.leanings import Leanings
from generators.from_places.building.materials import Materials
from generators.from_places.given.plan import GivenPlan, opening_order
from generators.from_places.model import Cell
from generators.from_places.painter.filling.brief import Brief
from generators.from_places.painter.filling.casting import Caster
from generators.from_places.painter.filling.composing import BEATEN, Composer, Draw
from generators.from_places.painter.filling.needs import put_needed, put_targets
from generators.from_places.painter.filling.siting import KEY
from generators.from_places.painter.filling.stage import Stage
from generators.from_places.painter.tiling.states import EDGES
from generators.from_places.plans.deriving import Deriver, Setting
from generators.from_places.plans.layout import Layout
from levelgraph.metrics.likeness import Outlines
from levelgraph.model.game import Game

NO_LAYOUT, UNTRUE, LEAKS = (
    "had a plan that could be laid out",
    "was what its plan says",
    "was walled in as its inputs are",
)
_LAYOUTS = 3
"""So many plans are laid out for one that is built. It is the one whose pieces meet best."""
_WORK = 30
"""What building a map counts as, in the painter's searches."""
_CLASH = 0.15
"""The flaw of each cell whose art does not fit."""


class PlanComposer(Composer):
    """Builds the maps of one batch from derived plans."""

    def __init__(self, materials: Materials, game: Game, inputs: Outlines, *, checked: bool) -> None:
        super().__init__(game, inputs, checked=checked)
        self._materials, self._leanings = materials, Leanings(materials)

    def keep(self, draw: Draw) -> None:
        super().keep(draw)
        assert draw.layout
        self._leanings.used(draw.layout)

    def draw(self, brief: Brief, rng: np.random.Generator, to_beat: float = math.inf) -> Draw:
        materials, self.searches = self._materials, self.searches + _WORK
        home = materials.sources[brief.number]
        costs = materials.costs(brief.number) + self._leanings.costs(brief.wishes)
        allowance = (0.7 - 0.5 * materials.painter.boldness) / brief.daring
        setting = Setting(
            home,
            (brief.width, brief.height),
            materials.habits.player,
            costs,
            allowance,
            materials.amounts(brief.number, (brief.width, brief.height)),
        )
        derived = (
            Deriver(materials.plans.grammar, materials.stock, setting, rng).derive()
            for _ in range(3 * _LAYOUTS)
        )
        layouts = [
            layout
            for _, layout in zip(range(_LAYOUTS), filter(None, derived if home.areas else ()), strict=False)
        ]
        if not layouts:
            return Draw(NO_LAYOUT)
        draw = self.built(min(layouts, key=lambda layout: layout.cost), brief, rng, to_beat)
        self._leanings.missed(draw, brief.wishes)
        return draw

    def built(
        self,
        layout: Layout,
        brief: Brief,
        rng: np.random.Generator,
        to_beat: float = math.inf,
        given: GivenPlan | None = None,
    ) -> Draw:
        materials, ground = self._materials, ground_of(layout.mosaic, self._materials, rng)
        flaws = {"art": _CLASH * int(ground.clashes.sum())}
        if flaws["art"] >= to_beat:
            return Draw(BEATEN)
        furnisher = Furnisher(layout, Stage(brief, ground.stacks, rng), materials.factors)
        if lacking := furnisher.furnish():
            return Draw(f"had a place for its {lacking}", culprit=furnisher.culprit)
        lacking = put_needed(furnisher.sites, is_bare=bool(given))
        for wish in brief.wishes:
            Caster(furnisher.sites).grant(wish)
        put_targets(furnisher.sites)
        draw = self._judged(
            furnisher.sites.stage,
            lacking,
            _pairs(given, layout, furnisher) if given else (),
            is_given=bool(given),
        )
        assert draw.place
        assert draw.outcome
        draw.layout, reading = layout, Reading(layout, draw.place, materials.painter.roles.player)
        draw.flaws |= flaws
        draw.culprit, draw.short_cuts = reading.broken(), reading.unplanned() if given else []
        if draw.culprit is not None or (draw.short_cuts and not layout.mosaic.home.is_side):
            draw.fault = UNTRUE
        elif any((draw.outcome.steps[edge] >= 0).any() for edge in compress(EDGES, materials.shut_edges)):
            draw.fault = draw.fault or LEAKS
        if not draw.fault:
            graph = given.graph.copy() if given else reading.plan()
            draw.level = replace(
                draw.level,
                plan=_annotated(
                    graph,
                    layout,
                    reading,
                    materials,
                    list(given.graph if given else layout.rooms),
                    bool(given),
                ),
            )
            self._compare(draw)
            draw.fault = "" if given else draw.fault
        return draw


def _pairs(given: GivenPlan, layout: Layout, furnisher: Furnisher) -> list[tuple[Cell, Cell, str]]:
    """Each lock of a designer's plan with its key's foot, and the name of the pair."""
    stage, found, keys = furnisher.sites.stage, [], dict[tuple[int, str], Cell]()
    locks = np.argwhere(stage.grammar.stacks_with("lock")[stage.stacks])[:, ::-1]
    left = {
        placed: node for placed, node in furnisher.holders.items() if stage.grammar.tallies[placed.prop][KEY]
    }
    for link, node in opening_order(given) if len(locks) else ():
        name, ends = link.lock.partition(":")[2], (layout.rooms[end].placed.cells for end in link[:2])
        own = [placed for placed, holder in left.items() if holder == node]
        if own and not (name and (node, name) in keys):
            keys[node, name] = own[0][1:]
            del left[own[0]]
        x, y = locks[sum(cdist(locks, cells, "cityblock").min(1) for cells in ends).argmin()].tolist()
        found += [(keys[node, name], (x, y), name)] if (node, name) in keys else []
    return found


def _annotated(
    graph: "nx.Graph[Any]",
    layout: Layout,
    reading: Reading,
    materials: Materials,
    names: list[Any],
    is_given: bool,
) -> "nx.Graph[Any]":
    """With each area's cells, and with what `--plan` needs to lay the same pieces again."""
    for node, room in layout.rooms.items():
        own = graph.nodes[names[node] if is_given else node]
        own.pop("piece", None)
        if room.placed.recipe and room.placed.piece in materials.stock.numbers:
            own["piece"] = [materials.stock.numbers[room.placed.piece], *map(int, room.placed.recipe)]
        own["cells"] = list(map(list, reading.cells[node]))
    (width, height), home = layout.mosaic.size, materials.painter.frames[layout.mosaic.home.frame]
    graph.graph.pop("derivation", None)
    graph.graph.update(
        width=width, height=height, home=home.name, **({} if is_given else {"derivation": list(layout.steps)})
    )
    return graph
