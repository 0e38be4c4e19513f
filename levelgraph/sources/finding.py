"""Finding and reading the levels and maps among files, folders and corpus names."""

import logging
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from levelgraph.base import limits
from levelgraph.base.errors import InputError, suggest
from levelgraph.base.file_options import reading_files
from levelgraph.base.files import PathLike, natural_order, read_text
from levelgraph.base.text import first_few
from levelgraph.formats.editors.files import holds_map, is_map, read_map
from levelgraph.formats.editors.maps import Map as StackedMap
from levelgraph.formats.extensions import WORLD
from levelgraph.formats.levels import SUFFIX, read_as_text
from levelgraph.formats.map_files import read_maps
from levelgraph.model.game import Game
from levelgraph.model.level import Level
from levelgraph.model.maps import Map
from levelgraph.sources.catalogue import NamedCorpus, corpus_files, corpus_names, named_corpus

_log = logging.getLogger(__name__)

_MOST_FOLDERS = 2000
_LDTK_BACKUPS = "backups"
_BESIDE_MAPS = (".png", ".tsx", ".tsj", ".tx", ".tj", ".tiled-project", ".tiled-session", WORLD)
_NOTES = re.compile(r"read[ _-]?me\b.*|licen[cs]e|copying|credits|changelog", re.IGNORECASE)
# A word after a space, or a legend's `X=ground`.
_WORDY = re.compile(r"[ \t](?!(.)\1)[A-Za-z][a-z]{2}|^\S{1,3} ?[=:,] ?(?!(.)\2)[A-Za-z]{3}[A-Za-z ]*$")


def find_sources(sources: Sequence[PathLike | Level], game: Game | None = None) -> list[Level | Path]:
    """The text levels, and the paths of the maps, which are yet to be read.

    Where a folder has a text level and a map of one name, they are one level: the map, unless the `game` is
    one of text levels.
    """
    if not sources:
        raise InputError("the corpus is empty", fix="Name at least one file, folder or corpus.")
    found, tiles = [], 0
    for source in sources:
        for one in _read(source, game):
            found.append(one)
            tiles += one.width * one.height if isinstance(one, Level) else 0
            limits.CORPUS_TILES.require(tiles, None if isinstance(source, Level) else source)
    return found


def with_maps(found: Sequence[Level | Path]) -> list[Level | Map]:
    """What `find_sources` found, with each map read as it is for a game of places."""
    read: list[Level | Map] = []
    cells = 0
    for one in found:
        if isinstance(one, Level):
            read.append(one)
            continue
        maps = read_maps(one)
        read += maps
        cells += sum(layer.cells.size for each in maps for layer in each.layers)
        limits.CORPUS_TILES.require(cells, one)
    return read


def with_stacks(found: Sequence[Level | Path]) -> list[Level | StackedMap]:
    """What `find_sources` found, with each map read as it is for a game of strips."""
    read: list[Level | StackedMap] = []
    cells = 0
    for one in found:
        if isinstance(one, Level):
            read.append(one)
            continue
        file = read_map(one)
        read.append(file)
        cells += file.size
        limits.CORPUS_TILES.require(cells, one)
    return read


def corpus_named(source: PathLike | Level) -> NamedCorpus | None:
    """The corpus that a word names. A path that exists wins over a name."""
    if isinstance(source, Level) or os.path.lexists(word := os.fspath(source)):
        return None
    if word in corpus_names():
        corpus = named_corpus(word)
        if corpus.game is None:
            fix = "Name a corpus that has a game in `levelgraph corpus list`."
            raise InputError(f"the corpus {word} holds graphs, not tile levels", fix=fix)
        return corpus
    if re.fullmatch(r"[\w-]*", word):
        raise InputError(
            f"there is no file, folder or corpus named {word!r}", fix=suggest(word, corpus_names())
        )
    return None


def _read(source: PathLike | Level, game: Game | None) -> Iterator[Level | Path]:
    if isinstance(source, Level):
        return iter([source])
    if corpus := corpus_named(source):
        paths: Sequence[PathLike] = corpus_files(corpus.name)
    else:
        prefer_text = game is not None and (bool(game.characters) if game.roles else game.editor is None)
        # Unlike Path.is_dir, this never raises.
        paths = _listing(Path(source), prefer_text) if os.path.isdir(source) else [source]  # noqa: PTH112
    return (Path(path) if is_map(path) else read_as_text(path, game) for path in paths)


def _listing(folder: Path, prefer_text: bool) -> Sequence[PathLike]:
    entries = _entries(folder)
    texts, maps = set(filter(_holds_text, entries)), set(filter(holds_map, entries))
    if not texts and not maps:
        return _maps_below(folder)
    rest = set(entries) - texts - maps
    skipped = sorted(path.name for path in rest if not _belongs_beside(path, has_maps=bool(maps)))
    if skipped:
        _log.warning("%s: skipped what is not a level: %s.", folder, first_few(skipped))
    first, second = (texts, maps) if prefer_text else (maps, texts)
    stems = {path.stem for path in first}
    return [path for path in entries if path in first or (path in second and path.stem not in stems)]


def _belongs_beside(path: Path, *, has_maps: bool) -> bool:
    """Whether it is what a game keeps beside its levels: its settings, or its maps' art."""
    if path.suffix.lower() == ".toml":
        return True
    if has_maps and os.path.isdir(path):  # noqa: PTH112
        return not any(path.glob("*.tm[xj]")) and not any(path.glob("*.ldtk"))
    return has_maps and path.suffix.lower() in _BESIDE_MAPS


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(sorted(folder.iterdir()), key=natural_order)
    except OSError as error:
        raise InputError(f"cannot read it ({error.strerror})", file=folder, fix="Check the path.") from None


def _maps_below(folder: Path) -> list[Path]:
    """The Tiled and LDtk maps in a game's subfolders. Texts and grids there are more often other things."""
    maps: list[Path] = []
    for count, (parent, folders, names) in enumerate(os.walk(folder)):
        if count > _MOST_FOLDERS:
            fix = "Name the folder that holds the maps."
            raise InputError(
                "this folder holds no level, and too many folders to search", file=folder, fix=fix
            )
        folders[:] = (name for name in folders if not name.startswith(".") and name != _LDTK_BACKUPS)
        paths = (Path(parent, name) for name in names)
        maps += (path for path in paths if path.suffix.lower() != ".csv" and holds_map(path))
    maps.sort(key=lambda path: (natural_order(path), path))
    maps = maps or [path for path in _entries(folder) if path.suffix.lower() == WORLD]
    if not maps:
        fix = f"Put one {SUFFIX} file or map in it for each level, or name another folder."
        raise InputError("this folder holds no level", file=folder, fix=fix)
    parents = list(dict.fromkeys(str(path.parent.relative_to(folder)) for path in maps))
    if len(parents) > 1:
        _log.warning(
            "%s: read the maps in %s. To leave some out, name the others.", folder, first_few(parents)
        )
    return maps


def holds_level(path: Path) -> bool:
    return _holds_text(path) or holds_map(path)


def _holds_text(path: Path) -> bool:
    if path.suffix.lower() != SUFFIX or path.name.startswith(".") or not path.is_file():
        return False
    if _NOTES.fullmatch(path.stem):
        return False
    # Any code page shows whether there are words, and this one has a character for every byte.
    with reading_files(encoding="latin-1"):
        try:
            return not _is_prose(read_text(path))
        except InputError:
            return True  # It is reported when it is read.


def _is_prose(text: str) -> bool:
    """Tell notes and legends from levels. A level with a faulty row is no prose, and must be reported."""
    lines = [line for line in text.split("\n") if line.strip()]
    last = lines[-3:]
    if len(last) == 3 and len(set(map(len, last))) == 1 and not any(map(_WORDY.search, last)):
        return False  # A level under a long comment.
    wordy = sum(bool(_WORDY.search(line)) for line in lines)
    return 2 * wordy > len(lines) and (len(lines) <= 2 or len(set(map(len, lines))) > 1)
