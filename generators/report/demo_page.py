"""The page that `levelgraph demo` writes."""

import base64
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from pathlib import Path

from generators.from_grammar.generator import GrammarGenerator
from generators.from_grammar.phrases import counted
from generators.report.pages import page, rules_html, text
from generators.report.rulebook import open_rulebook
from levelgraph.corpora import Corpus
from levelgraph.drawing.graphs import draw_graph
from levelgraph.drawing.looks import UNITS
from levelgraph.drawing.tiles import tiles_svg
from levelgraph.game import Game
from levelgraph.level import Level, Position
from levelgraph.movement.playability import check
from levelgraph.platform_graph.building import level_graph

_FIGURES = {
    "productions": "productions",
    "recursive": "of them recursive",
    "with_alternatives": "rules with alternatives",
    "largest_production": "nodes in the largest production",
    "bits_before": "bits for the corpus as it is",
    "bits_after": "bits with the grammar",
}
_MOST_ORIGINALS = 5


def demo_page(
    corpus: Corpus, generator: GrammarGenerator, summary: Mapping[str, float], levels: Mapping[str, Level]
) -> str:
    """`levels` are the generated ones, by name."""
    game = corpus.game
    figures = (f"<div><dd>{summary[key]:,.0f}</dd><dt>{words}</dt></div>" for key, words in _FIGURES.items())
    paths = " The line is a path that the player can take." * game.is_playable
    body = (
        f'<p class="lead">A graph grammar was learned from {counted(len(corpus), "level")} of the game '
        f"{text(game.name)}, and {len(levels)} new ones were derived from it alone.</p>",
        '<nav><a href="#levels">New levels</a><a href="#graph">A level as a graph</a>'
        '<a href="#grammar">The grammar</a></nav>',
        f'<dl class="figures">{"".join(figures)}</dl>',
        f'<h2 id="levels">New levels, beside originals</h2>\n<p>All are drawn to one scale.{paths}</p>',
        _gallery(corpus, levels),
        '<h2 id="graph">A level as a graph</h2>',
        "<p>Platforms and clusters of items, with an arrow wherever one can be reached from another.</p>",
        _graph_picture(corpus.levels[0], game),
        '<h2 id="grammar">The grammar</h2>',
        "<p>A level starts as the first rule. Each rule is replaced by one of its productions, as often as "
        "the corpus uses it, until only tiles are left. Click a rule in a graph to go to it.</p>",
        rules_html(open_rulebook(generator)),
    )
    return page("From levels to a grammar, and back", body, game)


def _gallery(corpus: Corpus, levels: Mapping[str, Level]) -> str:
    """Two new levels, then an original, and so on."""
    new = [("generated", name, level) for name, level in levels.items()]
    old = [("original", level.name, level) for level in corpus.levels[:_MOST_ORIGINALS]]
    shown = [entry for group in zip_longest(new[::2], new[1::2], old) for entry in group if entry]
    widest = max(level.width for _, _, level in shown)
    figures = (
        f'<figure style="--columns:{level.width}"><figcaption><span class="{origin}">{origin}</span> '
        f"{text(name)}{_level_html(level, corpus.game)}</figure>"
        for origin, name, level in shown
    )
    way = "upward" if corpus.game.vertical else "rightward"
    return "\n".join((f'<div class="levels {way}" style="--widest:{widest}">', *figures, "</div>"))


def _level_html(level: Level, game: Game) -> str:
    """The rest of a level's caption, and its picture."""
    note = route = ""
    if game.is_playable:
        verdict = check(level, game)
        state = "completable" if verdict.completable else "stuck"
        words = state if verdict.completable else f"stuck {int(100 * verdict.progress)}% of the way"
        note = f' <span class="{state}">{words}</span>'
        route = f'<path class="route {state}" d="{"".join(_strokes(verdict.path, level.width))}"/>'
    frame = f'viewBox="0 0 {level.width * UNITS} {level.height * UNITS}"'
    return f"{note}</figcaption><svg {frame}>{tiles_svg(level.rows, game)}{route}</svg>"


def _strokes(path: Sequence[Position], width: int) -> Iterator[str]:
    """The pen is lifted where a path wraps round the level's sides."""
    for index, (x, y) in enumerate(path):
        command = "L" if index and abs(x - path[index - 1][0]) <= width / 2 else "M"
        yield f"{command}{x * UNITS + UNITS // 2} {y * UNITS + UNITS // 2}"


def _graph_picture(level: Level, game: Game) -> str:
    with tempfile.TemporaryDirectory() as folder:
        picture = Path(folder, "graph.svg")
        draw_graph(level_graph(level, game), picture, game)
        source = f"data:image/svg+xml;base64,{base64.b64encode(picture.read_bytes()).decode()}"
    return f'<img class="graph" alt="The level graph of {text(level.name)}" src="{source}">'
