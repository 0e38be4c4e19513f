"""A level: a rectangle of tiles, one character each."""

import operator
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from levelgraph.base.errors import InputError
from levelgraph.base.hooks import picture
from levelgraph.base.reprs import short_repr
from levelgraph.model.rows import Legend, array_of, rows_of

if TYPE_CHECKING:
    import networkx as nx
    from numpy.typing import DTypeLike, NDArray

    from levelgraph.model.maps import Map

Position = tuple[int, int]
"""A tile's (x, y). x grows to the right and y downward, both from 0."""


def usual_width(rows: Iterable[str]) -> int:
    """The length that most rows have. In a tie, the earliest."""
    return Counter(map(len, rows)).most_common(1)[0][0]


@dataclass(frozen=True, init=False, repr=False)
class Level:
    """A grid of tiles. Levels are equal when their tiles are.

    Parameters
    ----------
    rows : list of strings, or a 2-D array or nested list of characters or integers
        The top row comes first.
    legend : str, list or dict, optional
        The character that each integer stands for.
    source, first_line, first_column, map, plan
        Where it came from. See the attributes.

    Raises
    ------
    InputError
        If it is empty or no rectangle, or if the legend lacks one of its integers.

    Examples
    --------
    >>> level = Level(["--o", "XXX"])
    >>> level.width, level.height, level[2, 0]
    (3, 2, 'o')
    >>> level == Level([[0, 0, 2], [1, 1, 1]], legend="-Xo")
    True
    """

    rows: tuple[str, ...]
    source: str = field(compare=False)
    """The file that it was read from, if any."""
    first_line: int = field(compare=False)
    """The line of that file which holds the top row."""
    first_column: int = field(compare=False)
    """The column of that file which holds the left edge."""
    map: "Map | None" = field(compare=False)
    """In a game of places, the editor's map of which the rows are a sketch."""
    plan: "nx.Graph[Any] | None" = field(compare=False)
    """For a map that a grammar built, the graph of its areas. `write_levels` writes it too."""

    def __init__(
        self,
        rows: Iterable[Any],
        *,
        legend: Legend | None = None,
        source: str = "",
        first_line: int = 1,
        first_column: int = 1,
        map: "Map | None" = None,
        plan: "nx.Graph[Any] | None" = None,
    ) -> None:
        object.__setattr__(self, "rows", rows_of(rows, legend))
        object.__setattr__(self, "source", source)
        object.__setattr__(self, "first_line", first_line)
        object.__setattr__(self, "first_column", first_column)
        object.__setattr__(self, "map", map)
        object.__setattr__(self, "plan", plan)
        if not any(self.rows):
            raise InputError("the level is empty", file=source, fix="Give one line of tiles for each row.")
        self._require_rectangle()

    def _require_rectangle(self) -> None:
        widths = [len(row) for row in self.rows]
        if len(set(widths)) == 1:
            return
        usual = usual_width(self.rows)
        y = next(y for y, width in enumerate(widths) if width != usual)
        raise InputError(
            f"this row has {widths[y]} tiles, where other rows have {usual}",
            file=self.source,
            place=f"line {self.first_line + y}",
            fix="Make all rows the same length"
            + (", or pass --fit-rows to pad or trim them." if self.source else "."),
        )

    @property
    def width(self) -> int:
        return len(self.rows[0])

    @property
    def height(self) -> int:
        return len(self.rows)

    @property
    def name(self) -> str:
        """The file's name without its extension, the level's own name in an LDtk project, or "level"."""
        named = re.search(r"\.ldtk#(.*)", PurePath(self.source).name, re.IGNORECASE)
        return named[1] if named else PurePath(self.source).stem or "level"

    def __getitem__(self, position: Position) -> str:
        """`level[x, y]` is one tile. For more, index `numpy.asarray(level)` by [y, x]."""
        try:
            x, y = map(operator.index, position)
        except (TypeError, ValueError):
            raise TypeError(
                "index a level by two whole numbers [x, y], or slice its array by [y, x]"
            ) from None
        return self.rows[y][x]

    def to_array(self, legend: Legend | None = None) -> "NDArray[Any]":
        """The tiles as an array, indexed [y, x]. `numpy.asarray(level)` gives the characters too.

        Parameters
        ----------
        legend : str, list or dict, optional
            The character that each integer stands for. Without one, the array holds characters.

        Returns
        -------
        numpy.ndarray

        Raises
        ------
        InputError
            If the legend lacks a tile.

        Examples
        --------
        >>> Level(["-o", "XX"]).to_array("-Xo").tolist()
        [[0, 2], [1, 1]]
        """
        return array_of(self.rows, legend)

    def __array__(self, dtype: "DTypeLike | None" = None, copy: bool | None = None) -> "NDArray[Any]":
        if copy is False:
            raise ValueError("a level's tiles cannot be viewed as an array without a copy")
        return self.to_array() if dtype is None else self.to_array().astype(dtype)

    def __repr__(self) -> str:
        return short_repr(self, "name", "width", "height")

    def __str__(self) -> str:
        return "\n".join(self.rows)

    def _repr_png_(self) -> bytes | None:
        png: bytes | None = picture("level_png", self)
        return png

    def place(self, position: Position) -> str:
        """A tile's position as a text editor shows it."""
        x, y = position
        return f"line {self.first_line + y}, column {self.first_column + x}"
