"""What a grammar of places is. The algorithms on it are elsewhere."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar, Literal, NamedTuple

import networkx as nx
import numpy as np

from levelgraph.model.arrays import Bools, Bytes, Ints32
from levelgraph.model.maps import Layer, Map, MapObject
from levelgraph.model.places import terrain_of
from levelgraph.model.roles import ROLES, Roles

OUTSIDE = 7
"""The terrain beyond a map's edge. Its stack is number 0."""
Cell = tuple[int, int]
Challenge = Literal["walk", "jump", "climb", "danger"]
CHALLENGES: tuple[Challenge, ...] = ("walk", "jump", "climb", "danger")


class Member(NamedTuple):
    """An object as a production holds it. Its box starts from the production's own cell (0, 0)."""

    thing: MapObject
    layer: int
    targets: tuple[str, ...] = ()
    """For each of its references, the kind of object that it pointed at."""


class Anchor(NamedTuple):
    """What a position in a map's own field is at: `role:R` or `kind:K`."""

    field: str
    item: int
    at: str
    offset: Cell


class Part(NamedTuple):
    """One thing in a cell: a tile on a layer, or a cell of an object that is terrain."""

    layer: int
    tile: str
    roles: frozenset[str]
    material: int = 0
    """If it fills areas, a number that it shares with its variants."""
    shape: int | None = None
    """The number of that object among the grammar's shapes."""
    offset: Cell = (0, 0)
    """Which of its cells this is, unless it stretches."""


class Shape(NamedTuple):
    """An object that is terrain, such as a collision box, a ladder or a spike."""

    member: Member
    stretches: Literal["", "across", "down"]
    """The way in which it is made as long as can be, if it takes any size."""


@dataclass(frozen=True, eq=False)
class Prop:
    """What stays whole and is placed on finished terrain: tiles on any layers, and objects."""

    symbol: ClassVar[str] = "prop"
    name: str
    weight: float
    tiles: tuple[tuple[int, int, int], ...]
    """Each part with its (x, y). Cell (0, 0) is the prop's foot."""
    members: tuple[Member, ...]
    corner: Cell
    """Where `footing` starts."""
    footing: Bytes
    """The terrain in and around it."""
    needs: Bools
    """The cells of `footing` that must be so. The others had better be."""
    grounds: frozenset[int]
    """The stacks that it was seen on."""
    is_reached: bool
    """Whether the player could get to it."""
    home: tuple[float, float]
    """Where in its map it first stood, as shares of the width and the height."""
    heights: tuple[float, float] = (0, 1)
    """The least and the most share of the height at which it stood."""


@dataclass(frozen=True, eq=False)
class Region:
    """A rectangle of a map with a rim of one cell, which says what lay around it."""

    name: str
    symbol: str
    """Its interface: the sides at which the player's reach leaves it, and its challenge."""
    challenge: Challenge
    weight: float
    cells: Ints32
    """Stacks, the rim's too."""
    nodes: Ints32
    """For each of those cells, the level graph's node that the player reaches there, or -1."""
    reach: tuple[tuple[int, int], ...]
    way: tuple[Cell, ...]
    """The cells of its map's route."""
    props: tuple[tuple[int, int, int], ...]
    """Each prop with the (x, y) of its foot."""
    frame: int
    corner: Cell
    """Where in that frame's map its rim starts."""


@dataclass(frozen=True, eq=False)
class Frame:
    """What a map has as a whole: its size, layers, backdrop and cast. A derivation starts with one."""

    symbol: ClassVar[str] = "map"
    name: str
    weight: float
    blank: Map
    """The map without tiles or objects."""
    layers: tuple[int, ...]
    """The grammar's number for each of its layers."""
    backdrops: Mapping[int, Layer]
    terrain: Bytes
    """It serves to tell how much of it a new map has, and what lies near its edges."""
    start: Cell | None
    route: int
    """The steps from its start to its goal, or else to the furthest foothold. 0 if it is not won."""
    detour: int
    """Those of them beyond the straight way."""
    reached: float
    """The share of its footholds that the player gets to."""
    cast: Mapping[int, int]
    """How often it has each prop."""
    shapes: Mapping[str, int]
    """How often it has each kind of object that is terrain."""
    locks: int
    fixtures: tuple[Member, ...] = ()
    """The objects that span it or lie outside it."""
    anchors: tuple[Anchor, ...] = ()


class Leg(NamedTuple):
    """A stretch of a route: `symbol -> leg, rest`, where the rest is a symbol, or "" at the goal."""

    symbol: str
    weight: float
    to: tuple[float, float]
    """Where it ends, as shares of the map's width and height."""
    challenge: Challenge
    rest: str

    @property
    def name(self) -> str:
        ending = "" if self.rest else ", and end"
        return f"{self.challenge} to {self.to[0]:.0%} across and {self.to[1]:.0%} down{ending}"


class Manners(NamedTuple):
    """What holds for the corpus as a whole."""

    jump_distance: int
    """The least that wins its maps. New maps are laid out for a player with no more."""
    shared: float
    """How much of a usual map's outline another of its maps has too."""
    borrowed: float
    """The same of its scenes."""


Production = Frame | Leg | Region | Prop


@dataclass(frozen=True, eq=False)
class PainterModel:
    roles: Roles
    layers: tuple[Layer, ...]
    """The layers of all maps, the lowest first, with those that serve one purpose as one."""
    parts: tuple[Part, ...]
    """Part 0 is nothing."""
    stacks: tuple[tuple[int, ...], ...]
    """What a cell may hold, apart from props and backdrops."""
    shapes: tuple[Shape, ...]
    frames: tuple[Frame, ...]
    legs: tuple[Leg, ...]
    regions: tuple[Region, ...]
    props: tuple[Prop, ...]
    neighbours: frozenset[tuple[int, int, int]] = field(repr=False)
    """(down, first, second): the parts that were seen side by side on a layer, where one is a prop's."""
    manners: Manners
    boldness: float
    start: ClassVar[str] = Frame.symbol

    @cached_property
    def productions(self) -> tuple[Production, ...]:
        return *self.frames, *self.legs, *self.regions, *self.props

    @cached_property
    def rules(self) -> dict[str, list[int]]:
        """For each non-terminal, the numbers of its productions."""
        rules: dict[str, list[int]] = {}
        for number, production in enumerate(self.productions):
            rules.setdefault(production.symbol, []).append(number)
        return rules

    @cached_property
    def probabilities(self) -> list[float]:
        """Each production's share of its rule's weight."""
        totals = {
            symbol: sum(self.productions[n].weight for n in rule) for symbol, rule in self.rules.items()
        }
        return [each.weight / totals[each.symbol] if each.weight else 0.0 for each in self.productions]

    @cached_property
    def recursive(self) -> frozenset[int]:
        """The numbers of the legs after which a route can come back to their own zone."""
        zones = nx.DiGraph((leg.symbol, leg.rest) for leg in self.legs)
        legs = enumerate(self.legs, start=len(self.frames))
        return frozenset(number for number, leg in legs if nx.has_path(zones, leg.rest, leg.symbol))

    @cached_property
    def terrains(self) -> Bytes:
        """Each stack's terrain."""
        return terrains_of(self.stacks, self.parts, self.roles)

    @cached_property
    def fills(self) -> Ints32:
        """For each stack, a number for the art without a role that fills it, such as a cave's wall."""
        numbers: dict[object, int] = {}
        fills = (
            frozenset(self.parts[p].material for p in own if not self.parts[p].roles) - {0}
            for own in self.stacks
        )
        return np.array([numbers.setdefault(own, len(numbers)) for own in fills], np.int32)

    @cached_property
    def materials(self) -> Ints32:
        """For each stack, a number for its terrain together with what fills it on each layer."""
        numbers: dict[object, int] = {}
        fills = (frozenset(self.parts[part].material for part in own) - {0} for own in self.stacks)
        keys = zip(self.terrains.tolist(), fills, strict=True)
        return np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int32)

    @cached_property
    def channels(self) -> Ints32:
        """For each part: its layer, or for an object's cell a number for that kind of object."""
        kinds: dict[str, int] = {}
        channels = [
            part.layer
            if part.shape is None
            else len(self.layers) + kinds.setdefault(self.shapes[part.shape].member.thing.kind, len(kinds))
            for part in self.parts
        ]
        return np.array(channels, np.int32)

    @cached_property
    def repeats(self) -> Bools:
        """Across and down: for each stack, whether each of its parts was seen beside itself."""
        repeats = np.zeros((2, len(self.stacks)), bool)
        for down in (0, 1):
            cells = [region.cells.T if down else region.cells for region in self.regions]
            codes = np.unique(
                np.concatenate([(own[:, :-1].astype(np.int64) << 32 | own[:, 1:]).ravel() for own in cells])
            )
            pairs = ((self.stacks[code >> 32], self.stacks[code & 0xFFFFFFFF]) for code in codes.tolist())
            seen = {part for one, other in pairs for part in one if part in other}
            repeats[down] = [seen.issuperset(stack) for stack in self.stacks]
        return repeats

    @cached_property
    def _roles(self) -> list[frozenset[str]]:
        return [frozenset().union(*(self.parts[part].roles for part in stack)) for stack in self.stacks]

    def stacks_with(self, role: str) -> Bools:
        return np.array([role in own for own in self._roles])

    @cached_property
    def side(self) -> int:
        """The longest side of a region, without its rim."""
        return int(max(max(region.cells.shape) for region in self.regions)) - 2

    @cached_property
    def tallies(self) -> list[Counter[str]]:
        """What each prop counts as: `role:R`, `kind:K`, `named:K/N`, `objects` or `scenery`."""
        return [self._tally(prop) for prop in self.props]

    def _tally(self, prop: Prop) -> Counter[str]:
        tally = Counter(f"role:{role}" for *_, part in prop.tiles for role in self.parts[part].roles)
        del tally["role:floor"]
        for thing, *_ in prop.members:
            tally.update(("objects", f"kind:{thing.kind}"))
            tally.update(f"role:{role}" for role in self.roles.of_object(thing))
            if thing.name and thing.type:
                tally[f"named:{thing.type}/{thing.name}"] += 1
        return tally or Counter(scenery=1)


def terrains_of(stacks: tuple[tuple[int, ...], ...], parts: tuple[Part, ...], roles: Roles) -> Bytes:
    played = [frozenset().union(*(parts[part].roles for part in stack)) for stack in stacks]
    covered = {role: np.array([role in own for own in played]) for role in ROLES}
    terrains = terrain_of(covered, has_floor=bool(roles.selectors.get("floor")))
    terrains[0] = OUTSIDE
    return terrains


def emptied(layer: Layer) -> Layer:
    """A layer without its tiles, or those that its editor's rules drew."""
    native = {key: value for key, value in layer.native.items() if key != "drawn"}
    return replace(layer, tiles=("",), cells=np.zeros((0, 0), np.int32), native=native)
