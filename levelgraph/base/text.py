"""Users' text, made fit for any notice or file: it stays text, and breaks no format."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

# XML cannot hold these, even escaped. Surrogates come from file names that are not Unicode.
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_FORMULA_STARTS = ("=", "+", "-", "@")
_FEW = 5


def printable(text: str) -> str:
    return text if text.isprintable() else _UNWRITABLE.sub("\N{REPLACEMENT CHARACTER}", text)


def first_few(names: Sequence[str]) -> str:
    """A list that is short enough for a notice.

    >>> first_few("abcdefg")
    'a, b, c, d, e and 2 more'
    """
    return ", ".join(names[:_FEW]) + (f" and {len(names) - _FEW} more" if len(names) > _FEW else "")


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """A CSV file. Text that a spreadsheet would run as a formula gets a `'` before it.

    >>> csv_text([("=1+1", -2, None)])
    "'=1+1,-2,\\n"
    """

    def as_text(cell: str) -> str:
        return printable(f"'{cell}" if cell.lstrip().startswith(_FORMULA_STARTS) else cell)

    text = io.StringIO()
    cells = ([as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    csv.writer(text, lineterminator="\n").writerows(cells)
    return text.getvalue()
