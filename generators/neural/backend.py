"""PyTorch, which is optional: call `require_torch` before importing it, or a module that does."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import TYPE_CHECKING

from levelgraph.base.errors import InputError

if TYPE_CHECKING:
    import torch


def require_torch() -> None:
    try:
        import_module("torch")
    except ImportError:
        fix = """Run `pip install ".[neural]"` in the project's folder."""
        raise InputError("this needs PyTorch, which the `neural` extra installs", fix=fix) from None


def choose_device() -> "torch.device":
    """A GPU when there is one, or else the CPU."""
    require_torch()
    import torch

    if torch.cuda.is_available():
        return torch.device("cuda")
    return torch.device("mps" if torch.backends.mps.is_available() else "cpu")


@contextmanager
def repeatable() -> Iterator[None]:
    """Use one thread, so that sums do not depend on the cores, and restore the caller's random state."""
    require_torch()
    import torch

    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        with torch.random.fork_rng(devices=range(torch.cuda.device_count())):
            yield
    finally:
        torch.set_num_threads(threads)
