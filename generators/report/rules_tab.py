"""A rulebook as a tab of the page."""

from collections.abc import Mapping
from typing import Any

from markupsafe import Markup

from generators.report.cards import FONT, Card, card_svg
from generators.report.dealing import cards_of, legend
from generators.report.pages import Tab
from generators.report.painter_rulebook import PainterRulebook
from generators.report.rulebook import Book, PlanRulebook
from levelgraph.drawing.shapes import svg_numbers
from levelgraph.drawing.sheet import Text

MOST_PLACE_CARDS = 600
_ABOUT = (
    "Each rule is a choice that the generator makes, as often as the examples do. The most used come first. "
    "Open one to see what it chooses from."
)
_ABOUT_PLANS = (
    "A new map's level graph grows from the start rule. Each production replaces a non-terminal by areas and "
    "further non-terminals, and the painter then draws the map. Open a rule to see its productions."
)
_ABOUT_PAINTER = (
    "The painter takes a map's size and layers from a frame, joins regions, and places props. "
    "The most used rules come first. Open one to see what it chooses from."
)


def rules_tab(book: Book, figures: Mapping[str, float] | None = None) -> Tab:
    """A folded list of rules, each with its cards. A non-terminal's box links to its rule."""
    is_plan = isinstance(book, PlanRulebook)
    about = _ABOUT_PLANS if is_plan else _ABOUT
    if isinstance(book, PainterRulebook):
        book = book.bounded(MOST_PLACE_CARDS)
        about = f"{_ABOUT_PAINTER} {book.omission()}"
    anchors = {rule: f"rule-{index}" for index, rule in enumerate(book.rules)}
    dealt, rules = cards_of(book), []
    for rule in book.by_use():
        pairs = zip(book.rules[rule], dealt[rule], strict=True)
        cards = [_card(card, number, book, anchors) for number, card in pairs]
        sample = next((card for card in cards if card["view"]), None)
        rules.append(
            {
                "anchor": anchors[rule],
                "title": rule,
                "caption": book.caption(rule),
                "cards": cards,
                "sample": sample,
                "is_open": len(book.rules) == 1 or (is_plan and rule == book.grammar.start),
            }
        )
    keys = [_card(card, None, book, anchors) for card in legend(book)]
    content = {"rules": rules, "legend": keys, "font": Markup(FONT)}
    return Tab("grammar", "Grammar", about, figures=figures, content=content)


def _card(card: Card, number: int | None, book: Book, anchors: Mapping[str, str]) -> dict[str, Any]:
    (left, top), diagram = card.diagram or ((0, 0), None)
    marks = [*card.marks, *(diagram.marks if diagram else ())]
    view = None
    if card.tiles:
        view = (*card.tiles[0], *card.tiles[1].extent)
    elif card.pictures:
        view = (*card.pictures[0][0], *card.pictures[0][1].size)
    return {
        "number": number,
        "width": card.width,
        "height": card.height,
        "picture": Markup(card_svg(card, book.game)),
        "view": view,
        "words": " ".join(mark.text for mark in marks if isinstance(mark, Text)),
        "links": [
            (anchors[rule], rule, svg_numbers((left + x, top + y, width, height)))
            for rule, (x, y, width, height) in (diagram.rules if diagram else ())
            if rule in anchors
        ],
    }
