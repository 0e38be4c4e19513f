"""From a level or a level graph in one format to another. Each route imports only what it needs."""

from typing import TYPE_CHECKING, Any

import levelgraph
from levelgraph.corpora import load_level
from levelgraph.errors import InputError
from levelgraph.files import PathLike
from levelgraph.formats.editors.files import is_map
from levelgraph.formats.extensions import GRAPHS, MAPS, PICTURES, extension_of, output_extension
from levelgraph.formats.graph_values import LEVEL_FORMAT
from levelgraph.formats.levels import SUFFIX, write_level
from levelgraph.formats.mario_ai import to_framework, to_vglc
from levelgraph.games import GameLike, game_for

if TYPE_CHECKING:
    import networkx as nx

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
    is "map".
    """
    extension = output_extension(output, dict.fromkeys((SUFFIX, *MAPS, *PICTURES, *GRAPHS)), source)
    if to is not None:
        extension_of(output, MAPS if to == "map" else (SUFFIX,))
    if tileset is not None:
        extension_of(output, PICTURES)
    graph: nx.Graph[Any] | None = None
    if is_map(source) or extension_of(source, (SUFFIX, *MAPS)) == SUFFIX:
        level, game = load_level(source, game)
    else:
        from levelgraph.platform_graph.rendering import game_of_graph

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
            game_for([level], game)
        write_level(level, output, game)
