"""Giving each area the things that it had in its input, and those that the plan asks of it."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial.distance import cdist

from generators.from_places.model import Cell
from generators.from_places.painter.filling.siting import COLLECTIBLE, ENEMY, GOAL, KEY, SOME, START, Sites
from generators.from_places.painter.filling.stage import Placed, Stage
from generators.from_places.plans.cells import LOCK
from generators.from_places.plans.layout import Layout, Room
from levelgraph.model.arrays import Floats
from levelgraph.play.places.moves import beside

_NUDGES = np.array(
    [(0, 0), (1, 0), (-1, 0), (0, -1), (0, 1), (2, 0), (-2, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)]
)
"""How far a thing may be moved to find its footing, the nearest first."""
_APART = 2
_PLAYED = ("start", "goal", "key")


class Furnisher:
    def __init__(self, layout: Layout, stage: Stage, factors: Floats) -> None:
        """`factors` says how likely each prop is to be kept."""
        self._factors = factors
        self._layout, self._stage, self._painter = layout, stage, stage.grammar
        self.sites = Sites(stage, next(iter(layout.rooms.values())).placed.cells[0])
        self._locks = np.argwhere(layout.mosaic.kinds.T == LOCK)
        self.holders: dict[Placed, int] = {}
        self.culprit: int | None = None

    def furnish(self) -> str:
        """Returns what an area was to hold and has no place for, or else nothing."""
        rooms = self._layout.rooms
        for role in _PLAYED:
            for node, room in rooms.items():
                wanted = sum(word.name == role for word in room.holds)
                if (
                    wanted
                    and self.sites.props_with(f"role:{role}")
                    and not self._put_role(node, room, role, wanted)
                ):
                    self.culprit = node
                    return role
        own = [(node, placed) for node, room in rooms.items() for placed in self._props_of(room)]
        # Objects come before scenery, which gives way to them, and large scenery before small.
        tallies, props = self._painter.tallies, self._painter.props
        own.sort(key=lambda each: (tallies[each[1].prop]["scenery"], -len(props[each[1].prop].tiles)))
        for node, placed in own:
            tally = tallies[placed.prop]
            if tally.keys() & {START, GOAL, KEY} or self._stage.rng.random() >= self._factors[placed.prop]:
                continue
            if not self._carry(node, placed) and not tally["scenery"]:
                self._put_nearby(node, placed)
        return ""

    def add_things(self, wanted: float) -> None:
        """Where the pieces held too few, put more enemies and collectibles like those that each area has."""
        stage, tallies = self._stage, self._painter.tallies
        own = [
            each
            for each in self.holders.items()
            if tallies[each[0].prop].keys() & {ENEMY, COLLECTIBLE} and self.sites.is_spare(each[0].prop)
        ]
        for at in stage.rng.permutation(len(own)).tolist():
            if max(stage.counts[key] for key in ("objects", ENEMY, COLLECTIBLE)) < wanted:
                (number, *_), node = own[at]
                feet = np.array(
                    [placed[1:] for placed in stage.placed if not tallies[placed.prop]["scenery"]]
                )
                xs, ys = self.sites.feet_for(number, SOME, self._layout.mosaic.owners == node)
                apart = cdist(np.c_[xs, ys], feet).min(1)
                if not stage.brief.habits.single.intersection(tallies[number]):
                    stage.put_best(number, xs[apart >= _APART], ys[apart >= _APART])

    def pairs(self) -> list[tuple[Cell, Cell, str]]:
        """The keys and locks that must go together, as `paired` takes them. A derived plan has none."""
        return []

    def _props_of(self, room: Room) -> Iterator[Placed]:
        """Where the piece has them. Stretching moves them, and a mirrored one takes the same room."""
        piece, props = room.placed.piece, self._painter.props
        for x, y, number in piece.source.props.get(piece.number, ()):
            cells = np.array(self._stage.body_of(number))
            across, down = (cells.min(0) + cells.max(0)) * piece.source.flips
            to_x, to_y = room.placed.moved((x, y))
            if props[number].weight:
                yield Placed(number, to_x - int(across), to_y - int(down))

    def _put_role(self, node: int, room: Room, role: str, wanted: int) -> bool:
        stage, key, tallies = self._stage, f"role:{role}", self._painter.tallies
        count = sum(tallies[placed.prop][key] for placed, holder in self.holders.items() if holder == node)
        is_many = role == "goal" and self._painter.roles.need == "all"
        own = [placed for placed in self._props_of(room) if tallies[placed.prop][key]]
        for placed in own:
            is_there = any(
                p.prop == placed.prop
                and max(abs(p.x - placed.x), abs(p.y - placed.y)) <= 2 * tallies[p.prop][START]
                for p in self.holders
            )
            is_given_away = role == "key" and self._is_by_a_lock(placed)
            if (count < wanted or is_many) and not (is_there or is_given_away):
                if self._carry(node, placed):
                    count += tallies[placed.prop][key]
                elif is_many and role == "goal" and not tallies[placed.prop][START]:
                    self._put_nearby(node, placed)
        if not (is_many and stage.counts[key] and own and not self._layout.is_given) and not self._top_up(
            node, key, wanted, own
        ):
            return False
        if role == "start":
            _, x, y = next(placed for placed in stage.placed if tallies[placed.prop][START])
            self.sites.start_on((x, y))
        return True

    def _is_by_a_lock(self, placed: Placed) -> bool:
        return bool((np.abs(self._locks - placed[1:]).max(1) <= _APART).any())

    def _top_up(self, node: int, key: str, wanted: int, own: list[Placed]) -> bool:
        """Add what counts as `key` to an area, far from the start and the locks, until it has enough."""
        tallies, within = self._painter.tallies, self._layout.mosaic.floors == node
        while (
            sum(tallies[placed.prop][key] for placed, holder in self.holders.items() if holder == node)
            < wanted
        ):
            # A prop that brings a start, a goal or a key along would change the plan.
            numbers = [
                n
                for n in (*(placed.prop for placed in own), *self.sites.props_with(key))
                if key in (START, GOAL, KEY) or not tallies[n].keys() & {START, GOAL, KEY}
            ]
            merits = (
                self.sites.steps / (1 + self.sites.steps.max()) / 2 + self._stage.rng.random(within.shape) / 4
            )
            if key == KEY and len(self._locks):
                apart = cdist(np.argwhere(within.T), self._locks).min(1)
                merits.T[within.T] += apart / apart.max(initial=1)
            if not any(
                self.sites.put_one(numbers, merits, cells) for cells in (within, beside(beside(within)))
            ):
                return False
            self.holders[self._stage.placed[-1]] = node
        return True

    def _put_nearby(self, node: int, placed: Placed) -> None:
        """A thing that has lost its footing finds another in its own area, as near as can be."""
        stage, (number, x, y) = self._stage, placed
        if not any(
            stage.counts[key] for key in stage.brief.habits.single.intersection(self._painter.tallies[number])
        ):
            xs, ys = self.sites.feet_for(number, SOME, self._layout.mosaic.owners == node)
            if stage.put_best(number, xs, ys, -np.hypot(xs - x, ys - y) / stage.brief.side):
                self.holders[stage.placed[-1]] = node

    def _carry(self, node: int, placed: Placed) -> bool:
        stage, (number, x, y) = self._stage, placed
        tally, (height, width) = self._painter.tallies[number], stage.terrain.shape
        if any(stage.counts[key] for key in stage.brief.habits.single.intersection(tally)):
            return False
        xs, ys = np.add(_NUDGES[: 1 if tally["scenery"] else None], (x, y)).T
        is_inside = (xs >= 0) & (xs < width) & (ys >= 0) & (ys < height)
        xs, ys = xs[is_inside], ys[is_inside]
        holds = stage.fit(number, xs, ys)[0] & self.sites.is_fair(number, xs, ys)
        if tally["scenery"]:
            holds &= stage.is_at_home(self._painter.props[number], xs, ys)
        for at in np.flatnonzero(holds).tolist():
            if stage.has_room(new := Placed(number, int(xs[at]), int(ys[at]))):
                stage.put(new)
                self.holders[new] = node
                return True
        return False
