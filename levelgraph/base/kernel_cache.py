"""Compiled kernels on disk.

numba's own cache dates a kernel by its one source file, and runs whatever code it finds. Here each file
starts with a checksum of its code and of all that went into it, so an old or a damaged one is never loaded.
"""

import hashlib
import pickle
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import caching, config, serialize, sigutils

from levelgraph.base.errors import InputError
from levelgraph.base.files import write_file
from levelgraph.base.kernel_digest import digest_of

_SEAL = hashlib.sha256().digest_size
_settings: Any = config


class KernelCache(caching.NullCache):
    """`sources` are the kernel and whatever else shapes its code. `on_unsaved` hears of a failed save.

    It raises RuntimeError if no folder can be written.
    """

    def __init__(
        self, function: Callable[..., Any], sources: tuple[object, ...], on_unsaved: Callable[[], None]
    ) -> None:
        self._packer: Any = caching.CompileResultCacheImpl(function)  # type: ignore[no-untyped-call]
        self._name = f"{function.__module__.rpartition('.')[2]}.{function.__name__.strip('<>')}"
        self._sources, self._on_unsaved = sources, on_unsaved

    @property
    def cache_path(self) -> str:
        return str(self._packer.locator.get_cache_path())

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        try:
            stored = self._path(sig, target_context.codegen()).read_bytes()
        except OSError:
            return None
        if stored[:_SEAL] != self._seal(sig, stored[_SEAL:]):
            return None
        try:
            return self._packer.rebuild(target_context, pickle.loads(stored[_SEAL:]))
        except (ImportError, AttributeError):  # It names something that has moved.
            return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if self._packer.check_cachable(cres):
            code = serialize.dumps(self._packer.reduce(cres))  # type: ignore[no-untyped-call]
            try:
                write_file(self._path(sig, cres.codegen), self._seal(sig, code) + code)
            except InputError:
                self._on_unsaved()

    def _path(self, sig: Any, codegen: Any) -> Path:
        """What may be in use side by side has its own file. A kernel's new code replaces its old."""
        machine = sys.implementation.cache_tag, codegen.magic_tuple()
        settings = bool(_settings.BOUNDSCHECK), int(_settings.OPT)
        return Path(self.cache_path, f"{self._name}-{digest_of(str(sig), machine, settings)[:16]}.nbc")

    def _seal(self, sig: Any, code: bytes) -> bytes:
        arguments, _ = sigutils.normalize_signature(sig)  # type: ignore[no-untyped-call]
        origin = digest_of(self._sources, arguments, numba.__version__, np.__version__)
        return hashlib.sha256(origin.encode() + code).digest()
