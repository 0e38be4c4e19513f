"""The layers, tiles and objects of a corpus, and giving some of them another role."""

import glob
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from levelgraph.errors import RequestError
from levelgraph.model.maps import Layer, Map, MapObject, unflipped
from levelgraph.model.roles import Roles, Selector


class Thing(NamedTuple):
    """All that a selector can see of a tile or an object."""

    layer: str
    tile: str
    names: tuple[str, ...]
    """An object's class and name. A tile has none."""
    properties: tuple[tuple[str, str], ...]

    def fits(self, selector: Selector) -> bool:
        return selector.matches(self.layer, self.tile, self.names, dict(self.properties))

    def roles(self, roles: Roles) -> frozenset[str]:
        return frozenset(role for role, own in roles.selectors.items() if any(map(self.fits, own)))

    @property
    def name(self) -> str:
        return next(filter(None, self.names), "")

    @property
    def selector(self) -> Selector:
        """One for all of its kind."""
        if self.name:
            return Selector(object=literal(self.name))
        if self.tile:
            return Selector(literal(self.layer), (literal(unflipped(self.tile)),))
        return Selector(literal(self.layer))


def literal(name: str) -> str:
    return glob.escape(name) if len(name) > 1 else name


def tile_thing(found: Map, layer: Layer, tile: str) -> Thing:
    return Thing(layer.name, unflipped(tile), (), tuple(found.properties_of(layer.name, tile).items()))


def object_thing(each: MapObject) -> Thing:
    return Thing(each.layer, each.tile, (each.type, each.name), tuple(each.properties.items()))


class Things:
    def __init__(self, maps: Sequence[Map]) -> None:
        self.counts = Counter[Thing]()
        for found in maps:
            for layer in found.tile_layers:
                for tile, count in zip(layer.tiles, np.bincount(layer.cells.ravel()).tolist(), strict=False):
                    if tile and count:
                        self.counts[tile_thing(found, layer, tile)] += count
            self.counts.update(map(object_thing, found.objects))

    def chosen(self, selector: Selector) -> list[Thing]:
        return [thing for thing in self.counts if thing.fits(selector)]

    def assigned(self, roles: Roles, target: Selector, role: str | None) -> Roles:
        """Roles in which all that `target` matches has only `role`, and all else has what it had."""
        chosen = set(self.chosen(target))
        others = [thing for thing in self.counts if thing not in chosen]
        selectors: dict[str, tuple[Selector, ...]] = dict.fromkeys(roles.selectors, ())
        for name, own in roles.selectors.items():
            for selector in own:
                is_hit = any(thing.fits(selector) for thing in chosen)
                rest = (thing for thing in others if thing.fits(selector))
                is_kept = not is_hit or name == role
                selectors[name] += (selector,) if is_kept else _narrowed(selector, rest, chosen)
        if role and any(role not in thing.roles(roles) for thing in chosen):
            selectors[role] = (*selectors.get(role, ()), target)
        new = replace(roles, selectors=selectors)
        if any(thing.roles(new) - {role} for thing in chosen):
            fix = "Give them a class or a name in your editor, or change their whole layer."
            raise RequestError("these cannot be told from other objects on their layer", fix=fix)
        return new


def _narrowed(selector: Selector, kept: Iterable[Thing], dropped: set[Thing]) -> tuple[Selector, ...]:
    """Selectors for what `selector` should still match, as wide as they can be."""
    tiles: dict[str, dict[str, None]] = {}
    found: dict[Selector, None] = {}
    for thing in kept:
        layer = replace(selector, layer=literal(thing.layer))
        if not any(each.fits(layer) for each in dropped):
            found[layer] = None
        elif thing.name:
            found[replace(layer, object=literal(thing.name))] = None
        elif thing.tile:
            tiles.setdefault(literal(thing.layer), {})[literal(unflipped(thing.tile))] = None
        else:
            found[replace(layer, object="")] = None
    return *found, *(replace(selector, layer=name, tiles=tuple(own)) for name, own in tiles.items())
