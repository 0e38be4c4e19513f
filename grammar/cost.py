"""What a grammar and its derivations cost in bits."""

from grammar.description import count_labels, graph_bits, lg
from grammar.model import Derivation, Grammar


def grammar_bits(grammar: Grammar) -> float:
    """Each production's left-hand side, weight, graph and connection instructions."""
    labels = count_labels(production.graph for production in grammar.productions)
    bits = 0.0
    for production in grammar.productions:
        bits += lg(len(grammar.rules)) + 2 * lg(production.weight) + 1 + graph_bits(production.graph, labels)
        for connection in production.connections:
            neighbour = 1 + (0 if connection.neighbour is None else lg(labels))
            bits += neighbour + _edge_bits(grammar) + lg(len(production.graph.labels))
    return bits


def derivation_bits(grammar: Grammar, derivation: Derivation) -> float:
    """The choices under the grammar's probabilities, and each correction spelt out."""
    bits, nodes = 0.0, 1
    for step in derivation.steps:
        size = len(grammar.productions[step.production].graph.labels)
        nodes += size
        bits -= lg(grammar.probabilities[step.production])
        # A correction names its step, whether it adds or drops, and the edge's ends and kind.
        correction = lg(len(derivation.steps)) + 1 + lg(nodes) + lg(size) + _edge_bits(grammar)
        bits += correction * (len(step.added) + len(step.dropped))
    return bits


def _edge_bits(grammar: Grammar) -> float:
    return lg(len(grammar.edge_labels)) + lg(3)
