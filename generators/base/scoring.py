"""What the generators' `score` methods share."""

from collections.abc import Iterable

from levelgraph.api.inputs import CorpusLike, gather
from levelgraph.base.errors import InputError
from levelgraph.model.corpus import aligned_to_model, game_of
from levelgraph.model.game import Game
from levelgraph.model.level import Level

_ALIGN = "Split `corpus.aligned()` into the levels to learn from and those to score."


def held_out(levels: CorpusLike, game: Game, breadth: int | None) -> list[Level]:
    """Levels of a model's game. With `breadth` they are strips, and are padded as its corpus was."""
    if breadth is not None:
        given = list(levels) if isinstance(levels, Iterable) and iter(levels) is levels else levels
        listed = given if isinstance(given, Iterable) else [given]
        own, levels = game_of(one for one in listed if isinstance(one, Level)), given
        if own is not None and own.roles is not None and game.roles is None:
            raise InputError("these levels are places, and the model has learned strips", fix=_ALIGN)
    found = list(gather(levels, game))
    if breadth is None:
        return found
    for level in found:
        if (across := game.breadth_of(level)) > breadth:
            cause = f"the level is {across} tiles across, and the model's levels are {breadth}"
            raise InputError(cause, file=level.source, fix=_ALIGN)
    return [aligned_to_model(level, game, breadth) for level in found]


def per_tile(nats: float, levels: Iterable[Level]) -> float:
    return float(nats / sum(level.width * level.height for level in levels))
