"""What the package knows of a game: its tiles, its direction and how its player moves."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING, Any

from levelgraph.base.errors import InputError
from levelgraph.model.level import Level, Position

if TYPE_CHECKING:
    from levelgraph.model.roles import Roles

Offset = tuple[int, int]
Stack = tuple[tuple[str, str], ...]
"""What one cell of an editor's map holds: (layer, thing), sorted."""

DIRECTIONS = ("right", "left", "up", "down")


class Role(StrEnum):
    """What a tile does. docs/games.md defines each role."""

    SOLID = "solid"
    ONE_WAY = "one-way"
    CEILING = "ceiling"
    CLIMBABLE = "climbable"
    DEADLY = "deadly"
    ENEMY = "enemy"
    COLLECTIBLE = "collectible"
    ROOTED = "rooted"
    GOAL = "goal"
    VOID = "void"
    DECORATION = "decoration"


@dataclass(frozen=True)
class Tile:
    """One entry of a game's legend."""

    name: str
    kind: str
    """The element that it is part of. All four tiles of a pipe have the kind "pipe"."""
    roles: frozenset[Role]
    look: str
    """Which picture draws it. Empty to let its roles choose."""
    colour: str
    """`#rrggbb`, or empty for the picture's own colour."""

    @property
    def is_platform(self) -> bool:
        return Role.SOLID in self.roles or Role.ONE_WAY in self.roles


@dataclass(frozen=True)
class Movement:
    """A platformer's moves, as offsets for a player who faces right."""

    jumps: tuple[tuple[Offset, ...], ...]
    falls: tuple[Offset, ...]
    height: int = 1
    """How many tiles tall the player is."""

    @property
    def jump_height(self) -> int:
        return max((-dy for arc in self.jumps for _, dy in arc), default=0)

    @property
    def jump_distance(self) -> int:
        return max((abs(dx) for arc in self.jumps for dx, _ in arc), default=0)


@dataclass(frozen=True)
class Agent:
    """A player who crosses segments from one edge to the opposite one."""

    name: str
    movement: Movement
    directions: tuple[str, ...]
    """The ways that count as progress, out of `DIRECTIONS`."""
    wraps: bool
    climbs: bool
    """Whether it can use climbable tiles."""


@dataclass(frozen=True)
class Course:
    """Where play starts, and how a segment is padded to be played on its own."""

    start: int
    """The column where the player starts, or the nearest one with a place to stand."""
    floor: str
    before: tuple[str, ...]
    after: tuple[str, ...]
    start_tile: str = ""
    """A tile that marks the start. A new level has at most one, in its first screen."""
    end_tile: str = ""
    """A tile that marks the end. A new level has at most one, in its last screen."""


@dataclass(frozen=True)
class Dungeon:
    """The rules of a turn-based, top-down game, and the tiles that play each part in it.

    Enemies step in the reading order of their homes. Each tries the axis with the larger distance and then
    the other, and on a tie the vertical first where x + y is even. They enter only floor with no enemy,
    switch or food on it. One that reaches the player ends the game.
    """

    player: frozenset[str]
    exit: frozenset[str]
    switch: frozenset[str]
    spike: frozenset[str]
    enemy: frozenset[str]
    food: frozenset[str]
    chase_radius: float
    """How near the player must be to an enemy's home to be chased, in a straight line."""
    enemy_pace: int
    """Enemies move once in this many turns."""
    stamina: int | None
    """The turns that a rested player can go without food, or None if the player never tires."""
    food_stamina: int
    padding: int
    """The empty columns on each side of a segment."""


@dataclass(frozen=True)
class Adornment:
    """A decoration that is scattered over generated levels."""

    tile: str
    on_ground: bool
    chance: float


@dataclass(frozen=True)
class SearchSettings:
    """How segments are measured and searched for."""

    n: int
    length: int
    bins: int
    behaviours: Mapping[str, tuple[float, float]]
    """The metrics that span the map by default, each with its range."""
    solid: str
    """The tiles that density and linearity count."""
    dangers: tuple[str, ...]
    """Groups of tiles. Leniency counts each group once in a slice."""
    gaps: bool
    """Whether leniency also counts a slice whose lane 0 is not solid."""
    rewards: str
    """The tiles that make a level more lenient."""
    hazards: str
    """The tiles that Shaker's leniency counts as half an enemy."""
    elements: Mapping[str, tuple[str, ...]]
    """Named things that a segment may hold. One is present when a tile of each of its strings is."""
    blend_elements: Mapping[str, tuple[str, ...]]
    """The elements that the game brings to a blend, where those of one name become one."""


@dataclass(frozen=True)
class Editor:
    """How a game's levels are read from, and written as, the maps of a level editor."""

    extension: str
    folder: str
    """Where the paths in the template start."""
    template: Mapping[str, Any]
    stacks: Mapping[str, Stack]
    wall: str | None
    """If the levels are closed rooms, the tile that closes their ends."""
    start: Stack
    """What is put where play starts."""


@dataclass(frozen=True, eq=False)
class Game:
    """A game definition. Get one from `load_game`.

    A *slice* is a line of tiles across the direction of travel: a column where the player goes
    right, a row where the player goes up. A *lane* is a position within a slice, counted from the
    floor or from the left wall.

    Examples
    --------
    >>> from levelgraph import load_game
    >>> game = load_game("mario")
    >>> game.slices(Level(["-o", "XX"])), game.join(["X-", "Xo"]).rows
    (['X-', 'Xo'], ('-o', 'XX'))
    """

    name: str
    tiles: Mapping[str, Tile]
    background: str
    vertical: bool
    wraps: bool
    breadth: int | None
    """The usual number of tiles in a slice. It helps to recognise the game, its rooms and its sky."""
    cluster_radius: float
    movement: Movement | None
    course: Course | None
    adornments: tuple[Adornment, ...]
    search: SearchSettings
    recognisable: bool
    definition: Mapping[str, Any]
    """The table that it was read from. Saved models carry it, so they need no other file."""
    dungeon: Dungeon | None = None
    guests: tuple[Agent, ...] = ()
    """The agents of other games that also play this one, as in a blend."""
    directions: tuple[str, ...] = ()
    """The ways in which its own player may cross a segment, if not just the game's direction."""
    editor: Editor | None = None
    roles: "Roles | None" = None
    """Set in a game of places, whose play goes from a start to a goal, and not from edge to edge."""
    characters: str = ""
    """In a game of places, those of its text levels. With none, its `tiles` are the legend of a sketch."""
    maps: tuple[str, ...] = ()
    """In a game of places, the files that it was drafted from. `*.tmx` stands for all such in a folder."""
    row_roles: "Roles | None" = None
    """In a game of places, the roles under which to read a level's rows: its text, or its sketch."""
    is_measured: bool = False
    """Whether its places keep their rows as strips, so that all measured sets have the same tiles."""

    def __repr__(self) -> str:
        return f"<Game {self.name}>"

    @property
    def is_playable(self) -> bool:
        """Whether the definition says enough to `check` a whole level."""
        if self.roles is not None:
            return True
        return self.dungeon is not None or (self.movement is not None and self.course is not None)

    @property
    def has_rooms(self) -> bool:
        """Whether its levels are closed rooms, cut out of solid ground.

        The grammar joins two rooms where each is one plain passage, at about one height.
        """
        return self.editor is not None and self.editor.wall is not None

    @cached_property
    def agents(self) -> tuple[Agent, ...]:
        """Everyone who plays its segments: its own player, if it has moves, and then the guests."""
        if self.movement is None:
            return self.guests
        directions = self.directions or ("up" if self.vertical else "right",)
        climbs = bool(self.tiles_with(Role.CLIMBABLE))
        return Agent(self.name, self.movement, directions, self.wraps, climbs), *self.guests

    def tiles_with(self, *roles: Role) -> frozenset[str]:
        """The tiles that have any of these roles."""
        return frozenset(char for char, tile in self.tiles.items() if not tile.roles.isdisjoint(roles))

    @cached_property
    def platform_tiles(self) -> frozenset[str]:
        return frozenset(char for char, tile in self.tiles.items() if tile.is_platform)

    def length_of(self, level: Level) -> int:
        return level.height if self.vertical else level.width

    def breadth_of(self, level: Level) -> int:
        return level.width if self.vertical else level.height

    def slices(self, level: Level) -> list[str]:
        """The level's slices in the order of travel, each indexed by lane."""
        if self.vertical:
            return list(reversed(level.rows))
        return ["".join(column) for column in zip(*reversed(level.rows), strict=True)]

    def join(self, slices: Iterable[str]) -> Level:
        """The inverse of `slices`."""
        if self.vertical:
            return Level(reversed(list(slices)))
        return Level(reversed(["".join(row) for row in zip(*slices, strict=True)]))

    def position(self, level: Level, index: int, lane: int) -> Position:
        """The (x, y) of a lane in a slice."""
        if self.vertical:
            return lane, level.height - 1 - index
        return index, level.height - 1 - lane

    def validate(self, level: Level) -> None:
        """Raise `InputError` at the first tile that the legend lacks."""
        for y, row in enumerate(level.rows):
            unknown = set(row).difference(self.tiles)
            if unknown:
                x = min(map(row.index, unknown))
                remedy = "declare it under [tiles] in a game file and pass that with --game"
                if self.roles is not None:
                    remedy = "add it to `characters`" if self.characters else "name a map and not its sketch"
                raise InputError(
                    f"{row[x]!r} is not a tile of the game {self.name}",
                    file=level.source,
                    place=level.place((x, y)),
                    fix=f"Use one of {' '.join(self.tiles)}, or {remedy}.",
                )
