"""Many levels of one game as one array of tile numbers."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from levelgraph.base.hooks import picture
from levelgraph.base.reprs import short_repr
from levelgraph.model.arrays import Bools, Ints, code_points
from levelgraph.model.game import Game
from levelgraph.model.level import Level

Tiles = NDArray[np.uint16]

_Function = TypeVar("_Function", bound=Callable[..., Any])


def shared(function: _Function) -> _Function:
    """Keep a function's results with its first argument, a batch or a style, for other metrics to use."""

    @wraps(function)
    def remembering(owner: object, *arguments: object) -> object:
        results, key = (
            vars(owner).setdefault("_shared", {}),
            (function.__module__, function.__name__, *arguments),
        )
        if key not in results:
            results[key] = function(owner, *arguments)
        return results[key]

    return cast(_Function, remembering)


def encode(slices: Sequence[str], game: Game) -> Tiles:
    """Slices as [slice, lane]. A tile's number is its place in the game's legend."""
    legend = code_points(["".join(game.tiles)])[0]
    order = np.argsort(legend).astype(np.uint16)
    return order[np.searchsorted(legend[order], code_points(slices))]


def as_rows(tiles: Tiles, game: Game) -> Tiles:
    """A view of tiles [..., slice, lane] that is indexed [..., y, x]."""
    return (tiles if game.vertical else tiles.swapaxes(-2, -1))[..., ::-1, :]


def tile_mask(game: Game, chars: Iterable[str]) -> Bools:
    """For each tile number, whether it is one of `chars`."""
    wanted = set(chars)
    return np.array([char in wanted for char in game.tiles])


@dataclass(frozen=True)
class LevelBatch:
    """Levels of one breadth, which may differ in length, as a `Metric` gets them.

    A tile's number is its place in `game.tiles`. The arrays must not change once the batch is measured.

    Parameters
    ----------
    game, tiles, lengths, places
        See the attributes. `LevelBatch.of` makes them from levels, and `levels` gives those back.

    Examples
    --------
    >>> from levelgraph import load_game
    >>> batch = LevelBatch.of([Level(["-o-", "XXX"])], load_game("mario"))
    >>> batch.tiles.shape, batch.levels()[0].rows
    ((1, 3, 2), ('-o-', 'XXX'))
    """

    game: Game
    tiles: Tiles
    """Indexed [level, slice, lane]. Whatever lies past a level's length means nothing."""
    lengths: Ints
    places: tuple[Level, ...] = ()
    """In a game of places, the levels themselves: their maps know more than their tiles."""

    @classmethod
    def of(cls, levels: Sequence[Level], game: Game) -> "LevelBatch":
        lengths = np.array([game.length_of(level) for level in levels], np.int64)
        tiles = np.zeros((len(levels), lengths.max(), game.breadth_of(levels[0])), np.uint16)
        for row, level in zip(tiles, levels, strict=True):
            row[: game.length_of(level)] = encode(game.slices(level), game)
        return cls(game, tiles, lengths, () if game.roles is None else tuple(levels))

    def __len__(self) -> int:
        return len(self.lengths)

    @property
    def inside(self) -> Bools:
        """For each [level, slice], whether it lies within the level."""
        return np.arange(self.tiles.shape[1]) < self.lengths[:, None]

    def by_length(self) -> Iterator[tuple[Bools, Tiles]]:
        """For each length, which levels have it, and their tiles cut to it."""
        lengths = sorted(set(self.lengths.tolist()))
        for length in lengths:
            alike = self.lengths == length
            yield alike, self.tiles[alike if len(lengths) > 1 else slice(None), :length]

    def take(self, indices: Ints) -> "LevelBatch":
        places = tuple(self.places[index] for index in indices) if self.places else ()
        return LevelBatch(self.game, self.tiles[indices], self.lengths[indices], places)

    def levels(self) -> list[Level]:
        if self.places:
            return list(self.places)
        legend = np.array(list(self.game.tiles))
        levels = []
        for tiles, length in zip(self.tiles, self.lengths.tolist(), strict=True):
            rows = legend.take(as_rows(tiles[:length], self.game))
            levels.append(Level(rows.view(f"U{rows.shape[1]}")[:, 0].tolist()))
        return levels

    def __repr__(self) -> str:
        return short_repr(self, game=self.game.name, levels=len(self))

    def _repr_html_(self) -> str | None:
        html: str | None = picture("levels_html", self.levels(), self.game)
        return html
