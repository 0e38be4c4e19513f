"""Reading a finished map back, to see that it is what its layout says, and writing down its plan."""

from collections.abc import Hashable, Mapping
from typing import Any

import networkx as nx
import numpy as np
from scipy import ndimage

from generators.from_places.building.materials import Materials
from generators.from_places.plans.hops import hop
from generators.from_places.plans.layout import Layout, Link
from levelgraph.graphs.plans import LOCK, Word, ways_from_the_top
from levelgraph.model.arrays import Ints32
from levelgraph.model.places import VOID, Place
from levelgraph.model.roles import Player
from levelgraph.play.places.moves import cells_of, footholds, hops_between, reach

_WITHIN_A_HOP = 4
"""What hangs further from every area than this is held by none, unless all of its role do."""
_LISTED = ("start", "goal", "key", "enemy", "collectible")


class Reading:
    """The areas and ways that a map really has."""

    def __init__(self, layout: Layout, place: Place, player: Player) -> None:
        self._layout, self._place, self._player = layout, place, player
        self._is_side, locks = player.view == "side", place.covered(LOCK)
        self.floors: Ints32 = np.where(footholds(place.terrain, player) & ~locks, layout.mosaic.floors, -1)
        self.cells = {node: self._cells_of(node) for node in layout.rooms}
        self._shut = np.where(locks, VOID, place.terrain).astype(np.uint8)
        self._ways = {} if self._is_side else ways_from_the_top(place, self.floors)

    def _cells_of(self, node: int) -> list[tuple[int, int]]:
        """From the top, a scrap of floor that another room has cut off belongs to no area."""
        cut = self._layout.rooms[node].placed.cut
        own = self.floors[cut] == node
        if not self._is_side and (parts := ndimage.label(own))[1] > 1:
            is_scrap = own & (parts[0] != np.bincount(parts[0][own]).argmax())
            self.floors[cut][is_scrap], own = -1, own & ~is_scrap
        return [(x + cut[1].start, y + cut[0].start) for x, y in cells_of(own)]

    def broken(self) -> Link | int | None:
        """An area that was lost, or a way that cannot be played or whose lock can be passed by."""
        layout = self._layout
        for node, cells in self.cells.items():
            if not cells:
                return node
        for link in layout.links:
            if self._is_side:
                if not self._leads(link) or (link.is_two_way and not self._leads(link, back=True)):
                    return link
            elif self._ways.get((min(link[:2]), max(link[:2]))) != bool(link.lock):
                return link
        locked = [link for link in layout.links if link.lock]
        if locked:
            free = nx.Graph(link[:2] for link in layout.links if not link.lock)
            free.add_nodes_from(layout.rooms)
            for link in locked:
                if not nx.has_path(free, *link[:2]):
                    steps = reach(self._shut, self.cells[link.source], self._player).steps
                    if any(steps[y, x] >= 0 for x, y in self.cells[link.target]):
                        return link
        return None

    def _leads(self, link: Link, *, back: bool = False) -> bool:
        one, other = (self.cells[node] for node in link[:2][:: -1 if back else 1])
        terrain = self._place.terrain if link.lock else self._shut
        return bool(hop(terrain, one[:1], other, self._player, is_direct=False, around=one))

    def unplanned(self) -> list[tuple[int, int]]:
        """The ways that the layout does not have."""
        planned = {ends for link in self._layout.links for ends in (link[:2], link[1::-1])}
        if not self._is_side:
            return [pair for pair in self._ways if pair not in planned]
        hops = hops_between(
            self._shut,
            np.unique(self.floors, return_inverse=True)[1].reshape(self.floors.shape).astype(np.int32) - 1,
            self._player,
            self.floors >= 0,
        )
        nodes = np.unique(self.floors[self.floors >= 0]).tolist()
        pairs = {(nodes[area], int(self.floors.flat[cell])) for area, cell in hops.tolist()}
        return sorted(pair for pair in pairs - planned if pair[0] != pair[1])

    def plan(self) -> "nx.Graph[Any]":
        graph: nx.Graph[Any] = nx.DiGraph() if self._is_side else nx.Graph()
        holds = self._holds()
        for node, room in self._layout.rooms.items():
            graph.add_node(node, label=",".join(map(str, holds[node])), kind=room.placed.piece.area.kind)
        for link in self._layout.links:
            label = self._lock_label(link) if link.lock else ""
            graph.add_edge(*link[:2], label=label)
            if self._is_side and self._leads(link, back=True):
                graph.add_edge(link.target, link.source, label=label)
        for pair in () if self._is_side else self.unplanned():
            graph.add_edge(*pair, label=self._lock_label(Link(*pair)) if self._ways[pair] else "")
        return graph

    def annotate(self, graph: "nx.Graph[Any]", names: Mapping[int, Hashable], materials: Materials) -> None:
        """Add each area's cells, and what `--plan` needs to lay the same pieces again."""
        mosaic, numbers = self._layout.mosaic, materials.stock.numbers
        for node, (placed, *_) in self._layout.rooms.items():
            own = graph.nodes[names[node]]
            own.pop("piece", None)
            if placed.recipe and placed.piece in numbers:
                own["piece"] = [numbers[placed.piece], *map(int, placed.recipe)]
            own["cells"] = list(map(list, self.cells[node]))
        home = materials.painter.frames[mosaic.home.frame]
        graph.graph.update(width=mosaic.size[0], height=mosaic.size[1], home=home.name)

    def _lock_label(self, link: Link) -> str:
        ends = [np.array(self.cells[node]) for node in link[:2]]
        spot = min(
            self._place.having(LOCK),
            key=lambda spot: sum(np.abs(cells - spot.box.foot).sum(1).min() for cells in ends),
        )
        return str(Word(LOCK, spot.pair))

    def _holds(self) -> dict[int, list[Word]]:
        """A thing belongs to the nearest area."""
        far, (rows, columns) = ndimage.distance_transform_cdt(self.floors < 0, "taxicab", return_indices=True)
        nearest, (height, width) = self.floors[rows, columns], self.floors.shape
        holds: dict[int, list[Word]] = {node: [] for node in self.cells}
        for role in _LISTED:
            found = []
            for spot in [spot for spot in self._place.having(role) if spot.name][
                : 1 if role == "start" else None
            ]:
                (x, y), word = spot.box.foot, Word(role, spot.pair)
                cell = min(max(y, 0), height - 1), min(max(x, 0), width - 1)
                found.append((far[cell], nearest[cell], word))
            for distance, node, word in found:
                if role == "key" or (word not in holds[node] and distance <= max(_WITHIN_A_HOP, min(found)[0])):
                    holds[node].append(word)
        return holds
