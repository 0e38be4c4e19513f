"""Pictures for Jupyter. Nothing heavy is imported until one is shown."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from levelgraph.errors import LevelgraphError

if TYPE_CHECKING:
    import networkx as nx

    from levelgraph.corpora import Corpus
    from levelgraph.game import Game
    from levelgraph.level import Level

_T = TypeVar("_T")
_MOST_LEVELS = 12
_LONGEST_SIDE = 2048


def if_drawable(draw: Callable[..., _T], *arguments: Any) -> _T | None:
    """On None, Jupyter shows the object as text."""
    try:
        return draw(*arguments)
    except LevelgraphError:
        return None


def show_as(graph: "nx.Graph[Any]", draw: Callable[..., str], *arguments: Any) -> None:
    """Give one graph a picture. It stays of networkx's own class, and can still be copied and pickled."""
    vars(graph)["_repr_svg_"] = partial(if_drawable, draw, *arguments)


def level_png(level: "Level", game: "Game | None" = None) -> bytes:
    from levelgraph.drawing.tiles import png_bytes, render_tiles
    from levelgraph.games import game_for

    if level.map is None or level.map.extension in (".txt", ".csv"):
        return png_bytes(render_tiles(level.rows, game_for([level], game)))
    from levelgraph.drawing.art import render_map
    from levelgraph.drawing.paintings import Painter
    from levelgraph.model.places import place_of

    if game is None or game.roles is None:
        image = render_map(level.map)
    else:
        painter = Painter()
        image = painter.image_of(painter.paint(level.map, place_of(level.map, game.roles), game.roles))
    image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    return png_bytes(image)


def corpus_html(corpus: "Corpus") -> str:
    import base64
    import html

    from levelgraph.text import printable

    def picture(level: "Level") -> str:
        return f"data:image/png;base64,{base64.b64encode(level_png(level, corpus.game)).decode()}"

    figures = [
        f'<p>{html.escape(printable(level.name))}<br><img alt="" src="{picture(level)}"></p>'
        for level in corpus.levels[:_MOST_LEVELS]
    ]
    more = len(corpus) - len(figures)
    return "".join(figures) + f"<p>and {more} more</p>" * bool(more)


def level_graph_svg(graph: "nx.Graph[Any]", game: "Game") -> str:
    from levelgraph.drawing.graphs import graph_svg

    return graph_svg(graph, game)


def prior_graph_svg(corpus: "Corpus", n: int) -> str:
    from levelgraph.drawing.priors import priors_svg
    from levelgraph.priors.analysis import analyse_priors

    return priors_svg(analyse_priors(corpus, n))
