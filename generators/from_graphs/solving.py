"""Whether a dungeon's goal can be reached, with each key found before its lock."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import NamedTuple

from generators.from_graphs.mission import Mission
from grammar.graph import Graph

_MOST_STATES = 5_000
"""The search is exponential in the locks, so it gives up here, and the dungeon counts as lost."""

_Lock = tuple[str, int, int]
"""A key that is used up, and the two rooms between which it stays open."""


class _Door(NamedTuple):
    source: int
    target: int
    needs: frozenset[str]
    locks: frozenset[_Lock]


class Dungeon:
    def __init__(self, graph: Graph, mission: Mission) -> None:
        self._marks = list(map(mission.marks, graph.labels))
        self._mission = mission
        self._exits: list[list[_Door]] = [[] for _ in graph.labels]
        self._entrances: list[list[_Door]] = [[] for _ in graph.labels]
        for edge in graph.edges:
            marks = mission.marks(edge.label)
            if any(mark in mission.walls for mark in marks):
                continue
            keys, ends = [key for key in mission.keys if key.door in marks], (edge.source, edge.target)
            needs = frozenset(key.room for key in keys)
            locks = frozenset((key.room, min(ends), max(ends)) for key in keys if key.used_up)
            for source, target in (ends,) if edge.directed else (ends, ends[::-1]):
                door = _Door(source, target, needs, locks)
                self._exits[source].append(door)
                self._entrances[target].append(door)
        wanted = {key.room for key in mission.keys}
        self._key_rooms = {room for room, marks in enumerate(self._marks) if wanted.intersection(marks)}

    def within_reach(self, start: int) -> set[int]:
        """The rooms that a player could enter if no key were used up."""
        rooms, before = {start}, 0
        while len(rooms) > before:
            before, held = len(rooms), set(self._held(rooms))
            rooms = self._spread(start, lambda door: door.needs <= held)  # noqa: B023
        return rooms

    def can_be_won(self, start: int) -> bool:
        """Search the player's real choices: where to spend a key, and which one-way door to take."""
        waiting = [(start, frozenset[int](), frozenset[_Lock]())]
        seen: set[tuple[int, frozenset[int], frozenset[_Lock]]] = set()
        while waiting and len(seen) < _MOST_STATES:
            room, looted, opened = waiting.pop()
            area, looted = self._roam(room, looted, opened)
            if any(self._mission.goal in self._marks[each] for each in area):
                return True
            if (state := (min(area), looted, opened)) in seen:
                continue
            seen.add(state)
            held = self._held(looted)
            for door in (door for each in sorted(area) for door in self._exits[each]):
                if door.target not in area and door.needs <= held.keys():
                    unlocked = opened | door.locks
                    if Counter(key for key, _, _ in unlocked) <= held:
                        waiting.append((door.target, looted, unlocked))
        return False

    def _roam(
        self, room: int, looted: frozenset[int], opened: frozenset[_Lock]
    ) -> tuple[set[int], frozenset[int]]:
        """The rooms that can be visited and left again for nothing, and the key rooms seen by then."""

        def is_open(door: _Door) -> bool:
            return door.needs <= held and door.locks <= opened

        while True:
            held = set(self._held(looted))
            area = self._spread(room, is_open) & self._spread(room, is_open, backward=True)
            if (found := area & self._key_rooms) <= looted:
                return area, looted
            looted |= found

    def _held(self, rooms: Iterable[int]) -> Counter[str]:
        return Counter(mark for room in rooms for mark in self._marks[room])

    def _spread(self, start: int, is_open: Callable[[_Door], bool], *, backward: bool = False) -> set[int]:
        rooms, waiting = {start}, [start]
        while waiting:
            for door in (self._entrances if backward else self._exits)[waiting.pop()]:
                other = door.source if backward else door.target
                if other not in rooms and is_open(door):
                    rooms.add(other)
                    waiting.append(other)
        return rooms


def first_fault(graph: Graph, mission: Mission) -> int | None:
    """The first room that keeps a graph from being a sound mission, or None if it is one."""
    starts, goals = (mission.rooms_with(mark, graph) for mark in (mission.start, mission.goal))
    if len(starts) != 1 or len(goals) != 1:
        return 0
    dungeon = Dungeon(graph, mission)
    if shut := set(range(len(graph.labels))) - dungeon.within_reach(starts[0]):
        return min(shut)
    return None if dungeon.can_be_won(starts[0]) else goals[0]
