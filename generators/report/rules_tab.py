"""A rulebook as a tab of the page."""

from collections.abc import Mapping

from generators.report.cards import FONT, Card, Dealer, card_svg
from generators.report.pages import Tab, figures_html, text
from generators.report.posters import legend
from generators.report.rulebook import Rulebook
from levelgraph.drawing.shapes import svg_numbers

_ABOUT = (
    "A derivation starts as the first rule. Each rule is replaced by one of its productions, as often as "
    "the examples use it, until none is left. Click a rule in a graph to go to it."
)


def rules_tab(book: Rulebook, figures: Mapping[str, float] | None = None) -> Tab:
    """A legend, an index and every card. A non-terminal's box links to its rule."""
    anchors = {rule: f"rule-{index}" for index, rule in enumerate(book.rules)}
    dealer = Dealer(book)
    index = "".join(f'<a href="#{anchor}">{text(rule)}</a>' for rule, anchor in anchors.items())
    parts = [
        figures_html(figures) if figures else "",
        f'<div class="legend">{"".join(_card(card, book, anchors) for card in legend(book))}</div>',
        '<div class="rulebook"><aside>',
        '<input type="search" placeholder="Find a rule" aria-label="Find a rule">',
        f'<nav>{index}</nav></aside><div class="rules">',
    ]
    for rule, anchor in anchors.items():
        parts += [
            f'<section id="{anchor}"><h3>{text(rule)} <small>{book.caption(rule)}</small></h3>',
            '<div class="cards">',
            *(
                f'<div id="production-{number}">{_card(card, book, anchors)}</div>'
                for number, card in zip(book.rules[rule], dealer.cards(rule), strict=True)
            ),
            "</div></section>",
        ]
    return Tab("grammar", "Grammar", _ABOUT, html="\n".join((*parts, "</div></div>")))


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
