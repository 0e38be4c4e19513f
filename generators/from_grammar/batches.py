"""A batch in which no level is a copy of an input, or of another."""

import logging
import sys
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from typing import TypeVar

import numpy as np

from generators.base.batches import Batch
from generators.base.progress import counting
from generators.from_grammar.fingerprints import Inputs, Siblings, fingerprint
from levelgraph.base.errors import RequestError
from levelgraph.model.game import Game
from levelgraph.model.level import Level

_log = logging.getLogger(__name__)
_Making = TypeVar("_Making")

_DRAWS = 40
"""The batch ends when so many levels in a row are not new."""
_ADVICE = "The corpus is too small for more. Learn from more levels, or ask for longer ones."


def new_levels(
    draw: Callable[[np.random.Generator], tuple[Level, _Making]],
    rngs: Sequence[np.random.Generator],
    game: Game,
    inputs: Inputs | None,
) -> tuple[Batch, list[_Making]]:
    """A level from each stream and how it was made, or fewer with a notice."""
    batch, makings, siblings = Batch(), [], Siblings()
    # Loading a bar that nobody sees takes as long as deriving two levels.
    is_seen = sys.stderr is not None and sys.stderr.isatty()
    with counting("Deriving", len(rngs)) if is_seen else nullcontext(lambda: None) as advance:
        for rng in rngs:
            for _ in range(_DRAWS):
                level, making = draw(rng)
                own = fingerprint(level, game)
                likeness = inputs.nearest(own) if inputs else None
                if not (likeness and likeness.is_copy) and siblings.admit(own):
                    break
            else:
                break
            batch.append(level)
            makings.append(making)
            if likeness:
                batch.nearest.append((likeness.name, likeness.share))
            advance()
    if not batch:
        raise RequestError(f"each of {_DRAWS} levels was a copy of an input", fix=_ADVICE)
    if len(batch) < len(rngs):
        _log.warning("Made %d of the %d levels: no further one was new. %s", len(batch), len(rngs), _ADVICE)
    return batch, makings
