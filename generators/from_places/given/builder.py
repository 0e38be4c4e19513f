"""Building the maps of a designer's own plan."""

import logging
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import ndimage

from generators.from_places.building.materials import Materials
from generators.from_places.given.composing import GivenComposer
from generators.from_places.given.plan import GivenPlan
from generators.from_places.given.platforms import PlatformArranger
from generators.from_places.given.rooms import RoomArranger
from generators.from_places.painter.filling.batches import Size
from generators.from_places.painter.filling.brief import Brief
from generators.from_places.painter.filling.composing import Draw
from generators.from_places.plans.deriving import Setting
from generators.from_places.plans.layout import Layout, Link
from generators.from_places.plans.pieces import CLAIMED, LOCK
from generators.from_places.plans.stretching import Bounds, Placement
from generators.from_places.wishes import Wishes

_log = logging.getLogger(__name__)

_MOST_TRIES, _MOST_AREAS_TRIED = 30, 320
"""A plan is given up after so many arrangements, or once they have had so many areas together."""
_TRIES_FOR_ART = 4


class GivenBuilder:
    def __init__(
        self, plan: GivenPlan, materials: Materials, composer: GivenComposer, size: Size, wishes: Wishes
    ) -> None:
        self._plan, self._materials, self._composer, self._size, self._wishes = (
            plan,
            materials,
            composer,
            size,
            wishes,
        )
        self._is_side = materials.painter.roles.player.view == "side"
        self.attempts = 0

    def draws(self, chance: np.random.Generator, count: int, advance: Callable[[], None]) -> list[Draw]:
        found = []
        for number, rng in enumerate(chance.spawn(count)):
            found.append(self._draw(rng, has_hints=not number))
            advance()
        if count := sum(bool(draw.short_cuts) for draw in found):
            first = next(self._plan.name(Link(*draw.short_cuts[0])) for draw in found if draw.short_cuts)
            _log.warning(
                "In %d map(s) the player has a way that the plan lacks, such as %s. None passes a lock.",
                count,
                first,
            )
        return found

    def _draw(self, rng: np.random.Generator, *, has_hints: bool) -> Draw:
        plan, culprits, faults, sound = self._plan, Counter[int | Link](), Counter[str](), list[Draw]()
        for attempt in range(min(_MOST_TRIES, max(3, _MOST_AREAS_TRIED // len(plan.holds)))):
            self.attempts += 1
            setting, hints = (has_hints and attempt < 3 and self._as_it_was()) or (
                self._setting(attempt, rng),
                {},
            )
            arranger = (PlatformArranger if self._is_side else RoomArranger)(
                plan, self._materials.stock, setting, rng, hints
            )
            layout = arranger.arrange()
            culprits += arranger.culprits
            if layout and not hints and not (layout := self._cropped(layout)):
                faults["fitted into that size"] += 1
            if layout:
                brief = Brief(self._materials.habits, setting.home.frame, layout.mosaic.size, self._wishes)
                draw = self._composer.built(layout, brief, rng)
                faults[draw.fault] += 1
                culprits.update({draw.culprit: len(plan.holds)} if draw.culprit is not None else {})
                sound += [draw] * (not draw.fault)
                if sound and (not sound[-1].rank[1] or hints or len(sound) == _TRIES_FOR_ART):
                    break
        if sound:
            return min(sound, key=lambda draw: draw.rank)
        if culprits and (faults.total() < 3 or "was what its plan says" in faults):
            fix = "Give it fewer edges, or put another area between its ends."
            plan.refuse(f"found no way to build {plan.name(culprits.most_common(1)[0][0])}", fix)
        plan.refuse(
            f"no map of this plan {faults.most_common(1)[0][0]}", "Ask for less, or for a larger --size."
        )

    def _setting(self, attempt: int, rng: np.random.Generator) -> Setting:
        """A canvas with room to spare."""
        materials, count = self._materials, len(self._plan.holds)
        weights = np.array(
            [
                frame.weight * bool(own.areas)
                for frame, own in zip(materials.painter.frames, materials.plans.examples, strict=True)
            ],
            float,
        )
        home = materials.sources[rng.choice(len(weights), p=weights / weights.sum())]
        boxes = np.array([piece.floor_box for piece in materials.stock.pieces if piece.area.cells])
        side = float(np.mean(boxes[:, 1] - boxes[:, 0])) + 8
        width = height = round(side * (3 * count**0.5 + 4))
        if self._is_side:
            width, height = (
                round(side * (2 * count + 4)),
                self._size[1] or round(len(home.terrain) * (1 + attempt // 4 / 4)),
            )
        return self._setting_of(home.frame, (width, height))

    def _setting_of(self, frame: int, size: tuple[int, int]) -> Setting:
        materials = self._materials
        locks = (ndimage.find_objects(ndimage.label(source.kinds == LOCK)[0]) for source in materials.sources)
        tall = min((rows.stop - rows.start for own in locks for rows, _ in own), default=1)
        return Setting(
            materials.sources[frame],
            size,
            materials.habits.player,
            materials.costs(frame),
            1,
            np.zeros(4),
            tall,
        )

    def _as_it_was(self) -> tuple[Setting, dict[int, Placement]] | None:
        """A plan that was written with a map says where its pieces lay. What does not fit the grammar is passed over."""
        graph, materials, hints = self._plan.graph, self._materials, {}
        home, *size = (graph.graph.get(key) for key in ("home", "width", "height"))
        frames = {frame.name: number for number, frame in enumerate(materials.painter.frames)}
        if (
            not _are_whole(size, 2)
            or str(home) not in frames
            or any(given not in (None, own) for given, own in zip(self._size, size, strict=True))
        ):
            return None
        setting = self._setting_of(frames[str(home)], (size[0], size[1]))
        for node, (_, own) in enumerate(graph.nodes(data="piece")):
            if (
                _are_whole(own, 5)
                and 0 <= own[0] < len(materials.stock.pieces)
                and materials.stock.pieces[own[0]].area.cells
            ):
                bounds = Bounds(setting.size, setting.home.margins)
                if placed := Placement.at(
                    materials.stock.pieces[own[0]], (own[1], own[2]), bounds, (own[3], own[4])
                ):
                    hints[node] = placed
        return (setting, hints) if hints and setting.home.areas else None

    def _cropped(self, layout: Layout) -> Layout | None:
        """To its areas and their walls, or to the size that is asked for."""
        mosaic, box = layout.mosaic, []
        for axis, wanted in enumerate(self._size):
            used = np.flatnonzero((mosaic.ranks == CLAIMED).any(axis))
            before, after = (
                max(margin, 2 - mosaic.home.is_open)
                for margin in mosaic.home.margins[2 * axis : 2 * axis + 2]
            )
            first, end = (
                (0, mosaic.size[1]) if axis and self._is_side else (used[0] - before, used[-1] + 1 + after)
            )
            spare = (wanted or end - first) - (end - first)
            if spare < 0:
                return None
            box += [int(first - spare // 2), int(end - first + spare)]
        return layout.cropped((box[0], box[2]), (box[1], box[3]))


def _are_whole(values: Any, count: int) -> bool:
    return (
        isinstance(values, list)
        and len(values) == count
        and all(type(value) is int and abs(value) <= 2000 for value in values[count > 2 :])
        and type(values[0]) is int
    )
