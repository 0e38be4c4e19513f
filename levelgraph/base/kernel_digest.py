"""A digest of all that numba compiles into a kernel, wherever it is written, and of nothing else."""

import hashlib
import sys
from collections.abc import Iterator
from enum import EnumType
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.core import types
from numba.core.dispatcher import Dispatcher

_LIBRARIES = {"numba", "numpy", *sys.stdlib_module_names}
"""Their versions stand for their contents, some of which appear only on first use."""


def digest_of(*values: object) -> str:
    """Of kernels, their argument types and constants. Comments, docstrings and line numbers do not count."""
    return hashlib.sha256(ascii(_Describer().of(values)).encode()).hexdigest()


class _Describer:
    """It gives plain values, whose text is the same in every process."""

    def __init__(self) -> None:
        self._met: dict[object, int] = {}

    def of(self, value: Any) -> object:
        match value:
            case Dispatcher():
                return self._kernel(value)
            case CodeType():
                return self._code(value)
            case np.ndarray():
                return value.dtype.descr, value.shape, hashlib.sha256(value.tobytes()).hexdigest()
            case tuple() | list():
                return self.of(type(value)), list(map(self.of, value))
            case frozenset() | set():
                return sorted(ascii(self.of(each)) for each in value)
            case dict():
                return sorted(ascii(self.of(pair)) for pair in value.items())
            case types.BaseTuple():
                # A kernel finds a field by its place, which the type's own text does not give.
                return self.of([getattr(value, name, None) for name in ("instance_class", "types")])
            case EnumType():
                return repr(list(value))
            case ModuleType():
                return value.__name__
            case _ if hasattr(value, "__qualname__"):
                return getattr(value, "__module__", ""), value.__qualname__, getattr(value, "_fields", ())
        return repr(value)

    def _kernel(self, kernel: Any) -> object:
        if kernel in self._met:
            return self._met[kernel]
        self._met[kernel] = len(self._met)
        function: FunctionType = kernel.py_func
        names = sorted(set(_names(function.__code__)))
        used = [function.__globals__[name] for name in names if name in function.__globals__]
        used += (cell.cell_contents for cell in function.__closure__ or ())
        modules = [each for each in used if _is_own_module(each)]
        for module in modules:
            own = [vars(module)[name] for name in names if name in vars(module)]
            used += own
            modules += (each for each in own if _is_own_module(each) and each not in modules)
        settings = kernel.targetoptions, kernel.locals, function.__defaults__, function.__kwdefaults__
        return self._code(function.__code__, function.__doc__), self.of(settings), self.of(used)

    def _code(self, code: CodeType, docstring: str | None = None) -> object:
        constants = [None if each is docstring else each for each in code.co_consts]
        arguments = code.co_argcount, code.co_varnames
        return code.co_name, code.co_code, code.co_names, arguments, self.of(constants)


def _is_own_module(value: object) -> bool:
    return isinstance(value, ModuleType) and value.__name__.partition(".")[0] not in _LIBRARIES


def _names(code: CodeType) -> Iterator[str]:
    """The globals and attributes that some code names."""
    yield from code.co_names
    for each in code.co_consts:
        if isinstance(each, CodeType):
            yield from _names(each)
