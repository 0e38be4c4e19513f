"""The VGLC's JSON files: legends, which tag each tile, and jump files, which list arcs and solid tiles."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field

from levelgraph.base.documents import read_json
from levelgraph.base.files import PathLike
from levelgraph.drafting.guesses import Guess, roles_named
from levelgraph.model.game import Offset, Role

_LISTS = ("solid", "passable", "climbable", "hazard")
_GENERAL = {*_LISTS, "solidtop", "damaging", "moving", "collectable", "openable", "pickupable"}


@dataclass
class Legend:
    tags: dict[str, list[str]] = field(default_factory=dict)
    jumps: list[list[Offset]] = field(default_factory=list)
    lists_tiles: bool = False
    """Whether it is meant to name every tile. A jump file names only some."""

    def guess(self, char: str) -> Guess:
        tags = self.tags[char]
        name = max((tag for tag in tags if tag not in _GENERAL), key=len, default=f"tile {char}")
        named = {role for tag in tags for role in roles_named(tag)}
        holds = {
            Role.VOID: "null" in tags,
            Role.ENEMY: Role.ENEMY in named,
            # A cannon is a hazard, but can be stood on.
            Role.DEADLY: Role.DEADLY in named and "cannon" not in tags,
            Role.CLIMBABLE: Role.CLIMBABLE in named,
            Role.ONE_WAY: Role.ONE_WAY in named,
            Role.GOAL: Role.GOAL in named or "openable" in tags,
            Role.SOLID: "solid" in tags and "passable" not in tags,
            Role.COLLECTIBLE: Role.COLLECTIBLE in named,
        }
        roles = tuple(role for role, is_so in holds.items() if is_so)
        # A door may be both the goal and a wall. Otherwise the first role says it all.
        roles = roles if roles == (Role.GOAL, Role.SOLID) else roles[:1]
        return Guess(name, roles, f"the legend says {', '.join(tags)}")


def read_legends(paths: Iterable[PathLike]) -> Legend:
    legend = Legend()
    for root in map(read_json, paths):
        if not any(map(root.has, ("tiles", "jumps", *_LISTS))):
            root.fail("this is not a legend of tiles or a jump file", "Name one with 'tiles' or 'jumps'.")
        legend.lists_tiles |= root.has("tiles")
        pairs = [
            (char, tag.of(str)) for char, tags in root.get("tiles", {}).entries() for tag in tags.elements()
        ]
        pairs += [(char.of(str), tag) for tag in _LISTS for char in root.get(tag, []).elements()]
        for written, tag in pairs:
            char = unicodedata.normalize("NFC", written)
            if len(char) != 1 or not char.isprintable():
                root.fail(
                    f"{char!r} is not one printable character", "Give each tile a character of its own."
                )
            legend.tags[char] = list(dict.fromkeys([*legend.tags.get(char, []), tag]))
        for arc in root.get("jumps", []).elements():
            steps = ([value.whole(-100, 100) for value in step.elements(2)] for step in arc.elements())
            offsets = list(dict.fromkeys((dx, dy) for dx, dy in steps))
            # Every arc is also played mirrored.
            if sum(dx for dx, _ in offsets) < 0:
                offsets = [(-dx, dy) for dx, dy in offsets]
            if offsets and offsets not in legend.jumps:
                legend.jumps.append(offsets)
    return legend
