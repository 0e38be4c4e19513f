"""The search that both views share: the areas on cycles go first, and a dead end takes back the latest ones."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator

import networkx as nx
import numpy as np

from generators.from_places.given.drawing import drawing_of
from generators.from_places.given.plan import GivenPlan
from generators.from_places.model import Cell
from generators.from_places.plans.deriving import Setting
from generators.from_places.plans.layout import Layout, Link, Room
from generators.from_places.plans.mosaic import Mosaic, Undo
from generators.from_places.plans.pieces import Piece
from generators.from_places.plans.stock import Stock
from generators.from_places.plans.stretching import Placement
from levelgraph.model.arrays import Floats

_PATIENCE = 2
"""Tries for each area, on average, before an arrangement is given up."""
_OTHER_THINGS = {"start": 3.0, "goal": 3.0, "key": 1.0, "enemy": 1.0, "collectible": 0.5}
"""What a piece costs for holding a role that its area is not to hold, or the other way round."""
_AGAIN = 1.0


class Arranger(ABC):
    """One try at laying a plan out. After a failure, `culprits` counts what could not be laid."""

    def __init__(
        self,
        plan: GivenPlan,
        stock: Stock,
        setting: Setting,
        rng: np.random.Generator,
        hints: dict[int, Placement],
    ) -> None:
        self.plan, self.stock, self.setting, self.rng, self._hints = plan, stock, setting, rng, hints
        self.layout, self.culprits = Layout(Mosaic(setting.size, setting.home)), Counter[int | Link]()
        self.mosaic = self.layout.mosaic
        self.graph: nx.Graph[int] = nx.empty_graph(len(plan.holds))
        self.graph.add_edges_from((*link[:2], {"link": link}) for link in plan.links)
        free = nx.subgraph_view(self.graph, filter_edge=lambda a, b: not self.graph[a][b]["link"].lock)
        self.zones = {node: min(part) for part in nx.connected_components(free) for node in part}
        self.drawing = drawing_of(self.graph, rng)
        """Where each area on a cycle lies, in edges' lengths."""
        self.hinted: set[int] = set()
        """The areas that lie where the plan says that they did."""
        self._undos: dict[int, list[Undo]] = {}

    @abstractmethod
    def offers(self, node: int, parent: int | None) -> Iterator[Placement]:
        """Where an area might go, the best first."""

    @abstractmethod
    def join(self, link: Link, node: int) -> list[Undo] | None:
        """Make the way between the area just laid and an earlier one."""

    def finish(self) -> Link | None:
        """Do what must wait for all areas, and return an edge for which that fails."""
        return None

    def arrange(self) -> Layout | None:
        order, rooms = self._order(), self.layout.rooms
        for _ in range(_PATIENCE * len(order) + 2 * _PATIENCE):
            if len(rooms) == len(order):
                if link := self.finish():
                    self.culprits[link] += 1
                    return None
                return self.layout
            node = order[len(rooms)]
            if not self._place(node):
                self.culprits[node] += 1
                for earlier in list(rooms)[::-1][: round(1.6 ** (self.culprits[node] - 1))]:
                    self._remove(earlier)
        return None

    def _order(self) -> list[int]:
        """Each area has an earlier neighbour. Those that close a cycle come as soon as they can."""
        first = min(self._hints, default=self.plan.start)
        order, depths = [first], nx.shortest_path_length(self.graph, first)
        leads_on = {n for node in self.drawing for n in nx.shortest_path(self.graph, first, node)}
        while len(order) < len(self.graph):
            laid = Counter(other for node in order for other in self.graph[node] if other not in order)
            order.append(
                min(
                    laid,
                    key=lambda n: (
                        n not in self._hints,
                        n in self._hints and n,
                        n not in leads_on,
                        -laid[n],
                        depths[n],
                        n,
                    ),
                )
            )
        return order

    def _place(self, node: int) -> bool:
        rooms = self.layout.rooms
        links = [self.graph[node][other]["link"] for other in rooms if other in self.graph[node]]
        parent = next((other for other in rooms if other in self.graph[node]), None)
        hint = self._hints.get(node)
        self.hinted.add(node)
        if hint and not self.culprits[node] and self._try(node, hint, links):
            return True
        self.hinted.remove(node)
        return any(self._try(node, placed, links) for placed in self.offers(node, parent))

    def _try(self, node: int, placed: Placement, links: list[Link]) -> bool:
        self._undos[node] = [self.mosaic.lay(placed, node, self.zones[node])]
        self.layout.rooms[node] = Room(placed, self.plan.holds[node], self.zones[node])
        for link in links:
            if (undos := self.join(link, node)) is None:
                self.culprits[link] += len(links) > 1
                self._remove(node)
                return False
            self._undos[node] += undos
            self.layout.links.append(link)
        return True

    def _remove(self, node: int) -> None:
        for undo in self._undos.pop(node)[::-1]:
            self.mosaic.undo(undo)
        del self.layout.rooms[node]
        self.layout.links[:] = [link for link in self.layout.links if node not in link[:2]]

    def drawn(
        self, node: int, pieces: list[Piece], count: int, costs: Floats | float = 0
    ) -> list[tuple[float, Piece]]:
        """Some pieces for an area, each with its cost. Those that held the same things are likelier."""
        wanted, numbers = (
            {word.name for word in self.plan.holds[node]},
            [self.stock.numbers[piece] for piece in pieces],
        )
        uses = Counter(
            (room.placed.piece.source.frame, room.placed.piece.number) for room in self.layout.rooms.values()
        )
        own = np.array(
            [
                sum(_OTHER_THINGS.get(role, 0) for role in wanted.symmetric_difference(piece.area.holds))
                + _AGAIN * uses[piece.source.frame, piece.number]
                for piece in pieces
            ]
        )
        own = own + costs + self.setting.costs[numbers]
        if not np.isfinite(own).any():
            return []
        chances = np.exp(own.min() - own)
        return [
            (own[at] / 2, pieces[at]) for at in self.rng.choice(len(pieces), count, p=chances / chances.sum())
        ]

    def middle(self, node: int) -> Floats:
        found: Floats = np.mean(self.layout.rooms[node].placed.cells, 0)
        return found

    def aim(self, node: int, pitch: tuple[float, float], *, is_local: bool) -> Floats | None:
        """Where the drawing wants an area's middle, given its neighbours so far or else all such areas."""
        near = [
            other
            for other in (self.graph[node] if is_local else self.drawing)
            if other in self.layout.rooms and other in self.drawing
        ]
        if node not in self.drawing or not near:
            return None
        found: Floats = np.mean(
            [self.middle(n) + (self.drawing[node] - self.drawing[n]) * pitch for n in near], 0
        )
        return found


def port_for(piece: Piece, middle: Floats) -> Cell:
    """Where a piece's port must be for its floor to lie around a point."""
    x, y = (
        np.round(middle - np.reshape(piece.floor_box, (2, 2)).mean(1) + piece.area.port).astype(int).tolist()
    )
    return x, y
