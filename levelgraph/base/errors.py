"""The errors that the package raises on purpose."""

import difflib
import os
from collections.abc import Iterable
from numbers import Real
from types import UnionType


class LevelgraphError(Exception):
    """The root of the errors that levelgraph raises on purpose. The message reads `file, place: cause. Fix.`

    Parameters
    ----------
    cause : str
        What is wrong.
    file, place : str, optional
        Where it is.
    fix : str, optional
        A sentence on what to do.

    Examples
    --------
    >>> print(LevelgraphError("this row is short", file="a.txt", place="line 2", fix="Pad it."))
    a.txt, line 2: this row is short. Pad it.
    """

    def __init__(
        self, cause: str, *, file: str | os.PathLike[str] | None = None, place: str = "", fix: str = ""
    ) -> None:
        self.cause = cause
        self.file = os.fspath(file) if file else ""
        self.place = place
        self.fix = fix
        super().__init__(cause)

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        return f"{where + ': ' if where else ''}{self.cause}. {self.fix}".rstrip()


class InputError(LevelgraphError, ValueError):
    """A file or an argument cannot be used. Commands exit with status 2.

    Parameters
    ----------
    cause, file, place, fix
        As for `LevelgraphError`.

    Examples
    --------
    >>> isinstance(InputError("the level is empty"), ValueError)
    True
    """


class RequestError(LevelgraphError):
    """The input is sound, but what was asked for cannot be made. Commands exit with status 1.

    Parameters
    ----------
    cause, file, place, fix
        As for `LevelgraphError`.

    Examples
    --------
    >>> print(RequestError("no level is that short", fix="Ask for 20 slices."))
    no level is that short. Ask for 20 slices.
    """


def suggest(word: str, choices: Iterable[str]) -> str:
    """Return the fix for a name that is not among `choices`."""
    names = list(choices)
    nearest = difflib.get_close_matches(word, names, n=1)
    if nearest:
        return f"Did you mean {nearest[0]!r}?"
    return f"Use one of: {', '.join(names)}."


def require_type(name: str, value: object, kind: type | UnionType, fix: str) -> None:
    if not isinstance(value, kind):
        raise InputError(f"{name} is of the type {type(value).__name__}", fix=fix)


def require_at_least(name: str, value: float, least: float) -> None:
    """Refuse an argument that is too small, or no number."""
    require_type(name, value, Real, "Give a number.")
    if not value >= least:
        raise InputError(f"{name} is {value}", fix=f"Give at least {least}.")
