"""Which format a file's name asks for."""

import contextlib
import os
import re
from collections.abc import Collection
from pathlib import Path

from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike

PICTURES = (".svg", ".png")
GRAPHS = (".dot", ".graphml", ".json", ".g")
MAPS = (".tmx", ".tmj", ".json", ".ldtk", ".csv")
WORLD = ".world"
"""A list of Tiled maps. It is not among `MAPS`, since its maps are files of their own."""


def split_source(source: PathLike) -> tuple[Path, str]:
    """The file and the level's name in `project.ldtk#Name` or `all.world#Name`. Others have no name."""
    match = re.fullmatch(r"(.*\.(?:ldtk|world))#([^/\\]+)", os.fspath(source), re.IGNORECASE)
    return (Path(match[1]), match[2]) if match and not os.path.lexists(source) else (Path(source), "")


def extension_of(path: PathLike, allowed: Collection[str]) -> str:
    """A file's extension in lower case, which must be among `allowed`."""
    extension = Path(path).suffix
    if extension.lower() not in allowed:
        cause = f"the extension {extension} cannot be used here" if extension else "the name has no extension"
        raise InputError(cause, file=path, fix=f"End the name with one of: {', '.join(allowed)}.")
    return extension.lower()


def output_extension(output: PathLike, allowed: Collection[str], source: PathLike) -> str:
    """The extension of a file that will be made from `source`, and must not be `source` by any name."""
    extension = extension_of(output, allowed)
    with contextlib.suppress(OSError):
        # Resolving first sees through folders that are yet to be made, as in `new/../level.txt`.
        if Path(os.path.realpath(output)).samefile(split_source(source)[0]):
            raise InputError("the output would overwrite the input", file=output, fix="Choose another name.")
    return extension
