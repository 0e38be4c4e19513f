"""Guessing what a tile does: from what it is called, or else from where it stands."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeVar

from levelgraph.formats.editors.maps import Clue
from levelgraph.model.game import Role

_Cell = TypeVar("_Cell", bound=Hashable)

# Where a cell holds several things, the earliest role here decides.
_WORDS = {
    Role.DEADLY: "deadly lava spike hazard danger damage damaging acid kill death bomb saw trap donttouch",
    Role.SOLID: "solid ground wall floor platform collision collide collider terrain dirt stone rock brick "
    "block box crate grass",
    Role.CLIMBABLE: "ladder climbable climb rope vine",
    Role.ONE_WAY: "oneway solidtop semisolid jumpthrough passthrough",
    Role.ENEMY: "enemy enemies mob monster foe slime boss",
    Role.GOAL: "goal exit finish flag",
    Role.COLLECTIBLE: "collectible collectable coin gem item pickup chest key star heart powerup treasure "
    "pickupable",
    Role.DECORATION: "decoration decor deco background foreground backdrop bg fg scenery sky cloud bush "
    "plant tree sign shadow",
}
_KINDS = {Role.SOLID: "ground", Role.ONE_WAY: "ledge", Role.CLIMBABLE: "ladder", Role.DEADLY: "hazard"}
_KINDS |= {Role.ENEMY: "enemy", Role.DECORATION: "scenery"}
_LOOKS = {"brick": "brick", "stone": "stone", "door": "door", "gem": "gem", "chest": "gem", "cloud": "cloud"}
_LOOKS |= {"bush": "bush", "plant": "bush", "switch": "switch"}


class Guess(NamedTuple):
    name: str
    roles: tuple[Role, ...]
    reason: str
    colour: str = ""

    @property
    def kind(self) -> str:
        """All solid tiles are one kind, so that a floor's corners and edges make one platform."""
        return _KINDS.get(self.roles[0], self.name) if self.roles else self.name

    @property
    def look(self) -> str:
        named = next((_LOOKS[word] for word in sorted(words_in(self.name)) if word in _LOOKS), "")
        return named or ("ground" if self.roles == (Role.SOLID,) else "")

    @property
    def rank(self) -> int:
        """Which of the things in one cell matters most to play. The least does."""
        roles = [*list(_WORDS)[:-1], None, Role.DECORATION]
        return roles.index(self.roles[0] if self.roles else None)


def words_in(text: str) -> set[str]:
    """The words of `lavaTop_low` or `Don't Touch`, also in the singular, and joined in pairs."""
    words = [word.lower() for word in re.findall("[A-Z]?[a-z]+|[A-Z]+(?![a-z])", text.replace("'", ""))]
    pairs = map("".join, pairwise(words))
    return {*words, *pairs, *(word.removesuffix("s") for word in words)}


def roles_named(text: str) -> list[Role]:
    words = words_in(text)
    return [role for role, known in _WORDS.items() if not words.isdisjoint(known.split())]


def is_player(clue: Clue) -> bool:
    names = words_in(clue.name)
    return (
        clue.is_object and not roles_named(clue.name) and bool(names & {"player", "hero", "start", "spawn"})
    )


def by_name(layer: str, clue: Clue) -> Guess | None:
    own, shared = roles_named(f"{clue.name} {clue.words}"), roles_named(layer)
    # A `ladder` among the `Collisions` is climbed, but a `stone` in the `Background` is not stood on.
    telling: list[Role] = [role for role in own if role not in (Role.SOLID, Role.DECORATION)]
    if Role.SOLID in own and Role.SOLID in shared and Role.COLLECTIBLE in own:
        telling = [Role.SOLID]
    shared.sort(key=lambda role: role == Role.SOLID)
    for roles, reason in ((telling, "its name"), (shared, "its layer's name"), (own, "its name")):
        if roles:
            return Guess(clue.name, (roles[0],), f"from {reason}", clue.colour)
    return Guess(clue.name, (), "an object whose name says nothing", clue.colour) if clue.is_object else None


def by_place(grids: Iterable[Sequence[Sequence[_Cell]]], background: _Cell) -> dict[_Cell, tuple[Role, str]]:
    """Tiles that lie side by side or bear others are terrain. Of the rest, those that stand are enemies."""
    total, joined, standing = Counter[_Cell](), Counter[_Cell](), Counter[_Cell]()
    for grid in grids:
        for y, row in enumerate(grid):
            for x, cell in enumerate(row):
                is_floor = y + 1 == len(grid)
                beside = [*row[max(0, x - 1) : x], *row[x + 1 : x + 2], *([grid[y - 1][x]] if y else [])]
                total[cell] += 1
                joined[cell] += is_floor or any(other != background for other in beside)
                standing[cell] += is_floor or grid[y + 1][x] != background
    guesses = {}
    for cell, count in total.items():
        if 2 * joined[cell] > count:
            guesses[cell] = Role.SOLID, "it mostly joins other tiles"
        elif 2 * standing[cell] > count:
            guesses[cell] = Role.ENEMY, "it mostly stands alone on other tiles"
        else:
            guesses[cell] = Role.COLLECTIBLE, "it mostly floats alone"
    return guesses
