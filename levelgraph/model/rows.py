"""A level's rows of text, to and from arrays."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from levelgraph.base.errors import InputError

if TYPE_CHECKING:
    from numpy.typing import NDArray

Legend = Sequence[str] | Mapping[int, str]
"""The character of each number: a string or a list in their order, or a dict."""


def rows_of(grid: Iterable[Any], legend: Legend | None) -> tuple[str, ...]:
    if isinstance(grid, str):
        raise InputError("a level's rows came as one string", fix="Pass `text.splitlines()`.")
    if not isinstance(grid, Iterable) or getattr(grid, "ndim", 1) not in (1, 2):
        raise InputError("a level must have two dimensions", fix="Pass a list of rows, or a 2-D array.")
    rows = tuple(grid.tolist() if hasattr(grid, "tolist") else grid)
    if all(type(row) is str for row in rows):
        return rows
    characters = _numbered(legend) if legend is not None else None
    return tuple(_row(row, characters) for row in rows)


def _row(row: object, characters: Mapping[int, str] | None) -> str:
    if not isinstance(row, Iterable) or isinstance(row, bytes):
        fix = "Give each row as a string, or as a list of tiles."
        raise InputError(f"a level's row is of the type {type(row).__name__}", fix=fix)
    return "".join(_character(tile, characters) for tile in row)


def _character(tile: Any, characters: Mapping[int, str] | None) -> str:
    tile = tile.decode("latin-1") if isinstance(tile, bytes) else tile
    if isinstance(tile, str) and len(tile) == 1:
        return tile
    if isinstance(tile, Iterable):
        raise InputError(
            f"the tile {tile!r} is not one character", fix="Give one character or number a tile."
        )
    if characters is None:
        fix = 'Say what each number stands for, as in `Level(array, legend="-X")`.'
        raise InputError(f"the tile {tile!r} is no character, and there is no legend", fix=fix)
    if tile not in characters:
        raise InputError(f"the legend has no tile {tile!r}", fix="Add it to the legend.")
    return characters[tile]


def _numbered(legend: Legend) -> dict[int, str]:
    characters = dict(legend if isinstance(legend, Mapping) else enumerate(legend))
    for number, char in characters.items():
        if isinstance(number, str) or not isinstance(char, str) or len(char) != 1:
            fix = "Give one character for each number, as in \"-X\" or {0: '-', 1: 'X'}."
            raise InputError(f"the legend has {char!r} for {number!r}", fix=fix)
    return characters


def array_of(rows: Sequence[str], legend: Legend | None) -> "NDArray[Any]":
    import numpy as np  # `--help` starts sooner without it.

    if legend is None:
        return np.array(list(map(list, rows)))
    numbers = {char: number for number, char in reversed(_numbered(legend).items())}
    if lacking := sorted(set().union(*rows).difference(numbers)):
        raise InputError(f"the legend has no tile {lacking[0]!r}", fix="Add it to the legend.")
    return np.array([[numbers[char] for char in row] for row in rows])
