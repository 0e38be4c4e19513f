"""The tiles and objects of maps, as selectors see them."""

import glob
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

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


def count_things(maps: Iterable[Map]) -> Counter[Thing]:
    counts = Counter[Thing]()
    for found in maps:
        for layer in found.tile_layers:
            for tile, count in zip(layer.tiles, np.bincount(layer.cells.ravel()).tolist(), strict=False):
                if tile and count:
                    counts[tile_thing(found, layer, tile)] += count
        counts.update(map(object_thing, found.objects))
    return counts
