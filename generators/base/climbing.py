"""Bringing a level to its requirements by redrawing parts of it, and keeping what is no worse."""

from collections.abc import Callable
from typing import TypeVar

from generators.base.requirements import Requirements
from levelgraph.model.level import Level

_State = TypeVar("_State")

_PATIENCE = 500
"""How many changes in a row may bring a level no nearer."""
_MOST_CHANGES = 2500
_MOST_WORK = 5_000_000


def climb(
    state: _State,
    *,
    vary: Callable[[_State], _State | None],
    level_of: Callable[[_State], Level],
    is_sound: Callable[[Level], bool],
    requirements: Requirements,
    work: Callable[[], int] = lambda: 0,
) -> tuple[Level, int]:
    """A sound level that meets the requirements, and the number of changes that were tried.

    `work` tells how many tiles `vary` has handled so far.
    """
    level, most_work = level_of(state), work() + _MOST_WORK
    shortfall, changes, last_gain = requirements.shortfall(level), 0, 0
    while shortfall:
        if changes - last_gain >= _PATIENCE or changes >= _MOST_CHANGES or work() > most_work:
            raise requirements.failure(level)
        changes += 1
        if (changed := vary(state)) is None:
            continue
        candidate = level_of(changed)
        if (nearer := requirements.shortfall(candidate)) <= shortfall and is_sound(candidate):
            last_gain = changes if nearer < shortfall else last_gain
            state, level, shortfall = changed, candidate, nearer
    return level, changes
