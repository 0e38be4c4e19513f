"""What the labels of a dungeon's graph mean: its start, goal, keys and locks."""

import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from grammar.graph import Graph
from levelgraph.base.bundled import DATA
from levelgraph.base.documents import Field, read_toml
from levelgraph.base.errors import InputError, suggest
from levelgraph.base.files import PathLike

FORMAT = "levelgraph-mission"
VERSION = 1

_KNOWN_SHARE = 0.9
"""Graphs that people typed have slips, so a mission is recognised without knowing every mark."""


@dataclass(frozen=True)
class Key:
    room: str
    """The mark of a room that holds it."""
    door: str
    """The mark of a door that it opens."""
    used_up: bool


@dataclass(frozen=True)
class Mission:
    """A label is a list of marks, with `separator` between them."""

    separator: str
    start: str
    goal: str
    walls: tuple[str, ...]
    others: tuple[str, ...]
    keys: tuple[Key, ...]

    def marks(self, label: str) -> list[str]:
        parts = label.split(self.separator) if self.separator else [label]
        return [mark for part in parts if (mark := part.strip())]

    def rooms_with(self, mark: str, graph: Graph) -> list[int]:
        return [room for room, label in enumerate(graph.labels) if mark in self.marks(label)]

    def lacking(self, graph: Graph) -> str | None:
        """The mark of the start or the goal, if no room has it."""
        return next((mark for mark in (self.start, self.goal) if not self.rooms_with(mark, graph)), None)

    def describes(self, graphs: Sequence[Graph]) -> bool:
        labels = [label for graph in graphs for label in (*graph.labels, *(e.label for e in graph.edges))]
        marks = [mark for label in labels for mark in self.marks(label)]
        keys = {mark for key in self.keys for mark in (key.room, key.door)}
        known = {self.start, self.goal, *self.walls, *self.others, *keys}
        return (
            not any(map(self.lacking, graphs))
            and not keys.isdisjoint(marks)
            and sum(mark in known for mark in marks) >= _KNOWN_SHARE * len(marks)
        )

    def entry(self) -> dict[str, Any]:
        return {"format": FORMAT, "version": VERSION, **asdict(self)}


def load_mission(source: PathLike) -> Mission:
    """Read a TOML file, or the built-in one of that name."""
    built_in, word = _built_in(), os.fspath(source)
    if word in built_in or os.path.isfile(word):  # noqa: PTH113  Unlike Path.is_file, it never raises.
        return parse_mission(read_toml(built_in.get(word, source)))
    raise InputError(f"there is no file or built-in mission named {word!r}", fix=suggest(word, built_in))


def recognise_mission(graphs: Sequence[Graph]) -> Mission | None:
    return next((each for each in map(load_mission, _built_in()) if each.describes(graphs)), None)


def _built_in() -> dict[str, PathLike]:
    return {path.stem: path for path in sorted((DATA / "missions").glob("*.toml"))}


def parse_mission(root: Field) -> Mission:
    root.require_format(FORMAT, VERSION)
    root.allow("format", "version", "separator", "start", "goal", "walls", "others", "keys")

    def marks(name: str) -> tuple[str, ...]:
        return tuple(mark.of(str) for mark in root.get(name, []).elements())

    keys: dict[str, Key] = {}
    for entry in root.get("keys", []).elements():
        door = entry.allow("room", "door", "used_up").get("door").of(str)
        if door in keys:
            entry.fail(f"a second key opens the door {door!r}", "Give each kind of door one key.")
        keys[door] = Key(entry.get("room").of(str), door, entry.get("used_up", False).of(bool))
    separator, start, goal = root.get("separator", ","), root.get("start"), root.get("goal")
    return Mission(
        separator.of(str), start.of(str), goal.of(str), marks("walls"), marks("others"), (*keys.values(),)
    )
