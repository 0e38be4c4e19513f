"""A level's rows, out of a text file as people save it. `levelgraph.read_level` gives the rules."""

import logging
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from levelgraph.base import limits
from levelgraph.base.file_options import FIT_ROWS
from levelgraph.base.files import PathLike, read_text
from levelgraph.base.text import first_few
from levelgraph.formats.drawn_paths import PATH_MARK
from levelgraph.formats.headings import heading_length
from levelgraph.model.game import Game
from levelgraph.model.level import Level, usual_width

_log = logging.getLogger(__name__)


class _Layout(NamedTuple):
    rows: tuple[str, ...]
    first_line: int
    heading: list[str]
    sky_rows: int = 0
    """The empty lines that were taken for rows."""


def read_text_level(path: PathLike, game: Game | None) -> Level:
    """Read the rows, with a notice of each guess. The tiles are not checked."""

    def rows_if_known(text: str) -> tuple[str, ...] | None:
        rows = _layout(text, game, path).rows
        known = all(char.isascii() or (game and char in game.tiles) for char in set("".join(rows)))
        return rows if known else None

    rows, first_line, heading, sky_rows = _layout(read_text(path, rows_if_known), game, path)
    if heading:
        title = next(line.strip() for line in heading if line.strip())
        _log.warning("%s: skipped %d line(s) of title or comment: %r.", path, len(heading), title[:40])
    if sky_rows:
        _log.warning("%s: read %d empty line(s) above the level as rows of spaces.", path, sky_rows)
    if FIT_ROWS.get() and rows:
        rows = _fitted(rows, game, path, first_line)
    return Level(rows, source=str(path), first_line=first_line)


def _layout(text: str, game: Game | None, path: PathLike) -> _Layout:
    # Line ends, blanks and comments are no tiles, so this only stops what is far too long to split.
    limits.LEVEL_TILES.require(len(text) // 4, path)
    legend = {*game.tiles, PATH_MARK} if game else set()
    lines = [
        line if line.isascii() or legend.issuperset(line) else unicodedata.normalize("NFC", line)
        for line in text.split("\n")
    ]
    start = heading_length(lines, legend)
    heading, lines = lines[:start], lines[start:]
    has_spaces = " " in game.tiles if game else _has_space_tiles(lines)
    if not has_spaces:
        lines = [line.rstrip() for line in lines]
    filled = [number for number, line in enumerate(lines) if line]
    if not filled:
        return _Layout((), 1, heading)
    top, rows = filled[0], lines[filled[0] : filled[-1] + 1]
    sky_rows = _stripped_sky_rows(rows, top, game) if has_spaces else 0
    limits.LEVEL_TILES.require((sky_rows + len(rows)) * max(map(len, rows)), path)
    if has_spaces:
        rows = _with_spaces_restored([""] * sky_rows + rows)
    return _Layout(tuple(rows), start + top - sky_rows + 1, heading, sky_rows)


def _has_space_tiles(lines: Sequence[str]) -> bool:
    """Spaces are tiles where one stands before another tile, or where they fill out a rectangle."""
    rows = [line for line in lines if line]
    trimmed = [row.rstrip() for row in rows]
    fill_out = len(set(map(len, rows))) == 1 and len(set(map(len, trimmed))) > 1
    return fill_out or any(" " in row for row in trimmed)


def _stripped_sky_rows(rows: Sequence[str], empty_lines: int, game: Game | None) -> int:
    """How many of the empty lines above `rows` held spaces until an editor stripped them."""
    if any(row.endswith(" ") for row in rows):
        return 0
    if game and game.breadth and not game.vertical:
        return max(0, min(empty_lines, game.breadth - len(rows)))
    has_roof = len(rows) > 1 and " " not in rows[0] and len(rows[0]) == max(map(len, rows))
    return 0 if has_roof else empty_lines


def _with_spaces_restored(rows: Sequence[str]) -> list[str]:
    width = usual_width(rows)
    mostly_even = 2 * sum(len(row) == width for row in rows) > len(rows)
    was_kept = mostly_even and any(row.endswith(" ") for row in rows)
    if not was_kept:
        width = max(len(row.rstrip()) for row in rows)
    return [row.rstrip().ljust(width) for row in rows]


def _fitted(rows: Sequence[str], game: Game | None, path: PathLike, first_line: int) -> tuple[str, ...]:
    width = usual_width([row for row in rows if row])
    background = game.background if game else Counter("".join(rows)).most_common(1)[0][0]
    uneven = [str(first_line + y) for y, row in enumerate(rows) if len(row) != width]
    if uneven:
        _log.warning("%s: padded or trimmed line %s to %d tiles.", path, first_few(uneven), width)
    # A run of one tile goes on, so that a short floor does not end in a pit.
    fills = (row[-1] if row and row.endswith(2 * row[-1]) else background for row in rows)
    return tuple(row[:width].ljust(width, fill) for row, fill in zip(rows, fills, strict=True))
