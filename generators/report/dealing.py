"""The cards of any kind of rulebook, and their legend."""

from collections.abc import Iterator, Sequence

from generators.report.area_pictures import area_pictures
from generators.report.cards import Card, Dealer, onward_mark, picture_card, plan_cards, rewriting_marks
from generators.report.diagrams import LOCK, ROUTE, Node
from generators.report.painter_rulebook import PainterRulebook
from generators.report.place_pictures import OPEN, WAY, pictures_of
from generators.report.rulebook import Book, PlanRulebook
from levelgraph.drawing.marks import INK
from levelgraph.drawing.shapes import box, disc
from levelgraph.drawing.sheet import Mark, Stroke, Text


def cards_of(book: Book) -> dict[str, list[Card]]:
    if not isinstance(book, PainterRulebook | PlanRulebook):
        dealer = Dealer(book)
        return {rule: list(dealer.cards(rule)) for rule in book.rules}
    assert book.game
    shown = [number for numbers in book.rules.values() for number in numbers]
    if isinstance(book, PlanRulebook):
        art = area_pictures(book.plans, book.painter, book.game, shown)
        return {rule: list(plan_cards(book.grammar, numbers, art)) for rule, numbers in book.rules.items()}
    grammar, pictures = book.grammar, pictures_of(book.grammar, book.game, shown)

    def card(number: int) -> Card:
        production, details = grammar.productions[number], book.details(number)
        chance = grammar.probabilities[number]
        return picture_card(production.name, details, chance, production.weight, pictures[number])

    return {rule: list(map(card, numbers)) for rule, numbers in book.rules.items()}


def legend(book: Book) -> Iterator[Card]:
    """A sample of each kind of mark, with its meaning."""

    def entry(sample: Sequence[Mark], indent: float, words: str) -> Card:
        text = Text(words, indent + 6, 11, 11, INK)
        return Card(round(text.x + text.width) + 14, 22, [*sample, text])

    if isinstance(book, PainterRulebook):
        yield entry([box(OPEN, 2, 3, 5, 16)], 8, "where the player's reach leaves a region")
        yield entry([disc(WAY, 5, 11, 3.5)], 10, "the route: dots in a region, an arrow for a leg")
        yield entry([box("#9ca3b0", 0, 4, 14, 14)], 14, "the ground that a prop was seen on")
        return
    is_plan = isinstance(book, PlanRulebook)
    terminal = "a piece or a stretch of the level" if book.game else "stays as it is"
    for node, words in (
        (Node("terminal", "terminal"), "an area, with an example from the inputs" if is_plan else terminal),
        (Node("rule", "rule"), "is replaced by one of that rule's productions"),
        (Node("connection", "port"), "an edge of the replaced node, and who inherits it"),
    ):
        yield entry(node.marks(node.size[0] / 2 + 1, 11), node.size[0], words)
    if is_plan:
        yield entry(rewriting_marks(2, 11), 28, "left side, right side")
        for colour, words in ((ROUTE, "the route to the goal"), (LOCK, "a locked way")):
            yield entry([Stroke([(2, 11), (22, 11)], colour, 2)], 22, words)
    elif book.game:
        yield entry([], -5, "Numbers on an edge: tiles across, tiles up.")
        yield entry([], -5, "Pale tiles: a rule, at its likeliest.")
        yield entry([onward_mark(0, 0, 0, 19)], 10, "the level goes on")
