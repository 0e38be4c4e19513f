"""A designer's plan from the top: rooms of the corpus, joined by corridors."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy import ndimage

from generators.from_places.given.arranger import Arranger, port_for
from generators.from_places.plans.corridors import corridor
from generators.from_places.plans.layout import Link
from generators.from_places.plans.mosaic import Undo
from generators.from_places.plans.pieces import CLAIMED, LOCK, Piece
from generators.from_places.plans.stretching import Bounds, Placement
from levelgraph.model.arrays import Floats
from levelgraph.model.places import EMPTY
from levelgraph.play.places.moves import beside

_PIECES, _PLACES, _KEPT = 5, 12, 4
_WALLS = (3, 3, 3, 4, 5, 7, 10)
"""How far a room is put from its neighbour. Three cells leave each a wall, and hold a door between them."""
_CELLS_FOR_A_DOOR = 7
_LONGEST_CORRIDOR = 60
_FAR, _OFF_COURSE, _SPRAWL = 0.25, 0.35, 0.06
"""What a cell costs between neighbours, from where the drawing wants a room, and from the middle of the map."""


class RoomArranger(Arranger):
    @cached_property
    def _pieces(self) -> list[Piece]:
        areas = [piece for piece in self.stock.pieces if piece.area.cells]
        return [piece for piece in areas if piece.area.kind == "room"] or areas

    @cached_property
    def _pitch(self) -> float:
        return (
            float(np.sqrt(np.median([len(piece.area.cells) for piece in self._pieces])))
            + 2 * _WALLS[0]
            + self.rng.integers(4)
        )

    def offers(self, node: int, parent: int | None) -> Iterator[Placement]:
        needed = _CELLS_FOR_A_DOOR * max(2, self.graph.degree[node])
        cramped = np.array([3 * max(0, np.log(needed / len(piece.area.cells))) for piece in self._pieces])
        aim, found = self.aim(node, (self._pitch, self._pitch), is_local=False), []
        is_near = ndimage.maximum_filter(self.mosaic.ranks == CLAIMED, 2 * _WALLS[0] - 1)
        heart = np.mean([self.middle(n) for n in self.layout.rooms] or [np.divide(self.setting.size, 2)], 0)
        for cost, whole in self.drawn(node, self._pieces, _PIECES, cramped):
            piece = whole.bare
            for middle, wall in [(heart, 0)] if parent is None else self._around(parent, piece, aim):
                placed = Placement.at(
                    piece,
                    port_for(piece, middle),
                    Bounds(self.setting.size, (_WALLS[0],) * 4, (False, False)),
                )
                if placed and not is_near[placed.cut][placed.of(piece.window.floor)].any():
                    astray = (
                        _SPRAWL * np.abs(middle - heart).sum()
                        if aim is None
                        else _OFF_COURSE * np.abs(middle - aim).sum()
                    )
                    found.append(
                        (
                            cost + _FAR * wall + astray + placed.cost - self.rng.gumbel() / 2,
                            len(found),
                            placed,
                        )
                    )
        yield from (placed for *_, placed in sorted(found)[:_KEPT])

    def _around(self, parent: int, piece: Piece, aim: Floats | None) -> Iterator[tuple[np.ndarray, float]]:
        """Places for the middle of a piece that face the parent across a wall, with how far they are."""
        cells = np.array(self.layout.rooms[parent].placed.cells)
        middle, reach = (
            (cells.min(0) + cells.max(0)) / 2,
            (np.ptp(cells, 0) + np.diff(np.reshape(piece.floor_box, (2, 2)))[:, 0]) / 2,
        )
        for near in () if aim is None else aim + self.rng.integers(-2, 3, (_PLACES // 3, 2)):
            yield near, 0
        for turn in range(_PLACES):
            axis, wall = turn % 2, int(self.rng.choice(_WALLS))
            step = np.zeros(2)
            step[axis] = (reach[axis] + 1 + wall) * (1 if turn & 2 else -1)
            step[1 - axis] = self.rng.uniform(-1, 1) * max(0, reach[1 - axis] - 2) * (1 if turn < 8 else 2)
            yield middle + step, wall + max(0, abs(step[1 - axis]) - reach[1 - axis] + 2)

    def join(self, link: Link, node: int) -> list[Undo] | None:
        mosaic, other = self.mosaic, link.source + link.target - node
        if mosaic.are_joined(other, node):
            has_lock = ((mosaic.kinds == LOCK) & (mosaic.owners == node)).any()
            is_entrance = bool(
                (
                    beside((mosaic.owners == node) & (mosaic.ranks == CLAIMED) & (mosaic.floors < 0))
                    & (mosaic.floors == other)
                ).any()
            )
            return [] if bool(has_lock and is_entrance) == bool(link.lock) else None
        far = np.abs(self.middle(node) - self.middle(other)).sum()
        cells = corridor(mosaic, other, node, min(round(2 * far), _LONGEST_CORRIDOR))
        if not cells:
            return None
        undos = [mosaic.claim(cells, EMPTY)]
        if link.lock:
            # A corridor's ends are straight, so a lock there has a wall on each side.
            undos.append(
                mosaic.claim(
                    [
                        cells[1]
                        if len(cells) == 3 and cells[0][0] + cells[2][0] == 2 * cells[1][0]
                        else cells[0]
                    ],
                    LOCK,
                )
            )
        return undos
