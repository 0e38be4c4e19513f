"""Where in a level each part of its derivation falls."""

from itertools import groupby
from typing import NamedTuple

from generators.from_grammar.canvas import Laid
from generators.from_grammar.explanation_layout import lay_out, span_of
from generators.from_grammar.terminals import NEXT, slice_of
from grammar.model import Escape, Grammar, Parse
from grammar.parsing.code import Code
from grammar.rewriting import Trace, trace
from levelgraph.model.game import Game
from levelgraph.model.level import Level


class Scene(NamedTuple):
    slices: range
    name: str
    literal: bool
    surprising: bool


class Places(NamedTuple):
    level: Level
    scenes: list[Scene]
    bits: list[float]
    """For each slice. A stretch's bits are spread over it, and a piece's fall where it starts."""
    literal: list[Laid]
    """The nodes that no production makes."""
    surprising: list[Laid]
    """Those that a production makes, but where the grammar would not put them."""


def places_of(grammar: Grammar, parse: Parse, game: Game, breadth: int) -> Places:
    steps = trace(grammar, parse)
    level, laid = lay_out(steps.graph, game, breadth)
    bits = [0.0] * game.length_of(level)
    for each, spent in zip(laid, Code(grammar).node_bits(parse, steps), strict=True):
        span = span_of(each, game) or [min(slice_of(each.origin, game), len(bits) - 1)]
        for index in span:
            bits[index] += spent / len(span)
    literal = [each for node, each in enumerate(laid) if steps.is_literal(node)]
    escaped = {use.node for use in steps.uses if isinstance(use.move, Escape)}
    surprising = [laid[node] for node in sorted(escaped) if not steps.is_literal(node)]
    return Places(level, _scenes(grammar, steps, laid, escaped, game), bits, literal, surprising)


def _scenes(grammar: Grammar, steps: Trace, laid: list[Laid], escaped: set[int], game: Game) -> list[Scene]:
    def scene_of(node: int) -> int:
        """The nearest step above a stretch that the level does not go on from, or else the topmost."""
        index = found = steps.makers[node]
        while True:
            use = steps.uses[index]
            if not isinstance(use.move, Escape):
                found, links = index, grammar.productions[use.move].connections
                if not any(link.edge == NEXT and link.direction == "out" for link in links):
                    return found
            if use.parent is None:
                return found
            index = use.parent

    spans = {node: span for node, each in enumerate(laid) if (span := span_of(each, game))}
    scenes = []
    for index, group in groupby(sorted(spans, key=lambda node: spans[node].start), scene_of):
        nodes, move = list(group), steps.uses[index].move
        slices = range(spans[nodes[0]].start, spans[nodes[-1]].stop)
        surprising = not escaped.isdisjoint(nodes)
        if isinstance(move, Escape):
            scenes.append(Scene(slices, move.label, True, surprising))
        else:
            production = grammar.productions[move]
            scenes.append(Scene(slices, production.name or production.symbol, False, surprising))
    return scenes
