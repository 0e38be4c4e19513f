"""Level files: plain text, one line for each row of tiles."""

import logging
from collections.abc import Sequence
from pathlib import Path

from levelgraph.files import PathLike, read_text, write_file, write_files
from levelgraph.level import Level

_log = logging.getLogger(__name__)

SUFFIX = ".txt"


def read_level(path: PathLike) -> Level:
    """Read a level. Empty lines around it, and blanks that trail its rows, are left out."""
    text = read_text(path)
    first_line = 1 + len(text) - len(text.lstrip("\n"))
    rows = text.strip("\n").split("\n")
    trimmed = "\n".join(rows).rstrip().split("\n")
    trimmed = [row.rstrip() for row in trimmed]
    # A blank inside a row shows that the blank is a tile, and then none may be dropped.
    if not any(" " in row for row in trimmed) and len({len(row) for row in trimmed}) == 1:
        rows = trimmed
    return Level(rows, source=str(path), first_line=first_line)


def write_level(level: Level, path: PathLike) -> None:
    """Write a level as UTF-8 text."""
    write_file(path, f"{level}\n")


def level_files(levels: Sequence[Level], folder: PathLike) -> dict[Path, str]:
    """The numbered files that hold `levels` in `folder`, ready for `write_files`."""
    digits = max(3, len(str(len(levels))))
    files = {
        Path(folder, f"level-{number:0{digits}}{SUFFIX}"): f"{level}\n"
        for number, level in enumerate(levels, start=1)
    }
    others = set(Path(folder).glob(f"*{SUFFIX}")).difference(files)
    if others:
        _log.warning("%s also holds %d other %s file(s), which stay.", folder, len(others), SUFFIX)
    return files


def write_levels(levels: Sequence[Level], folder: PathLike) -> list[Path]:
    """Write `level-001.txt`, `level-002.txt`... into a folder, all or none, and return their paths."""
    files = level_files(levels, folder)
    write_files(files)
    return list(files)
