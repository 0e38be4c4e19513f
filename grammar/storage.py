"""Grammars as JSON that a person can read and edit. `read_grammar` describes the format."""

from collections.abc import Mapping
from typing import Any, cast, get_args

from grammar.graph import Direction, Edge, Graph
from grammar.model import Connection, Grammar, Production
from grammar.soundness import endless_rules
from levelgraph.base.documents import Field, format_json, read_json
from levelgraph.base.errors import suggest
from levelgraph.base.files import PathLike, write_file

FORMAT = "levelgraph-grammar"
VERSION = 1

_LONGEST_OFFSET = 1_000_000


def write_grammar(grammar: Grammar, path: PathLike) -> None:
    """Save a grammar as JSON that a person can read and edit.

    Parameters
    ----------
    grammar : Grammar
    path : str or path

    Raises
    ------
    InputError
        If the file cannot be written.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import networkx as nx
    >>> from grammar import induce
    >>> grammar = induce(nx.path_graph(20, nx.DiGraph)).grammar
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "chain.json")
    ...     write_grammar(grammar, path)
    ...     "levelgraph-grammar" in path.read_text()
    True
    """
    write_file(path, grammar_json(grammar))


def read_grammar(path: PathLike) -> Grammar:
    """Load a grammar, and check that each rule that the start can come to can finish.

    Parameters
    ----------
    path : str or path
        A file from `write_grammar` or `levelgraph induce`, which may have been edited.

    Returns
    -------
    Grammar
        It has the rules alone. `generators.load_model` also reads what they stand for.

    Raises
    ------
    InputError
        If the file is no grammar, or a rule cannot finish.

    Notes
    -----
    The file has a `format`, a `version`, a `start` symbol, and under `rules` a list of productions for each
    non-terminal. A production has these keys:

    - `weight` is how often the examples use it. Its probability is its share of the rule's weights.
    - `name` is only for reading.
    - `nodes` are in the order that they are derived: terminals as text, non-terminals as `{"rule": NAME}`.
    - `edges` have a `label`, and lead `from` one node `to` another, counted from 0. They may have an
      `offset`, and `"directed": false`.
    - `connections` send an edge of the rewritten node to a `node`, if it has the label `edge` and the
      `direction` "in", "out" or "undirected". With `neighbour`, its other end must have that label.

    A generator adds one of three sections, which say what the derived graphs stand for:

    - `levels` has the `game`, the tiles in a slice (`breadth`), the default `length`, and the corpus's
      habits, which may be edited. These are the share of enemies in the air (`airborne_share`), the longest
      empty run (`longest_lull`), and optionally the `longest_copy` of an input and the `pace` of each kind of
      thing.
    - `graphs` has the examples' `sizes`, whether they are `connected`, whether the rules derive link graphs
      (`linked`), the `mission`, and the `fingerprints` of the shapes that must not come out.
    - `priors` has the `game`, `n`, a slice's `breadth`, the default `length`, the `nodes` to derive, and the
      `least_priors` to keep.

    Beside `levels` there may be `inputs`, which serve only to refuse copies. Each has a `name`, a `length`, a
    `digest`, its `platforms` (a bit for each tile, in zlib and base64) and its `slices` (a checksum of two
    bytes for each slice, in base64).

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import networkx as nx
    >>> from grammar import induce
    >>> grammar = induce(nx.path_graph(20, nx.DiGraph)).grammar
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "chain.json")
    ...     write_grammar(grammar, path)
    ...     read_grammar(path)
    <Grammar start='S', rules=2, productions=3>
    """
    return parse_grammar(read_json(path))


def grammar_json(grammar: Grammar, sections: Mapping[str, Any] | None = None) -> str:
    """The text of a grammar file. `sections` say what the derived graphs stand for."""
    return format_json({"format": FORMAT, "version": VERSION, **rules_entry(grammar), **(sections or {})})


def rules_entry(grammar: Grammar) -> dict[str, Any]:
    rules = {
        symbol: [_production_entry(grammar.productions[number], grammar) for number in numbers]
        for symbol, numbers in grammar.rules.items()
    }
    return {"start": grammar.start, "rules": rules}


def edge_entry(edge: Edge) -> dict[str, Any]:
    entry: dict[str, Any] = {"from": edge.source, "to": edge.target, "label": edge.label}
    if edge.offset:
        entry["offset"] = edge.offset
    if not edge.directed:
        entry["directed"] = False
    return entry


def _production_entry(production: Production, grammar: Grammar) -> dict[str, Any]:
    def node(label: str) -> str | dict[str, str]:
        return {"rule": label} if label in grammar.rules else label

    entry = {
        "name": production.name,
        "weight": production.weight,
        "nodes": list(map(node, production.graph.labels)),
        "edges": list(map(edge_entry, production.graph.edges)),
        "connections": [
            {"edge": edge, "direction": direction, "node": inner}
            | ({} if neighbour is None else {"neighbour": neighbour})
            for neighbour, edge, direction, inner in production.connections
        ],
    }
    return {key: value for key, value in entry.items() if value or key == "weight"}


def parse_grammar(root: Field) -> Grammar:
    root.require_format(FORMAT, VERSION)
    return parse_rules(root)


def parse_rules(root: Field, *, may_end_rules: bool = False) -> Grammar:
    """The `start` and the `rules` of a file. With `may_end_rules`, only the start must be able to finish."""
    rules = dict(root.get("rules").entries())
    if not rules:
        root.get("rules").fail("there are no rules")
    productions = tuple(
        _production(symbol, entry, rules) for symbol, rule in rules.items() for entry in rule.elements()
    )
    start = root.get("start").one_of(rules)
    if (endless := endless_rules(productions, rules, start)) and (start in endless or not may_end_rules):
        others = f", nor can {len(endless) - 1} more that need it" if len(endless) > 1 else ""
        rules[endless[0]].fail(
            f"the rule {endless[0]!r} can no longer finish{others}",
            "Give it a production that ends, with a weight above 0, or delete the productions that use it.",
        )
    # A rule that was emptied is no longer a non-terminal, so what still names it must go too.
    emptied = set(rules).difference(production.symbol for production in productions)
    return Grammar(start, tuple(each for each in productions if emptied.isdisjoint(each.graph.labels)))


def _production(symbol: str, entry: Field, rules: Mapping[str, Field]) -> Production:
    entry.allow("name", "weight", "nodes", "edges", "connections")
    labels = tuple(_label(node, rules) for node in entry.get("nodes").elements())
    if not labels:
        entry.get("nodes").fail("a production has no nodes", "Give it one, or delete it.")
    edges = tuple(parse_edge(edge, len(labels)) for edge in entry.get("edges", []).elements())
    connections = tuple(_connection(link, len(labels)) for link in entry.get("connections", []).elements())
    weight = entry.get("weight")
    weight.number(0)
    return Production(symbol, Graph(labels, edges), connections, weight.value, entry.get("name", "").of(str))


def _label(node: Field, rules: Mapping[str, Field]) -> str:
    if isinstance(node.value, dict):
        symbol = node.allow("rule").get("rule").of(str)
        if symbol not in rules:
            fix = suggest(symbol, rules) if len(rules) < 10 else "Restore it, or delete this production."
            node.fail(f"there is no rule {symbol!r}, so this production cannot finish", fix)
        return symbol
    if node.of(str) in rules:
        node.fail(f"the label {node.value!r} is also a rule's name", 'To use the rule, write {"rule": ...}.')
    return node.of(str)


def parse_edge(entry: Field, nodes: int) -> Edge:
    entry.allow("from", "to", "label", "offset", "directed")
    offset = tuple(
        part.whole(-_LONGEST_OFFSET, _LONGEST_OFFSET) for part in entry.get("offset", []).elements()
    )
    edge = Edge(0, 0, entry.get("label").of(str), entry.get("directed", True).of(bool), offset)
    return edge.between(entry.get("from").whole(0, nodes - 1), entry.get("to").whole(0, nodes - 1))


def _connection(entry: Field, nodes: int) -> Connection:
    entry.allow("neighbour", "edge", "direction", "node")
    return Connection(
        entry.get("neighbour").of(str) if entry.has("neighbour") else None,
        entry.get("edge").of(str),
        cast(Direction, entry.get("direction").one_of(get_args(Direction))),
        entry.get("node").whole(0, nodes - 1),
    )
