"""Paths that one file holds to another."""

import os
import re
from pathlib import Path

from levelgraph.base.files import PathLike


def relative_path(path: PathLike, folder: PathLike) -> str:
    try:
        return Path(os.path.relpath(path, os.path.realpath(folder))).as_posix()
    except ValueError:  # It is on another drive.
        return Path(path).as_posix()


def followed(path: str, folder: PathLike) -> Path:
    """The file that a path leads to from `folder`, also if it was written on Windows."""
    return Path(os.path.normpath(Path(folder, path.replace("\\", "/"))))


def rebased(path: str, old: PathLike, new: PathLike) -> str:
    """The path that leads from the folder `new` where this one does from the resolved folder `old`."""
    # Addresses, Tiled's own `:/name` and absolute paths lead to the same place from everywhere.
    if not path or re.match(r"\w*:|[/\\]", path):
        return path
    return relative_path(followed(path, old), new) + "/" * path.endswith("/")
