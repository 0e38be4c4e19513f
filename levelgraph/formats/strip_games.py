"""A game of places as a game of strips, for the generators that work on slices.

Each stack of layers becomes one tile, with the role that most of its cells have. The letters of a sketch are
tiles too, each for the most common stack of its role.
"""

import itertools
import os
import string
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from json import dumps
from pathlib import Path
from typing import Any, NamedTuple

from levelgraph.base.documents import Field
from levelgraph.base.errors import InputError
from levelgraph.base.files import natural_order
from levelgraph.formats.drawn_paths import PATH_MARK
from levelgraph.formats.editors.files import merged_template, read_map
from levelgraph.formats.editors.maps import Cells
from levelgraph.formats.editors.translation import levels_of_map
from levelgraph.formats.extensions import split_source
from levelgraph.formats.game_file import FORMAT, VERSION, parse_game
from levelgraph.formats.map_files import read_maps
from levelgraph.formats.place_tiles import AIR, SKETCH_TILES, START, moves_table, strip_table
from levelgraph.model.game import Game, Stack
from levelgraph.model.level import Level
from levelgraph.model.maps import Map
from levelgraph.model.places import place_of
from levelgraph.model.roles import Roles

MOST_TILES = 5000
SKY = "-"
"""No sketch has it, so it tells a strip from one."""
_GROUND = "X"
_BLOCKING = {"solid", "deadly", "void"}


class Strips(NamedTuple):
    game: Game
    levels: Mapping[str, Level]
    """By `full_source`."""


def file_of(source: str) -> str:
    return os.path.realpath(split_source(source)[0])


def full_source(source: str) -> str:
    name = split_source(source)[1]
    return file_of(source) + (f"#{name}" if name else "")


def files_of(game: Game) -> list[str]:
    """Those of the game's `maps` that are there."""
    files: list[Path] = []
    for path in map(Path, game.maps):
        files += sorted(path.parent.glob(path.name), key=natural_order) if path.stem == "*" else [path]
    return [os.path.realpath(path) for path in files if path.is_file() and not path.name.startswith(".")]


def map_entries(sources: Sequence[str]) -> list[str]:
    """The `maps` of a game that is drafted from these sources."""
    files = list(dict.fromkeys(Path(file_of(one)) for one in sources if one))
    patterns = Counter(path.with_name(f"*{path.suffix}") for path in files)
    whole = {one for one, count in patterns.items() if 2 < count == len(list(one.parent.glob(one.name)))}
    short = (one if (one := path.with_name(f"*{path.suffix}")) in whole else path for path in files)
    return list(map(str, dict.fromkeys(short)))


def text_strips(game: Game, levels: Sequence[Level]) -> Game:
    """The game of strips whose tiles are the characters of the game's text levels, or of its sketches."""
    assert game.roles
    vertical = sum(level.height - level.width for level in levels) > 0
    return _game(game, game.roles, strip_table(game.roles, game.characters), vertical)


@lru_cache(maxsize=2)
def map_strips(game: Game, more: tuple[str, ...] = ()) -> Strips:
    """The strips of the game's own maps and of `more` files, which change no tile of its own."""
    assert game.roles
    own = files_of(game)
    files = [read_map(file) for file in dict.fromkeys((*own, *more))]
    if not files:
        cause = f"the maps of the game {game.name} were not found"
        raise InputError(
            cause, fix="List them under `maps` in its file, or draft it with `levelgraph game init`."
        )
    sketches = [
        [
            _lined_up(one, cells, game.roles)
            for one, cells in zip(read_maps(file.path), file.levels.values(), strict=True)
        ]
        for file in files
    ]
    pairs = [
        list(zip(file.levels.values(), rows, strict=True)) for file, rows in zip(files, sketches, strict=True)
    ]
    first = list(itertools.chain(*pairs[: len(own) or None]))
    start = _start_marker(first)
    stacks, letters = _alphabet([_votes(part, start) for part in (first, list(itertools.chain(*pairs)))])
    if len(stacks) > MOST_TILES:
        cause = f"the maps have {len(stacks):,} different cells, and a game has at most {MOST_TILES:,} tiles"
        raise InputError(cause, file=files[0].path, fix="Remove layers of scenery from a copy of the maps.")
    tiles = {char: SKETCH_TILES[letter] for char, letter in letters.items()}
    vertical = sum(len(rows) - len(rows[0]) for _, rows in first) > 0
    editor: dict[str, Any] = {
        "format": files[0].path.suffix.lower()[1:],
        "folder": str(files[0].path.parent),
        "template": dumps(merged_template(files), separators=(",", ":")),
        "start": dict(start),
        "tiles": {char: dict(stack) for char, stack in stacks.items()},
    }
    if _GROUND in tiles and any(_is_closed(rows, vertical) for _, rows in first):
        editor["wall"] = _GROUND
    strips = _game(game, game.roles, {"background": SKY, "tiles": tiles, "editor": editor}, vertical)
    return Strips(strips, {level.source: level for file in files for level in levels_of_map(file, strips)})


def _game(game: Game, roles: Roles, table: dict[str, Any], vertical: bool) -> Game:
    table = table | {"format": FORMAT, "version": VERSION, "name": game.name}
    table |= {"direction": "up" if vertical else "right"}
    if roles.player.view == "top":
        # A player of strips falls, unless all free cells can be climbed. The background may have no role.
        tiles = {char: _walkable(entry) for char, entry in table["tiles"].items()}
        spare = next(char for char in _spare_letters() if char not in tiles)
        if "editor" in table:
            table["editor"]["tiles"][spare] = table["editor"]["tiles"][SKY]
        table |= {"tiles": tiles | {spare: SKETCH_TILES[AIR]}, "background": spare}
    return parse_game(Field(table | moves_table(roles, table["tiles"]), ""))


def _walkable(entry: dict[str, Any]) -> dict[str, Any]:
    roles = [role for role in entry.get("roles", []) if role not in ("decoration", "climbable", "one-way")]
    if not _BLOCKING.isdisjoint(roles):
        return entry
    return {"look": "" if roles else "sparkle"} | entry | {"roles": [*roles, "climbable"]}


def _lined_up(found: Map, cells: Cells, roles: Roles) -> list[str]:
    """The map's sketch, cell for cell beside its stacks, which may lie on another of its layers' grids."""
    rows = place_of(found, roles).sketch()
    height, width = len(cells), len(cells[0])
    columns = [x * found.width // width for x in range(width)]
    return ["".join(map(rows[y * found.height // height].__getitem__, columns)) for y in range(height)]


def _cells(pairs: Sequence[tuple[Cells, list[str]]]) -> Counter[tuple[Stack, str]]:
    rows = (both for cells, sketch in pairs for both in zip(cells, sketch, strict=True))
    return Counter(cell for stacks, letters in rows for cell in zip(stacks, letters, strict=True))


def _start_marker(pairs: Sequence[tuple[Cells, list[str]]]) -> Stack:
    """The thing that is at most starts, and nowhere else."""
    at_start, elsewhere = Counter[tuple[str, str]](), set[tuple[str, str]]()
    for (stack, letter), count in _cells(pairs).items():
        if letter == START:
            at_start.update(dict.fromkeys(stack, count))
        else:
            elsewhere.update(stack)
    return tuple(thing for thing, _ in at_start.most_common() if thing not in elsewhere)[:1]


def _votes(pairs: Sequence[tuple[Cells, list[str]]], start: Stack) -> dict[Stack, str]:
    """The letter of each stack, the most common stack first."""
    votes: dict[Stack, Counter[str]] = defaultdict(Counter)
    for (stack, letter), count in _cells(pairs).items():
        votes[tuple(thing for thing in stack if thing not in start)][AIR if letter == START else letter] += (
            count
        )
    ranked = sorted(votes, key=lambda stack: -votes[stack].total())
    return {stack: votes[stack].most_common(1)[0][0] for stack in ranked}


def _spare_letters() -> Iterator[str]:
    letters = itertools.chain(
        string.ascii_letters, map(chr, range(0x100, 0x180)), map(chr, itertools.count(0x4E00))
    )
    return (char for char in letters if char not in (*SKETCH_TILES, _GROUND, PATH_MARK))


def _alphabet(rounds: Sequence[Mapping[Stack, str]]) -> tuple[dict[str, Stack], dict[str, str]]:
    """Each tile's stack, and the letter of a sketch that says what it does."""
    stacks: dict[str, Stack] = {}
    letters: dict[str, str] = {}
    spare, named = _spare_letters(), set[Stack]()
    for stack, letter in (pair for votes in rounds for pair in votes.items()):
        if stack not in named:
            named.add(stack)
            favourite = {AIR: SKY, "#": _GROUND}.get(letter, letter)
            char = next(spare) if favourite in stacks else favourite
            stacks[char], letters[char] = stack, letter
    stacks.setdefault(SKY, ())
    letters.setdefault(SKY, AIR)
    # Of two tiles with one stack, a map is read as the earlier.
    for letter, char in ((AIR, SKY), (START, SKY), ("#", _GROUND)):
        if char in stacks:
            stacks[letter], letters[letter] = stacks[char], letter
    return stacks, letters


def _is_closed(sketch: list[str], vertical: bool) -> bool:
    ends = [sketch[0]] if vertical else ["".join(row[x] for row in sketch) for x in (0, -1)]
    return any(
        all(_BLOCKING.intersection(SKETCH_TILES[char].get("roles", ())) for char in end) for end in ends
    )
