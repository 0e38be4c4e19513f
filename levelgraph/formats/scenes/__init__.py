"""What a map looks like in its editor, as parts of images and where they go. Nothing here opens an image."""

from collections.abc import Callable

from levelgraph.formats.map_files import extensions_of_editor
from levelgraph.formats.scenes import ldtk, plain, tiled
from levelgraph.formats.scenes.values import Scene
from levelgraph.model.maps import Map


def scene_of(level: Map, can_be_read: Callable[[str], bool]) -> Scene:
    """An IntGrid whose tileset's image cannot be read shows its values' colours instead."""
    extension = level.extension.lower()
    if extension == ".ldtk":
        return ldtk.scene(level, can_be_read)
    return tiled.scene(level) if extension in extensions_of_editor(".tmx") else plain.scene(level)
