"""Maps in their games' own art."""

import math
from collections.abc import Collection, Iterable

from PIL import Image

from levelgraph.drawing.art_sprites import MOST_PIXELS, Sprites, can_be_read
from levelgraph.formats.damage import reporting_damage
from levelgraph.formats.scenes import scene_of
from levelgraph.formats.scenes.values import Placed, Sprite
from levelgraph.model.maps import Map


def render_map(map: Map, *, objects: bool = True, hidden: Collection[str] = ()) -> Image.Image:
    """An RGBA picture of a map, with `cell_size(map)` pixels for each cell.

    It leaves out the layers that are `hidden`, or invisible in the editor. Flat colours stand in for images
    that are missing, and markers for objects that show none.
    """
    with reporting_damage("the map", map.source or map.name, "Save it again in its editor."):
        scene = scene_of(map, can_be_read)
        width, height = _fitted(map, scene.cell)
        canvas = Image.new("RGBA", (map.width * width, map.height * height), scene.background)
        sprites = Sprites((width / scene.cell[0], height / scene.cell[1]))
        sprites.look_for(scene.images)
        _paint(canvas, scene.backdrop, sprites)
        for layer in map.layers:
            if not layer.visible or layer.name in hidden:
                continue
            if layer.kind != "objects":
                _paint(canvas, scene.of_layer(layer), sprites)
            elif objects:
                things = [thing for thing in map.objects if thing.layer == layer.name]
                _paint(canvas, scene.of_objects(layer, things), sprites)
        sprites.report()
        return canvas


def cell_size(map: Map) -> tuple[int, int]:
    """The width and height of a cell in `render_map`: the game's own, unless the picture would be huge."""
    return _fitted(map, scene_of(map, can_be_read).cell)


def has_art(map: Map) -> bool:
    """Whether the image of any of its tilesets can be read."""
    return any(can_be_read(file) for file in scene_of(map, can_be_read).images)


def _fitted(map: Map, cell: tuple[int, int]) -> tuple[int, int]:
    width, height = cell
    while map.width * map.height * width * height > MOST_PIXELS and width * height > 1:
        width, height = math.ceil(width / 2), math.ceil(height / 2)
    return width, height


def _paint(canvas: Image.Image, placed: Iterable[Placed], sprites: Sprites) -> None:
    (width, height), (across, down) = canvas.size, sprites.scale
    # Tiles repeat, and a sprite is slow to hash.
    known: dict[int, tuple[Sprite, Image.Image | None, bool, int, int]] = {}
    for sprite, x, y in placed:
        if id(sprite) not in known:
            known[id(sprite)] = (sprite, *sprites.picture(sprite))
        _, image, is_opaque, right, below = known[id(sprite)]
        x, y = math.floor(x * across) + right, math.floor(y * down) + below
        if image is None or not (-image.width < x < width and -image.height < y < height):
            continue
        box = (x, y, x + image.width, y + image.height)
        canvas.paste(image if is_opaque else Image.alpha_composite(canvas.crop(box), image), box)
