"""Errors for editors' documents, which have hundreds of entries that are not checked one by one."""

import contextlib
from collections.abc import Iterator

from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike


@contextlib.contextmanager
def reporting_damage(what: str, file: PathLike, fix: str) -> Iterator[None]:
    """Turn what a missing or ill-typed entry raises into an `InputError`."""
    try:
        yield
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError) as error:
        reason = f"{error} is missing" if isinstance(error, KeyError) else str(error)[:80]
        raise InputError(f"{what} is damaged ({reason})", file=file, fix=fix) from None
