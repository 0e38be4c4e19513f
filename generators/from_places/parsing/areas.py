"""Parsing a map's level graph by the graph grammar."""

from typing import NamedTuple

from generators.from_places.plans.induction import classified, graph_of
from generators.from_places.plans.model import Area, PlanGrammar
from generators.from_places.plans.trees import tree_of
from grammar.graph import from_networkx
from grammar.model import Grammar, Parse
from grammar.parsing.code import Code
from grammar.parsing.parse import parse_graph
from grammar.rewriting import Trace, trace
from levelgraph.model.places import Place
from levelgraph.model.roles import Roles


class AreaParse(NamedTuple):
    """Where the player can stand nowhere, there are no areas and no steps."""

    grammar: Grammar
    areas: tuple[Area, ...]
    parse: Parse
    """Its `order` gives each area's place among the derived nodes."""
    traced: Trace
    bits: list[float]
    """What is spent at each derived node."""

    @property
    def explained(self) -> float:
        return sum(not self.traced.is_literal(node) for node in self.parse.order) / max(1, len(self.areas))


def parse_areas(plans: PlanGrammar, place: Place, roles: Roles) -> AreaParse:
    grammar, areas = plans.grammar, classified(tree_of(place, roles), plans.classes)
    parse = parse_graph(grammar, from_networkx(graph_of(areas))) if areas else Parse(())
    traced = trace(grammar, parse)
    return AreaParse(grammar, areas, parse, traced, Code(grammar).node_bits(parse, traced) if areas else [])
