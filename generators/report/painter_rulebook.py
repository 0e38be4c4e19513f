"""The rules of a grammar of places' painter, chosen and ordered for reading."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from generators.from_places.model import Frame, Leg, PainterModel, Prop, Region
from generators.from_places.zones import zone_of
from generators.report.contents import Contents
from generators.report.wording import one_line, percent
from grammar.graph import Edge
from grammar.model import Connection
from grammar.storage import edge_entry

_PROP_SHARES = 12
"""All props are one rule, which gets the room of so many others."""


class PainterRulebook(Contents[PainterModel]):
    def shares(self, rule: str) -> int:
        return _PROP_SHARES if rule == Prop.symbol else 1

    def entries(self) -> list[dict[str, Any]]:
        """What `levelgraph rules --json` prints."""
        return [self._entry(number) for numbers in self.rules.values() for number in numbers]

    def listing(self) -> str:
        """What `levelgraph rules` prints."""
        blocks = ("\n".join(map(one_line, self._lines(rule))) for rule in self.rules)
        key = "Key: {rule}; a region is open at the sides where the player's reach leaves it"
        return "\n\n".join((*blocks, key)) + "\n"

    def details(self, number: int) -> str:
        """What a production's name does not say."""
        production = self.grammar.productions[number]
        if isinstance(production, Leg):
            return f"then {{{production.rest}}}" if production.rest else ""
        if isinstance(production, Frame):
            height, width = production.terrain.shape
            return f"{width} x {height}, with {sum(production.cast.values()):,} prop(s)"
        if isinstance(production, Prop):
            counts = (len(production.tiles), "tile"), (len(production.members), "object")
            return ", ".join(f"{count} {noun}{'s' * (count > 1)}" for count, noun in counts if count)
        (height, width), frame = production.cells.shape, self.grammar.frames[production.frame]
        props = Counter(self._noun(prop) for *_, prop in production.props).most_common()
        named = [f"{count} x {name}" if count > 1 else name for name, count in props[:3]] + ["more"] * bool(
            props[3:]
        )
        return f"{width - 2} x {height - 2} from {frame.name}{', with ' * bool(named)}{', '.join(named)}"

    def _noun(self, prop: int) -> str:
        """A prop's object, or else the role of its tiles."""
        tally, members = self.grammar.tallies[prop], self.grammar.props[prop].members
        roles = (key.removeprefix("role:") for key in sorted(tally) if key.startswith("role:"))
        return (members[0].thing.type or members[0].thing.name if members else "") or next(roles, "scenery")

    def _lines(self, rule: str) -> Iterator[str]:
        yield f"{{{rule}}}: {self.caption(rule)}"
        for number in self.rules[rule]:
            name, details = self.grammar.productions[number].name, self.details(number)
            yield f"{percent(self.grammar.probabilities[number]):>8}  {name}{'; ' * bool(details)}{details}"

    def _entry(self, number: int) -> dict[str, Any]:
        production = self.grammar.productions[number]
        nodes: list[Any] = []
        edges: list[Edge] = []
        links: list[Connection] = []
        if isinstance(production, Region):
            labels = production.nodes
            nodes = ["area"] * (int(labels.max()) + 1) + [{"rule": Prop.symbol}] * len(production.props)
            edges = [Edge(source, target, "reach") for source, target in production.reach]
            rim = {*labels[[0, -1]].ravel().tolist(), *labels[:, [0, -1]].ravel().tolist()} - {-1}
            links = [Connection(None, "reach", "undirected", node) for node in sorted(rim)]
        elif isinstance(production, Leg):
            nodes = [production.challenge, *[{"rule": production.rest}] * bool(production.rest)]
            edges = [Edge(0, 1, "next")] * bool(production.rest)
        elif isinstance(production, Prop):
            nodes = [self.grammar.parts[part].tile for *_, part in production.tiles]
            nodes += (member.thing.kind for member in production.members)
        elif production.start:
            (x, y), (height, width) = production.start, production.terrain.shape
            zone = zone_of((x / max(1, width - 1), y / max(1, height - 1)), width, height)
            nodes = [{"rule": zone}] * (zone in self.grammar.rules)
        return {
            "rule": production.symbol,
            "name": production.name,
            "probability": self.grammar.probabilities[number],
            "weight": production.weight,
            "nodes": nodes,
            "edges": list(map(edge_entry, edges)),
            "connections": [link._asdict() for link in links],
            "kind": type(production).__name__.lower(),
            "details": self.details(number),
        }
