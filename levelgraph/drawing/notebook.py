"""Pictures for Jupyter, which the values ask for through `levelgraph.base.hooks`.

A level has one if it has a map, or if its game is known. Graphs stay plain networkx graphs, so a `copy()`
of one has no picture.
"""

import base64
import html
from collections.abc import Sequence

from levelgraph.base.text import printable
from levelgraph.drawing.art import render_map
from levelgraph.drawing.paintings import Painter
from levelgraph.drawing.priors import priors_svg
from levelgraph.drawing.tiles import png_bytes, render_tiles
from levelgraph.formats.game_finding import game_for
from levelgraph.graphs.priors.analysis import analysis_of
from levelgraph.model.corpus import Corpus, game_of
from levelgraph.model.game import Game
from levelgraph.model.level import Level
from levelgraph.model.places import place_of

_MOST_LEVELS = 12
_LONGEST_SIDE = 2048


def level_png(level: Level, game: Game | None = None) -> bytes:
    game = game or game_of([level])
    if level.map is None or level.map.extension in (".txt", ".csv"):
        return png_bytes(render_tiles(level.rows, game_for([level], game)))
    if game is None or game.roles is None:
        image = render_map(level.map)
    else:
        painter = Painter()
        image = painter.image_of(painter.paint(level.map, place_of(level.map, game.roles), game.roles))
    image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    return png_bytes(image)


def levels_html(levels: Sequence[Level], game: Game | None = None) -> str:
    def picture(level: Level) -> str:
        return f"data:image/png;base64,{base64.b64encode(level_png(level, game)).decode()}"

    figures = [
        f'<p>{html.escape(printable(level.name))}<br><img alt="" src="{picture(level)}"></p>'
        for level in levels[:_MOST_LEVELS]
    ]
    more = len(levels) - len(figures)
    return "".join(figures) + f"<p>and {more} more</p>" * bool(more)


def prior_graph_svg(corpus: Corpus, n: int) -> str:
    return priors_svg(analysis_of(corpus, n))
