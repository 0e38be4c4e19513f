"""Deriving parts of a route again where it is straighter than its inputs', so that it has a challenge."""

from collections.abc import Callable

import numpy as np

from generators.from_places.model import Cell
from generators.from_places.painter.filling.brief import Brief
from generators.from_places.painter.joining.canvas import Canvas
from generators.from_places.painter.joining.tables import TERRAIN_LOCK, Site
from levelgraph.model.arrays import Bytes
from levelgraph.play.places.moves import footholds, reach

_TRIES = 6
_OFFERS = 5
_STEP = 7.0
"""What a step more of the route is worth, in the costs of joins."""


def wind(brief: Brief, canvas: Canvas, start: Cell, end: Cell) -> None:
    """The whole map is searched after each change, so the tries do not grow with its size."""
    player, whole = brief.habits.player, canvas.window(0, 0, canvas.width + canvas.height)
    is_side, (x, y) = player.view == "side", start
    # A route that ends at an edge must still get there.
    kept = end if end[0] in (1, canvas.width) or end[1] in (1, canvas.height) else None

    def shortfall(terrain: Bytes) -> tuple[float, int, Callable[[], list[Cell]]]:
        """The steps that the way to the furthest foothold lacks, the footholds out of reach, and that way."""
        found, standing = reach(terrain, [(x - 1, y - 1)], player), footholds(terrain, player)
        steps = np.where(standing, found.steps, -1)
        row, column = divmod(int(steps.argmax()), steps.shape[1])
        if kept:
            column, row = kept[0] - 1, kept[1] - 1
        if steps[row, column] < 0:
            return np.inf, 0, list
        route, straight = steps[row, column], abs(column + 1 - x) + abs(row + 1 - y)
        lacking = max(0, brief.route - route) / 2 + max(0, brief.detour - route + straight)
        lost = int(np.count_nonzero(standing & (steps < 0)))
        return lacking, lost, lambda: [(a + 1, b + 1) for a, b in found.way_to((column, row))]

    lacking, lost, find_way = shortfall(canvas.terrain[whole])
    way = find_way()
    locks, bias = canvas.board.lock, brief.steered(canvas, is_filling=True)
    for _ in range(_TRIES if is_side else 2 * _TRIES):
        if lacking < 1 or len(way) < 4:
            return
        column, row = way[canvas.rng.integers(2, len(way))]
        old = locks.copy()
        locks[locks == TERRAIN_LOCK] = 0
        canvas.keep_open(
            way[: next((at for at in range(len(way)) if way[at][0] != x), 1)], above=0, below=is_side
        )
        site = Site(row, column, int(canvas.rng.integers(2, max(3, brief.side // 3) + 1)))
        best = None
        for offer in canvas.offers(site, bias, _OFFERS):
            if offer.cost < _STEP * lacking:
                then = shortfall(canvas.preview(offer, whole))
                change = offer.cost + _STEP * (then[0] - lacking) + (then[1] - lost) * (3 if is_side else 1)
                if change < (best[0] if best else 0):
                    best = change, offer, then
        if best:
            _, offer, (lacking, lost, find_way) = best
            way = find_way()
            canvas.take(offer)
            canvas.keep_open(way, above=(player.height - 1) * is_side, below=is_side)
        else:
            locks[:] = old
