"""What a game says of its maps: which layers, tiles and objects play each role, and how its player moves."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cached_property
from typing import Literal

from levelgraph.model.maps import MapObject, unflipped

View = Literal["side", "top"]

TERRAIN_ROLES = ("floor", "one-way", "solid", "climbable", "deadly", "breakable", "void")
SPOT_ROLES = ("start", "goal", "key", "lock", "enemy", "collectible")
ROLES = (*TERRAIN_ROLES, *SPOT_ROLES)


@dataclass(frozen=True)
class Selector:
    """It matches when all that it states does, as by `fnmatch`. A single character is literal."""

    layer: str | None = None
    tiles: tuple[str, ...] | None = None
    object: str | None = None
    property: str | None = None

    def fits_layer(self, layer: str) -> bool:
        # The `+` that tells two layers of one name apart is no part of that name.
        return self.layer is None or _fits(layer, self.layer) or _fits(layer.rstrip("+"), self.layer)

    def matches(self, layer: str, tile: str, names: tuple[str, ...], properties: Mapping[str, str]) -> bool:
        if not self.fits_layer(layer):
            return False
        # The same `+` tells two tilesets of one name apart.
        spellings = unflipped(tile), re.sub(r"\++:", ":", unflipped(tile))
        if self.tiles is not None and not any(_fits(own, each) for each in self.tiles for own in spellings):
            return False
        if self.object is not None and not any(_fits(name, self.object) for name in names):
            return False
        wanted = self.property
        return wanted is None or any(_fits(f"{name}={value}", wanted) for name, value in properties.items())


def _fits(text: str, pattern: str) -> bool:
    return text == pattern or (len(pattern) > 1 and fnmatchcase(text, pattern))


@dataclass(frozen=True)
class Pairing:
    """One rule for which keys open which locks."""

    by: Literal["reference", "class", "property", "selectors"]
    fields: tuple[str, ...] = ()
    """The property whose values must be equal, or that of keys and that of locks."""
    keys: tuple[Selector, ...] = ()
    locks: tuple[Selector, ...] = ()
    name: str = ""
    """That of the pair which the selectors match."""


@dataclass(frozen=True)
class Player:
    """How the player moves. Seen from the top, the player only walks."""

    view: View = "side"
    jump_height: int = 0
    """The highest wall that the player gets onto. With 0 there is no jump."""
    jump_distance: int = 0
    """The widest gap that the player clears."""
    height: int = 1
    """How many cells tall the player is."""


@dataclass(frozen=True)
class Roles:
    player: Player = field(default_factory=Player)
    need: Literal["any", "all"] = "any"
    """Whether one goal wins, or all must be reached."""
    selectors: Mapping[str, tuple[Selector, ...]] = field(default_factory=dict)
    """By the names in `ROLES`. If `floor` has any, all other cells are solid."""
    pairing: tuple[Pairing, ...] | None = None
    """With no rule, any key opens any lock. None leaves it to the marks on each map's keys and locks."""
    key_opens: Literal["one", "all"] | None = None
    """Whether a key is used up by one lock. None leaves it to each key's name and references."""

    def of_tile(self, layer: str, tile: str, properties: Mapping[str, str]) -> frozenset[str]:
        return self._matching(layer, tile, (), properties) if tile else frozenset()

    def of_object(self, thing: MapObject) -> frozenset[str]:
        return self._matching(thing.layer, thing.tile, (thing.type, thing.name), thing.properties)

    def _matching(
        self, layer: str, tile: str, names: tuple[str, ...], properties: Mapping[str, str]
    ) -> frozenset[str]:
        key = layer, tile, names, tuple(properties.items())
        if key not in self._known:
            self._known[key] = frozenset(
                role
                for role, selectors in self.selectors.items()
                if any(each.matches(layer, tile, names, properties) for each in selectors)
            )
        return self._known[key]

    @cached_property
    def _known(self) -> dict[object, frozenset[str]]:
        """A generator asks about the same tiles for every map that it tries."""
        return {}
