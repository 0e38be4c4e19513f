"""The picture of a level."""

from levelgraph.api.inputs import LevelLike, as_level
from levelgraph.base.files import PathLike
from levelgraph.drawing.drawings import Drawing, saved_or_shown
from levelgraph.drawing.tiles import level_svg, png_bytes, render_tiles
from levelgraph.formats.game_finding import GameLike


def draw_level(
    level: LevelLike, path: PathLike | None = None, game: GameLike | None = None
) -> Drawing | None:
    """Draw a level's tiles, 16 pixels each. The time is linear in the tiles.

    Parameters
    ----------
    level : Level, path, list of rows, or 2-D array of characters
    path : path, optional
        A .svg or .png file to write.
    game : Game, built-in name or TOML file, optional
        By default it is the game of the level's corpus, or the one that its tiles show.

    Returns
    -------
    Drawing or None
        With no path, a picture that a notebook shows.

    Raises
    ------
    InputError
        If the path has another extension, or the game lacks a tile.

    Examples
    --------
    >>> draw_level(["-o-", "XXX"], game="mario").svg()[:4]
    '<svg'
    """
    found, rules = as_level(level, game)
    drawing = Drawing(
        lambda: level_svg(found.rows, rules), lambda: png_bytes(render_tiles(found.rows, rules))
    )
    return saved_or_shown(drawing, path)
