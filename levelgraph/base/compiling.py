"""The decorator for compiled kernels."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event, types

from levelgraph.base.kernel_cache import KernelCache

_log = logging.getLogger(__name__)

_Function = TypeVar("_Function", bound=Callable[..., Any])
_ADVICE = "To keep the result, set NUMBA_CACHE_DIR to a folder that you can write."


class _Announcer(event.Listener):
    """Says once why a run pauses. Loading a kernel from disk raises no event."""

    def __init__(self) -> None:
        self.kernels: set[object] = set()
        self.outlook = "This command will not need to again."
        self._has_spoken = False

    def on_start(self, compilation: Any) -> None:
        if not self._has_spoken and compilation.data["dispatcher"] in self.kernels:
            self._has_spoken = True
            _log.warning("Compiling for this machine, which takes a moment. %s", self.outlook)

    def on_end(self, compilation: Any) -> None:
        pass

    def on_unsaved(self) -> None:
        if self.outlook != _ADVICE:
            self.outlook = _ADVICE
            _log.warning("The compiled code could not be saved. %s", _ADVICE)


_announcer = _Announcer()
event.register("numba:compile", _announcer)  # type: ignore[no-untyped-call]


def kernel(function: _Function, **options: Any) -> _Function:
    """Compile a function on first use, keep the result on disk, and let threads run it side by side."""
    options |= {"nogil": True, "no_cfunc_wrapper": True}
    compiled = numba.njit(**options)(function)
    try:
        compiled._cache = KernelCache(function, (compiled, _compiled_once.__code__), _announcer.on_unsaved)
    except RuntimeError:  # Neither the package's folder nor the user's cache can be written.
        _announcer.outlook = _ADVICE
    _announcer.kernels.add(compiled)
    return cast(_Function, compiled)


def lean(function: _Function) -> _Function:
    """A kernel that makes no array, and so need not count references: that can take most of the time."""
    return _compiled_once(kernel(function, _nrt=False, error_model="numpy"))


def helper(function: _Function, **options: Any) -> _Function:
    """A helper of kernels that makes no array. Python cannot call it, which spares much compiling."""
    options |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False, "error_model": "numpy"}
    return _compiled_once(cast(_Function, numba.njit(**options)(function)))


def folded(function: _Function) -> _Function:
    """A `helper` whose calls must cost nothing. It is compiled once, where `inlined` is for each call."""
    return helper(function, forceinline=True)


def _compiled_once(compiled: _Function) -> _Function:
    """Kernels pass it every integer as 64 bits, or each width and each constant would compile it anew."""
    dispatcher: Any = compiled
    if hasattr(dispatcher, "get_call_template"):
        template = dispatcher.get_call_template

        def widened(kind: Any) -> Any:
            return types.int64 if isinstance(kind, types.Integer) else getattr(kind, "literal_type", kind)

        dispatcher.get_call_template = lambda given, named: template(tuple(map(widened, given)), named)
    return compiled


def inlined(function: _Function) -> _Function:
    """Mark a helper of kernels. Inlining spares the reference counting of its array arguments."""
    return cast(_Function, numba.njit(inline="always")(function))
