"""The one place that reads text from disk, and the one that writes to it."""

import contextlib
import os
import re
import secrets
from collections.abc import Callable, Mapping
from pathlib import Path

from levelgraph.base import limits
from levelgraph.base.decoding import decode
from levelgraph.base.errors import InputError

PathLike = str | os.PathLike[str]

_CHUNK = 1 << 16


def read_bytes(path: PathLike) -> bytes:
    """Read a file that is within the limit."""
    data = bytearray()
    try:
        with Path(path).open("rb") as stream:
            limits.FILE_BYTES.require(os.fstat(stream.fileno()).st_size, path)
            # A pipe or a device tells no size, and may never end.
            while chunk := stream.read(_CHUNK):
                data += chunk
                limits.FILE_BYTES.require(len(data), path)
    except FileNotFoundError:
        raise InputError("there is no such file", file=path, fix="Check the path.") from None
    except IsADirectoryError:
        raise InputError("this is a folder", file=path, fix="Name one file in it.") from None
    except OSError as error:
        raise InputError(f"cannot read it ({error.strerror})", file=path, fix="Check the path.") from None
    return bytes(data)


def read_text(path: PathLike, meaning: Callable[[str], object] | None = None) -> str:
    """Read a file in any Unicode encoding, with its line ends made into `\\n`.

    Any other file is in the encoding that it declares as XML, or that the user named. With none, `meaning`
    says what the text amounts to, or None for nonsense, and the file is read if all code pages that make
    sense agree.
    """
    return decode(read_bytes(path), path, meaning)


def natural_order(path: PathLike) -> list[str | int]:
    """A sort key under which `level 10` comes after `level 9`."""
    parts = re.split(r"([0-9]+)", os.fspath(path).casefold())
    return [*(int(part) if index % 2 else part for index, part in enumerate(parts))]


def subfolder(output: PathLike, name: str) -> Path:
    """A folder in the output folder. One that came from elsewhere may hold links, which are not followed."""
    path = Path(output, name)
    if not Path(os.path.realpath(path)).is_relative_to(os.path.realpath(output)):
        fix = "Remove the link, or choose another folder."
        raise InputError("this link leads out of the output folder", file=path, fix=fix)
    return path


def write_file(path: PathLike, content: str | bytes) -> None:
    """Write one file, whole or not at all."""
    write_files({Path(path): content})


def write_files(contents: Mapping[Path, str | bytes]) -> None:
    """Write several files, making folders as needed. If one cannot be written, none is.

    Each goes to a temporary file beside its target. Those are renamed only when all are written, so a
    link is replaced and not followed. A stop while renaming can leave some files old and some new, but each
    is whole. Nothing is flushed to the device.
    """
    temporaries: dict[Path, Path] = {}
    new_folders: list[Path] = []
    path = Path()
    try:
        for path, content in contents.items():
            _make_folders(path.parent, new_folders)
            if path.is_dir():
                raise InputError("this is a folder", file=path, fix="Name a file to write.")
            # Renaming a file would destroy a device or a pipe.
            if path.exists() and not path.is_file():
                raise InputError("this is not an ordinary file", file=path, fix="Name a file to write.")
            temporaries[path] = path.with_name(f".{secrets.token_hex(8)}.part")
            temporaries[path].write_bytes(content.encode() if isinstance(content, str) else content)
        for path, temporary in temporaries.items():
            temporary.replace(path)
    except BaseException as error:
        for temporary in temporaries.values():
            with contextlib.suppress(OSError):
                temporary.unlink()
        for folder in reversed(new_folders):
            with contextlib.suppress(OSError):
                folder.rmdir()
        if isinstance(error, OSError):
            fix = "Choose another place, or free some space."
            raise InputError(f"cannot write it ({error.strerror})", file=path, fix=fix) from None
        raise


def _make_folders(folder: Path, made: list[Path]) -> None:
    for ancestor in reversed((folder, *folder.parents)):
        if not ancestor.exists():
            ancestor.mkdir()
            made.append(ancestor)
        elif not ancestor.is_dir():
            raise InputError("this is a file, not a folder", file=ancestor, fix="Choose another place.")
