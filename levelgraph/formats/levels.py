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
    if not _has_blank_tiles(text.strip("\n").split("\n")):
        text = "\n".join(line.rstrip() for line in text.split("\n"))
    first_line = 1 + len(text) - len(text.lstrip("\n"))
    return Level(text.strip("\n").split("\n"), source=str(path), first_line=first_line)


def _has_blank_tiles(rows: list[str]) -> bool:
    """Blanks are tiles where one stands before another tile, or where they fill out a rectangle."""
    trimmed = [row.rstrip() for row in rows]
    fill_out = len(set(map(len, rows))) == 1 and len(set(map(len, trimmed))) > 1
    return fill_out or any(" " in row for row in trimmed)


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
