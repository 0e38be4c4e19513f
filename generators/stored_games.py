"""A game as it stands in the file of a model or an archive."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from levelgraph.files import PathLike
from levelgraph.formats.editors.maps import relative_path
from levelgraph.game import Game


def stored_game(game: Game, path: PathLike | None) -> Mapping[str, Any]:
    """Its definition. The folder of an editor's maps leads from `path`, so that both can move together."""
    if path is None or not (game.editor and game.editor.folder):
        return game.definition
    folder = relative_path(game.editor.folder, Path(path).parent)
    return {**game.definition, "editor": {**game.definition["editor"], "folder": folder}}
