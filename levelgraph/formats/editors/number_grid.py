"""CSV grids: one line for each row, and one number for each tile."""

import re
from pathlib import Path

from levelgraph.documents import Field
from levelgraph.errors import InputError
from levelgraph.files import read_text
from levelgraph.formats.editors.maps import Cells, Clue, Map, Template

LAYER = "number"
_NUMBER = re.compile(r"([-+]?[0-9]{1,10})(?:[.,]0*)?")


def _rows(text: str) -> dict[int, list[str]]:
    """The values of each line that has any, by the line's number."""
    delimiter = next((mark for mark in ";\t,|" if mark in text), None)
    rows = {}
    for number, line in enumerate(text.split("\n"), start=1):
        values = [value.strip().strip('"').strip() for value in line.split(delimiter)]
        while values and not values[-1]:
            values.pop()
        if values and not line.startswith(("# ", "sep=")):
            rows[number] = values
    return rows


def is_grid(text: str) -> bool:
    """Tell a grid from a table, which has a header."""
    return any(map(_NUMBER.fullmatch, next(iter(_rows(text).values()), [])))


def read(path: Path) -> Map:
    rows, found = _rows(read_text(path)), Map(path)
    if not rows:
        raise InputError("the grid is empty", file=path, fix="Give one line of numbers for each row.")
    found.reserve(sum(map(len, rows.values())), Field(None, str(path)))
    width, cells = len(next(iter(rows.values()))), found.levels.setdefault("", [])
    for line, values in rows.items():
        cells.append([])
        for column, value in enumerate(values, start=1):
            if not (number := _NUMBER.fullmatch(value)):
                place, fix = f"line {line}, value {column}", "Give only whole numbers, with no header."
                raise InputError(f"{value[:20]!r} is not a tile number", file=path, place=place, fix=fix)
            thing = (LAYER, str(int(number[1])))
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
