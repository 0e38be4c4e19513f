"""An LDtk level as its editor shows it, without parallax."""

from collections.abc import Callable, Iterator

from levelgraph.formats.ldtk.auto_layers import auto_tiles
from levelgraph.formats.ldtk.backdrops import backdrop_position
from levelgraph.formats.ldtk.definitions import Table, defined, int_grid_values, tileset_of
from levelgraph.formats.ldtk.grids import axes, size_in_pixels, unfolded
from levelgraph.formats.ldtk.layers import grid_tiles
from levelgraph.formats.relative_paths import followed
from levelgraph.formats.scenes.plain import marker
from levelgraph.formats.scenes.values import CLEAR, WHITE, Placed, Scene, Sprite, colour_of, stable_colour
from levelgraph.model.maps import Layer, Map, MapObject, Native


def scene(level: Map, can_be_read: Callable[[str], bool]) -> Scene:
    usual = colour_of(level.shared.get("defaultLevelBgColor"), WHITE)
    return Scene(
        (level.native["cell"], level.native["cell"]),
        colour_of(level.native["level"].get("__bgColor"), usual),
        [
            file
            for layer in level.layers
            if (file := _file(level, tileset_of(level.shared, layer.native["layer"])))
        ],
        _backdrop(level),
        lambda layer: _tiles(level, layer, can_be_read),
        lambda layer, things: (_entity(level, thing) for thing in things),
    )


def _file(level: Map, tileset: Native) -> str:
    """LDtk's own icons are in no file."""
    return str(followed(tileset["relPath"], level.folder)) if tileset.get("relPath") else ""


def _backdrop(level: Map) -> list[Placed]:
    own, pixels = level.native["level"], size_in_pixels(level)
    if not own.get("bgRelPath") or not (position := backdrop_position(level.native, pixels)):
        return []
    sprite = Sprite(pixels, CLEAR, _file(level, {"relPath": own["bgRelPath"]}), fit="repeat")
    x, y = (-at for at in level.native["origin"])
    if own.get("bgPos") == "Repeat":
        return [(sprite, x, y)]
    (left, top, width, height), (across, down) = position["cropRect"], position["scale"]
    part = (round(left), round(top), round(width), round(height))
    sprite = sprite._replace(size=(round(width * across), round(height * down)), part=part, fit="stretch")
    return [(sprite, x + position["topLeftPx"][0], y + position["topLeftPx"][1])]


def _tiles(level: Map, layer: Layer, can_be_read: Callable[[str], bool]) -> Iterator[Placed]:
    own = layer.native["layer"]
    definition, tileset = defined(level.shared, "layers", own["layerDefUid"]), tileset_of(level.shared, own)
    (across, down), file, opacity = axes(level, own), _file(level, tileset), own.get("__opacity", 1)
    step, is_missing = across.step, not can_be_read(file)
    if own["__type"] == "IntGrid" and (is_missing or not definition.get("autoRuleGroups")):
        blocks = {
            value: _value(level, entry, step)._replace(opacity=opacity)
            for value, entry in int_grid_values(definition).items()
        }
        for x, y, value, _ in unfolded(layer, across, down):
            block = blocks.get(value) or Sprite((step, step), stable_colour(str(value)), opacity=opacity)
            yield block, x * step + across.shift, y * step + down.shift
        return
    side, is_placed = tileset.get("tileGridSize", step), own["__type"] == "Tiles"
    sprites: dict[tuple[int, int, float], tuple[Sprite, int, int]] = {}
    for tile in grid_tiles(level, layer) if is_placed else auto_tiles(level, layer):
        key = (tile["t"], tile["f"], tile.get("a", 1))
        if key not in sprites:
            # Rules only decorate, and flat colours for their tiles would hide the terrain.
            colour = stable_colour(f"{layer.name}/{key[0]}") if is_placed else CLEAR
            part = (tile["src"][0], tile["src"][1], side, side)
            sprite = Sprite((side, side), colour, file, part, flips=key[1], opacity=opacity * key[2])
            pivots = (definition.get(f"tilePivot{axis}", 0) for axis in "XY")
            right, below = (
                round(pivot * (step - side * is_placed)) + (step - side if key[1] & bit else 0)
                for pivot, bit in zip(pivots, (1, 2), strict=True)
            )
            sprites[key] = (sprite, across.shift + right, down.shift + below)
        sprite, right, below = sprites[key]
        yield sprite, tile["px"][0] + right, tile["px"][1] + below


def _value(level: Map, entry: Table, step: int) -> Sprite:
    """An IntGrid's value is its colour, unless it has a picture."""
    block = Sprite((step, step), colour_of(entry.get("color"), stable_colour(str(entry.get("value")))))
    return _showing(level, block, entry.get("tile"))


def _showing(level: Map, sprite: Sprite, rect: Table | None) -> Sprite:
    if not rect or not (file := _file(level, defined(level.shared, "tilesets", rect.get("tilesetUid")))):
        return sprite
    left, top, width, height = rect.get("srcRect") or (rect[key] for key in "xywh")
    return sprite._replace(file=file, part=(left, top, width, height))


def _entity(level: Map, thing: MapObject) -> Placed:
    entity, cell = thing.native, level.native["cell"]
    definition = defined(level.shared, "entities", entity.get("defUid"))
    sprite, x, y = marker(thing, (cell, cell))
    colour = colour_of(entity.get("__smartColor") or definition.get("color"), sprite.colour)
    sprite = sprite._replace(
        colour=colour, shape="ellipse" if definition.get("renderMode") == "Ellipse" else "box"
    )
    sprite = _showing(level, sprite, entity.get("__tile"))
    if not sprite.part or min(sprite.part[2:]) < 1:
        return sprite, x, y
    mode, (left, top, *own) = definition.get("tileRenderMode", "Stretch"), sprite.part
    sprite = sprite._replace(opacity=definition.get("tileOpacity", 1))
    if mode == "Repeat":
        return sprite._replace(fit="repeat"), x, y
    if mode == "NineSlice":
        return sprite._replace(borders=tuple(definition.get("nineSliceBorders") or ())), x, y
    if mode == "Stretch":
        return sprite, x, y
    room, pivot = sprite.size, entity.get("__pivot") or (0, 0)
    ratios = [room[at] / own[at] for at in (0, 1)]
    scale = {"FitInside": min(ratios), "Cover": max(ratios)}.get(mode, 1)
    is_cropped = mode in ("Cover", "FullSizeCropped", "Crop")
    shown = [max(1, round(min(own[at], room[at] / scale))) if is_cropped else own[at] for at in (0, 1)]
    size = (max(1, round(shown[0] * scale)), max(1, round(shown[1] * scale)))
    part = (
        left + round((own[0] - shown[0]) * pivot[0]),
        top + round((own[1] - shown[1]) * pivot[1]),
        shown[0],
        shown[1],
    )
    x, y = (start + round((room[at] - size[at]) * pivot[at]) for at, start in enumerate((x, y)))
    return sprite._replace(size=size, part=part), x, y
