"""The decorator for compiled kernels."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

_log = logging.getLogger(__name__)

_Function = TypeVar("_Function", bound=Callable[..., Any])


class _Announcer(event.Listener):
    """Says once why a run pauses. Loading a kernel from disk raises no event."""

    def __init__(self) -> None:
        self.kernels: set[object] = set()
        self.outlook = "Later runs will not need to."
        self._has_spoken = False

    def on_start(self, compilation: Any) -> None:
        if not self._has_spoken and compilation.data["dispatcher"] in self.kernels:
            self._has_spoken = True
            _log.warning("Compiling for this machine, which takes a moment. %s", self.outlook)

    def on_end(self, compilation: Any) -> None:
        pass


_announcer = _Announcer()
event.register("numba:compile", _announcer)  # type: ignore[no-untyped-call]


def kernel(function: _Function, **options: Any) -> _Function:
    """Compile a function on first use, keep the result on disk, and let threads run it side by side."""
    try:
        compiled = numba.njit(cache=True, nogil=True, **options)(function)
    except RuntimeError:  # Neither the package's folder nor the user's cache can be written.
        compiled = numba.njit(nogil=True, **options)(function)
        _announcer.outlook = "To keep the result, set NUMBA_CACHE_DIR to a folder that you can write."
    _announcer.kernels.add(compiled)
    return cast(_Function, compiled)


def lean(function: _Function) -> _Function:
    """A kernel that makes no array, and so need not count references: that can take most of the time."""
    return kernel(function, _nrt=False, error_model="numpy")


def inlined(function: _Function) -> _Function:
    """Mark a helper of kernels. Inlining spares the reference counting of its array arguments."""
    return cast(_Function, numba.njit(inline="always")(function))
