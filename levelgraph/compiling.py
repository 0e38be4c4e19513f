"""The decorator for compiled kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile a function on first use, keep the result on disk, and let threads run it side by side."""
    return cast(_Function, numba.njit(cache=True, nogil=True)(function))


def inlined(function: _Function) -> _Function:
    """Mark a helper of kernels. Inlining spares the reference counting of its array arguments."""
    return cast(_Function, numba.njit(inline="always")(function))
