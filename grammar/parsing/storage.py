"""Parses as JSON. Beside `format` and `version`, a file has these keys:

- `grammar` is a fingerprint of the productions, apart from their weights and names.
- `level` has the `breadth`, which is the tiles in a slice. A graph has `graph` in its place, with `directed`,
  and with `linked` if each derived edge stands for all the edges between two nodes.
- `fragments` are leftmost derivations. A step is `{"production": N}`, `{"rule": N}` or `{"literal": LABEL}`.
  Productions and rules count from 0 through the grammar's file, and a step's `name` is a comment.
- `added` and `dropped` are edges between terminals, which count from 0 as they are derived.
- `order` and `names` give a graph's derived nodes in the input's order, and their ids.
"""

import hashlib
import json
from collections.abc import Hashable, Mapping
from typing import Any

from grammar.model import Escape, Grammar, Move, Parse
from grammar.storage import edge_entry, parse_edge
from levelgraph.base.documents import Field, format_json
from levelgraph.graphs.attributes import plain

FORMAT = "levelgraph-derivation"
VERSION = 1

_MOST_NODES = 1 << 40


def _listed(grammar: Grammar) -> list[int]:
    """The productions in the order of the grammar's file, which is how a derivation counts them."""
    return [number for rule in grammar.rules.values() for number in rule]


def fingerprint(grammar: Grammar) -> str:
    """Of all that replaying depends on. Weights and names may change."""
    rank: dict[str | None, int] = {symbol: index for index, symbol in enumerate(grammar.rules)}
    productions = [
        (
            [rank.get(label, label) for label in (each.symbol, *each.graph.labels)],
            each.graph.edges,
            [(rank.get(link.neighbour, link.neighbour), *link[1:]) for link in each.connections],
        )
        for each in map(grammar.productions.__getitem__, _listed(grammar))
    ]
    return hashlib.sha256(json.dumps([rank[grammar.start], productions]).encode()).hexdigest()[:16]


def derivation_json(grammar: Grammar, parse: Parse, sections: Mapping[str, Any]) -> str:
    """The text of a derivation file. `sections` say what the derived graph stands for."""
    places = {number: index for index, number in enumerate(_listed(grammar))}
    ranks = {symbol: index for index, symbol in enumerate(grammar.rules)}

    def step(move: Move) -> dict[str, Any]:
        if isinstance(move, Escape):
            return (
                {"literal": move.label} if move.literal else {"rule": ranks[move.label], "name": move.label}
            )
        production = grammar.productions[move]
        return {"production": places[move], "name": production.name or production.symbol}

    head = {"format": FORMAT, "version": VERSION, "grammar": fingerprint(grammar), **sections}
    body = {
        "fragments": [list(map(step, moves)) for moves in parse.fragments],
        "added": list(map(edge_entry, parse.added)),
        "dropped": list(map(edge_entry, parse.dropped)),
        "order": parse.order,
        "names": plain(parse.names),
    }
    return format_json(head | {key: value for key, value in body.items() if value})


def read_parse(root: Field, grammar: Grammar, *sections: str) -> Parse:
    root.require_format(FORMAT, VERSION)
    root.allow("format", "version", "grammar", "fragments", "added", "dropped", "order", "names", *sections)
    if root.get("grammar").of(str) != fingerprint(grammar):
        root.get("grammar").fail(
            "this derivation was made with another grammar, or the productions have changed since",
            "Use the grammar that it was made with, or parse again.",
        )
    numbers, symbols = _listed(grammar), list(grammar.rules)

    def move(step: Field) -> Move:
        if step.has("literal"):
            return Escape(step.allow("literal").get("literal").of(str), literal=True)
        if step.has("rule"):
            rank = step.allow("rule", "name").get("rule").whole(0, len(symbols) - 1)
            return Escape(symbols[rank], literal=False)
        return numbers[step.allow("production", "name").get("production").whole(0, len(numbers) - 1)]

    fragments = tuple(tuple(map(move, steps.elements())) for steps in root.get("fragments").elements())
    if not fragments:
        root.get("fragments").fail("there are no steps")
    added, dropped = (
        tuple(parse_edge(edge, _MOST_NODES) for edge in root.get(key, []).elements())
        for key in ("added", "dropped")
    )
    order = tuple(node.whole(0) for node in root.get("order", []).elements())
    return Parse(fragments, added, dropped, order, tuple(map(_name, root.get("names", []).elements())))


def _name(entry: Field) -> Hashable:
    if isinstance(entry.value, list):
        return tuple(map(_name, entry.elements()))
    return entry.value if isinstance(entry.value, int | float) else entry.of(str)
