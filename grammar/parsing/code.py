"""The prefix code that prices a parse, for a reader who has the grammar.

A parse is a list of fragments, and then corrections. The first fragment rewrites the start symbol. Any step
may escape: the node keeps its edges, and becomes a literal or borrows another rule. Each further fragment
opens with an escape. With lg for the logarithm to base 2, the prices in bits are these:

- A production of weight w, in a rule of total weight W, costs lg((W + 1) / w).
- An escape costs lg(W + 1), unless it opens a fragment, then 1 for its kind, and then its rule or literal.
- A borrowed rule, among R, costs lg R.
- A literal costs its letters and an end mark, by their frequencies in the grammar's terminals. A new letter
  costs an escape and a code point.
- A correction, among N nodes and L edge labels, costs 2 lg N + 1 + lg(L + 1), its offset, and its label's
  letters if that is new.
- Counts and offsets are in Elias's gamma code, with a sign for an offset.

A graph's node ids and their order are stored, but not priced.
"""

import math
from collections import Counter

from grammar.description import lg
from grammar.graph import Edge
from grammar.model import Escape, Grammar, Move, Parse
from grammar.rewriting import Trace

_CODE_POINTS = 0x110000


def count_bits(count: int) -> int:
    """Elias's gamma code, for a number from 0 up."""
    return 2 * (count + 1).bit_length() - 1


def step_counts(parse: Parse) -> dict[str, int]:
    """How much of a parse is of each kind."""
    moves = [move for fragment in parse.fragments for move in fragment]
    escapes = [move for move in moves if isinstance(move, Escape)]
    return {
        "productions": len(moves) - len(escapes),
        "literals": sum(move.literal for move in escapes),
        "borrowed": sum(not move.literal for move in escapes),
        "corrections": len(parse.added) + len(parse.dropped),
    }


class Code:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        # An escape weighs as much as one use of a production, so it costs lg of the rule's whole weight.
        self.escape_bits = {
            symbol: lg(1 + sum(grammar.productions[number].weight for number in rule))
            for symbol, rule in grammar.rules.items()
        }
        labels = {label for production in grammar.productions for label in production.graph.labels}
        terminals = labels.difference(grammar.rules)
        letters = Counter("".join(terminals))
        total = lg(letters.total() + len(terminals) + 2)
        self._letter_bits = {letter: total - lg(count) for letter, count in letters.items()}
        self._new_letter_bits = total + lg(_CODE_POINTS)
        self._end_bits = total - lg(len(terminals) + 1)

    def move_bits(self, symbol: str | None, move: Move) -> float:
        """With no `symbol` the move opens a fragment, so it is known to be an escape."""
        bits = 0.0 if symbol is None else self.escape_bits[symbol]
        if isinstance(move, Escape):
            return bits + 1 + (self._text_bits(move.label) if move.literal else lg(len(self.escape_bits)))
        weight = self.grammar.productions[move].weight
        return bits - lg(weight) if weight else math.inf

    def edge_bits(self, edge: Edge, nodes: int) -> float:
        """An edge spelt out: its ends, whether it is directed, its label and its offset."""
        known = self.grammar.edge_labels
        label = lg(len(known) + 1) + (0 if edge.label in known else self._text_bits(edge.label))
        offset = count_bits(len(edge.offset)) + sum(
            count_bits(abs(part)) + bool(part) for part in edge.offset
        )
        return 2 * lg(nodes) + 1 + label + offset

    def node_bits(self, parse: Parse, trace: Trace) -> list[float]:
        """All of a parse's bits, each put down to the derived node where it is spent."""
        bits = [0.0] * len(trace.graph.labels)
        bits[0] += sum(map(count_bits, (len(parse.fragments) - 1, len(parse.added), len(parse.dropped))))
        for use in trace.uses:
            bits[use.node] += self.move_bits(use.symbol, use.move)
        for edge in (*parse.added, *parse.dropped):
            bits[max(edge.source, edge.target)] += self.edge_bits(edge, len(bits))
        return bits

    def _text_bits(self, text: str) -> float:
        return self._end_bits + sum(self._letter_bits.get(letter, self._new_letter_bits) for letter in text)
