"""Locks that bar the way to something, and the order in which the player meets them."""

from collections.abc import Iterator

import numpy as np
from scipy.ndimage import binary_dilation, label

from generators.from_places.model import Cell
from generators.from_places.painter.filling.brief import BANNED, Brief
from generators.from_places.painter.filling.stage import Stage
from generators.from_places.painter.joining.canvas import Canvas
from levelgraph.model.arrays import Bools, Bytes
from levelgraph.model.places import EMPTY, SOLID
from levelgraph.play.places.moves import beside, cells_of, reach

_TRIES = 24
_APART = 3


def settle_locks(brief: Brief, canvas: Canvas, start: Cell) -> None:
    """Remove the locks that bar nothing, and add some on the route until the map has as many as its frame."""
    habits, atlas = brief.habits, canvas.atlas
    is_lock = habits.grammar.stacks_with("lock")
    if not is_lock.any():
        return
    locks, count = label(is_lock[canvas.stacks])
    has_keys, kept = any(tally["role:key"] for tally in habits.grammar.tallies), 0
    for number in range(1, count + 1):
        own = locks == number
        is_double = (binary_dilation(own, iterations=_APART) & (locks > number)).any()
        if has_keys and not is_double and not own[start[::-1]] and _bars(canvas.terrain, own, start, brief):
            kept += 1
        else:
            for x, y in cells_of(own):
                _unlock(canvas, (x, y), is_lock)
    sources = np.flatnonzero(is_lock[atlas.stack] & (atlas.pattern >= 0))
    sources = sources[brief.bias[sources // atlas.pitch**2] < BANNED]
    steps = (1, -1, atlas.pitch, -atlas.pitch)
    sources = sources[~np.any([is_lock[atlas.stack[sources + step]] for step in steps], 0)]
    found = reach(canvas.terrain, [start], habits.player)
    way = found.way_to(divmod(int(found.steps.argmax()), found.steps.shape[1])[::-1])
    tries = 0
    for at in (
        canvas.rng.permutation(np.arange(len(way) // 3, len(way) - 2)) if has_keys and len(sources) else ()
    ):
        x, y = way[at]
        around = canvas.terrain[[y, y, y + 1, y - 1], [x + 1, x - 1, x, x]] >= SOLID
        alike = sources[
            np.all(
                [(atlas.terrain[sources + s] >= SOLID) == on for s, on in zip(steps, around, strict=True)], 0
            )
        ]
        if kept >= round(brief.frame.locks * brief.growth) or tries > _TRIES:
            break
        if (
            len(alike)
            and canvas.terrain[y, x] == EMPTY
            and not is_lock[canvas.stacks[canvas.window(y, x, _APART)]].any()
        ):
            cell, tries = np.zeros(canvas.terrain.shape, bool), tries + 1
            cell[y, x] = True
            if _bars(canvas.terrain, cell, start, brief):
                canvas.put(y, x, int(canvas.rng.choice(alike)))
                kept += 1


def _bars(terrain: Bytes, cells: Bools, start: Cell, brief: Brief) -> bool:
    """Whether the player gets to a lock, with room for a key before it, and has no way round it."""
    shut = reach(np.where(cells, SOLID, terrain).astype(np.uint8), [start], brief.habits.player).steps >= 0
    behind = beside(cells) & ~cells & ~shut & (terrain < SOLID)
    return bool((beside(cells) & shut).any() and behind.any() and np.count_nonzero(shut) > 3)


def _unlock(canvas: Canvas, cell: Cell, is_lock: Bools) -> None:
    """Make a lock's cell like a free one beside it."""
    (x, y), atlas = cell, canvas.atlas
    sources = canvas.board.source[canvas.window(y, x, 1)].ravel()
    sources = sources[~is_lock[atlas.stack[sources]]]
    free = sources[atlas.terrain[sources] == EMPTY]
    if len(sources):
        canvas.put(y, x, int((free if len(free) else sources)[0]))


def stages_of(stage: Stage, start: Cell) -> Iterator[tuple[list[tuple[Cell, set[str]]], Bools, Bools]]:
    """Each time the player can get no further: the locks at hand, with their fields' values, then the cells
    that were reached last, and all that are reached."""
    grammar, player = stage.grammar, stage.brief.habits.player
    locks, count = label(stage.brief.habits.grammar.stacks_with("lock")[stage.stacks])
    shut, earlier = set(range(1, count + 1)), np.zeros(locks.shape, bool)
    while shut:
        terrain = np.where(np.isin(locks, list(shut)), SOLID, stage.terrain).astype(np.uint8)
        reached = reach(terrain, [start], player).steps >= 0
        at_hand = sorted(shut & set(locks[beside(reached)].tolist()))
        if not at_hand:
            return
        found = []
        for x, y in (cells_of(locks == number)[0] for number in at_hand):
            shapes = (grammar.parts[part].shape for part in grammar.stacks[stage.stacks[y, x]])
            things = (grammar.shapes[shape].member.thing for shape in shapes if shape is not None)
            found.append(((x, y), {value for thing in things for value in thing.properties.values()}))
        yield found, reached & ~earlier, reached
        shut, earlier = shut - set(at_hand), reached


def behind_locks(stage: Stage, start: Cell) -> Iterator[Bools]:
    """For each lock, the cells that the player gets to only through it."""
    locks, count = label(stage.brief.habits.grammar.stacks_with("lock")[stage.stacks])
    player = stage.brief.habits.player
    for number in range(1, count + 1):
        shut = np.where(locks == number, SOLID, stage.terrain).astype(np.uint8)
        yield (
            (reach(stage.terrain, [start], player).steps >= 0)
            & (reach(shut, [start], player).steps < 0)
            & (locks == 0)
        )
