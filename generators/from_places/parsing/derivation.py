"""How a grammar of places makes one given map, and replaying that."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from generators.from_places.model import PainterModel
from levelgraph.model.maps import Layer, Map, MapObject


class Patch(NamedTuple):
    """A rectangle of a region's cells, and where in the map it goes."""

    region: int
    column: int
    row: int
    width: int
    height: int
    x: int
    y: int


class Appearance(NamedTuple):
    """One of the map's objects."""

    model: int | None
    """Which of `models_of` it is a copy of, or None if the grammar has none like it."""
    thing: MapObject


@dataclass(frozen=True, eq=False)
class PlaceParse:
    frame: int
    blank: Map
    """The map without tiles or objects."""
    layers: tuple[int, ...]
    """For each of its layers, the grammar's, or -1."""
    backdrops: tuple[int, ...]
    """Which of its layers start as the frame's backdrop."""
    patches: tuple[Patch, ...]
    props: tuple[tuple[int, int, int], ...]
    """The props whose tiles it has, each with the (x, y) of its foot."""
    corrections: tuple[tuple[int, int, int, str], ...]
    """The tiles that no production makes: the layer's place in the map, x, y and the tile."""
    objects: tuple[Appearance, ...]


def models_of(grammar: PainterModel) -> list[MapObject]:
    """Every object that the grammar holds."""
    members = (
        *(member for prop in grammar.props for member in prop.members),
        *(s.member for s in grammar.shapes),
    )
    return [member.thing for member in members]


def painted(grammar: PainterModel, parse: PlaceParse) -> dict[int, Any]:
    """For each layer of tiles, by its place in the map, the tiles' names before any correction."""
    shape = parse.blank.height, parse.blank.width
    stacks = np.zeros(shape, np.int32)
    for region, column, row, width, height, x, y in parse.patches:
        stacks[y : y + height, x : x + width] = grammar.regions[region].cells[
            row : row + height, column : column + width
        ]
    names = np.array([part.tile for part in grammar.parts], object)
    places = {number: at for at, number in enumerate(parse.layers) if parse.blank.layers[at].kind == "tiles"}
    tables = {
        at: np.zeros(len(grammar.stacks), np.int32)
        for at, layer in enumerate(parse.blank.layers)
        if layer.kind == "tiles"
    }
    for stack in np.unique(stacks).tolist():
        for part in grammar.stacks[stack]:
            if grammar.parts[part].layer in places:
                tables[places[grammar.parts[part].layer]][stack] = part
    grids = {at: names[table[stacks]] for at, table in tables.items()}
    for at in parse.backdrops:
        backdrop = grammar.frames[parse.frame].backdrops[parse.layers[at]]
        grids[at] = np.where(grids[at] == "", np.array(backdrop.tiles, object)[backdrop.cells], grids[at])
    for prop, left, top in parse.props:
        for x, y, part in grammar.props[prop].tiles:
            grids[places[grammar.parts[part].layer]][top + y, left + x] = names[part]
    return grids


def replayed(grammar: PainterModel, parse: PlaceParse) -> Map:
    grids = painted(grammar, parse)
    for at, x, y, tile in parse.corrections:
        grids[at][y, x] = tile
    layers: list[Layer] = [
        layer.filled(grids[at].tolist()) if at in grids else layer
        for at, layer in enumerate(parse.blank.layers)
    ]
    return replace(parse.blank, layers=tuple(layers), objects=tuple(each.thing for each in parse.objects))
