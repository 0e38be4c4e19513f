"""All cards of a rulebook on one picture, as SVG or PNG."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from PIL import Image

from generators.report.cards import FONT, Card, card_image, card_svg
from generators.report.dealing import cards_of, legend
from generators.report.diagrams import RULE
from generators.report.painter_rulebook import PainterRulebook
from generators.report.rulebook import Book, GrammarLike, PlanRulebook, open_rulebook
from generators.report.wording import one_line
from levelgraph.drawing import shapes
from levelgraph.drawing.graphs import flow
from levelgraph.drawing.marks import GREY
from levelgraph.drawing.sheet import PAPER, Text
from levelgraph.drawing.tiles import png_bytes, tile_symbols

_PAGE = 1360
_MARGIN, _GAP, _HEADING = 20, 10, 44
_NOTEBOOK_RULES, _NOTEBOOK_CARDS = 8, 5
_PLACE_CARDS = 300
_LARGEST_ENLARGED = 12_000_000


class _Poster(NamedTuple):
    width: int
    height: int
    cards: list[tuple[int, int, Card]]


def poster_svg(book: Book, omitted: int = 0) -> str:
    poster = _lay_out(book, omitted)
    parts = [
        "<title>Grammar rules</title>",
        tile_symbols(book.game) if book.game else "",
        shapes.shape_svg(shapes.box(PAPER, 0, 0, poster.width, poster.height)),
        f"<g {FONT}>",
        *(
            f'<g transform="translate({x} {y})">{card_svg(card, book.game)}</g>'
            for x, y, card in poster.cards
        ),
        "</g>",
    ]
    return shapes.svg_document(poster.width, poster.height, "\n".join(parts))


def notebook_poster(generator: GrammarLike) -> str:
    """The first rules only: a whole grammar would swamp a notebook."""
    book = open_rulebook(generator)
    shown = dict(islice(book.rules.items(), _NOTEBOOK_RULES))
    if isinstance(book, PainterRulebook | PlanRulebook):
        used = book.by_use()[:_NOTEBOOK_RULES]
        shown = {
            rule: numbers[:_NOTEBOOK_CARDS]
            for rule, numbers in book.bounded(_PLACE_CARDS).rules.items()
            if rule in used
        }
    return poster_svg(replace(book, rules=shown), len(book.rules) - len(shown))


def poster_png(book: Book) -> bytes:
    poster = _lay_out(book)
    zoom = 1.5 if poster.width * poster.height <= _LARGEST_ENLARGED else 1
    size = round(poster.width * zoom), round(poster.height * zoom)
    shapes.require_drawable(*size)
    image = Image.new("RGB", size, PAPER)
    for x, y, card in poster.cards:
        image.paste(card_image(card, book.game, zoom), (round(x * zoom), round(y * zoom)))
    return png_bytes(image)


def _lay_out(book: Book, omitted: int = 0) -> _Poster:
    """Cards flow under their rule's name, and small rules stand side by side."""
    blocks = [_flowed([_alone(card) for card in legend(book)], 0)._replace(width=_PAGE)]
    if isinstance(book, PainterRulebook | PlanRulebook) and (
        omission := (book := book.bounded(_PLACE_CARDS)).omission()
    ):
        blocks.append(_alone(Card(_PAGE, 20, [Text(omission, 0, 10, 13, GREY)])))
    for rule, dealt in cards_of(book).items():
        name = Text(one_line(rule), 0, 12, 17, RULE, bold=True)
        caption = Text(book.caption(rule), 0, 31, 11, GREY)
        heading = Card(round(max(name.width, caption.width)) + 2, _HEADING, [name, caption])
        width, height, cards = _flowed([_alone(card) for card in dealt], _GAP)
        lowered = ((x, y + _HEADING, card) for x, y, card in cards)
        blocks.append(_Poster(max(width, heading.width), height + _HEADING, [(0, 0, heading), *lowered]))
    if omitted:
        note = Text(f"And {omitted} more rule(s): draw_rules and write_page show all.", 0, 12, 13, GREY)
        blocks.append(_alone(Card(_PAGE, _HEADING, [note])))
    width, height, cards = _flowed(blocks, 3 * _GAP)
    inset = [(x + _MARGIN, y + _MARGIN, card) for x, y, card in cards]
    return _Poster(width + 2 * _MARGIN, height + 2 * _MARGIN, inset)


def _alone(card: Card) -> _Poster:
    return _Poster(card.width, card.height, [(0, 0, card)])


def _flowed(blocks: Sequence[_Poster], gap: int) -> _Poster:
    corners, width, height = flow([(block.width, block.height + gap) for block in blocks], _PAGE, gap)
    cards = [
        (round(left + x), round(top + y), card)
        for (left, top), block in zip(corners, blocks, strict=True)
        for x, y, card in block.cards
    ]
    return _Poster(round(width), round(height) - gap, cards)
