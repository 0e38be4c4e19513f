"""What a value needs from a floor above its own, such as its picture in a notebook.

Each package's `__init__.py` says where these are. Nothing is imported until one is called.
"""

from collections.abc import Callable
from functools import partial
from pkgutil import resolve_name
from typing import Any

from levelgraph.base.errors import LevelgraphError

_provided: dict[str, str] = {}


def provide(module: str, *names: str) -> None:
    _provided.update(dict.fromkeys(names, module))


def hook(name: str) -> Callable[..., Any]:
    function: Callable[..., Any] = resolve_name(f"{_provided[name]}:{name}")
    return function


def picture(name: str, *arguments: Any) -> Any:
    """A hook's picture. If it cannot be drawn this is None, on which Jupyter shows the value as text."""
    try:
        return hook(name)(*arguments)
    except LevelgraphError:
        return None


def show_as(graph: object, name: str, *arguments: Any) -> None:
    """Give one graph a picture. It stays of networkx's own class, and can still be copied and pickled."""
    vars(graph)["_repr_svg_"] = partial(picture, name, *arguments)
