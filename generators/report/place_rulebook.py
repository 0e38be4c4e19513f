"""The rules of a grammar of places, chosen and ordered for reading."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from generators.from_places.model import Frame, Leg, PainterModel, Prop, Region
from generators.from_places.zones import zone_of
from generators.report.wording import one_line, percent, times
from grammar.graph import Edge
from grammar.model import Connection
from grammar.storage import edge_entry
from levelgraph.model.game import Game

_PROP_SHARES = 12
"""All props are one rule, which gets the room of so many others."""
_GOLDEN = 0.6180339887


@dataclass(frozen=True)
class PlaceRulebook:
    grammar: PainterModel
    game: Game
    rules: dict[str, list[int]]
    """The rules to show, each with the numbers of the productions to show, likeliest first."""

    def uses(self, rule: str) -> float:
        return sum(self.grammar.productions[number].weight for number in self.grammar.rules[rule])

    def caption(self, rule: str) -> str:
        count, shown = len(self.grammar.rules[rule]), len(self.rules[rule])
        start, part = "start rule, " * (rule == self.grammar.start), f"; {shown} shown" * (shown < count)
        return f"{start}{count:,} production{'s' * (count != 1)}, used {times(self.uses(rule))}{part}"

    def bounded(self, most: int) -> "PlaceRulebook":
        """At most so many productions, though one of each rule. Small rules stay whole."""

        def kept(rule: str, quota: int) -> int:
            return min(len(self.rules[rule]), quota * (_PROP_SHARES if rule == Prop.symbol else 1))

        fitting = (
            quota for quota in range(most, 0, -1) if sum(kept(rule, quota) for rule in self.rules) <= most
        )
        quota, chances = next(fitting, 1), self.grammar.probabilities
        # Neighbouring regions overlap, so among equals those that lie far apart are shown.
        rules = {
            rule: sorted(numbers, key=lambda number: (-chances[number], number * _GOLDEN % 1))[
                : kept(rule, quota)
            ]
            for rule, numbers in self.rules.items()
        }
        return replace(self, rules=rules)

    def omission(self) -> str:
        """What was left out, if anything."""
        shown, count = sum(map(len, self.rules.values())), sum(len(self.grammar.rules[r]) for r in self.rules)
        fix = "`levelgraph rules` lists them all, and its --rule draws more of one rule."
        return f"Of {count:,} productions, {shown:,} are drawn: each rule's likeliest. {fix}" * (
            shown < count
        )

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
