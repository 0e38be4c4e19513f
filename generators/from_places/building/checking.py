"""Reading a finished map back, to see that it is what its layout says, and writing down its plan."""

from collections.abc import Hashable, Mapping
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np
from scipy import ndimage
from scipy.spatial.distance import cdist

from generators.from_places.building.materials import Materials
from generators.from_places.plans.hops import hop
from generators.from_places.plans.layout import Layout, Link, ways_of
from levelgraph.graphs.plans import LOCK, Word, ways_from_the_top, words_in
from levelgraph.model.arrays import Bytes, Ints32
from levelgraph.model.places import SOLID, VOID, Place, Spot
from levelgraph.model.roles import Player
from levelgraph.play.places.locks import locks_of
from levelgraph.play.places.moves import Cell, beside, cells_of, footholds, hops_between, reach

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
        self._locks = locks_of(place)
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
        return self._passed_by() if self._is_side else None

    def _passed_by(self) -> Link | None:
        """A lock that the player can get round, though the layout has no way round it."""
        layout = self._layout
        locked = [link for link in layout.links if link.lock]
        free = ways_of(layout.rooms, (link for link in layout.links if not link.lock))
        if not layout.is_given:
            # A derived layout does not say which of its ways lead back.
            free.add_edges_from(list(free.reverse().edges))
        starts = [node for node, room in layout.rooms.items() if Word("start") in room.holds]
        for node in dict.fromkeys((*(link.source for link in locked), *starts * bool(locked))):
            steps = reach(self._shut, self.cells[node], self._player).steps
            barred = set(free) - nx.descendants(free, node) - {node}
            passed = {other for other in barred if any(steps[y, x] >= 0 for x, y in self.cells[other])}
            for link in locked:
                if passed.intersection(link[:2]) and (node in starts or node == link.source):
                    return link
        return None

    def _leads(self, link: Link, *, back: bool = False) -> bool:
        one, other = (self.cells[node] for node in link[:2][:: -1 if back else 1])
        terrain = self._place.terrain if link.lock else self._shut
        if hop(terrain, one[:1], other, self._player, is_direct=False, around=one):
            return True
        # A way of a designer's plan may lead far off, over stepping stones.
        return self._layout.is_given and link[:2][:: -1 if back else 1] in self._hops(terrain)

    def unplanned(self) -> list[tuple[int, int]]:
        """The ways that the layout does not have."""
        planned = set(ways_of(self.cells, self._layout.links).edges)
        if not self._is_side:
            return [pair for pair in self._ways if planned.isdisjoint((pair, pair[::-1]))]
        return sorted(self._hops(self._shut) - planned)

    def _hops(self, terrain: Bytes) -> set[tuple[int, int]]:
        """The pairs of areas that one jump joins, or several over ledges and ladders that no area has."""
        count = max(self.cells) + 1
        stones, _ = ndimage.label(footholds(terrain, self._player) & (self.floors < 0))
        labels = np.where(stones, stones + count - 1, self.floors).astype(np.int32)
        sources, cells = hops_between(terrain, labels, self._player, labels >= 0).T
        hops = set(zip(sources.tolist(), labels.flat[cells].tolist(), strict=True))
        # What arrives at an area gets another name, so that no path goes on through it.
        onward = nx.DiGraph((one, other if other >= count else -1 - other) for one, other in hops)
        pairs = (
            (node, -1 - end) for node in self.cells.keys() & onward for end in nx.descendants(onward, node)
        )
        return {(node, other) for node, other in pairs if other >= 0 and other != node}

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
            own, piece = graph.nodes[names[node]], placed.piece
            own["piece"] = {
                "number": materials.stock.number_of(piece),
                "is_bare": piece not in numbers,
                "columns": placed.borders(0),
                "rows": placed.borders(1),
            }
            own["cells"] = list(map(list, self.cells[node]))
        nodes = {name: node for node, name in names.items()}
        for one, other, own in graph.edges(data=True):
            own["cells"], lock = self._passage(nodes[one], nodes[other])
            own.pop("lock_cells", None)
            if lock and any(word.name == LOCK for word in words_in(own)):
                own["lock_cells"] = lock
        home = materials.painter.frames[mosaic.home.frame]
        graph.graph.update(width=mosaic.size[0], height=mosaic.size[1], home=home.name)

    @cached_property
    def _passages(self) -> tuple[Ints32, dict[int, set[int]]]:
        """From the top: numbers for the free spaces outside all areas, and those that each area touches."""
        spaces, _ = ndimage.label((self._place.terrain < SOLID) & (self.floors < 0))
        return spaces, {node: set(spaces[beside(self.floors == node)].tolist()) - {0} for node in self.cells}

    def _passage(self, one: int, other: int) -> tuple[list[list[int]], list[list[int]]]:
        """The cells of the corridor between two areas, and those of the nearest lock."""
        cells: list[Cell] = []
        if not self._is_side:
            spaces, touched = self._passages
            cells = cells_of(np.isin(spaces, list(touched[one] & touched[other])))
        lock = self._nearest_lock(one, other)[1] if self._locks else []
        return list(map(list, cells)), list(map(list, lock))

    def _nearest_lock(self, *ends: int) -> tuple[Spot, list[Cell]]:
        return min(
            self._locks, key=lambda lock: sum(cdist(lock[1], self.cells[n], "cityblock").min() for n in ends)
        )

    def _lock_label(self, link: Link) -> str:
        return str(Word(LOCK, self._nearest_lock(*link[:2])[0].pair))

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
                if role == "key" or (
                    word not in holds[node] and distance <= max(_WITHIN_A_HOP, min(found)[0])
                ):
                    holds[node].append(word)
        return holds
