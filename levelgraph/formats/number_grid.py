"""CSV grids: one line for each row, and one number for each tile."""

import logging
import re
from collections.abc import Sequence
from itertools import dropwhile
from pathlib import Path

from levelgraph.base import limits
from levelgraph.base.errors import InputError
from levelgraph.base.files import read_text
from levelgraph.formats.text_maps import relocated, unified
from levelgraph.model.maps import Layer, Map

__all__ = ["LAYER", "files", "is_grid", "read", "relocated", "unified"]

_log = logging.getLogger(__name__)
LAYER = "number"
_NUMBER = re.compile(r"[-+]?[0-9]{1,10}(?:[.,][0-9]*)?(?:[eE][-+]?[0-9]{1,2})?")


def _whole(value: str) -> int | None:
    """A whole number, also as spreadsheets and numpy spell it: `3`, `3,0` or `3.000e+00`."""
    if _NUMBER.fullmatch(value) and (number := float(value.replace(",", "."))).is_integer():
        return int(number)
    return None


def _lines(text: str) -> list[str]:
    return ["" if line.startswith(("# ", "sep=")) else line for line in text.split("\n")]


def _delimiter(lines: list[str]) -> str | None:
    # The last line is surely a row. A title may hold any of the marks.
    last = next(filter(str.strip, reversed(lines)), "")
    return next((mark for line in (last, *lines) for mark in ";\t,|" if mark in line), None)


def _rows(lines: list[str]) -> dict[int, list[str]]:
    """The values of each line that has any, by the line's number."""
    rows, delimiter = {}, _delimiter(lines)
    for number, line in enumerate(lines, start=1):
        values = [value.strip().strip('"').strip() for value in line.split(delimiter)]
        while values and not values[-1]:
            values.pop()
        if values:
            rows[number] = values
    return rows


def _without_title(rows: dict[int, list[str]]) -> dict[int, list[str]]:
    """A title is lines of one value each, which is no number, above lines of several."""
    rest = dict(dropwhile(lambda row: len(row[1]) == 1 and not _NUMBER.fullmatch(row[1][0]), rows.items()))
    return rest if len(next(iter(rest.values()), [])) > 1 else rows


def is_grid(text: str) -> bool:
    """Tell a grid from a table, which has a header."""
    return any(map(_NUMBER.fullmatch, next(iter(_without_title(_rows(_lines(text))).values()), [])))


def read(path: Path) -> list[Map]:
    lines = _lines(read_text(path))
    filled = _rows(lines)
    rows = _without_title(filled)
    if skipped := len(filled) - len(rows):
        _log.warning("%s: skipped %d line(s) of title.", path, skipped)
    if not rows:
        raise InputError("the grid is empty", file=path, fix="Give one line of numbers for each row.")
    limits.MAP_CELLS.require(sum(map(len, rows.values())), path)
    width = len(next(iter(rows.values())))
    tiles: dict[str, str] = {}
    for line, values in rows.items():
        for value in sorted(set(values).difference(tiles), key=values.index):
            if (number := _whole(value)) is None:
                place = f"line {line}, value {values.index(value) + 1}"
                fix = "Give only whole numbers, with no header."
                raise InputError(f"{value[:20]!r} is not a tile number", file=path, place=place, fix=fix)
            tiles[value] = str(number)
        if len(values) != width:
            cause = f"this row has {len(values)} tiles, where the first has {width}"
            raise InputError(cause, file=path, place=f"line {line}", fix="Make all rows the same length.")
    layer = Layer(LAYER).filled(map(tiles.__getitem__, values) for values in rows.values())
    native = {"delimiter": _delimiter(lines) or " "}
    return [Map(path.stem, width, len(rows), (layer,), extension=".csv", source=str(path), native=native)]


def files(maps: Sequence[Map], path: Path) -> dict[Path, str | bytes]:
    layer, delimiter = maps[0].tile_layers[0], maps[0].native.get("delimiter", ",")
    empty = "-1" if "-1" in layer.tiles else "0"
    return {path: "".join(delimiter.join(tile or empty for tile in row) + "\n" for row in layer.rows())}
