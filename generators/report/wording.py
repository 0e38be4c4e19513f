"""Numbers and users' text, as listings, pictures and pages show them."""

import re
import textwrap

from grammar.graph import Edge
from levelgraph.text import printable

_GLUE = "\N{NO-BREAK SPACE}"


def percent(probability: float) -> str:
    return "<0.1%" if 0 < probability < 0.001 else f"{probability:.1%}".replace(".0%", "%")


def times(weight: float) -> str:
    return {1.0: "once", 2.0: "twice"}.get(weight, f"{weight:,g} times")


def edge_label(edge: Edge) -> str:
    return edge.label + (f"({','.join(map(str, edge.offset))})" if edge.offset else "")


def one_line(text: str) -> str:
    """Text that neither breaks a line nor steers a terminal."""
    return re.sub(r"[\s\x7f-\x9f]", " ", printable(text))


def wrapped(text: str, letters: int, most_lines: int | None = None) -> list[str]:
    """Short lines, in which a number stays with its unit."""
    glued = re.sub(r"(?<=, [0-9]) ", _GLUE, one_line(text))
    lines = textwrap.wrap(glued, letters, max_lines=most_lines, placeholder="...")
    return [line.replace(_GLUE, " ") for line in lines]
