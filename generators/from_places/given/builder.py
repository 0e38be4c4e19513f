"""Building the maps of a designer's own plan, and saying why if that cannot be done."""

import logging
from collections import Counter, defaultdict
from collections.abc import Callable
from typing import NoReturn

import networkx as nx
import numpy as np

from generators.from_places.building.composing import NO_LAYOUT, UNTRUE
from generators.from_places.building.materials import Materials
from generators.from_places.given.arranger import Task
from generators.from_places.given.composing import GivenComposer
from generators.from_places.given.hints import Hints, hints_in
from generators.from_places.given.plan import GivenPlan
from generators.from_places.given.platforms import PlatformArranger
from generators.from_places.given.rooms import RoomArranger
from generators.from_places.painter.filling.batches import Size
from generators.from_places.painter.filling.brief import Brief
from generators.from_places.painter.filling.composing import Draw
from generators.from_places.plans.layout import Link
from generators.from_places.wishes import Wishes
from levelgraph.base.text import first_few
from levelgraph.play.places.outcomes import is_safe

_log = logging.getLogger(__name__)

_MOST_TRIES, _MOST_SOUND = 24, 5
_PATIENCE, _CARE = 50_000_000, 20_000_000
"""The work after which a plan is given up, and after which a sound map is taken as it is. Work is counted as
`Arranger.work` is, and not by the clock, so that a seed gives the same map on any machine."""
_WORK_FOR_A_CELL = 500
"""What it counts as at least to paint and to play a map. A rich tileset counts for each of its states."""
_SHORT_CUT = 0.3
"""The flaw of each way that the plan lacks. A map with less is taken at once."""
_SHORT_CORRIDOR, _LONG_CORRIDOR = 12, 0.02
"""A corridor of more cells is a flaw, by so much for each."""
_TROUBLES_IN_PLACE, _TRIES_IN_PLACE = 1, 10
"""After so many faults an area of an edited plan moves, and after so many tries all is laid out afresh."""


class GivenBuilder:
    def __init__(
        self, plan: GivenPlan, materials: Materials, composer: GivenComposer, size: Size, wishes: Wishes
    ) -> None:
        self._plan, self._materials, self._composer = plan, materials, composer
        self._size, self._wishes = size, wishes
        self._arranger = PlatformArranger if materials.painter.roles.player.view == "side" else RoomArranger
        self.attempts = 0

    def draws(self, chance: np.random.Generator, count: int, advance: Callable[[], None]) -> list[Draw]:
        """Only the first map keeps to where a written plan's pieces lay."""
        hints, found = hints_in(self._plan, self._materials), []
        if hints and any(given not in (None, own) for given, own in zip(self._size, hints.size, strict=True)):
            hints = None
        for number, rng in enumerate(chance.spawn(count)):
            found.append(self._draw(rng, None if number else hints))
            self._composer.keep(found[-1])
            advance()
        for number, draw in enumerate(found, 1):
            if draw.short_cuts:
                ways = first_few([self._plan.arrow(Link(*ends)) for ends in draw.short_cuts])
                _log.warning(
                    "Map %d has short cuts that the plan lacks: %s. None passes a lock.", number, ways
                )
        roles = self._materials.painter.roles
        if self._plan.locks and not all(draw.place and is_safe(draw.place, roles) for draw in found):
            _log.warning("This plan can be won, but a player may get stuck in it, as by wasting a key.")
        return found

    def _draw(self, rng: np.random.Generator, hints: Hints | None) -> Draw:
        troubles, faults, sound, work = Counter[int | Link](), Counter[str](), list[Draw](), 0
        blames = defaultdict[str, Counter[int | Link]](Counter)
        for attempt in range(_MOST_TRIES):
            self.attempts += 1
            if not hints or not hints.placed or attempt >= _TRIES_IN_PLACE:
                hints = self._new_home(rng)
            draw, culprits, own = self._try(hints, troubles, rng)
            work += own
            if not draw.fault:
                sound.append(draw)
                if hints.placed or draw.rank[1] < _SHORT_CUT or len(sound) == _MOST_SOUND:
                    break
            faults[draw.fault] += 1
            troubles.update(culprits)
            blames[draw.fault].update(culprits)
            hints = hints.without(self._to_move(culprits, hints, troubles))
            if work > (_CARE if sound else _PATIENCE):
                break
        if not sound:
            fault = faults.most_common(1)[0][0]
            self._refuse(fault, blames[fault])
        return min(sound, key=lambda draw: draw.rank)

    def _try(
        self, hints: Hints, troubles: Counter[int | Link], rng: np.random.Generator
    ) -> tuple[Draw, list[int | Link], int]:
        """A map, the areas and ways that its fault is due to, and the work that it took."""
        materials, frame = self._materials, hints.home.frame
        costs = self._composer.costs(frame, self._wishes)
        arranger = self._arranger(Task(self._plan, materials, hints, self._size, costs, troubles), rng)
        layout = arranger.arrange()
        if not layout:
            return Draw(NO_LAYOUT), arranger.faults, arranger.work
        brief = Brief(materials.habits, frame, layout.mosaic.size, self._wishes)
        draw = self._composer.built(layout, brief, rng)
        # Those between areas that lie as they did were in the map that the designer has seen.
        draw.short_cuts = [ends for ends in draw.short_cuts if not hints.placed.keys() >= set(ends)]
        draw.flaws["short cuts"] = _SHORT_CUT * len(draw.short_cuts)
        for link in self._plan.links:
            # A drop with a way back is no drop.
            if (link.target, link.source) in draw.short_cuts:
                draw.fault, draw.culprit = UNTRUE, link
        if draw.level.plan is not None:
            lengths = (len(own["cells"]) for *_, own in nx.Graph(draw.level.plan).edges(data=True))
            draw.flaws["corridors"] = _LONG_CORRIDOR * sum(max(0, own - _SHORT_CORRIDOR) for own in lengths)
        states = len(materials.states(frame).stacks)
        culprits = [] if draw.culprit is None else [draw.culprit]
        return draw, culprits, arranger.work + brief.area * max(_WORK_FOR_A_CELL, states)

    def _new_home(self, rng: np.random.Generator) -> Hints:
        frames, sources = self._materials.painter.frames, self._materials.sources
        weights = self._composer.homes(np.array([frame.weight for frame in frames], float))
        return Hints(sources[rng.choice(len(weights), p=weights / weights.sum())])

    def _to_move(self, culprits: list[int | Link], hints: Hints, troubles: Counter[int | Link]) -> set[int]:
        """The areas that must leave their old places: one that is at fault, and more if that fails."""
        ends = [part[:2] if isinstance(part, Link) else (part,) for part in culprits]
        nodes = {node for own in ends for node in own}
        if nodes.isdisjoint(hints.placed):
            nodes = {node for link in self._plan.links if nodes & set(link[:2]) for node in link[:2]}
        ways = self._plan.ways()
        worst = max((troubles[part] for part in culprits), default=0)
        fixed = sorted(nodes & hints.placed.keys(), key=lambda node: (ways.degree[node], -node))
        return set(fixed[: max(0, worst - _TROUBLES_IN_PLACE) ** 2])

    def _refuse(self, fault: str, troubles: Counter[int | Link]) -> NoReturn:
        plan, is_sized = self._plan, any(self._size)
        if not troubles:
            plan.refuse(f"no map of this plan {fault}", "Ask for less, or change the plan.")
        part = plan.name(max(troubles, key=lambda part: (troubles[part], isinstance(part, Link))))
        if fault not in (NO_LAYOUT, UNTRUE):
            plan.refuse(f"no map {fault} in {part}", "Put less there.")
        if is_sized:
            plan.refuse(f"found no room for {part} in a map of this size", "Give a larger --size, or none.")
        plan.refuse(f"found no way to build {part}", "Leave out an edge there, or put another area into one.")
