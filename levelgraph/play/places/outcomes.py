"""Playing a place: whether it is won, by which way, and where the player is stuck if not."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from levelgraph.model.arrays import Ints32
from levelgraph.model.places import VOID, Place
from levelgraph.model.roles import Player, Roles
from levelgraph.play.places import rooms
from levelgraph.play.places.ends import cells_in, start_of, taking_cells
from levelgraph.play.places.locks import Locks, Stage
from levelgraph.play.places.moves import Cell, Reach, beside, cells_of, footholds, reach
from levelgraph.play.places.rooms import openings as openings
from levelgraph.play.places.runs import Run

_NO_START = "the map has no start", "Place one, or correct `start` in the game file."
_NO_GOAL = "the map has no goal", "Place one, or correct `goal` in the game file."
_GOAL_OUTSIDE = "a goal lies outside the map", "Move it in, or correct `goal` in the game file."
_NO_FLOOR = "the map has no place to stand", "Correct `solid` or `floor` in the game file."
_MOVE_START = "Move it to a free cell, or correct `start`, `solid` or `floor` in the game file."


class _Task(NamedTuple):
    """What winning means. Each target is the cells from which it is taken."""

    targets: Sequence[Sequence[Cell]]
    need: str
    """One of "any", "all" in one run, "each" in a run of its own, or "most" of the one target's cells."""


class Outcome:
    """What came of playing a place. Get one from `play`."""

    def __init__(self, place: Place, roles: Roles, problem: str = "", fix: str = "") -> None:
        self._place, self._player = place, roles.player
        self.problem = problem
        """Why the place cannot be played at all, or else empty."""
        self.fix = fix
        self.won = False
        self.certain = True
        """False if the search of the orders of locks gave up without a win."""
        self.start: Cell | None = None
        self.steps: Ints32 = np.full(place.terrain.shape, -1, np.int32)
        """From the start to each cell, or -1, with the locks open that the keys allow."""
        self.route = 0
        """The steps to the goal, or to the furthest that is reached if all are needed."""

    @property
    def missed(self) -> list[int]:
        """The numbers of the goals that a best run does not get. Where one is enough, those out of reach."""
        return list(range(len(self._place.having("goal"))))

    @property
    def way(self) -> list[Cell]:
        """The cells from the start, by the keys that are needed, to the last goal or to `stuck_at`."""
        return []

    @property
    def stuck_at(self) -> Cell | None:
        """The foothold in reach that is nearest to what was missed. None if the place is won."""
        starts = self._place.having("start")
        height, width = self.steps.shape
        x, y = starts[0].box.foot if starts else (0, 0)
        return min(max(x, 0), width - 1), min(max(y, 0), height - 1)

    @property
    def progress(self) -> float:
        """The share of the way to the goal, or of the goals if all are needed. It is 1 only for a win."""
        return 0.0


class _Played(Outcome):
    """The best play from one start."""

    def __init__(self, place: Place, roles: Roles, start: Cell, task: _Task) -> None:
        super().__init__(place, roles)
        self.start, self._start, self._task = start, start, task
        self._locks = Locks(place, roles.player)
        best, self._winning = None, None
        for stage, found, is_last in self._locks.stages(start):
            wins = self._wins(stage, found)
            rank = wins, len(stage.opened), np.count_nonzero(found.steps >= 0) if self._locks.cells else 0
            if best is None or rank > best:
                best, self._stage, self._found = rank, stage, found
            if wins and not self._winning:
                self._winning = stage
            if self._winning and is_last:
                break
        self.won = self._winning is not None
        self.certain = self.won or not self._locks.gave_up
        if self._stage.at != start:
            self._found = self._locks.reach(start, self._stage.opened)
        self.steps = self._found.steps
        self._distances = [far for far in self._steps_to_targets(self.steps) if far >= 0]
        self.route = (min if task.need == "any" else max)(self._distances, default=0)
        if task.need == "most":
            self.route = int(self.steps.max())

    def _steps_to_targets(self, steps: Ints32) -> list[int]:
        """-1 for a target that is out of reach."""
        at = steps.item
        found = [
            min((far for x, y in cells if (far := at(y, x)) >= 0), default=-1) for cells in self._task.targets
        ]
        if self._task.need == "all":
            # Which part of a wide goal the game counts is not known, so none may be sealed off.
            touched = beside(steps >= 0)
            for number, goal in enumerate(self._place.having("goal")):
                if len(self._task.targets[number]) > 1 and not touched[goal.box.cells()].all():
                    found[number] = -1
        return found

    def _share(self, steps: Ints32) -> float:
        xs, ys = np.array(self._task.targets[0]).T
        return float(np.mean(steps[ys, xs] >= 0))

    def _wins(self, stage: Stage, found: Reach) -> bool:
        need = self._task.need
        if need == "most":
            return self._share(found.steps) > 0.5
        distances = self._steps_to_targets(found.steps)
        if need == "any":
            return max(distances) >= 0
        if min(distances) < 0:
            return False
        is_reversible = need == "each" or self._player.view == "top" or len(distances) == 1
        return is_reversible or len(self._run(stage.at, stage).taken) == len(distances)

    def _run(self, start: Cell, stage: Stage) -> Run:
        return Run(self._locks.terrain(stage.opened), start, self._player, self._task.targets)

    def is_safe(self) -> bool:
        locks = Locks(self._place, self._player)
        opened: set[int] = set()
        for stage, found, is_last in locks.stages(self._start):
            opened.update(stage.opened)
            if is_last and not self._wins(stage, found):
                return False
        return not locks.gave_up and len(opened) == len(locks.cells)

    @cached_property
    def _left(self) -> list[int]:
        """The targets that are not taken."""
        left = {number for number, far in enumerate(self._steps_to_targets(self.steps)) if far < 0}
        if not self.won and self._task.need == "all" and self._player.view == "side":
            left |= set(range(len(self._task.targets))) - self._run(self._stage.at, self._stage).taken
        return sorted(left)

    @property
    def missed(self) -> list[int]:
        return list(self._left) if self._place.having("goal") else []

    @cached_property
    def _remoteness(self) -> Ints32:
        """From each cell to the nearest that is wanted: through walls, but round the void."""
        terrain = self._place.terrain
        cells = [cell for number in self._left for cell in self._task.targets[number]]
        if not cells:
            cells = [cell for own in self._task.targets for cell in own if self.steps[cell[::-1]] < 0]
        cells = cells or [cell for own in self._task.targets for cell in own]
        steps = reach(np.where(terrain == VOID, terrain, 0).astype(np.uint8), cells, Player("top")).steps
        return np.where(steps < 0, terrain.size, steps)

    @cached_property
    def stuck_at(self) -> Cell | None:
        if self.won:
            return None
        if self._task.need == "all" and min(self._steps_to_targets(self.steps)) >= 0:
            return self._way_by_all(self._stage)[-1]
        standing = cells_of((self.steps >= 0) & footholds(self._place.terrain, self._player)) or [self._start]
        return min(standing, key=lambda cell: (self._remoteness[cell[::-1]], self.steps[cell[::-1]]))

    def _way_by_all(self, stage: Stage) -> list[Cell]:
        way = self._locks.way_to(self._start, stage)
        return way + self._run(way[-1], stage).way()[1:]

    @cached_property
    def way(self) -> list[Cell]:
        stage, need = self._winning or self._stage, self._task.need
        if need == "all" and min(self._steps_to_targets(self.steps)) >= 0:
            return self._way_by_all(stage)
        way = self._locks.way_to(self._start, stage)
        found = self._locks.reach(way[-1], stage.opened)
        if self.stuck_at is not None:
            if found.steps[self.stuck_at[::-1]] < 0:
                return self._found.way_to(self.stuck_at)
            return way + found.way_to(self.stuck_at)[1:]
        reached = [
            [(int(found.steps[y, x]), (x, y)) for x, y in cells if found.steps[y, x] >= 0]
            for cells in self._task.targets
        ]
        ends = reached[0] if need == "most" else [min(own) for own in reached if own]
        return way + found.way_to((min if need == "any" else max)(ends)[1])[1:]

    @cached_property
    def progress(self) -> float:
        if self.stuck_at is None:
            return 1.0
        if self._task.need == "most":
            return self._share(self.steps)
        count = len(self._task.targets)
        first, left = int(self._remoteness[self._start[::-1]]), int(self._remoteness[self.stuck_at[::-1]])
        nearer = max(0.0, 1 - max(left, 1) / max(first, 1))
        return nearer if self._task.need == "any" else (count - max(1, len(self._left)) + nearer) / count


def play(place: Place, roles: Roles) -> Outcome:
    """Play a place from its start. docs/play.md says what wins. The time is linear in the area."""
    player, terrain = roles.player, place.terrain
    goals = place.having("goal")
    if not goals and roles.selectors.get("goal"):
        return Outcome(place, roles, *_NO_GOAL)
    if not all(cells_in(goal.box, terrain) for goal in goals) and (roles.need == "all" or len(goals) == 1):
        return Outcome(place, roles, *_GOAL_OUTSIDE)
    found = [] if goals and place.having("start") else rooms.openings(place, roles)
    if place.having("start"):
        start, problem = start_of(place, player)
        if start is None:
            return Outcome(place, roles, problem, _MOVE_START)
        starts = [start]
    elif goals and (roles.selectors.get("start") or not found):
        return Outcome(place, roles, *_NO_START)
    else:
        starts = rooms.entrances(terrain, player, found)
    if goals:
        task = _Task([taking_cells(goal.box, terrain, player) for goal in goals], roles.need)
        starts = starts[:1]
    else:
        task = room_task(place, player, found)
    if not starts or not any(task.targets):
        return Outcome(place, roles, *_NO_FLOOR)
    outcomes = []
    for start in starts:
        outcomes.append(_Played(place, roles, start, task))
        if outcomes[-1].won:
            return outcomes[-1]
    return max(outcomes, key=lambda outcome: np.count_nonzero(outcome.steps >= 0))


def room_task(place: Place, player: Player, found: list[rooms.Opening]) -> _Task:
    """Each way out must be reached, and the foot of each shaft. With nothing to join, most of the floor."""
    if len(found) + bool(place.having("start")) < 2:
        return _Task([cells_of(rooms.floor_of(place, player))], "most")
    standing, targets = footholds(place.terrain, player), []
    for opening in found:
        cells: Sequence[Cell] = opening.cells
        if opening.is_exit and opening.edge in ("left", "right"):
            # To touch the edge in the air, under a ledge or over a pit, is not to walk out.
            cells = [(x, y) for x, y in cells if standing[y, x]] or cells
        elif not opening.is_exit:
            fallen = reach(place.terrain, cells, player, one_hop=True).steps >= 0
            fallen[:-1] &= standing[:-1]
            cells = cells_of(fallen) or cells
        targets.append(cells)
    return _Task(targets, "each")


def is_safe(place: Place, roles: Roles) -> bool:
    """Whether every order of opening locks wins, and every lock can be opened. False on giving up."""
    outcome = play(place, roles)
    return isinstance(outcome, _Played) and outcome.won and (not place.having("lock") or outcome.is_safe())
