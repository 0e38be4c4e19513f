"""The tiles of a draft: those of text levels, or one for each stack of things in a map's cells."""

import itertools
import string
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from levelgraph.base.errors import InputError
from levelgraph.drafting.guesses import Guess, by_name, by_place, is_player
from levelgraph.drafting.legends import Legend
from levelgraph.formats.editors.maps import Map
from levelgraph.formats.editors.number_grid import LAYER
from levelgraph.formats.strip_games import MOST_TILES, SKY
from levelgraph.model.game import Role, Stack
from levelgraph.model.level import Level

_FAVOURITES = {Role.SOLID: "X#%", Role.ONE_WAY: "=", Role.CLIMBABLE: "H", Role.DEADLY: "^", Role.ENEMY: "E"}
_FAVOURITES |= {Role.COLLECTIBLE: "o*", Role.GOAL: "F", Role.DECORATION: ".:~"}
_FAINT = " .-_"


@dataclass
class Tiles:
    background: str
    guesses: dict[str, Guess]
    """The most common first."""
    stacks: dict[str, Stack] = field(default_factory=dict)
    start: Stack = ()


def tiles_of_text(levels: Sequence[Level], legend: Legend) -> Tiles:
    counts = Counter("".join(row for level in levels for row in level.rows))
    known = {char: legend.guess(char) for char in legend.tags}
    free = [char for char, _ in counts.most_common() if char not in known or not known[char].roles]
    if not free:
        raise InputError(
            "the legend gives every tile a role", fix="Leave the tile of empty space without one."
        )
    background, why = _background(levels, free, legend)
    places = by_place((level.rows for level in levels), background)
    guesses = {background: Guess("air", (), why)}
    for char, _ in counts.most_common():
        role, reason = places[char]
        guesses.setdefault(char, known.get(char) or Guess(f"tile {char}", (role,), reason))
    return Tiles(background, guesses | {char: known[char] for char in known if char not in guesses})


def _background(levels: Sequence[Level], free: Sequence[str], legend: Legend) -> tuple[str, str]:
    """The most common tile, unless that is rock: it is the floor too, and a passage runs through it."""
    floor = "".join(level.rows[-1] for level in levels)
    if free[0] not in (*_FAINT, *legend.tags) and 2 * floor.count(free[0]) > len(floor):
        for char in free[1:]:
            if char in _FAINT or all(
                char in column for level in levels for column in zip(*level.rows, strict=True)
            ):
                return char, f"the passage through {free[0]}, which is also the floor"
    return free[0], "the most common tile"


def tiles_of_maps(maps: Sequence[Map]) -> Tiles:
    clues = {thing: clue for found in maps for thing, clue in found.clues.items()}
    start = tuple(thing for thing, clue in clues.items() if is_player(clue))[:1]
    grids = [
        [[tuple(thing for thing in stack if thing not in start) for stack in row] for row in cells]
        for found in maps
        for cells in found.levels.values()
    ]
    counts = Counter(stack for grid in grids for row in grid for stack in row)
    if len(counts) > MOST_TILES:
        cause = f"the maps have {len(counts):,} different cells, and a game has at most {MOST_TILES:,} tiles"
        raise InputError(cause, file=maps[0].path, fix="Remove layers of scenery from a copy of the maps.")
    named = {thing: by_name(thing[0], clue) for thing, clue in clues.items()}

    def is_idle(stack: Stack) -> bool:
        return all((guess := named[thing]) and guess.roles == (Role.DECORATION,) for thing in stack)

    # Tiled exports an empty cell as -1, and most other tools as 0.
    empty = [*filter(is_idle, dict(counts.most_common())), ((LAYER, "-1"),), ((LAYER, "0"),)]
    background = next((stack for stack in empty if stack in counts), counts.most_common(1)[0][0])
    places = by_place(grids, background)
    tiles = Tiles(SKY, {SKY: Guess("air", (), "the empty cell")}, {SKY: background}, start)
    letters = itertools.chain(
        string.ascii_letters, map(chr, range(0x100, 0x180)), map(chr, itertools.count(0x4E00))
    )
    for stack, _ in counts.most_common():
        if stack == background:
            continue
        role, reason = places[stack]
        parts = [named[thing] or Guess(clues[thing].name, (role,), reason) for thing in stack]
        guess = min(
            parts, key=lambda part: part.rank, default=Guess("nothing", (), "no layer has a tile here")
        )
        favourites = _FAVOURITES.get(guess.roles[0], "") if guess.roles else ""
        char = next(char for char in itertools.chain(favourites, letters) if char not in tiles.guesses)
        tiles.guesses[char], tiles.stacks[char] = guess, stack
    return tiles
