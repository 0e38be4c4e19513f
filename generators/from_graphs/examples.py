"""What a grammar file says, beside its rules, about the graphs that it was learned from."""

import hashlib
from typing import Any, NamedTuple

import networkx as nx

from generators.from_graphs.links import LINK, shape_of
from generators.from_graphs.mission import Mission, parse_mission
from grammar.graph import Graph
from levelgraph.base import limits
from levelgraph.base.documents import Field

SECTION = "graphs"
_ROUNDS = 4


class Examples(NamedTuple):
    sizes: list[int]
    connected: bool
    """Whether each is in one piece."""
    linked: bool
    """Whether the rules derive link graphs."""
    mission: Mission | None
    fingerprints: list[str]
    """Of a mission's examples, which must not come out again."""

    def entry(self) -> dict[str, Any]:
        return self._asdict() | {"mission": self.mission and self.mission.entry()}


def fingerprint(graph: Graph) -> str:
    """Equal for graphs of one shape. networkx's hashes change between releases, so cannot be stored."""
    shape = shape_of(graph)
    colours = dict.fromkeys(shape, "")
    for _ in range(_ROUNDS):
        colours = {node: _digest([colours[other] for other in shape[node]]) for node in shape}
    return _digest(list(colours.values()))


def _digest(colours: list[str]) -> str:
    return hashlib.sha256(repr(sorted(colours)).encode()).hexdigest()[:16]


def first_stray(graph: Graph) -> int | None:
    """The first node that is not joined to node 0."""
    shape = shape_of(graph)
    return min(set(shape) - nx.node_connected_component(shape, 0), default=None)


def parse_examples(root: Field) -> Examples:
    if not root.has(SECTION):
        root.fail("this grammar was not learned from graphs", "Name one that was induced from graph files.")
    section = root.get(SECTION).allow(*Examples._fields)
    examples = Examples(
        [size.whole(1, limits.LENGTH.most) for size in section.get("sizes").elements()],
        section.get("connected").of(bool),
        section.get("linked").of(bool),
        parse_mission(section.get("mission")) if section.has("mission") else None,
        [each.of(str) for each in section.get("fingerprints", []).elements()],
    )
    if not examples.sizes:
        section.get("sizes").fail("there are no sizes", "List at least one number of nodes.")
    for _, rule in root.get("rules").entries() if examples.linked else ():
        for edge in (edge for each in rule.elements() for edge in each.get("edges", []).elements()):
            if not LINK.fullmatch(label := edge.get("label").of(str)):
                edge.get("label").fail(f"{label!r} is not a link", "Write it like `>door <door #1`.")
    return examples
