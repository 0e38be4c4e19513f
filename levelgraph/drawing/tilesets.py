"""A user's own pictures for a game's tiles."""

import base64
from dataclasses import replace
from pathlib import Path

from PIL import Image

from levelgraph.base.documents import Field, read_toml
from levelgraph.base.errors import InputError, suggest
from levelgraph.base.files import PathLike
from levelgraph.drawing.tiles import Picture, background_colour, png_bytes
from levelgraph.formats.game_finding import GameLike, load_game
from levelgraph.model.game import Game


def with_tileset(game: GameLike, tileset: PathLike) -> Game:
    """The same game, drawn with your pictures wherever it is drawn. Other tiles keep the built-in art.

    Parameters
    ----------
    game : Game, built-in name or TOML file
    tileset : path
        A folder of PNG files that are named after tiles, or a TOML file that says where each tile lies on one
        sheet. docs/viewer.md has both forms.

    Returns
    -------
    Game

    Raises
    ------
    InputError
        If the tileset is missing or damaged, or fits no tile of the game.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> scratch = tempfile.TemporaryDirectory()
    >>> folder = pathlib.Path(scratch.name)
    >>> Image.new("RGB", (16, 16), "brown").save(folder / "ground.png")
    >>> with_tileset("mario", folder)
    <Game mario>
    >>> scratch.cleanup()
    """
    game, path = load_game(game), Path(tileset)
    if path.is_dir():
        images = _from_folder(path, game)
    elif path.suffix.lower() == ".toml":
        images = _from_sheet(read_toml(path), path.parent, game)
    else:
        fix = "Name a folder with a PNG for each tile, or a .toml file with `image`, `size` and [tiles]."
        raise InputError(
            "this is not a tileset" if path.exists() else "there is no such file", file=path, fix=fix
        )
    tiles = {
        char: replace(game.tiles[char], look=Picture(base64.b64encode(png_bytes(image)).decode()))
        for char, image in images.items()
    }
    if game.background in images:
        # This colour shows through the other tiles.
        sky = Image.new("RGBA", (1, 1), background_colour(game))
        sky.alpha_composite(images[game.background].resize((1, 1), Image.Resampling.BOX))
        tiles[game.background] = replace(tiles[game.background], colour=f"#{sky.tobytes()[:3].hex()}")
    return replace(game, tiles={**game.tiles, **tiles})


def tileset_files(tileset: PathLike) -> list[Path]:
    """The files that a sound tileset is read from, and that no output may replace."""
    path = Path(tileset)
    if path.is_dir():
        return sorted(file for file in path.iterdir() if file.suffix.lower() == ".png")
    return [path, path.parent / read_toml(path).get("image").of(str)]


def _from_folder(folder: Path, game: Game) -> dict[str, Image.Image]:
    files = {file.stem.casefold(): file for file in tileset_files(folder)}
    images = {
        char: _opened(file)
        for char, tile in game.tiles.items()
        if (file := files.get(tile.name.casefold()) or files.get(tile.kind.casefold()))
    }
    if not images:
        names = ", ".join(f"{tile.name}.png" for tile in list(game.tiles.values())[:6])
        cause = f"no picture here is named after a tile of the game {game.name}"
        raise InputError(cause, file=folder, fix=f"Use names such as {names}.")
    return images


def _from_sheet(root: Field, folder: Path, game: Game) -> dict[str, Image.Image]:
    if root.has("format"):
        root.require_format("levelgraph-tileset", 1)
    root.allow("format", "version", "image", "size", "margin", "spacing", "tiles")
    sheet, size = _opened(folder / root.get("image").of(str)), root.get("size").whole(1)
    margin, spacing = (root.get(key, 0).whole(0) for key in ("margin", "spacing"))
    columns, rows = ((side - margin + spacing) // (size + spacing) for side in sheet.size)
    if min(columns, rows) < 1:
        root.get("size").fail(f"no such tile fits an image of {sheet.width} by {sheet.height} pixels")
    images: dict[str, Image.Image] = {}
    for key, entry in root.get("tiles").entries():
        chars = [key] if key in game.tiles else [c for c, tile in game.tiles.items() if tile.name == key]
        if not chars:
            names = [tile.name for tile in game.tiles.values()]
            entry.fail(f"{key!r} is not a tile of the game {game.name}", suggest(key, names))
        row, column = divmod(entry.whole(0, columns * rows - 1), columns)
        left, top = (margin + index * (size + spacing) for index in (column, row))
        images |= dict.fromkeys(chars, sheet.crop((left, top, left + size, top + size)))
    return images


def _opened(path: Path) -> Image.Image:
    try:
        with Image.open(path) as image:
            return image.convert("RGBA")
    except FileNotFoundError:
        raise InputError("there is no such file", file=path, fix="Check the path.") from None
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise InputError("this cannot be read as a picture", file=path, fix="Save it as PNG.") from None
