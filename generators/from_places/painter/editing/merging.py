"""Putting what was derived into the map that it is for."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from generators.from_places.assembling import rectangles
from generators.from_places.model import Frame
from generators.from_places.painter.editing.originals import Original
from levelgraph.formats.map_files import unified
from levelgraph.model.arrays import Bools
from levelgraph.model.maps import Box, Layer, Map, MapObject


def merged(original: Original, derived: Map, frame: Frame, free: Bools, cleared: Bools | None = None) -> Map:
    """The original, with what was derived on that frame where it is free.

    Objects that are no terrain go if they lie within `cleared`, by default the free cells.
    """
    grammar = original.habits.grammar
    named = {layer.name: number for number, layer in enumerate(grammar.layers)}
    named |= {layer.name: number for layer, number in zip(frame.blank.layers, frame.layers, strict=True)}
    numbers = [named.get(layer.name, named.get(layer.name.rstrip("+"), -2)) for layer in derived.layers]
    old, new = unified([original.map, derived])
    layers, at, names = list(old.layers), 0, {}
    own = dict(zip(original.layers, old.layers, strict=True))
    backdrops = {number for frame in grammar.frames for number in frame.backdrops}
    backdrops -= {grammar.parts[part].layer for stack in grammar.stacks for part in stack}
    for number, layer in zip(numbers, new.layers, strict=True):
        is_used = (
            layer.cells[free].any()
            if layer.kind == "tiles"
            else any(t.layer == layer.name for t in new.objects)
        )
        if number not in own and is_used and number not in backdrops:
            name = layer.name
            while any(each.name == name for each in layers):
                name += "+"
            own[number] = replace(layer, name=name, cells=np.zeros_like(layer.cells))
            layers.insert(at, own[number])
        if number in own:
            names[layer.name], at = own[number].name, layers.index(own[number]) + 1
    for number, layer in own.items():
        if layer.kind == "tiles" and number >= 0 and number not in backdrops:
            source = new.layers[numbers.index(number)] if number in numbers else None
            layers[layers.index(layer)] = _overlaid(layer, source, free)
    # The map may have been edited before, and then has such ids already.
    mark = f"new {len(old.objects)}"
    while any(thing.id.startswith(mark) for thing in old.objects):
        mark += "+"
    added = (
        replace(
            thing,
            layer=names[thing.layer],
            id=f"{mark} {thing.id}",
            references=tuple(t and f"{mark} {t}" for t in thing.references),
        )
        for thing in new.objects
    )
    return replace(
        old,
        layers=tuple(layers),
        objects=(*_staying(original, old, free, free if cleared is None else cleared), *added),
    )


def _overlaid(layer: Layer, source: Layer | None, free: Bools) -> Layer:
    tiles = "" if source is None else np.array(source.tiles, object)[source.cells]
    return layer.filled(np.where(free, tiles, np.array(layer.tiles, object)[layer.cells]).tolist())


def _staying(original: Original, found: Map, free: Bools, cleared: Bools) -> Iterator[MapObject]:
    """A collision box keeps its part outside the free cells."""
    needed = set(original.needed())
    for old, thing in zip(original.map.objects, found.objects, strict=True):
        covered = np.zeros(free.shape, bool)
        covered[thing.box.cells()] = True
        if old in needed or not free[covered].any():
            yield thing
        elif original.is_shape(old):
            for number, box in enumerate(rectangles(covered & ~free)):
                yield replace(thing, box=Box(*box), id=f"{thing.id} at {box}" if number else thing.id)
        elif not cleared[covered].all() and not (max(thing.box[2:]) <= 3 and cleared[covered].any()):
            yield thing
