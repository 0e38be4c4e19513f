"""The one place that reads text from disk, and the one that writes to it."""

import codecs
import contextlib
import os
import re
import secrets
from collections.abc import Mapping
from pathlib import Path

from levelgraph.errors import InputError

PathLike = str | os.PathLike[str]

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: PathLike) -> str:
    """Read a file in any Unicode encoding, with its line ends made into `\\n`."""
    try:
        data = Path(path).read_bytes()
    except FileNotFoundError:
        raise InputError("there is no such file", file=path, fix="Check the path.") from None
    except IsADirectoryError:
        raise InputError("this is a folder", file=path, fix="Name one file in it.") from None
    except OSError as error:
        raise InputError(f"cannot read it ({error.strerror})", file=path, fix="Check the path.") from None
    try:
        text = data.decode(_encoding_of(data))
    except UnicodeDecodeError as error:
        data = error.object  # The error counts from after a UTF-8 mark.
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"byte 0x{data[error.start]:02X} is not Unicode text",
            file=path,
            place=f"line {line}",
            fix="If this is a text file, save it as UTF-8.",
        ) from None
    return re.sub(r"\r+\n|\r", "\n", text)


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: plain characters have a zero in every other byte.
    if data[1::2].count(0) > len(data) // 4 and not data[::2].count(0):
        return "utf-16-le"
    if data[::2].count(0) > len(data) // 4 and not data[1::2].count(0):
        return "utf-16-be"
    return "utf-8-sig"


def natural_order(path: PathLike) -> list[str | int]:
    """A sort key under which `level 10` comes after `level 9`."""
    parts = re.split(r"([0-9]+)", os.fspath(path).casefold())
    return [*(int(part) if index % 2 else part for index, part in enumerate(parts))]


def write_file(path: PathLike, content: str | bytes) -> None:
    """Write one file, whole or not at all."""
    write_files({Path(path): content})


def write_files(contents: Mapping[Path, str | bytes]) -> None:
    """Write several files, making folders as needed. If one cannot be written, none is.

    Each goes to a draft beside its target. The drafts are renamed only when all are on disk.
    """
    drafts: dict[Path, Path] = {}
    new_folders: list[Path] = []
    path = Path()
    try:
        for path, content in contents.items():
            _make_folders(path.parent, new_folders)
            if path.is_dir():
                raise InputError("this is a folder", file=path, fix="Name a file to write.")
            # Renaming a draft would destroy a device or a pipe.
            if path.exists() and not path.is_file():
                raise InputError("this is not an ordinary file", file=path, fix="Name a file to write.")
            drafts[path] = path.with_name(f".{secrets.token_hex(8)}.part")
            drafts[path].write_bytes(content.encode() if isinstance(content, str) else content)
        for path, draft in drafts.items():
            draft.replace(path)
    except BaseException as error:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()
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
