"""What a user may say about files that cannot speak for themselves. It holds for every reader."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from levelgraph.errors import InputError

ENCODING: ContextVar[str | None] = ContextVar("encoding", default=None)
FIT_ROWS: ContextVar[bool] = ContextVar("fit_rows", default=False)


@contextmanager
def reading_files(*, encoding: str | None = None, fit_rows: bool = False) -> Iterator[None]:
    """Within this block, read files that are not Unicode in `encoding`, and pad or trim uneven rows.

    What is left out stays as an enclosing block set it.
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
