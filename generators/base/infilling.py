"""Redrawing a span of a level, and mending a level where the player is stuck."""

import logging
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from levelgraph.base.errors import InputError, RequestError
from levelgraph.model.game import Game, Role
from levelgraph.model.level import Level
from levelgraph.play.verdicts import last_foothold

_log = logging.getLogger(__name__)

Redraws = Callable[[Level, int, int], Iterator[Sequence[str]]]
"""Offers new slices for a level's slices from one index to before another."""

Span = tuple[int, int]
"""The first slice, and the one after the last."""
Rectangle = tuple[int, int, int, int]
"""The x and y of the top left tile, the width and the height."""

STILL_STUCK = "The player is still stuck at slice %d, outside what was redrawn."

_TRIES = 200
_TRIES_A_WIDTH = 40


def require_within(level: Level, game: Game, spans: Sequence[Span], boxes: Sequence[Rectangle]) -> None:
    length = game.length_of(level)
    for start, end in spans:
        if not 0 <= start < end <= length:
            fix = f"Give A:B with 0 <= A < B <= {length}."
            raise InputError(f"the span {start}:{end} is not within the level", file=level.source, fix=fix)
    for x, y, width, height in boxes:
        if not (0 <= x < x + width <= level.width and 0 <= y < y + height <= level.height):
            cause = f"the box {x},{y},{width},{height} is empty, or not within the level"
            fix = f"Give X,Y,W,H within {level.width} x {level.height} tiles, from 0,0 at the top left."
            raise InputError(cause, file=level.source, fix=fix)


def redraw_span(level: Level, game: Game, span: Span, redraws: Redraws, *, checked: bool) -> Level:
    length, screen = game.length_of(level), game.breadth_of(level)
    seams = [seam for seam in seams_of(level, game) if span[0] <= seam <= span[1]] or [0]
    start, end = seams[0], seams[-1]
    # A place where the player is stuck far from the span is not this span's to mend.
    stuck = last_foothold(level, game) if checked else None
    enough = length if stuck is None else end + screen if start - screen <= stuck < end else stuck
    for candidate in islice(_candidates(level, game, start, end, redraws), _TRIES * (start < end)):
        reached = last_foothold(candidate, game) if checked else None
        if reached is None or reached >= enough:
            if reached is not None:
                _log.warning(STILL_STUCK, reached)
            return candidate
    what = "that the player gets through" if checked else "that is new"
    cause = f"found nothing for the span {span[0]}:{span[1]} {what}"
    raise RequestError(cause, file=level.source, fix="Give a wider span.")


def mend(level: Level, game: Game, redraws: Redraws) -> Level:
    """Redraw as little as will do around each place where the player is stuck, from first to last."""
    source, stuck = level.source, last_foothold(level, game)
    if stuck is None:
        _log.warning("%s can be completed as it is, so nothing was redrawn.", source or "The level")
    while stuck is not None:
        found = next(_mended(level, game, stuck, redraws), None)
        if found is None:
            fix = "Mend it by hand, or use a model that has learned from such levels."
            raise RequestError(f"found no way on from slice {stuck}", file=source, fix=fix)
        level, stuck = found
    return level


def _mended(level: Level, game: Game, stuck: int, redraws: Redraws) -> Iterator[tuple[Level, int | None]]:
    """Changes in ever wider spans that get the player through, each with where the player is then stuck."""
    seams, width = seams_of(level, game), 1
    while width < 2 * game.length_of(level):
        width *= 2
        start = max(seam for seam in seams if seam <= max(0, stuck - width // 2))
        end = min((seam for seam in seams if seam > stuck + width), default=seams[-1])
        for candidate in islice(_candidates(level, game, start, end, redraws), _TRIES_A_WIDTH):
            reached = last_foothold(candidate, game)
            if reached is None or reached >= end:
                yield candidate, reached


def _candidates(level: Level, game: Game, start: int, end: int, redraws: Redraws) -> Iterator[Level]:
    slices = game.slices(level)
    for new in islice(redraws(level, start, end), 2 * _TRIES):
        if list(new) != slices[start:end]:
            yield game.join([*slices[:start], *new, *slices[end:]])


def seams_of(level: Level, game: Game) -> list[int]:
    """The places between slices where a cut breaks no rooted object, such as a pipe, in two."""
    slices, rooted = game.slices(level), game.tiles_with(Role.ROOTED)
    inner = (
        index
        for index in range(1, len(slices))
        if not any(a in rooted and b in rooted for a, b in zip(slices[index - 1], slices[index], strict=True))
    )
    return [0, *inner, len(slices)]
