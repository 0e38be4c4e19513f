"""What each production looks like: its nodes laid out, with every rule at its likeliest."""

import math
from dataclasses import replace
from typing import NamedTuple

import networkx as nx

from generators.from_grammar.canvas import Laid, lay
from generators.from_grammar.terminals import NEXT, Top
from grammar.model import Grammar, Step
from grammar.rewriting import Rewriting
from levelgraph.model.game import Game

# Nested rules can double in size at every step.
_MOST_REWRITINGS = 200


class Part(NamedTuple):
    """A terminal node of a scene."""

    laid: Laid
    parent: int | None
    relation: str
    """The label of the edge from its parent."""
    via: tuple[str, ...]
    """The rules that were filled in to make it, outermost first. The production's own nodes have none."""


class Scene(NamedTuple):
    parts: list[Part]
    """Parents come before their children."""
    sequel: str | None
    """The rule that continues the level, which is not filled in."""


class Scenes:
    """The scenes of a grammar of layout graphs, by the numbers of its productions."""

    def __init__(self, grammar: Grammar, game: Game) -> None:
        self._game = game
        self.likeliest = likeliest_productions(grammar)
        self.closing = closing_rules(grammar)
        self.onward = _onward_rules(grammar, self.closing)
        """The closing rules that have most of a level yet to make. The others are endings."""
        fillers = [
            grammar.productions[number] for rule, number in self.likeliest.items() if rule not in self.onward
        ]
        # In this grammar the start offers every production, and any other rule only its likeliest.
        start = "?" + max((label for each in grammar.productions for label in each.graph.labels), key=len)
        offered = (replace(production, symbol=start) for production in grammar.productions)
        self._filling = Grammar(start, (*offered, *fillers))
        self._rules = grammar.rules

    def __getitem__(self, number: int) -> Scene:
        rewriting = Rewriting(self._filling)
        rewriting.apply(Step(number))
        via: list[tuple[str, ...]] = [()] * len(rewriting.labels)
        for _ in range(_MOST_REWRITINGS):
            if (node := rewriting.current) is None:
                break
            rule = rewriting.labels[node]
            rewriting.apply(Step(self._filling.rules[rule][0]))
            via += [(*via[node], rule)] * (len(rewriting.labels) - len(via))

        parts: list[Part] = []
        places: dict[int, tuple[Laid, int | None]] = {}
        """For each node: where it lies, and its part. A top has no tiles, so it passes for its piece."""
        sequel = None
        for node in rewriting.finished:
            label = rewriting.labels[node]
            if label in self._rules:
                sequel = label if label in self.onward else sequel
                continue
            entering = (edge for edge in rewriting.incident[node] if edge.target == node)
            edge = next((edge for edge in entering if edge.source in places), None)
            anchor, parent = places[edge.source] if edge else (None, None)
            laid = lay(label, edge, anchor, self._game)
            if isinstance(laid.terminal, Top):
                places[node] = (laid, parent)
            else:
                places[node] = (laid, len(parts))
                parts.append(Part(laid, parent, edge.label if edge else "", via[node]))
        return Scene(parts, sequel)


def likeliest_productions(grammar: Grammar) -> dict[str, int]:
    """For each rule that can finish, the production that starts its likeliest finished derivation."""
    needs = list(map(grammar.nonterminals_of, grammar.productions))
    costs: dict[str, float] = {}
    best: dict[str, int] = {}
    improved = True
    while improved:
        improved = False
        # Rules mostly use later ones, so going backward needs few rounds.
        for number in reversed(range(len(needs))):
            if probability := grammar.probabilities[number]:
                rule = grammar.productions[number].symbol
                cost = sum(costs.get(need, math.inf) for need in needs[number]) - math.log(probability)
                if cost < costs.get(rule, math.inf):
                    costs[rule], best[rule], improved = cost, number, True
    return best


def closing_rules(grammar: Grammar) -> frozenset[str]:
    """The rules that stand for all the rest of a level: they follow a stretch, and nothing follows them."""
    ends = {
        (p.symbol, link.direction) for p in grammar.productions for link in p.connections if link.edge == NEXT
    }
    entered = (rule for rule, direction in ends if direction == "in" and (rule, "out") not in ends)
    return frozenset({grammar.start, *entered})


def _onward_rules(grammar: Grammar, closing: frozenset[str]) -> frozenset[str]:
    """The closing rules that lead into a cycle which is more often gone round than left."""
    leads: nx.DiGraph[str] = nx.DiGraph()
    leads.add_nodes_from(closing)
    for production in grammar.productions:
        leads.add_edges_from(
            (production.symbol, rule) for rule in closing.intersection(production.graph.labels)
        )
    onward: set[str] = set()
    for cycle in nx.strongly_connected_components(leads):
        productions = (
            grammar.productions[number] for rule in sorted(cycle) for number in grammar.rules[rule]
        )
        if sum(-p.weight if cycle.isdisjoint(p.graph.labels) else p.weight for p in productions) > 0:
            onward |= cycle | nx.ancestors(leads, min(cycle))
    return closing & onward
