"""What a user may say about files that cannot speak for themselves. It holds for every reader."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from levelgraph.base.errors import InputError

ENCODING: ContextVar[str | None] = ContextVar("encoding", default=None)
FIT_ROWS: ContextVar[bool] = ContextVar("fit_rows", default=False)


@contextmanager
def reading_files(*, encoding: str | None = None, fit_rows: bool = False) -> Iterator[None]:
    """Set how every file is read within a `with` block. What is left out stays as an enclosing block set it.

    Parameters
    ----------
    encoding : str, optional
        The code page of files that are not Unicode. An XML file is read in the one that it declares. With
        none, a game, experiment, .dot or .g file is read if the doubtful bytes are only in comments.
    fit_rows : bool
        Pad or trim a level's uneven rows.

    Returns
    -------
    context manager

    Raises
    ------
    InputError
        If there is no such encoding.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> scratch = tempfile.TemporaryDirectory()
    >>> folder = pathlib.Path(scratch.name)
    >>> from levelgraph import read_level
    >>> _ = (folder / "old.txt").write_bytes("-é\\nXX".encode("cp1252"))
    >>> with reading_files(encoding="cp1252"):
    ...     read_level(folder / "old.txt").rows
    ('-é', 'XX')
    >>> scratch.cleanup()
    """
    if encoding is not None:
        try:
            "".encode(encoding)
        except (LookupError, ValueError):
            fix = "Name a code page, such as cp1252, cp437 or shift-jis."
            raise InputError(f"there is no encoding named {encoding!r}", fix=fix) from None
    tokens = ENCODING.set(encoding or ENCODING.get()), FIT_ROWS.set(fit_rows or FIT_ROWS.get())
    try:
        yield
    finally:
        ENCODING.reset(tokens[0])
        FIT_ROWS.reset(tokens[1])
