"""Whether a level can be completed, and how its player moves."""

from typing import TYPE_CHECKING

from levelgraph.api.inputs import LevelLike, as_level
from levelgraph.formats.game_finding import GameLike
from levelgraph.model.level import Position
from levelgraph.play.verdicts import Verdict, graph_of_moves, verdict_of

if TYPE_CHECKING:
    import networkx as nx


def check(level: LevelLike, game: GameLike | None = None, *, segment: bool = False) -> Verdict:
    """Search a level's movement graph from the start to the goal.

    docs/play.md gives the rules of places, strips, segments and dungeons. The time is close to linear in the
    number of tiles.

    Parameters
    ----------
    level : Level, path, list of rows, or 2-D array of characters
    game : Game, built-in name or TOML file, optional
        By default it is the game of the level's corpus, or the one that its tiles show.
    segment : bool
        Pad a strip as its game says, so that a part of a level can be judged alone. A game with no
        `[course]` has no padding: any of its agents may cross the segment, in any of their directions.

    Returns
    -------
    Verdict
        It is true if the level is completable.

    Raises
    ------
    InputError
        If the game lacks a tile of the level, or does not say how it is played.

    Notes
    -----
    A strip that goes up starts in the lowest row with a place to stand, as near the course's `start` column
    as can be. A `start_tile` overrides the start. A `goal` tile is won in it or directly beside it, if it
    lies in the last screen: as many slices as the level is broad.

    A segment is played by the agent of Gram-Elites (Biemer, Hervella and Cooper, 2021), who looks only at
    the tile where a move ends. Here, unlike in the searches and metrics, that agent has the game's height.
    `levelgraph.segments.play_segments` gives the rules for a game with no `[course]`.

    In a place with no goal, the player must get from the start to each opening. Seen from the side, a
    shaft in the ceiling only leads in, and a hole in the floor only leads out. Under an open sky, play runs
    from left to right, and neither the sky nor a pit is an opening.

    The search of locks gives up after about 400 stages. A dungeon is searched by weighted A* for at most
    500,000 turns, or fewer if it has about a hundred enemies and items or more. `certain` is then false.
    Where all goals are needed, "stuck" can also be wrong if several branches share goals, or a drop lies
    between a goal and a lock.

    Examples
    --------
    >>> bool(check(["------", "------", "XX--XX"], "mario"))
    True
    >>> check(["-*", "^-"], "dungeongrams").moves
    ('right', 'down')
    """
    return verdict_of(*as_level(level, game), segment=segment)


def movement_graph(level: LevelLike, game: GameLike | None = None) -> "nx.DiGraph[Position]":
    """The graph that `check` searches.

    Parameters
    ----------
    level, game
        As for `check`.

    Returns
    -------
    networkx.DiGraph
        It has a node for each free tile (x, y), and an edge for each move. In a place, an edge leads from
        each foothold to each tile that one hop passes, and locks are open.

    Raises
    ------
    InputError
        If the game lacks a tile of the level, or has no [movement] table.

    Notes
    -----
    In a strip, `deadly` and `void` override `solid`, which overrides `climbable`, which overrides `one-way`.
    An arc may be left at any of its tiles, and above the top row it stays in the top row. A diagonal or
    longer move needs free tiles up or down, then sideways, and then further up or down.

    In a place, a jump has `jump_distance` + 1 sideways steps, and a high one has fewer. Once none is left,
    each cell of a fall gives one more. A tall player holds a ladder with any part of the body.

    Examples
    --------
    >>> movement_graph(["---", "XXX"], "mario").has_edge((0, 0), (1, 0))
    True
    """
    return graph_of_moves(*as_level(level, game))


def dead_ends(level: LevelLike, game: GameLike | None = None) -> list[Position]:
    """The places where a platformer's player can come to stand, but never finish from.

    Parameters
    ----------
    level, game
        As for `check`.

    Returns
    -------
    list of (x, y)
        They are in reading order. In a level that cannot be completed, they are all places within reach.

    Raises
    ------
    InputError
        If the game is no platformer.

    Examples
    --------
    >>> dead_ends(["-----", *["XX-XX"] * 5, "XXXXX"], "mario")
    [(2, 5)]
    """
    from levelgraph.metrics.routes import dead_ends_of  # `check` starts sooner without the metrics.

    return dead_ends_of(*as_level(level, game))
