"""All cards of a rulebook on one picture, as SVG or PNG."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from PIL import Image

from generators.induced import Induced
from generators.report.cards import FONT, Card, Dealer, card_image, card_svg, onward_mark
from generators.report.diagrams import RULE, Node
from generators.report.rulebook import Rulebook, open_rulebook
from generators.report.wording import one_line
from levelgraph.drawing import shapes
from levelgraph.drawing.graphs import flow
from levelgraph.drawing.marks import GREY, INK
from levelgraph.drawing.sheet import PAPER, Mark, Text
from levelgraph.drawing.tiles import png_bytes, tile_symbols

_PAGE = 1360
_MARGIN, _GAP, _HEADING = 20, 10, 44
_NOTEBOOK_RULES = 8
_LARGEST_ENLARGED = 12_000_000


class _Poster(NamedTuple):
    width: int
    height: int
    cards: list[tuple[int, int, Card]]


def poster_svg(book: Rulebook, omitted: int = 0) -> str:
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


def notebook_poster(generator: Induced) -> str:
    """The first rules only: a whole grammar would swamp a notebook."""
    book = open_rulebook(generator)
    shown = dict(islice(book.rules.items(), _NOTEBOOK_RULES))
    return poster_svg(replace(book, rules=shown), len(book.rules) - len(shown))


def poster_png(book: Rulebook) -> bytes:
    poster = _lay_out(book)
    zoom = 1.5 if poster.width * poster.height <= _LARGEST_ENLARGED else 1
    size = round(poster.width * zoom), round(poster.height * zoom)
    shapes.require_drawable(*size)
    image = Image.new("RGB", size, PAPER)
    for x, y, card in poster.cards:
        image.paste(card_image(card, book.game, zoom), (round(x * zoom), round(y * zoom)))
    return png_bytes(image)


def legend(book: Rulebook) -> Iterator[Card]:
    """A sample of each kind of mark, with its meaning."""

    def entry(sample: Sequence[Mark], indent: float, words: str) -> Card:
        text = Text(words, indent + 6, 11, 11, INK)
        return Card(round(text.x + text.width) + 14, 22, [*sample, text])

    made_of = "KIND WIDTHxHEIGHT TILES, or stretch LENGTH TILE@LANE" if book.game else "stays as it is"
    for node, words in (
        (Node("terminal", "terminal"), made_of),
        (Node("rule", "rule"), "is replaced by one of that rule's productions"),
        (Node("connection", "port"), "an edge of the replaced node, and who inherits it"),
    ):
        yield entry(node.marks(node.size[0] / 2 + 1, 11), node.size[0], words)
    if book.game:
        yield entry([], -5, "Numbers on an edge: tiles across, tiles up.")
        yield entry([], -5, "Pale tiles: a rule, at its likeliest.")
        yield entry([onward_mark(0, 0, 0, 19)], 10, "the level goes on")


def _lay_out(book: Rulebook, omitted: int = 0) -> _Poster:
    """Cards flow under their rule's name, and small rules stand side by side."""
    dealer = Dealer(book)
    blocks = [_flowed([_alone(card) for card in legend(book)], 0)]
    blocks[0] = blocks[0]._replace(width=_PAGE)
    for rule in book.rules:
        name = Text(one_line(rule), 0, 12, 17, RULE, bold=True)
        caption = Text(book.caption(rule), 0, 31, 11, GREY)
        heading = Card(round(max(name.width, caption.width)) + 2, _HEADING, [name, caption])
        width, height, cards = _flowed([_alone(card) for card in dealer.cards(rule)], _GAP)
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
