"""The one place that reads text from disk, and the one that writes to it."""

import codecs
import contextlib
import os
import re
import secrets
from collections.abc import Callable, Mapping
from pathlib import Path

from levelgraph import limits
from levelgraph.errors import InputError
from levelgraph.reading import ENCODING

PathLike = str | os.PathLike[str]

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Those of Windows, then of its console, then of East Asia.
_CODE_PAGES = (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258, 874, 437, 850, 866, 932, 936, 949, 950)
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

    Any other file is in the encoding that the user named. With none, `meaning` says what the text
    amounts to, or None for nonsense, and the file is read if all code pages that make sense agree.
    """
    data = read_bytes(path)
    encoding = _encoding_of(data)
    try:
        return _decoded(data, encoding)
    except UnicodeDecodeError as error:
        failure = error
    cause, fix = "is not Unicode text", "If this is a text file, save it as UTF-8."
    if encoding == "utf-8-sig" and not data.startswith(codecs.BOM_UTF8) and b"\0" not in data:
        fix = "Name its code page, as in --encoding cp1252 (Western Windows), or save it as UTF-8."
        if named := ENCODING.get():
            try:
                return _decoded(data, named)
            except UnicodeError:
                cause = f"is not Unicode text, and the file is not in {named}"
        elif meaning and (text := _in_any_code_page(data, meaning)) is not None:
            return text
    data = failure.object  # The error counts from after a UTF-8 mark.
    line = len(data[: failure.start + 1].splitlines())
    raise InputError(f"byte 0x{data[failure.start]:02X} {cause}", file=path, place=f"line {line}", fix=fix)


def _decoded(data: bytes, encoding: str) -> str:
    # DOS programs end a file with Ctrl-Z.
    return re.sub(r"(?<!\r)\r+\n|\r", "\n", data.decode(encoding)).removesuffix("\x1a")


def _in_any_code_page(data: bytes, meaning: Callable[[str], object]) -> str | None:
    chosen, agreed = None, None
    for page in _CODE_PAGES:
        try:
            text = _decoded(data, f"cp{page}")
            meant = meaning(text)
        except (ValueError, RecursionError):
            continue
        if meant is not None and chosen is None:
            chosen, agreed = text, meant
        elif meant is not None and meant != agreed:
            return None
    return chosen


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


def subfolder(output: PathLike, *names: str) -> Path:
    """A folder in the output folder. One that came from elsewhere may hold links, which are not followed."""
    path = Path(output, *names)
    if not Path(os.path.realpath(path)).is_relative_to(os.path.realpath(output)):
        fix = "Remove the link, or choose another folder."
        raise InputError("this link leads out of the output folder", file=path, fix=fix)
    return path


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
