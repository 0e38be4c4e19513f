"""A grammar's rules, chosen and ordered for reading, as data and as text."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from generators.base.induced import Induced
from generators.from_grammar.generator import StripGenerator
from generators.from_grammar.setting import parse_setting
from generators.from_places.model import Frame, PainterModel, Prop
from generators.from_places.plans.model import PlanGrammar
from generators.models.grammars import PLACES_FORMAT, GrammarGenerator, learner_of
from generators.report.contents import Contents
from generators.report.painter_rulebook import PainterRulebook
from generators.report.wording import edge_label, one_line, percent
from grammar.model import Connection, Grammar, Production
from grammar.storage import edge_entry, parse_grammar
from levelgraph.base.documents import read_json
from levelgraph.base.errors import InputError, require_type, suggest
from levelgraph.base.files import PathLike

if TYPE_CHECKING:
    from generators.from_places.generator import PlaceGenerator

GrammarLike = Grammar | GrammarGenerator | Induced | PathLike
_MOST_LISTED = 12
_PAINTER = "painter"
"""In place of a rule's name, it asks for the frames and props of a grammar of places."""


class Rulebook(Contents[Grammar]):
    def entries(self) -> list[dict[str, Any]]:
        """What `levelgraph rules --json` prints."""
        return [self._entry(number) for numbers in self.rules.values() for number in numbers]

    def listing(self) -> str:
        """What `levelgraph rules` prints."""
        key = "{rule}; nodes count from 0; 0 -edge(offset)-> 1; * is a neighbour of the rewritten node"
        blocks = ("\n".join(map(one_line, self._lines(rule))) for rule in self.rules)
        return "\n\n".join((*blocks, f"Key: {key}")) + "\n"

    def _entry(self, number: int) -> dict[str, Any]:
        production = self.grammar.productions[number]
        labels = production.graph.labels
        return {
            "rule": production.symbol,
            "name": production.name,
            "probability": self.grammar.probabilities[number],
            "weight": production.weight,
            "nodes": [{"rule": label} if label in self.grammar.rules else label for label in labels],
            "edges": list(map(edge_entry, production.graph.edges)),
            "connections": [link._asdict() for link in production.connections],
        }

    def _lines(self, rule: str) -> Iterator[str]:
        yield f"{{{rule}}}: {self.caption(rule)}"
        for number in self.rules[rule]:
            production = self.grammar.productions[number]
            name = [production.name] if production.name else []
            first, *others = (*name, *self._right_side(production))
            yield f"{percent(self.grammar.probabilities[number]):>8}  {first}"
            yield from (f"{'':12}{line}" for line in others)

    def _right_side(self, production: Production) -> Iterator[str]:
        def node(label: str) -> str:
            return f"{{{label}}}" if label in self.grammar.rules else label

        def connection(link: Connection) -> str:
            outside = "*" if link.neighbour is None else f"*({node(link.neighbour)})"
            source, target = (link.node, outside) if link.direction == "out" else (outside, link.node)
            return _arrow(source, target, link.edge, link.direction != "undirected")

        yield "  |  ".join(f"{index}: {node(label)}" for index, label in enumerate(production.graph.labels))
        edges = [_arrow(e.source, e.target, edge_label(e), e.directed) for e in production.graph.edges]
        if links := [*edges, *map(connection, production.connections)]:
            yield ",  ".join(links)


@dataclass(frozen=True)
class PlanRulebook(Rulebook):
    """The graph grammar of a grammar of places, with what it takes to draw its terminals."""

    plans: PlanGrammar
    painter: PainterModel

    def by_use(self) -> list[str]:
        return sorted(super().by_use(), key=lambda rule: rule != self.grammar.start)

    def listing(self) -> str:
        return f"{super().listing()}`--rule {_PAINTER}` lists the painter's frames and props.\n"

    def _entry(self, number: int) -> dict[str, Any]:
        details = "; ".join(self._right_side(self.grammar.productions[number]))
        return super()._entry(number) | {"kind": "plan", "details": details}


Book = Rulebook | PainterRulebook


def open_rulebook(source: "GrammarLike | PlaceGenerator", rules: Iterable[str] = ()) -> Book:
    """All rules of a grammar, or those named. A painter's are shown if named, or if it is all there is."""
    book, file = _empty_book(source), source if isinstance(source, str | os.PathLike) else None
    chosen = [rules] if isinstance(rules, str) else list(rules)
    if isinstance(book, PlanRulebook):
        own = [rule for rule in chosen if rule in book.grammar.rules]
        if any(rule not in own and rule in (_PAINTER, *book.painter.rules) for rule in chosen):
            if own:
                cause = f"{own[0]!r} is a rule of the graph grammar, and is not shown with the painter's"
                raise InputError(cause, file=file, fix="Ask for each by itself.")
            book = PainterRulebook(book.painter, book.game, {})
    grammar = book.grammar
    if isinstance(book, PainterRulebook) and _PAINTER in chosen:
        chosen = [rule for rule in chosen if rule != _PAINTER]
        chosen += (rule for rule in (Frame.symbol, Prop.symbol) if rule in grammar.rules)
    for rule in chosen:
        if rule not in grammar.rules:
            fix = suggest(rule, grammar.rules)
            if fix.startswith("Use") and len(grammar.rules) > _MOST_LISTED:
                fix = "Run `levelgraph rules` without --rule to see their names."
            raise InputError(f"there is no rule {rule!r}", file=file, fix=fix)
    ordered = {
        rule: sorted(grammar.rules[rule], key=lambda number: -grammar.probabilities[number])
        for rule in chosen or (grammar.start, *grammar.rules)
    }
    return replace(book, rules=ordered)


def _empty_book(source: "GrammarLike | PlaceGenerator") -> Book:
    if isinstance(source, GrammarGenerator):
        source = learner_of(source)
    if isinstance(source, Grammar):
        return Rulebook(source, None, {})
    if isinstance(source, StripGenerator):
        return Rulebook(source.grammar, source.game, {})
    if isinstance(source, Induced):
        return Rulebook(source.grammar, None, {})
    if isinstance(source, PainterModel):
        raise InputError(
            "a grammar of places is drawn in its game's art", fix="Pass its generator, or its file."
        )
    root = read_json(source) if isinstance(source, str | os.PathLike) else None
    if root is not None and not (isinstance(root.value, dict) and root.value.get("format") == PLACES_FORMAT):
        return Rulebook(parse_grammar(root), parse_setting(root).game if root.has("levels") else None, {})
    from generators.from_places.generator import PlaceGenerator  # It needs much of scipy, unlike a strip.

    places = source if root is None else PlaceGenerator.from_document(root)
    require_type("the grammar", places, PlaceGenerator, "Pass a grammar, its generator or its file.")
    assert isinstance(places, PlaceGenerator)
    if places.plans:
        return PlanRulebook(places.plans.grammar, places.game, {}, places.plans, places.painter)
    return PainterRulebook(places.painter, places.game, {})


def _arrow(source: object, target: object, label: str, directed: bool) -> str:
    return f"{source} -{label}-{'>' * directed} {target}"
