"""Numbers and users' text, as listings, pictures and pages show them."""

import re
import textwrap

from generators.from_grammar.terminals import Piece, Stretch, parse_terminal
from grammar.graph import Edge
from levelgraph.base.text import printable
from levelgraph.model.game import Game

_GLUE = "\N{NO-BREAK SPACE}"


def percent(probability: float) -> str:
    return "<0.1%" if 0 < probability < 0.001 else f"{probability:.1%}".replace(".0%", "%")


def times(weight: float) -> str:
    return {1.0: "once", 2.0: "twice"}.get(weight, f"{weight:,g} times")


def edge_label(edge: Edge) -> str:
    return edge.label + (f"({','.join(map(str, edge.offset))})" if edge.offset else "")


def terminal_words(label: str, game: Game) -> str:
    """What a designer would call a terminal of a grammar of strips."""
    terminal = parse_terminal(label)
    if isinstance(terminal, Piece):
        size = len(terminal.tiles), terminal.height
        return terminal.kind + " {} \N{MULTIPLICATION SIGN} {}".format(*size) * (size != (1, 1))
    if not isinstance(terminal, Stretch):
        return "its top"
    bands = (game.tiles[band.tile].name if band.tile in game.tiles else band.tile for band in terminal.bands)
    made_of = " and ".join(dict.fromkeys(bands))
    if game.vertical:
        return f"rise of {terminal.length}{' by ' * bool(made_of)}{made_of}"
    if not terminal.bands or terminal.bands[0].first:
        return f"gap of {terminal.length}{' under ' * bool(made_of)}{made_of}"
    depth = terminal.bands[0].last + 1
    return f"{made_of}, {terminal.length} long" + f", {depth} deep" * (depth > 1)


def one_line(text: str) -> str:
    """Text that neither breaks a line nor steers a terminal."""
    return re.sub(r"[\s\x7f-\x9f]", " ", printable(text))


def wrapped(text: str, letters: int, most_lines: int | None = None) -> list[str]:
    """Short lines, in which a number stays with its unit."""
    glued = re.sub(r"(?<=, [0-9]) ", _GLUE, one_line(text))
    lines = textwrap.wrap(glued, letters, max_lines=most_lines, placeholder="...")
    return [line.replace(_GLUE, " ") for line in lines]
