"""Maps that name no art: text, and grids of numbers."""

from collections.abc import Iterator

from levelgraph.formats.scenes.values import WHITE, Placed, Scene, Sprite, stable_colour
from levelgraph.model.maps import Layer, Map, MapObject

_CELL = 16


def scene(level: Map) -> Scene:
    return Scene(
        (_CELL, _CELL), WHITE, [], [], _blocks, lambda _, things: (marker(thing) for thing in things)
    )


def filled_cells(layer: Layer) -> Iterator[tuple[int, int, int]]:
    """The x, y and index in `tiles` of each, row by row."""
    rows, columns = layer.cells.nonzero()
    return zip(columns.tolist(), rows.tolist(), layer.cells[rows, columns].tolist(), strict=True)


def _blocks(layer: Layer) -> Iterator[Placed]:
    sprites = [Sprite((_CELL, _CELL), stable_colour(tile)) for tile in layer.tiles]
    return ((sprites[tile], x * _CELL, y * _CELL) for x, y, tile in filled_cells(layer))


def marker(thing: MapObject, cell: tuple[int, int] = (_CELL, _CELL)) -> Placed:
    """An object's box, or a small ring for a point."""
    x, y, width, height = (round(length * side) for length, side in zip(thing.box, cell * 2, strict=True))
    sprite = Sprite(
        (max(1, width), max(1, height)),
        stable_colour(thing.kind),
        shape="box",
        pen=max(1, min(cell) // _CELL),
    )
    if width or height:
        return sprite, x, y
    reach = max(3, min(cell) // 4)
    return sprite._replace(size=(2 * reach, 2 * reach), shape="ellipse"), x - reach, y - reach
