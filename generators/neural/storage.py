"""The file that holds a neural model or a checkpoint: an uncompressed zip of JSON and `.npy` arrays."""

import io
import json
import math
import zipfile
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.typing import NDArray

from levelgraph.base import limits
from levelgraph.base.documents import Field, format_json
from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike, read_text, write_file
from levelgraph.formats.game_file import parse_game, stored_game
from levelgraph.model.game import Game

FORMAT = "levelgraph-neural"
VERSION = 1
CHECKPOINT = "checkpoint"
_HEADER = "model.json"
_REMAKE = "Copy it again, or train it again."
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, KeyError, ValueError, RuntimeError),
    *(SyntaxError, TokenError, TypeError),  # From an array's header.
)

Arrays = Mapping[str, NDArray[Any]]


@dataclass(frozen=True)
class ModelFile:
    """What `read_model` found. Its `Field`s name the file in their errors."""

    file: str
    kind: str
    games: tuple[Game, ...]
    vocabulary: Field
    settings: Field
    arrays: Arrays

    def array(self, name: str, *shape: int | None, dtype: type[np.generic] = np.float32) -> NDArray[Any]:
        """An array, which must be there with this shape and type. None stands for any size."""
        found = self.arrays.get(name)
        if (
            found is None
            or found.dtype != dtype
            or found.ndim != len(shape)
            or any(size not in (None, actual) for size, actual in zip(shape, found.shape, strict=True))
        ):
            cause = f"the array {name!r} is missing, or does not fit the model's settings"
            raise InputError(cause, file=self.file, fix=_REMAKE)
        return found


def write_model(
    path: PathLike,
    kind: str,
    *,
    games: Sequence[Game],
    vocabulary: Sequence[Any],
    settings: Mapping[str, Any],
    arrays: Arrays,
) -> None:
    """Write the file whole or not at all. The same content gives the same bytes."""
    header = {
        "format": FORMAT,
        "version": VERSION,
        "kind": kind,
        "settings": dict(settings),
        "vocabulary": list(vocabulary),
        "games": [stored_game(game, path) for game in games],
    }
    members = {_HEADER: format_json(header).encode()}
    for name in sorted(arrays):
        stream = io.BytesIO()
        np.save(stream, np.asarray(arrays[name], order="C"), allow_pickle=False)
        members[f"{name}.npy"] = stream.getvalue()
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in members.items():
            member = zipfile.ZipInfo(name)  # Its date is fixed.
            member.create_system = 3
            archive.writestr(member, data)
    write_file(path, content.getvalue())


def is_model_file(path: PathLike) -> bool:
    """Whether a file starts as a neural model does, whatever its name."""
    try:
        if not Path(path).is_file():
            return False
        with Path(path).open("rb") as stream:
            return stream.read(4) == b"PK\x03\x04"
    except OSError:
        return False


def read_model(path: PathLike, kind: str | None = None) -> ModelFile:
    """Read a file that `write_model` wrote, which must be of `kind` if that is given. No code is run."""
    if not is_model_file(path):
        if not Path(path).is_file():
            read_text(path)  # It says what is there instead.
        fix = "Name a file that `levelgraph train` wrote."
        raise InputError("this is not a neural model", file=path, fix=fix)
    try:
        root, arrays = _unpack(path)
    except InputError:
        raise
    except _DAMAGE:
        raise InputError("this is not a neural model, or it is damaged", file=path, fix=_REMAKE) from None
    found = root.get("kind").of(str)
    if found == CHECKPOINT != kind:
        root.fail("this is the checkpoint of a training run", "Run the same `train` command to finish it.")
    if kind not in (None, found):
        root.fail(f"this model's kind is {found}, not {kind}", "Check that you named the right file.")
    games = tuple(map(parse_game, root.get("games").elements()))
    if not games and found != CHECKPOINT:
        root.get("games").fail("no game is listed", _REMAKE)
    return ModelFile(str(path), found, games, root.get("vocabulary"), root.get("settings"), arrays)


def _unpack(path: PathLike) -> tuple[Field, Arrays]:
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
        limits.MODEL_BYTES.require(sum(member.file_size for member in members), path)

        def read(member: zipfile.ZipInfo) -> bytes:
            # Only these two methods stop unpacking at the size asked for.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError(member.compress_type)
            with archive.open(member) as stream:
                return stream.read(member.file_size)

        root = Field(json.loads(read(archive.getinfo(_HEADER))), str(path))
        root.require_format(FORMAT, VERSION)
        return root, {
            member.filename.removesuffix(".npy"): _parse_array(read(member))
            for member in members
            if member.filename != _HEADER
        }


def _parse_array(data: bytes) -> NDArray[Any]:
    """Unlike `np.load`, it allocates only what is there, whatever shape the header claims."""
    stream = io.BytesIO(data)
    np.lib.format.read_magic(stream)
    shape, by_column, dtype = np.lib.format.read_array_header_1_0(stream)
    if (
        by_column
        or dtype.kind not in "biuf"
        or math.prod(shape) * dtype.itemsize != len(data) - stream.tell()
    ):
        raise ValueError("not an array of plain numbers")
    array = np.frombuffer(data, dtype, offset=stream.tell()).reshape(shape).astype(dtype.newbyteorder("="))
    if not np.isfinite(array).all():
        raise ValueError("not finite")
    return array
