"""The frame of an offline page, and a rulebook as part of one."""

import html
from collections.abc import Iterable, Mapping
from importlib.resources import files

from generators.report.cards import FONT, Card, Dealer, card_svg
from generators.report.posters import legend
from generators.report.rulebook import Rulebook, one_line
from levelgraph.drawing.shapes import svg_numbers
from levelgraph.drawing.tiles import tile_symbols
from levelgraph.game import Game


def text(words: str) -> str:
    return html.escape(one_line(words))


def page(title: str, body: Iterable[str], game: Game | None) -> str:
    """A whole page that needs no other file. `body` is HTML."""
    style = files(__package__).joinpath("page.css").read_text("utf-8")
    parts = (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{text(title)}</title>\n<style>\n{style}</style>\n</head>\n<body>",
        f'<svg class="symbols" aria-hidden="true">{tile_symbols(game)}</svg>' if game else "",
        f"<h1>{text(title)}</h1>",
        *body,
        "</body>\n</html>\n",
    )
    return "\n".join(parts)


def rules_html(book: Rulebook) -> str:
    """A legend, an index and every card. A non-terminal's box links to its rule."""
    anchors = {rule: f"rule-{index}" for index, rule in enumerate(book.rules)}
    dealer = Dealer(book)
    index = "".join(f'<a href="#{anchor}">{text(rule)}</a>' for rule, anchor in anchors.items())
    parts = [
        f'<div class="legend">{"".join(_card(card, book, anchors) for card in legend(book))}</div>',
        f"<details><summary>Index of rules</summary><nav>{index}</nav></details>",
        '<div class="rules">',
    ]
    for rule, anchor in anchors.items():
        parts += [
            f'<section id="{anchor}"><h3>{text(rule)} <small>{book.caption(rule)}</small></h3>',
            '<div class="cards">',
            *(_card(card, book, anchors) for card in dealer.cards(rule)),
            "</div></section>",
        ]
    return "\n".join((*parts, "</div>"))


def _card(card: Card, book: Rulebook, anchors: Mapping[str, str]) -> str:
    links = []
    if card.diagram:
        (left, top), diagram = card.diagram
        for rule, (x, y, width, height) in diagram.rules:
            if rule in anchors:
                area = 'x="{}" y="{}" width="{}" height="{}"'.format(
                    *svg_numbers((left + x, top + y, width, height))
                )
                links.append(
                    f'<a href="#{anchors[rule]}" aria-label="{text(rule)}"><rect {area} rx="9"/></a>'
                )
    size = f'width="{card.width}" height="{card.height}" viewBox="0 0 {card.width} {card.height}"'
    return f"<svg {size} {FONT}>{card_svg(card, book.game)}{''.join(links)}</svg>"
