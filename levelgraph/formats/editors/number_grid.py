"""CSV grids: one line for each row, and one number for each tile."""

import logging
import re
from itertools import dropwhile
from pathlib import Path

from levelgraph.documents import Field
from levelgraph.errors import InputError
from levelgraph.files import read_text
from levelgraph.formats.editors.maps import Cells, Clue, Map, Template

_log = logging.getLogger(__name__)
LAYER = "number"
_NUMBER = re.compile(r"[-+]?[0-9]{1,10}(?:[.,][0-9]*)?(?:[eE][-+]?[0-9]{1,2})?")


def _whole(value: str) -> int | None:
    """A whole number, also as spreadsheets and numpy spell it: `3`, `3,0` or `3.000e+00`."""
    if _NUMBER.fullmatch(value) and (number := float(value.replace(",", "."))).is_integer():
        return int(number)
    return None


def _rows(text: str) -> dict[int, list[str]]:
    """The values of each line that has any, by the line's number."""
    lines = ["" if line.startswith(("# ", "sep=")) else line for line in text.split("\n")]
    # The last line is surely a row. A title may hold any of the marks.
    last = next(filter(str.strip, reversed(lines)), "")
    delimiter = next((mark for line in (last, *lines) for mark in ";\t,|" if mark in line), None)
    rows = {}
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
    return any(map(_NUMBER.fullmatch, next(iter(_without_title(_rows(text)).values()), [])))


def read(path: Path) -> Map:
    lines, found = _rows(read_text(path)), Map(path)
    rows = _without_title(lines)
    if skipped := len(lines) - len(rows):
        _log.warning("%s: skipped %d line(s) of title.", path, skipped)
    if not rows:
        raise InputError("the grid is empty", file=path, fix="Give one line of numbers for each row.")
    found.reserve(sum(map(len, rows.values())), Field(None, str(path)))
    width, cells = len(next(iter(rows.values()))), found.levels.setdefault("", [])
    for line, values in rows.items():
        cells.append([])
        for column, value in enumerate(values, start=1):
            if (number := _whole(value)) is None:
                place, fix = f"line {line}, value {column}", "Give only whole numbers, with no header."
                raise InputError(f"{value[:20]!r} is not a tile number", file=path, place=place, fix=fix)
            thing = (LAYER, str(number))
            found.clues.setdefault(thing, Clue(f"tile {thing[1]}"))
            cells[-1].append((thing,))
        if len(values) != width:
            cause = f"this row has {len(values)} tiles, where the first has {width}"
            raise InputError(cause, file=path, place=f"line {line}", fix="Make all rows the same length.")
    return found


def merge(template: Template, other: Template, file: Path) -> None:
    """A grid has nothing but its numbers."""


def document(cells: Cells, template: Template, name: str) -> str:
    return "".join(",".join(str(int(dict(stack)[LAYER])) for stack in row) + "\n" for row in cells)
