"""The frame of the offline page: its tabs, its data, and the styles and scripts in assets/."""

import html
import json
from collections.abc import Iterable, Mapping, Sequence
from importlib.resources import files
from typing import Any, NamedTuple

from generators.report.atlas import atlas_of
from generators.report.play import PLAY_ASSETS, play_rules
from generators.report.wording import one_line
from levelgraph.drawing.tiles import tile_symbols
from levelgraph.game import Game

_STYLES = ("page.css", "viewer.css", "rules.css")
_SCRIPTS = (
    *("dom.js", "tiles.js", "stage.js", "overlays.js", "arcade.js", "viewer.js", "derivation.js"),
    *("gallery.js", "rules.js", "priors.js", "archive.js", "csv.js", "blind.js", "main.js"),
)
"""Joined into one module, so that they share a scope."""


class Tab(NamedTuple):
    name: str
    """Its address in the page, and what main.js mounts in it."""
    title: str
    about: str
    data: Any = None
    html: str = ""


def text(words: str) -> str:
    return html.escape(one_line(words))


def figures_html(figures: Mapping[str, float]) -> str:
    cells = (f"<div><dd>{value:,.0f}</dd><dt>{text(words)}</dt></div>" for words, value in figures.items())
    return f'<dl class="figures">{"".join(cells)}</dl>'


def page(title: str, lead: str, tabs: Sequence[Tab], game: Game | None) -> str:
    """A whole page that needs no other file."""
    data = {
        "tabs": {tab.name: tab.data for tab in tabs},
        "game": game and {"atlas": atlas_of(game), "vertical": game.vertical, "rules": play_rules(game)},
    }
    links = "".join(f'<a href="#{tab.name}">{text(tab.title)}</a>' for tab in tabs)
    # With no "<" in it, no name can end the element or open a comment.
    stored = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    parts = (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        '<link rel="icon" href="data:,">',
        f"<title>{text(title)}</title>\n<style>\n{_assets((*_STYLES, *PLAY_ASSETS), '.css')}</style>",
        "</head>\n<body>",
        f'<svg class="symbols" aria-hidden="true">{tile_symbols(game)}</svg>' if game else "",
        f"<header><div><h1>{text(title)}</h1><p>{text(lead)}</p></div>",
        f'<nav class="tabs">{links}</nav></header>' if len(tabs) > 1 else "</header>",
        "<noscript><p>This page needs JavaScript.</p></noscript>\n<main>",
        *(
            f'<div class="tab" id="{tab.name}" hidden><p class="about">{text(tab.about)}</p>{tab.html}</div>'
            for tab in tabs
        ),
        f'</main>\n<script type="application/json" id="data">{stored}</script>',
        f"<script>\n{_assets(PLAY_ASSETS, '.js')}</script>",
        f'<script type="module">\n{_assets(_SCRIPTS, ".js")}</script>',
        "</body>\n</html>\n",
    )
    return "\n".join(parts)


def _assets(names: Iterable[str], suffix: str) -> str:
    folder = files(__package__) / "assets"
    return "\n".join((folder / name).read_text("utf-8") for name in names if name.endswith(suffix))
