"""A grammar's rules, chosen and ordered for reading, as data and as text."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from generators.base.induced import Induced
from generators.from_grammar.generator import StripGenerator
from generators.from_grammar.setting import parse_setting
from generators.from_places.model import PainterModel
from generators.models.grammars import PLACES_FORMAT, GrammarGenerator, learner_of
from generators.report.place_rulebook import PlaceRulebook
from generators.report.wording import edge_label, one_line, percent, times
from grammar.model import Connection, Grammar, Production
from grammar.storage import edge_entry, parse_grammar
from levelgraph.base.documents import read_json
from levelgraph.base.errors import InputError, require_type, suggest
from levelgraph.base.files import PathLike
from levelgraph.model.game import Game

if TYPE_CHECKING:
    from generators.from_places.generator import PlaceGenerator

GrammarLike = Grammar | GrammarGenerator | Induced | PathLike
_MOST_LISTED = 12


@dataclass(frozen=True)
class Rulebook:
    grammar: Grammar
    game: Game | None
    """None for a grammar of plain graphs."""
    rules: dict[str, list[int]]
    """The rules to show, each with the numbers of its productions, likeliest first."""

    def uses(self, rule: str) -> float:
        return sum(self.grammar.productions[number].weight for number in self.rules[rule])

    def caption(self, rule: str) -> str:
        count, uses = len(self.rules[rule]), self.uses(rule)
        start = "start rule, " * (rule == self.grammar.start)
        return f"{start}{count} production{'s' * (count != 1)}, used {times(uses)}"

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


Book = Rulebook | PlaceRulebook


def open_rulebook(source: "GrammarLike | PlaceGenerator", rules: Iterable[str] = ()) -> Book:
    """All rules of a grammar, or those named."""
    grammar, game = _grammar_and_game(source)
    file = source if isinstance(source, str | os.PathLike) else None
    chosen = [rules] if isinstance(rules, str) else list(rules)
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
    if isinstance(grammar, PainterModel):
        assert game
        return PlaceRulebook(grammar, game, ordered)
    return Rulebook(grammar, game, ordered)


def _grammar_and_game(source: "GrammarLike | PlaceGenerator") -> tuple[Grammar | PainterModel, Game | None]:
    if isinstance(source, GrammarGenerator):
        source = learner_of(source)
    if isinstance(source, Grammar):
        return source, None
    if isinstance(source, StripGenerator):
        return source.grammar, source.game
    if isinstance(source, Induced):
        return source.grammar, None
    if isinstance(source, PainterModel):
        raise InputError(
            "a grammar of places is drawn in its game's art", fix="Pass its generator, or its file."
        )
    root = read_json(source) if isinstance(source, str | os.PathLike) else None
    if root is not None and not (isinstance(root.value, dict) and root.value.get("format") == PLACES_FORMAT):
        return parse_grammar(root), parse_setting(root).game if root.has("levels") else None
    from generators.from_places.generator import PlaceGenerator  # It needs much of scipy, unlike a strip.

    places = source if root is None else PlaceGenerator.from_document(root)
    require_type("the grammar", places, PlaceGenerator, "Pass a grammar, its generator or its file.")
    assert isinstance(places, PlaceGenerator)
    return places.painter, places.game


def _arrow(source: object, target: object, label: str, directed: bool) -> str:
    return f"{source} -{label}-{'>' * directed} {target}"
