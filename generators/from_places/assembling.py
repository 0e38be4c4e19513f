"""From parts, shapes and props to a map that its editor opens."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from generators.from_places.model import Frame, Member, PainterModel, Shape
from levelgraph.model.arrays import Bools, Ints32
from levelgraph.model.maps import Box, Layer, Map, MapObject

Group = list[Member]
"""Objects that were placed together, so that their references lead to one another."""


def assembled(
    grammar: PainterModel,
    frame: Frame,
    size: tuple[int, int],
    grids: Mapping[int, Ints32],
    backdrops: Mapping[int, Layer],
    groups: Sequence[Group],
) -> Map:
    """The map has its frame's layers, and any other that it has something on."""
    layers = dict(zip(frame.layers, frame.blank.layers, strict=True))
    members = [member for group in groups for member in group]
    used = {number for number, grid in grids.items() if grid.any()} | {member.layer for member in members}
    order = _layer_order(frame, used)
    for number in sorted(used - set(layers)):
        name = grammar.layers[number].name
        while any(layer.name == name for layer in layers.values()):
            name += "+"
        layers[number] = replace(grammar.layers[number], name=name)
    for number, layer in layers.items():
        if layer.kind == "tiles":
            grid = grids.get(number, np.zeros(size[::-1], np.int32))
            layers[number] = _filled(layer, grid, backdrops.get(number), grammar)
    objects = (
        replace(thing, layer=layers[member.layer].name)
        for member, thing in zip(members, _linked(groups), strict=True)
    )
    return replace(
        frame.blank,
        width=size[0],
        height=size[1],
        layers=tuple(map(layers.__getitem__, order)),
        objects=tuple(objects),
    )


def _layer_order(frame: Frame, used: set[int]) -> list[int]:
    """The frame's layers, with any others that are used among them."""
    order = list(frame.layers)
    for number in sorted(used.difference(order)):
        order.insert(max((at + 1 for at, other in enumerate(order) if other < number), default=0), number)
    return order


def _filled(layer: Layer, grid: Ints32, backdrop: Layer | None, grammar: PainterModel) -> Layer:
    used = np.union1d(grid, [0])
    tiles, cells = [grammar.parts[part].tile for part in used.tolist()], np.searchsorted(used, grid)
    if backdrop is not None:
        cells, tiles = np.where(grid > 0, cells, backdrop.cells + len(tiles)), [*tiles, *backdrop.tiles]
    numbers: dict[str, int] = {}
    renumbered = np.array([numbers.setdefault(tile, len(numbers)) for tile in tiles], np.int32)
    return replace(layer, tiles=tuple(numbers), cells=renumbered[cells])


def _linked(groups: Sequence[Group]) -> Iterator[MapObject]:
    """The objects with new ids. A reference leads to its old target's copy, or else to one of that kind."""
    things = [(at, member.thing) for at, group in enumerate(groups) for member in group]
    by_kind: dict[str, list[int]] = {}
    for number, (_, thing) in enumerate(things):
        by_kind.setdefault(thing.kind, []).append(number)
    for number, member in enumerate(member for group in groups for member in group):
        (group, thing), references = things[number], []
        for old, kind in zip(thing.references, member.targets, strict=True):
            ranked = (
                (
                    things[other][1].id != old,
                    things[other][0] != group,
                    math.dist(things[other][1].box[:2], thing.box[:2]),
                    other,
                )
                for other in by_kind.get(kind, ())
                if other != number or old == thing.id
            )
            best = min(ranked, default=None)
            references.append(str(best[-1] + 1) if best else "")
        yield replace(thing, id=str(number + 1), references=tuple(references))


def shape_objects(grammar: PainterModel, stacks: Ints32) -> Iterator[Member]:
    """The objects that these cells belong to. One of a fixed size is left out unless it is whole."""
    holders: dict[int, list[int]] = {}
    for stack in np.unique(stacks).tolist():
        for part in grammar.stacks[stack]:
            if grammar.parts[part].shape is not None:
                holders.setdefault(part, []).append(stack)
    cells: dict[int, dict[tuple[int, int], Bools]] = {}
    for number, own in sorted(holders.items()):
        part = grammar.parts[number]
        cells.setdefault(part.shape or 0, {})[part.offset] = np.isin(stacks, own)
    for number, by_offset in cells.items():
        shape = grammar.shapes[number]
        boxes = (
            _stretched(shape, by_offset[0, 0])
            if shape.stretches
            else _whole(shape.member.thing.box, by_offset)
        )
        yield from (shape.member._replace(thing=replace(shape.member.thing, box=box)) for box in boxes)


def _whole(box: Box, by_offset: Mapping[tuple[int, int], Bools]) -> Iterator[Box]:
    (across, down), first = next(iter(by_offset.items()))
    height, width = first.shape
    for y, x in (np.argwhere(first) - (down, across)).tolist():
        inside = (
            (dx, dy) for dx in box.columns for dy in box.rows if 0 <= x + dx < width and 0 <= y + dy < height
        )
        if all((dx, dy) in by_offset and by_offset[dx, dy][y + dy, x + dx] for dx, dy in inside):
            yield box.moved(x, y)


def _stretched(shape: Shape, cells: Bools) -> Iterator[Box]:
    """Each keeps the margins that the shape has within its cells."""
    box = shape.member.thing.box
    spare_x, spare_y = len(box.columns) - box.width, len(box.rows) - box.height
    found: Iterable[tuple[int, int, int, int]] = rectangles(cells)
    if shape.stretches == "down":
        found = ((x, y, width, height) for y, x, height, width in rectangles(cells.T))
    return (Box(x + box.x, y + box.y, width - spare_x, height - spare_y) for x, y, width, height in found)


def rectangles(cells: Bools) -> list[tuple[int, int, int, int]]:
    """Cover the cells exactly with (x, y, width, height), each as wide and then as high as can be.

    >>> rectangles(np.array([[0, 1, 1], [1, 1, 1], [1, 1, 1]], bool))
    [(1, 0, 2, 1), (0, 1, 3, 2)]
    """
    found: list[tuple[int, int, int, int]] = []
    above: dict[tuple[int, int], int] = {}
    for y, row in enumerate(cells):
        runs = {}
        for start, end in np.flatnonzero(np.diff(row, prepend=False, append=False)).reshape(-1, 2).tolist():
            at = runs[start, end] = above.get((start, end), len(found))
            if at == len(found):
                found.append((start, y, end - start, 1))
            else:
                found[at] = (*found[at][:3], found[at][3] + 1)
        above = runs
    return found
