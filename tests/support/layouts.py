"""A plain way from a layout graph to its level, for the generator's own ways to agree with."""

from generators.from_grammar.canvas import lay_graph, paint
from generators.from_grammar.terminals import Stretch


def render(graph, game, breadth):
    laid = lay_graph(graph, game)
    length = sum(each.terminal.length for each in laid if isinstance(each.terminal, Stretch))
    return paint({cell: tile for each in laid for cell, tile in each.cells}, game, length, breadth)
