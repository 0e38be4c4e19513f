"""Finding which layers of different maps serve one purpose, whatever they are called."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from generators.from_places.model import emptied
from levelgraph.model.maps import Layer, Map
from levelgraph.model.roles import Roles

_LEAST_LIKENESS = 0.3


@dataclass(eq=False)
class _Joined:
    layer: Layer
    names: set[str] = field(default_factory=set)
    content: Counter[str] = field(default_factory=Counter)


def joined_layers(maps: Sequence[Map], roles: Roles) -> tuple[tuple[Layer, ...], list[tuple[int, ...]]]:
    """The corpus's layers, the lowest first, and for each map the numbers of its own among them."""
    joined: list[_Joined] = []
    chosen = [_join(found, joined, roles) for found in maps]
    return tuple(each.layer for each in joined), [tuple(map(joined.index, own)) for own in chosen]


def _join(found: Map, joined: list[_Joined], roles: Roles) -> list[_Joined]:
    contents = [_content(found, layer) for layer in found.layers]
    own: list[_Joined | None] = []
    for layer in found.layers:
        named = (each for each in joined if layer.name in each.names and each.layer.kind == layer.kind)
        own.append(next((each for each in named if each not in own), None))
    offers = [
        (-_likeness(contents[number], each.content), number, at)
        for number, layer in enumerate(found.layers)
        for at, each in enumerate(joined)
        if own[number] is None and each.layer.kind == layer.kind != "other"
    ]
    for unlikeness, number, at in sorted(offers):
        if -unlikeness < _LEAST_LIKENESS or own[number] is not None or joined[at] in own:
            continue
        # Tiles must still be drawn in their order. Objects are not drawn over one another.
        drawn = [
            (other, joined.index(each))
            for other, each in enumerate(own)
            if each and each.layer.kind == "tiles"
        ]
        is_in_order = all((other < number) == (place < at) for other, place in drawn)
        layer = found.layers[number]
        if (is_in_order or layer.kind == "objects") and _plays_alike(layer, joined[at], roles):
            own[number] = joined[at]
    result, at = [], 0
    for layer, each, content in zip(found.layers, own, contents, strict=True):
        if each is None:
            each = _Joined(emptied(layer))
            joined.insert(at, each)
        each.names.add(layer.name)
        each.content.update(content)
        result.append(each)
        at = joined.index(each) + 1
    return result


def _content(found: Map, layer: Layer) -> Counter[str]:
    if layer.kind == "objects":
        return Counter(thing.kind for thing in found.objects if thing.layer == layer.name)
    counts = np.bincount(layer.cells.ravel(), minlength=len(layer.tiles)).tolist()
    return +Counter(dict(zip(layer.tiles[1:], counts[1:], strict=True)))


def _likeness(one: Counter[str], other: Counter[str]) -> float:
    """The Bhattacharyya coefficient: 1 for the same things in the same shares."""
    shared = sum(math.sqrt(count * other[name]) for name, count in one.items())
    return shared / math.sqrt(max(1, one.total() * other.total()))


def _plays_alike(layer: Layer, other: _Joined, roles: Roles) -> bool:
    """Whether no selector tells the two layers apart."""
    return not any(
        len({each.fits_layer(name) for name in (layer.name, *other.names)}) > 1
        for selectors in roles.selectors.values()
        for each in selectors
    )
