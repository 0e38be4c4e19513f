"""The levels that a generator gives back."""

from collections.abc import Iterable

from levelgraph.base.hooks import picture
from levelgraph.base.reprs import short_repr
from levelgraph.model.corpus import of_game
from levelgraph.model.game import Game
from levelgraph.model.level import Level


class Batch(list[Level]):
    """A list of generated levels. Each remembers its game, and a notebook shows the first few.

    Parameters
    ----------
    levels : iterable of Level
    attempts : int
        The whole levels that were drawn, rejected ones included.

    Examples
    --------
    >>> from generators import NgramGenerator
    >>> NgramGenerator(3).fit("meadows").sample(2, length=20, seed=1, checked=False)
    <Batch levels=2, attempts=2>
    """

    def __init__(self, levels: Iterable[Level] = (), attempts: int = 0) -> None:
        super().__init__(levels)
        self.attempts = attempts
        self.nearest: list[tuple[str, float]] = []
        """From a grammar: each level's nearest input, and the share of its outline that this has."""

    def __repr__(self) -> str:
        return short_repr(self, levels=len(self), attempts=self.attempts)

    def _repr_html_(self) -> str | None:
        html: str | None = picture("levels_html", self)
        return html


def batch_of_game(batch: Batch, game: Game) -> Batch:
    """The batch, whose levels now remember their game."""
    batch[:] = [of_game(level, game) for level in batch]
    return batch
