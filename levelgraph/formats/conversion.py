"""From a level or a level graph in one format to another. Each route imports only what it needs."""

from typing import TYPE_CHECKING, Any

import levelgraph
from levelgraph.errors import InputError
from levelgraph.files import PathLike
from levelgraph.formats.extensions import GRAPHS, PICTURES, extension_of, output_extension
from levelgraph.formats.graph_values import LEVEL_FORMAT
from levelgraph.formats.levels import SUFFIX, read_level, write_level
from levelgraph.games import GameLike, game_for

if TYPE_CHECKING:
    import networkx as nx


def convert_file(source: PathLike, output: PathLike, game: GameLike | None = None) -> None:
    """Write the level or level graph in `source` as text, a picture or a graph, by the names' extensions."""
    extension = output_extension(output, (SUFFIX, *PICTURES, *GRAPHS), source)
    graph: nx.Graph[Any] | None = None
    if extension_of(source, (SUFFIX, ".json")) == SUFFIX:
        level = read_level(source)
    else:
        from levelgraph.platform_graph.rendering import game_of_graph

        graph = levelgraph.read_graph(source)
        if graph.graph.get("format") != LEVEL_FORMAT:
            fix = "Name a .json file that `levelgraph graph` wrote."
            raise InputError("this graph is not a level graph", file=source, fix=fix)
        level = levelgraph.graph_to_level(graph)
        if game is not None or extension in PICTURES:
            game = game_of_graph(graph, level, game, source)

    if extension in PICTURES:
        levelgraph.draw_level(level, output, game)
    elif extension in GRAPHS:
        levelgraph.write_graph(levelgraph.level_graph(level, game) if graph is None else graph, output)
    else:
        if game is not None:
            game_for([level], game)
        write_level(level, output)
