"""Slices as tokens: a token for each slice, or one for each tile and one that ends the slice."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from levelgraph.model.arrays import Bools, Ints, code_points
from levelgraph.model.game import Game, Role

KINDS = ("column", "character")
END = "\n"
NOTHING = -1
"""Fills out a row of tokens."""
_SLICES_BESIDE = 6
"""Part of the stored format: a saved character model has a table of embeddings for each."""


class Tokens:
    """The vocabulary of some stretches of level, each a sequence of slices."""

    def __init__(self, kind: str, game: Game, stretches: Sequence[Sequence[str]]) -> None:
        self.game = game
        self.stretches = stretches
        self.by_character = kind == "character"
        self.breadth = len(stretches[0][0])
        self.slices = sorted({tiles for stretch in stretches for tiles in stretch})
        self.characters = [END, *sorted({game.background, *"".join(self.slices)})]
        self.vocabulary = self.characters if self.by_character else self.slices
        self.per_slice = self.breadth + 1 if self.by_character else 1
        beside = range(1, _SLICES_BESIDE + 1) if self.by_character else ()
        self.lags = (0, *(back * self.per_slice - 1 for back in beside))
        """How far back the network's inputs lie: the last token, and the tiles in the next one's lane.

        Without those, a character model loses count of a gap's width and a wall's height.
        """
        self._ids = {token: number for number, token in enumerate(self.vocabulary)}
        self._character_ids = {char: number for number, char in enumerate(self.characters)}

    def encode(self, slices: Iterable[str]) -> list[int]:
        """A tile that is not in the vocabulary is read as background, and such a slice as the most alike."""
        if self.by_character:
            return self.tile_ids("".join(tiles + END for tiles in slices))
        return [self._ids[tiles] if tiles in self._ids else self._most_alike(tiles) for tiles in slices]

    def tile_ids(self, tiles: str) -> list[int]:
        background = self._character_ids[self.game.background]
        return [self._character_ids.get(char, background) for char in tiles]

    def _most_alike(self, tiles: str) -> int:
        return int((code_points(self.slices) != code_points([tiles])).sum(axis=1).argmin())

    def squared(self, tiles: str) -> str:
        """A slice of any size, cut or filled with background at the end away from lane 0."""
        return tiles[: self.breadth].ljust(self.breadth, self.game.background)

    def windows(self, length: int, step: int) -> Ints:
        """Rows of `length` tokens and the one after, `step` apart, and a last one at each stretch's end."""
        rows = []
        for ids in map(self.encode, self.stretches):
            last = max(len(ids) - length - 1, 0)
            for start in (*range(0, last, step), last) if len(ids) > 1 else ():
                row = ids[start : start + length + 1]
                rows.append(row + [NOTHING] * (length + 1 - len(row)))
        return np.array(rows, np.int64).reshape(-1, length + 1)

    @cached_property
    def across(self) -> Bools:
        """[tile, tile in the next lane]: whether the two may meet. `END` is a slice's edge."""
        return self._allowed(pair for tiles in self.slices for pair in pairwise(END + tiles + END))

    @cached_property
    def along(self) -> Bools:
        """[tile, tile in the next slice]: whether the two may meet."""
        edge = self.squared("")
        meetings = {pair for stretch in self.stretches for pair in pairwise((edge, *stretch, edge))}
        return self._allowed(pair for left, right in meetings for pair in zip(left, right, strict=True))

    def _allowed(self, seen: Iterable[tuple[str, str]]) -> Bools:
        """A rooted tile, such as part of a pipe, only has neighbours that it has in the corpus."""
        rooted = self.game.tiles_with(Role.ROOTED)
        free = np.array([char not in rooted for char in self.characters])
        allowed: Bools = free[:, None] & free
        for first, second in set(seen):
            allowed[self._character_ids[first], self._character_ids[second]] = True
        return allowed

    @cached_property
    def slice_tiles(self) -> Ints:
        return np.array([self.tile_ids(tiles) for tiles in self.slices], np.int64)

    def may_follow(self, before: str, tiles: str) -> bool:
        return bool(self.along[self.tile_ids(before), self.tile_ids(tiles)].all())

    def is_well_formed(self, before: str, tiles: str) -> bool:
        ids = self.tile_ids(END + tiles + END)
        return bool(self.across[ids[:-1], ids[1:]].all()) and self.may_follow(before, tiles)
