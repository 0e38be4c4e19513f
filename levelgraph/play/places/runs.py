"""Taking many goals in one run."""

from collections import deque
from collections.abc import Callable, Sequence

import numpy as np

from levelgraph.base.errors import RequestError
from levelgraph.model.arrays import Bytes
from levelgraph.model.roles import Player
from levelgraph.play.places import kernels, run_kernels
from levelgraph.play.places.moves import Cell, moves_of

_LARGEST_TABLE = 200_000_000


class Run:
    """One run from a start that takes as many goals as it can. A goal is the cells from which it is taken."""

    def __init__(self, terrain: Bytes, start: Cell, player: Player, goals: Sequence[Sequence[Cell]]) -> None:
        self._width = width = terrain.shape[1]
        side, spans, tall = moves_of(player)
        _require_small(terrain.size * len(spans) * (int(spans[0]) + 1))
        self._cells, self._successors = kernels.state_graph(
            np.ascontiguousarray(terrain), start[1] * width + start[0], side, spans, tall
        )
        self._components, order = run_kernels.strong_components(self._successors)
        _require_small((int(self._components[0]) + 1) * len(goals))
        self._pairs = sorted((y * width + x, goal) for goal, own in enumerate(goals) for x, y in own)
        cells, numbers = np.array(self._pairs, np.int32).reshape(-1, 2).T.copy()
        goals_at = np.searchsorted(cells, np.arange(terrain.size + 1)).astype(np.int32)
        self._chain = run_kernels.best_chain(
            self._cells, self._successors, self._components, order, goals_at, numbers, len(goals)
        )
        on_chain, passed = np.zeros(len(order), bool), np.zeros(terrain.size, bool)
        on_chain[self._chain] = True
        passed[self._cells[on_chain[self._components]]] = True
        self.taken: frozenset[int] = frozenset(numbers[passed[cells]].tolist())

    def way(self) -> list[Cell]:
        """Its cells. The player takes all that can be come back from, nearest first, before each drop."""
        cells, components = self._cells.tolist(), self._components.tolist()
        successors = self._successors.tolist()
        left: dict[int, set[int]] = {}
        for cell, goal in self._pairs:
            left.setdefault(cell, set()).add(goal)
        states, taken = [0], set(left.get(cells[0], ()))

        def go(is_end: Callable[[int], bool], within: tuple[int, ...]) -> bool:
            before, queue = {states[-1]: -1}, deque(states[-1:])
            while queue and not is_end(queue[0]):
                state = queue.popleft()
                for to in successors[state]:
                    if to >= 0 and to not in before and components[to] in within:
                        before[to] = state
                        queue.append(to)
            leg = [queue[0]] if queue else []
            while leg and before[leg[-1]] >= 0:
                leg.append(before[leg[-1]])
            states.extend(leg[-2::-1] if leg else ())
            taken.update(goal for state in leg for goal in left.get(cells[state], ()))
            return bool(leg)

        def has_goal(state: int) -> bool:
            return cells[state] in left and not left[cells[state]] <= taken

        for component in self._chain.tolist():
            go(lambda state, to=component: components[state] == to, (components[states[-1]], component))  # type: ignore[misc]
            while go(has_goal, (component,)):
                pass
        return [(cells[state] % self._width, cells[state] // self._width) for state in states]


def _require_small(entries: int) -> None:
    if entries > _LARGEST_TABLE:
        raise RequestError(
            "this map is too large to search for one run that takes every goal",
            fix='Split the map, shorten the jump, or set need = "any".',
        )
