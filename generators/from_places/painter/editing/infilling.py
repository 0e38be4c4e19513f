"""Redrawing boxes of a map, and mending it where the player is stuck."""

import logging

import numpy as np

from generators.from_places.painter.editing.redrawing import Redrawer, Redrawn
from levelgraph.base.errors import RequestError
from levelgraph.model.arrays import Bools
from levelgraph.model.maps import Map

_log = logging.getLogger(__name__)

_DRAWS, _MOST_DRAWS = 3, 40
_MOST_CELLS = 400_000


def infilled(
    redrawer: Redrawer,
    wanted: Bools,
    rng: np.random.Generator,
    *,
    keep_placed: bool,
    checked: bool,
    draws: int = _DRAWS,
) -> Redrawn:
    """The best of a few that differ from the original, and that are won if it was or could be."""
    original, old = redrawer.original, redrawer.outcome
    free, source = original.spared(wanted, keep_placed=keep_placed), original.map.source
    if not free.any():
        cause = "all of those cells hold what must stay: a start, a goal, a key, or part of something larger"
        raise RequestError(cause, file=source, fix="Give a larger box.")
    # Where the player is stuck far from the free cells, it is not theirs to mend.
    must_win = (
        checked
        and not old.problem
        and (old.won or bool(wanted[_around(old.stuck_at, original.habits.grammar.side // 2)].any()))
    )
    found: list[Redrawn] = []
    is_any_new = False
    for _ in range(max(4, min(_MOST_DRAWS * draws // _DRAWS, _MOST_CELLS // int(free.sum())))):
        new = redrawer.redrawn(free, rng)
        if new and _differ(new.map, original.map):
            found, is_any_new = found + [new] * (new.outcome.won or not must_win), True
        if len(found) == draws:
            break
    if not found:
        what = "that the player gets through" if is_any_new else "that is new"
        raise RequestError(f"found nothing for those cells {what}", file=source, fix="Give a larger box.")
    best = min(found, key=lambda each: each.cost)
    if checked and not best.outcome.won:
        _log.warning("The map is still not won: %s.", best.outcome.problem or "the player is stuck elsewhere")
    return best


def mended(redrawer: Redrawer, rng: np.random.Generator) -> Map:
    """Redraw ever more around the place where the player is stuck."""
    original, old = redrawer.original, redrawer.outcome
    if old.won:
        _log.warning(
            "%s can be completed as it is, so nothing was redrawn.", original.map.source or "The map"
        )
        return original.map
    if old.problem:
        raise RequestError(old.problem, file=original.map.source, fix=old.fix)
    side, wanted = original.habits.grammar.side, np.zeros(original.place.terrain.shape, bool)
    for radius in (side // 3, side // 2, side, 2 * side, 4 * side):
        wanted[_around(old.stuck_at, radius)] = True
        free = original.spared(wanted, keep_placed=False)
        draws = (redrawer.redrawn(free, rng) for _ in range(2 * _DRAWS * free.any()))
        if won := [new for new in draws if new and new.outcome.won]:
            return min(won, key=lambda each: each.cost).map
    x, y = old.stuck_at or (0, 0)
    fix = "Mend it by hand, or redraw more of it with --box."
    raise RequestError(f"found no way on from the cell {x},{y}", file=original.map.source, fix=fix)


def _around(cell: tuple[int, int] | None, radius: int) -> tuple[slice, slice]:
    x, y = cell or (0, 0)
    return slice(max(0, y - radius), y + radius + 1), slice(max(0, x - radius), x + radius + 1)


def _differ(one: Map, other: Map) -> bool:
    return [layer.rows() for layer in one.layers] != [layer.rows() for layer in other.layers]
