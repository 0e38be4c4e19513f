"""Joining segments into one level that is generable and completable."""

import logging
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from generators.from_ngram import kernels
from generators.from_ngram.walks import arrival_chances
from levelgraph.base.errors import InputError, RequestError
from levelgraph.graphs.priors.analysis import place_of
from levelgraph.graphs.priors.graph import Priors
from levelgraph.graphs.priors.kernels import Ids, find_prior
from levelgraph.model.corpus import aligned_to_model
from levelgraph.model.game import Game
from levelgraph.model.level import Level
from levelgraph.play.strips.terrain import Terrain
from levelgraph.play.verdicts import last_foothold, pad_segment, verdict_of

_log = logging.getLogger(__name__)

_MOST_DETOUR = 30
"""How many slices a weighted connection may be longer than the shortest."""
_DRAWS_A_LENGTH = 12
_MOST_STOPS = 1000
_PATIENCE = 3 * (_MOST_STOPS + _MOST_DETOUR * _DRAWS_A_LENGTH)
"""How many connections may be tried without joining one more segment."""


def slices_for(level: Level, priors: Priors, game: Game) -> list[str]:
    """A level's slices, which must make up a prior at least, padded as those of the corpus were."""
    game.validate(level)
    breadth, order = len(priors.slices[0]), priors.n - 1
    if game.breadth_of(level) > breadth:
        cause = f"this is {game.breadth_of(level)} tiles across, and the model's levels are {breadth}"
        raise InputError(cause, file=level.source, fix="Use a part of a level like those that it learned.")
    if game.length_of(level) < order:
        cause = f"this has {game.length_of(level)} slice(s), and a prior has {order}"
        raise InputError(cause, file=level.source, fix="Make it longer, or learn with a smaller n.")
    return game.slices(aligned_to_model(level, game, breadth))


def connections(
    priors: Priors, searches: kernels.Searches, start: int, end: int, rng: np.random.Generator
) -> Iterator[Ids]:
    """Distinct connections between two priors of a pruned graph: a shortest one, then ever longer ones."""
    graph, order = priors.arrays, priors.n - 1
    scratch = np.empty(len(priors), np.int32)

    def shortest(source: int, target: int) -> Ids:
        return scratch[: kernels.connect(graph, searches, source, target, scratch, 0)].copy()

    direct = shortest(start, end)
    yield direct
    # Weighted walks seldom meet a rare slice that the player needs, such as food, so go by way of each.
    stops = rng.permutation(len(priors))[:_MOST_STOPS].tolist()
    found = [
        np.concatenate((shortest(start, stop), graph.slices[stop], shortest(stop, end))) for stop in stops
    ]
    chances = arrival_chances(graph, end, len(direct) + _MOST_DETOUR + order)
    for size in range(len(direct), len(direct) + _MOST_DETOUR + 1):
        if chances[min(size + order, len(chances) - 1), start]:
            for walk in np.empty((_DRAWS_A_LENGTH, size + order), np.int32):
                kernels.steer(graph, chances, start, walk, 0, rng)
                found.append(walk[:size])
    distinct = {connection.tobytes(): connection for connection in found}
    distinct.pop(direct.tobytes(), None)
    yield from sorted(distinct.values(), key=len)


def link(
    priors: Priors, game: Game, segments: Sequence[Level], rng: np.random.Generator, *, checked: bool
) -> Level:
    """See `NgramGenerator.link`."""
    if not segments:
        raise InputError("there is nothing to link", fix="Give at least one segment.")
    slices = [slices_for(segment, priors, game) for segment in segments]
    names = [segment.source or f"segment {number}" for number, segment in enumerate(segments, start=1)]

    def refusal(index: int, reason: str, fix: str) -> RequestError:
        pair = names[max(index - 1, 0) :][:2]
        what = f"{pair[0]} cannot be joined to {pair[1]}" if len(pair) > 1 else f"{pair[0]} makes no level"
        return RequestError(f"{what}: {reason}", fix=fix)

    for index, own in enumerate(slices):
        size = min(priors.n, len(own))
        known = priors.ngram_counts if size == priors.n else priors.prior_counts
        for at in range(len(own) - size + 1):
            if tuple(own[at : at + size]) not in known:
                reason = (
                    f"the model cannot generate {place_of(segments[index], game, at, size)} of {names[index]}"
                )
                raise refusal(index, reason, "Use segments that it generated, or learn from these too.")

    parts = list(map(priors.encode, slices))
    found = _chain(priors, game, parts, rng, lambda level: not checked or _passes_padded(level, game))
    if isinstance(found, Level):
        if checked and not verdict_of(found, game).completable:
            _log.warning("The level is completable only with its game's padding: check it with --segment.")
        return found
    if _passes_padded(segments[found], game):
        raise refusal(found, "no connection that was tried can be completed", "Try another order or seed.")
    # A whole level may start where the padding does not lead.
    unpadded = _chain(priors, game, parts, rng, lambda level: last_foothold(level, game) is None)
    if isinstance(unpadded, Level):
        return unpadded
    found = max(found, unpadded)
    raise refusal(found, f"the player is stuck within or before {names[found]}", "Leave that segment out.")


def _passes_padded(level: Level, game: Game) -> bool:
    """`check` with `segment`, but without the work of finding a path or of a long search."""
    padded = pad_segment(level, game)
    if game.dungeon:
        return last_foothold(padded, game) is None
    terrain = Terrain(padded, game)
    return terrain.start is not None and bool(
        terrain.reach([terrain.start])[terrain.goals(segment=True)].any()
    )


def _chain(
    priors: Priors,
    game: Game,
    parts: Sequence[Ids],
    rng: np.random.Generator,
    passes: Callable[[Level], bool],
) -> Level | int:
    """The joined level, or the first part that no connection gets the player through.

    The search is depth-first: how a segment is entered decides where it can be left.
    """
    graph, order, searches = priors.arrays, priors.n - 1, kernels.new_searches(priors.arrays)
    ends = [(find_prior(graph, a, len(a) - order), find_prior(graph, b, 0)) for a, b in pairwise(parts)]

    def longer(so_far: Ids, index: int) -> Iterator[Ids]:
        for connection in connections(priors, searches, *ends[index - 1], rng):
            yield np.concatenate((so_far, connection, parts[index]))

    stack, deepest, tries = [iter(parts[:1])], 0, 0
    while stack and tries < _PATIENCE:
        ids = next(stack[-1], None)
        if ids is None:
            stack.pop()
            continue
        tries += 1
        level = game.join(priors.decode(ids))
        if passes(level):
            if len(stack) == len(parts):
                return level
            if len(stack) > deepest:
                deepest, tries = len(stack), 0
            stack.append(longer(ids, len(stack)))
    return deepest
