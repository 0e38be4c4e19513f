"""A designer's plan from the side: platforms of the corpus within a jump of each other, and walls for its locks."""

from collections.abc import Iterator
from functools import cached_property

import networkx as nx
import numpy as np

from generators.from_places.given.arranger import Arranger, port_for
from generators.from_places.model import Cell
from generators.from_places.plans.hops import hop
from generators.from_places.plans.layout import Link
from generators.from_places.plans.mosaic import Undo
from generators.from_places.plans.pieces import CLAIMED, LOCK, Piece
from generators.from_places.plans.stretching import Bounds, Placement
from levelgraph.model.places import SOLID

_PIECES, _KEPT = 60, 14
_OTHER_GAP, _OFF_COURSE, _SHORT_CUT, _BACKWARDS = 2.0, 0.3, 2.5, 1.5
"""What it costs that a piece has not its own gap, for each cell from where the drawing wants it, that it is
within a jump of an area that it is not joined to, and that it runs against the game's usual way."""
_BEFORE_THE_DOOR = 1


class PlatformArranger(Arranger):
    @cached_property
    def _pieces(self) -> list[Piece]:
        areas = [piece for piece in self.stock.pieces if piece.area.cells and not piece.area.passage]
        return [piece for piece in areas if piece.area.kind == "platform"] or areas

    @cached_property
    def _onward(self) -> int:
        """1 if the home map runs to the right, and else -1."""
        root = self.setting.home.pieces[0]
        return 1 if sum(root.branch_box[:2]) >= sum(root.floor_box[:2]) else -1

    @cached_property
    def _route(self) -> set[int]:
        goals = [node for node, own in enumerate(self.plan.holds) if any(word.name == "goal" for word in own)]
        return set(nx.shortest_path(self.graph, self.plan.start, goals[-1])) if goals else set()

    def offers(self, node: int, parent: int | None) -> Iterator[Placement]:
        player, home, (width, height) = self.setting.player, self.setting.home, self.setting.size
        needed = (
            2 * self.graph.degree[node]
            + any(link.lock for *_, link in self.graph.edges(node, data="link")) * 2
        )
        cramped = np.array(
            [
                2 * max(0, np.log(needed / len(piece.area.cells)))
                + np.log1p(piece.window.ranks.shape[1] / 20) * 2
                if len(self._pieces) < 2000
                else 0
                for piece in self._pieces
            ]
        )
        aim, found = self.aim(node, (player.jump_distance + 5, player.jump_height), is_local=True), []
        for cost, piece in self.drawn(node, self._pieces, _PIECES if parent is not None else _KEPT, cramped):
            if parent is None:
                floor = home.pieces[0].floor_box[2] + (height - len(home.terrain)) * 2 / 3
                port, more = port_for(piece, np.array([width / 2, floor + self.rng.integers(-2, 3)])), 0.0
            else:
                port, more = self._port(node, parent, piece)
            stretch = int(self.rng.choice((0, 0, 1, 2, 4))), 0
            bounds = Bounds(self.setting.size, (2, 2, *home.margins[2:]), (False, True))
            placed = Placement.at(piece, port, bounds, stretch) or Placement.at(piece, port, bounds)
            if placed and placed.cells:
                cost += more + placed.cost + self.mosaic.misfit(placed, -1, 0) + self._crowding(node, placed)
                if aim is not None:
                    cost += _OFF_COURSE * np.abs(np.mean(placed.cells, 0) - aim).sum()
                found.append((cost - self.rng.gumbel() / 2, len(found), placed))
        yield from (placed for cost, _, placed in sorted(found)[:_KEPT] if cost < np.inf)

    def _port(self, node: int, parent: int, piece: Piece) -> tuple[Cell, float]:
        """A piece keeps its own gap to the parent, or else gets any that the player may manage."""
        player, cells, heading = (
            self.setting.player,
            self.layout.rooms[parent].placed.cells,
            piece.area.way.heading,
        )
        link: Link = self.graph[node][parent]["link"]
        is_own = link.is_two_way and {"left", "right"} & set(heading) and self.rng.random() < 0.5
        side = ("right" in heading) * 2 - 1 if is_own else int(self.rng.choice((-1, 1)))
        x, y = max(cells) if side > 0 else min(cells)
        against = _BACKWARDS * ((side != self._onward) == (node in self._route))
        if is_own:
            return (x, y), against
        down = int(self.rng.integers(-player.jump_height, player.jump_height + 1))
        if not link.is_two_way:
            down = (player.jump_height + 1 + int(self.rng.integers(2))) * (1 if link.target == node else -1)
        # One that is high enough may lie over its parent.
        nearest = -len(cells) if down < -player.height - 1 and not link.lock else 1 + (not down)
        gap = int(self.rng.integers(nearest, max(nearest, player.jump_distance) + 1))
        left, right, *_ = piece.floor_box
        return port_for(
            piece, np.array([x + side * (gap + (right - left) / 2), y + down])
        ), against + _OTHER_GAP

    def _crowding(self, node: int, placed: Placement) -> float:
        player, cost = self.setting.player, 0.0
        (left, y), (right, _) = min(placed.cells), max(placed.cells)
        for other, room in self.layout.rooms.items():
            (low, row), (high, _) = min(room.placed.cells), max(room.placed.cells)
            gap = max(low - right, left - high, 0) - 1
            if other in self.graph[node]:
                if gap > player.jump_distance + max(0, abs(row - y) - 1) or (row == y and gap < 1):
                    return np.inf
            elif row == y and gap < 1:
                return np.inf
            elif gap <= player.jump_distance:
                cost += (
                    _SHORT_CUT
                    * (1 + (abs(row - y) <= player.jump_height))
                    * (1 + (room.zone != self.zones[node]))
                    / 2
                )
        return cost

    def join(self, link: Link, node: int) -> list[Undo] | None:
        player, terrain = self.setting.player, self.mosaic.terrain()
        one, other = (self.layout.rooms[end].placed.cells for end in link[:2])
        is_direct = not (link.lock and (self.mosaic.kinds == LOCK).any())
        there, back = (
            hop(terrain, *ends, player, is_direct=is_direct) for ends in ((one, other), (other, one))
        )
        if not there or (bool(back) != link.is_two_way and (link.is_two_way or node not in self.hinted)):
            return None
        return [self.mosaic.claim(there + back)]

    def finish(self) -> Link | None:
        """Wall in what lies behind each lock, the innermost first."""
        depths = nx.shortest_path_length(self.graph, self.plan.start)
        for link in sorted(self.plan.links, key=lambda link: -depths[link.source] - depths[link.target]):
            near, far = sorted(link[:2], key=depths.__getitem__)
            is_walled = far in self.hinted and self.layout.rooms[far].placed.piece.area.passage
            if link.lock and not is_walled and not self._wall_in(near, far):
                return link
        return None

    def _wall_in(self, near: int, far: int) -> bool:
        mosaic, rooms, player = self.mosaic, self.layout.rooms, self.setting.player
        without = nx.restricted_view(self.graph, [], [(near, far), (far, near)])
        behind = nx.node_connected_component(without, far)
        side = 1 if self.middle(far)[0] > self.middle(near)[0] else -1
        floor = sorted(rooms[far].placed.cells)[::side]
        if len(floor) < _BEFORE_THE_DOOR + 2:
            return False
        (x, y), (width, height) = floor[_BEFORE_THE_DOOR], mosaic.size
        door = [(x, y - up) for up in range(max(player.height, self.setting.lock_height)) if y >= up]
        wall = [(x, row) for row in range(height)]
        is_before = np.isin(mosaic.floors, list(set(rooms) - behind))
        if near in behind:
            # The lock is on a cycle, so it shuts only this one way.
            wall = [(x, row) for row in range(max(0, y - player.jump_height - player.height - 1), y)]
        elif is_before[:, x:].any() if side > 0 else is_before[:, : x + 1].any():
            xs, ys = np.array([cell for node in behind for cell in rooms[node].placed.cells]).T
            end, top = (
                xs.max() + 1 if side > 0 else xs.min() - 1,
                max(0, ys.min() - player.height - max(2, len(door))),
            )
            left, right, bottom = (
                max(0, min(x, end)),
                min(width - 1, max(x, end)),
                min(height - 1, ys.max() + 1),
            )
            wall = [
                (at, row)
                for at in range(left, right + 1)
                for row in range(top, bottom + 1)
                if at in (left, right) or row in (top, bottom)
            ]
        wall = [
            cell for cell in wall if cell not in door and not SOLID <= mosaic.kinds[cell[::-1]] < SOLID + 2
        ]
        if any(mosaic.floors[row, at] >= 0 or mosaic.kinds[row, at] == LOCK for at, row in wall):
            return False
        for cells, kind in ((wall, SOLID), (door, LOCK)):
            if cells:
                mosaic.claim(cells, kind)
        mosaic.ranks[y + 1 : y + 2, x] = CLAIMED
        for at, row in floor[: _BEFORE_THE_DOOR + 1]:
            mosaic.floors[row, at] = -1
        return True
