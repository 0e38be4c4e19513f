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

    A place, or a map of rooms, is played as docs/play.md says. A dungeon is played turn by turn, and its
    solver gives up after a fixed effort. The time is close to linear in the number of tiles.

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
