"""Which format a file's name asks for."""

from collections.abc import Collection
from pathlib import PurePath

from levelgraph.errors import InputError
from levelgraph.files import PathLike

PICTURES = (".svg", ".png")
GRAPHS = (".dot", ".graphml", ".json", ".g")


def extension_of(path: PathLike, allowed: Collection[str]) -> str:
    """A file's extension in lower case, which must be among `allowed`."""
    extension = PurePath(path).suffix
    if extension.lower() not in allowed:
        cause = f"the extension {extension} cannot be used here" if extension else "the name has no extension"
        raise InputError(cause, file=path, fix=f"End the name with one of: {', '.join(allowed)}.")
    return extension.lower()
