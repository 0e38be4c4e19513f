"""From a level or a level graph in one format to another. Each route imports only what it needs."""

import io
import logging
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import levelgraph
from levelgraph.api.corpora import load_level
from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike, write_file, write_files
from levelgraph.formats.editors.files import is_map
from levelgraph.formats.extensions import (
    GRAPHS,
    MAPS,
    PICTURES,
    WORLD,
    extension_of,
    output_extension,
    split_source,
)
from levelgraph.formats.game_finding import GameLike, game_for
from levelgraph.formats.levels import SUFFIX, write_level
from levelgraph.formats.map_files import extensions_of_editor, map_files, read_maps
from levelgraph.formats.mario_ai import to_framework, to_vglc
from levelgraph.graphs.attributes import LEVEL_FORMAT
from levelgraph.model.maps import Map
from levelgraph.sources.strips import as_text

if TYPE_CHECKING:
    import networkx as nx

_log = logging.getLogger(__name__)

_LEGENDS = {"mario-ai": to_framework, "vglc": to_vglc}


def convert_file(
    source: PathLike,
    output: PathLike,
    game: GameLike | None = None,
    *,
    to: str | None = None,
    tileset: PathLike | None = None,
) -> None:
    """Write the level or level graph in `source` as text, a map, a picture or a graph, by extension.

    `to` rewrites a Mario level in the legend "mario-ai" or "vglc". An output in .json is a graph, unless `to`
    is "map". A map stays whole in a file of its own editor, and a .png shows it in its own art.
    """
    extension = output_extension(output, dict.fromkeys((SUFFIX, *MAPS, WORLD, *PICTURES, *GRAPHS)), source)
    if to is not None:
        extension_of(output, (*MAPS, WORLD) if to == "map" else (SUFFIX,))
    if tileset is not None:
        extension_of(output, PICTURES)
    if is_map(source):
        own = split_source(source)[0].suffix.lower()
        if extension in extensions_of_editor(own) and (extension != ".json" or to == "map"):
            _copy_maps(source, output)
            return
        if extension == ".png" and own != ".csv" and tileset is None:
            _draw_map(source, output)
            return
    if extension == WORLD:
        raise InputError("only Tiled's maps make a world", file=output, fix="Choose another extension.")
    graph: nx.Graph[Any] | None = None
    if is_map(source) or extension_of(source, (SUFFIX, *MAPS)) == SUFFIX:
        level, game = load_level(source, game)
    else:
        from levelgraph.formats.game_finding import game_of_graph

        graph = levelgraph.read_graph(source)
        if graph.graph.get("format") != LEVEL_FORMAT:
            fix = "Name a .json file that `levelgraph graph` wrote."
            raise InputError("this graph is not a level graph", file=source, fix=fix)
        level = levelgraph.graph_to_level(graph)
        if game is not None or extension in PICTURES:
            game = game_of_graph(graph, level, game, source)

    if to in _LEGENDS:
        write_level(_LEGENDS[to](level), output)
    elif extension in PICTURES:
        if tileset is not None:
            from levelgraph.drawing.tilesets import tileset_files, with_tileset

            game = with_tileset(game_for([level], game), tileset)
            for file in tileset_files(tileset):
                output_extension(output, PICTURES, file)
        levelgraph.draw_level(level, output, game)
    elif extension in GRAPHS and to is None:
        levelgraph.write_graph(levelgraph.level_graph(level, game) if graph is None else graph, output)
    else:
        if game is not None:
            known = game_for([level], game)
            level = as_text(level, known) if extension == SUFFIX else level
        write_level(level, output, game)


def _copy_maps(source: PathLike, output: PathLike) -> None:
    maps = read_maps(source)
    holds_all = Path(output).suffix.lower() in (".ldtk", WORLD)
    files = map_files(maps if holds_all else [_first(maps, source)], output)
    # A world's maps are files too, on both sides.
    inputs = {split_source(found.source)[0].resolve() for found in maps}
    for file in files:
        if file.resolve() in inputs:
            raise InputError("the output would overwrite the input", file=file, fix="Choose another name.")
    write_files(files)


def _draw_map(source: PathLike, output: PathLike) -> None:
    from levelgraph.drawing.art import render_map
    from levelgraph.formats.scenes import scene_of

    found, picture = _first(read_maps(source), source), io.BytesIO()
    for image in scene_of(found, os.path.isfile).images:
        output_extension(output, PICTURES, image)
    render_map(found).save(picture, "PNG")
    write_file(output, picture.getvalue())


def _first(maps: list[Map], source: PathLike) -> Map:
    if len(maps) > 1:
        message = "Using the first of %d levels, %s#%s. Name another in the same way."
        _log.warning(message, len(maps), source, maps[0].name)
    return maps[0]
