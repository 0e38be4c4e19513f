"""The one place that reads text from disk, and the one that writes to it."""

import contextlib
import errno
import os
import re
import secrets
import shutil
import stat
import sys
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from levelgraph.base import limits
from levelgraph.base.decoding import decode
from levelgraph.base.errors import InputError
from levelgraph.base.projects import require_levels_kept

PathLike = str | os.PathLike[str]

_CHUNK = 1 << 16
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[1-9¹²³]) *(\.|$)", re.IGNORECASE)
_NOT_ON_WINDOWS = re.compile(r'[<>:"|?*\0-\x1f]|[. ]$')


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
    link is replaced and not followed. If a rename is refused, the earlier ones are undone. A process that is
    killed while renaming can leave some files old and some new, but each is whole. Nothing is flushed to
    the device.
    """
    temporaries: dict[Path, Path] = {}
    copies: dict[Path, Path] = {}
    renamed: list[Path] = []
    new_folders: list[Path] = []
    path = Path()
    try:
        for path, content in contents.items():
            _make_folders(path.parent, new_folders)
            _require_writable(path)
            require_levels_kept(path, content)
            temporaries[path] = _beside(path, "part")
            temporaries[path].write_bytes(content.encode() if isinstance(content, str) else content)
            if path.is_file() and not path.is_symlink():
                with contextlib.suppress(OSError):  # Some file systems have no modes.
                    shutil.copymode(path, temporaries[path])
        # The last rename completes the save, so it is never undone.
        for path in filter(os.path.lexists, list(contents)[:-1]):
            copies[path] = _beside(path, "old")
            shutil.copy2(path, copies[path], follow_symlinks=False)
        for path, temporary in temporaries.items():
            renamed.append(path)
            temporary.replace(path)
    except BaseException as error:
        done = [each for each in renamed if not temporaries[each].exists()]
        stuck = _undo(done, copies) if len(done) < len(contents) else []
        _remove(temporaries.values())
        for folder in reversed(new_folders):
            with contextlib.suppress(OSError):
                folder.rmdir()
        if isinstance(error, OSError):
            fix = " ".join([_advice(error, is_renaming=bool(renamed)), *stuck])
            raise InputError(f"cannot write it ({error.strerror or error})", file=path, fix=fix) from None
        raise
    finally:
        _remove(copies.values())


def is_reserved(name: str) -> bool:
    """Whether Windows takes a name for a device, whatever its extension.

    >>> is_reserved("Aux.tmx"), is_reserved("auxiliary.tmx")
    (True, False)
    """
    return bool(_DEVICE.match(name))


def _require_portable(path: Path) -> None:
    """Devices are refused everywhere, since a team's Windows machines could not check such a file out."""
    if is_reserved(path.name) or (sys.platform == "win32" and _NOT_ON_WINDOWS.search(path.name)):
        raise InputError("Windows reserves this name", file=path, fix="Choose another name.")


def _require_writable(path: Path) -> None:
    if not path.exists():
        _require_portable(path)
    elif path.is_dir():
        raise InputError("this is a folder", file=path, fix="Name a file to write.")
    elif not path.is_file():  # Renaming a file would destroy a device or a pipe.
        raise InputError("this is not an ordinary file", file=path, fix="Name a file to write.")
    # A rename asks only the folder for leave, and the administrator may write any file.
    elif not (path.stat().st_mode & stat.S_IWUSR and os.access(path, os.W_OK)):
        raise InputError("this file is read-only", file=path, fix="Make it writable, or choose another name.")


def _beside(path: Path, extension: str) -> Path:
    return path.with_name(f".{secrets.token_hex(8)}.{extension}")


def _undo(paths: list[Path], copies: dict[Path, Path]) -> list[str]:
    """Put back what was there, and say what could not be. Such a copy leaves `copies`, so that it stays."""
    stuck = []
    for path in reversed(paths):
        copy = copies.pop(path, None)
        try:
            if copy:
                copy.replace(path)
            else:
                path.unlink(missing_ok=True)
        except OSError:
            stuck.append(f"{path} is already new" + (f", and the old file is {copy}." if copy else "."))
    return stuck


def _remove(paths: Iterable[Path]) -> None:
    for path in paths:
        with contextlib.suppress(OSError):
            path.unlink()


def _advice(error: OSError, *, is_renaming: bool) -> str:
    if error.errno == errno.EBUSY or (is_renaming and isinstance(error, PermissionError)):
        return "Another program may have it open. Close it there, and try again."
    if isinstance(error, PermissionError) or error.errno == errno.EROFS:
        return "Choose a place where you may write."
    return "Choose another place, or free some space."


def _make_folders(folder: Path, made: list[Path]) -> None:
    for ancestor in reversed((folder, *folder.parents)):
        if not ancestor.exists():
            _require_portable(ancestor)
            ancestor.mkdir()
            made.append(ancestor)
        elif not ancestor.is_dir():
            raise InputError("this is a file, not a folder", file=ancestor, fix="Choose another place.")
