"""One production as a card: its probability and name, the tiles that it stands for, and its graph."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from PIL import Image, ImageDraw

from generators.from_grammar.canvas import paint
from generators.from_grammar.scenes import Scene, Scenes
from generators.from_grammar.terminals import NEXT, Cell, Stretch, cell_at
from generators.report.diagrams import RULE, Diagram, Node, diagram_of
from generators.report.pages import data_url
from generators.report.rulebook import Rulebook
from generators.report.wording import percent, terminal_words, times, wrapped
from grammar.model import Grammar, Production
from levelgraph.drawing import shapes
from levelgraph.drawing.looks import UNITS
from levelgraph.drawing.marks import GREY, INK
from levelgraph.drawing.shapes import Point, box, polygon
from levelgraph.drawing.sheet import PAPER, Mark, Stroke, Text, draw_mark, mark_svg
from levelgraph.drawing.tiles import background_colour, png_bytes, render_tiles, tiles_svg
from levelgraph.model.game import Game

FONT = 'font-family="DejaVu Sans, Verdana, sans-serif" stroke-linecap="round" stroke-linejoin="round"'

_LINE = "#d9dee8"
_PAD = 12
_NARROWEST = 190
_TITLE_SIZE, _TITLE_LEADING = 12, 15
_TILE_SIZES = (16, 12, 8)
_TILE_ROOM = 260
_MOST_TILES = 80
_PALENESS = 0.55
_OVERSAMPLING = 2
_USUAL = 566, 170
"""The most that is inside a card of the usual size. Two such stand side by side."""


class Tiles(NamedTuple):
    rows: tuple[str, ...]
    pale: list[Cell]
    """The (x, y) of the tiles that a rule was filled in for."""
    size: int

    @property
    def extent(self) -> Point:
        return len(self.rows[0]) * self.size, len(self.rows) * self.size


class Card(NamedTuple):
    """Its diagram, tiles and pictures each come with their top left corner."""

    width: int
    height: int
    marks: list[Mark]
    diagram: tuple[Point, Diagram] | None = None
    tiles: tuple[Point, Tiles] | None = None
    pictures: Sequence[tuple[Point, Image.Image]] = ()


class Dealer:
    """Makes the cards of a rulebook."""

    def __init__(self, book: Rulebook) -> None:
        self._book = book
        self._scenes = Scenes(book.grammar, book.game) if book.game else None

    def cards(self, rule: str) -> Iterator[Card]:
        return map(self._card, self._book.rules[rule])

    def _card(self, number: int) -> Card:
        grammar, game = self._book.grammar, self._book.game
        production, probability = grammar.productions[number], grammar.probabilities[number]
        diagram = diagram_of(self._in_words(production), grammar.rules, NEXT if game else None)
        scene = self._scenes[number] if self._scenes else None
        tiles = _tiles_of(scene, game) if scene and game else None
        across, down = tiles.extent if tiles else (0, 0)
        indent = across + 26 if tiles else 0
        inside = indent + diagram.width, max(down, diagram.height)
        width, bottom, marks = _framed(production.name, "", probability, production.weight, inside)
        if tiles and scene and game and scene.sequel:
            marks.append(onward_mark(_PAD + across, bottom - down, across, down, upward=game.vertical))
        placed = ((_PAD, bottom - down), tiles) if tiles else None
        return Card(width, bottom + _PAD, marks, ((_PAD + indent, bottom - diagram.height), diagram), placed)

    def _in_words(self, production: Production) -> Production:
        game, rules = self._book.game, self._book.grammar.rules
        if game is None:
            return production

        def said(label: str) -> str:
            if label in rules:
                return label
            words = terminal_words(label, game)
            return f"a {words}" if words in rules else words

        labels = tuple(map(said, production.graph.labels))
        return replace(production, graph=production.graph._replace(labels=labels))


def picture_card(name: str, details: str, probability: float, weight: float, picture: Image.Image) -> Card:
    width, bottom, marks = _framed(name, details, probability, weight, picture.size)
    return Card(width, bottom + _PAD, marks, pictures=[((_PAD, bottom - picture.height), picture)])


def plan_cards(
    grammar: Grammar, numbers: Sequence[int], art: Mapping[int, Mapping[int, Image.Image]]
) -> Iterator[Card]:
    """For some productions of one rule: the left side, an arrow, and the right side with its instructions."""
    left = Node(grammar.productions[numbers[0]].symbol, "rule")
    indent = math.ceil(left.size[0]) + 44
    diagrams = [diagram_of(grammar.productions[n], grammar.rules, None, art[n]) for n in numbers]
    # Cards of one size line up. Only the outsized differ.
    usual = [
        max((side for side in sides if side <= most), default=0)
        for sides, most in zip(
            zip(*((indent + each.width, each.height) for each in diagrams), strict=True), _USUAL, strict=True
        )
    ]
    for number, diagram in zip(numbers, diagrams, strict=True):
        production, chance = grammar.productions[number], grammar.probabilities[number]
        inside = max(indent + diagram.width, usual[0]), max(diagram.height, left.size[1], usual[1])
        width, bottom, marks = _framed(production.name, "", chance, production.weight, inside)
        x, y = _PAD + indent, bottom - inside[1] / 2
        marks += (*left.marks(_PAD + left.size[0] / 2, y), *rewriting_marks(x - 35, y))
        top = round(y - diagram.height / 2)
        pictures = [((x + across, top + down), image) for (across, down), image in diagram.pictures]
        yield Card(width, bottom + _PAD, marks, ((x, top), diagram), pictures=pictures)


def rewriting_marks(x: float, y: float) -> list[Mark]:
    """The double arrow between a production's sides, from its left end."""
    shafts = [Stroke([(x, y + down), (x + 16, y + down)], RULE, 1.8) for down in (-2.5, 2.5)]
    return [*shafts, polygon(RULE, x + 15, y - 7, x + 15, y + 7, x + 26, y)]


def _framed(
    name: str, details: str, probability: float, weight: float, inside: Point
) -> tuple[int, int, list[Mark]]:
    """A card's width, the bottom of what it holds, and its frame and words."""
    width = math.ceil(max(inside[0] + 2 * _PAD, _NARROWEST))
    share = Text(percent(probability), _PAD, 18, 13, RULE, bold=True)
    uses = Text(f"used {times(weight)}", _PAD + share.width + 8, 18.5, 9, GREY)
    letters = int((width - 2 * _PAD) / (0.64 * _TITLE_SIZE))
    lines = [(line, _TITLE_SIZE, INK, True) for line in wrapped(name, letters)]
    lines += ((line, 9, GREY, False) for line in wrapped(details, letters * 3 // 2, 3))
    title = [
        Text(words, _PAD, 37 + at * _TITLE_LEADING, size, colour, bold)
        for at, (words, size, colour, bold) in enumerate(lines)
    ]
    width = math.ceil(max(width, *(text.x + text.width + _PAD for text in (uses, *title))))
    bottom = math.ceil(40 + len(title) * _TITLE_LEADING + inside[1])
    marks: list[Mark] = [
        box(_LINE, 0, 0, width, bottom + _PAD, 4),
        box(PAPER, 1, 4, width - 2, bottom + _PAD - 5, 3),
        box(RULE, 0, 0, max(width * probability, 2), 4, 1),
    ]
    return width, bottom, [*marks, share, uses, *title]


def onward_mark(right: float, top: float, width: float, height: float, *, upward: bool = False) -> Mark:
    """The arrow by a picture of tiles which says that the level goes on."""
    if upward:
        x = right - width / 2
        return polygon(RULE, x - 6, top - 2, x + 6, top - 2, x, top - 9)
    y = top + height - 8
    return polygon(RULE, right + 3, y - 6, right + 3, y + 6, right + 10, y)


def _tiles_of(scene: Scene, game: Game) -> Tiles | None:
    """The smallest picture of a scene. Stretches count even where they are empty."""
    cells = {cell: tile for part in scene.parts for cell, tile in part.laid.cells}
    corners = list(cells)
    for terminal, (x, height), _ in (part.laid for part in scene.parts):
        if isinstance(terminal, Stretch):
            dx, dh = cell_at(terminal.length - 1, (game.breadth or 1) - 1 if game.vertical else 1, game)
            corners += [(x, height), (x + dx, height + dh)]
    if not corners:
        return None
    xs, heights = [x for x, _ in corners], [height for _, height in corners]
    left, right, bottom, top = min(xs), max(xs), min(heights), max(heights)
    width, height = min(right - left + 1, _MOST_TILES), min(top - bottom + 1, _MOST_TILES)

    def shown(cell: Cell) -> bool:
        return max(cell[0] - left, cell[1] - bottom) < _MOST_TILES

    moved = {(x - left, up - bottom): tile for (x, up), tile in cells.items() if shown((x, up))}
    filled = (cell for part in scene.parts if part.via for cell, _ in part.laid.cells if shown(cell))
    size = next((size for size in _TILE_SIZES if size * max(width, height) <= _TILE_ROOM), _TILE_SIZES[-1])
    rows = paint(moved, game, *cell_at(width, height, game)).rows
    return Tiles(rows, [(x - left, height - 1 - up + bottom) for x, up in filled], size)


def card_svg(card: Card, game: Game | None) -> str:
    """The content of an SVG element. Its page needs `tile_symbols`, and a parent with `FONT`."""
    parts = list(map(mark_svg, card.marks))
    if card.tiles and game:
        (x, y), tiles = card.tiles
        veil = "".join(f"M{x * UNITS} {y * UNITS}h{UNITS}v{UNITS}h-{UNITS}z" for x, y in tiles.pale)
        parts += [
            f'<g transform="translate({x} {y}) scale({tiles.size / UNITS})">',
            tiles_svg(tiles.rows, game),
        ]
        parts += [
            f'<path d="{veil}" fill="{background_colour(game)}" opacity="{_PALENESS}"/>' * bool(veil),
            "</g>",
        ]
    if card.diagram:
        corner, diagram = card.diagram
        place = " ".join(shapes.svg_numbers(corner))
        parts += [f'<g transform="translate({place})">', *map(mark_svg, diagram.marks), "</g>"]
    for (x, y), picture in card.pictures:
        url = data_url("image/png", png_bytes(picture.quantize(method=Image.Quantize.FASTOCTREE)))
        parts.append(
            f'<image x="{x}" y="{y}" width="{picture.width}" height="{picture.height}" href="{url}"/>'
        )
    return "".join(parts)


def card_image(card: Card, game: Game | None, zoom: float) -> Image.Image:
    width, height = round(card.width * zoom), round(card.height * zoom)
    large = Image.new("RGB", (width * _OVERSAMPLING, height * _OVERSAMPLING), PAPER)
    pen = ImageDraw.Draw(large)
    for mark in card.marks:
        draw_mark(pen, mark, zoom * _OVERSAMPLING, (0, 0))
    if card.diagram:
        (x, y), diagram = card.diagram
        for mark in diagram.marks:
            draw_mark(pen, mark, zoom * _OVERSAMPLING, (-x, -y))
    image = large.reduce(_OVERSAMPLING)
    if card.tiles and game:
        (x, y), tiles = card.tiles
        side = round(tiles.size * zoom)
        picture = render_tiles(tiles.rows, game, side)
        veil = Image.new("L", (side, side), round(255 * _PALENESS))
        for column, row in tiles.pale:
            picture.paste(background_colour(game), (column * side, row * side), veil)
        image.paste(picture, (round(x * zoom), round(y * zoom)))
    for (x, y), picture in card.pictures:
        size = round(picture.width * zoom), round(picture.height * zoom)
        image.paste(picture.resize(size), (round(x * zoom), round(y * zoom)))
    return image
