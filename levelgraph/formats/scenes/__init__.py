"""What a map looks like in its editor, as parts of images and where they go. Nothing here opens an image."""

from levelgraph.formats.map_files import extensions_of_editor
from levelgraph.formats.scenes import ldtk, plain, tiled
from levelgraph.formats.scenes.values import Scene
from levelgraph.model.maps import Map

_EDITORS = {".ldtk": ldtk} | dict.fromkeys(extensions_of_editor(".tmx"), tiled)


def scene_of(level: Map) -> Scene:
    scene: Scene = _EDITORS.get(level.extension.lower(), plain).scene(level)
    return scene
