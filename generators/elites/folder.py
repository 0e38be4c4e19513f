"""A search's folder: its levels, tables and pictures, and the archive that a later run reads."""

import contextlib
import logging
import os
from collections.abc import Iterable
from pathlib import Path

from generators.elites.result import Elite, Elites, archive_text
from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike, read_text, subfolder, write_files
from levelgraph.base.text import csv_text
from levelgraph.formats.editors.translation import map_of_level
from levelgraph.formats.levels import SUFFIX, read_level
from levelgraph.model.game import Game
from levelgraph.model.level import Level

_log = logging.getLogger(__name__)

ARCHIVE = "archive.json"
_LEVELS = "levels"
_AGENTS = "agents.png"


def earlier_search(folder: PathLike, inputs: Iterable[Level] = ()) -> Elites | None:
    """The search that a folder holds, if any. Refuses a folder where a new one would do harm."""
    levels = subfolder(folder, _LEVELS)
    for path in (levels, *levels.parents):
        if os.path.lexists(path) and not path.is_dir():
            raise InputError("this is a file, not a folder", file=path, fix="Choose another place.")
    for level in inputs:
        if level.source and Path(level.source).resolve().parent == levels.resolve():
            raise InputError(
                "the corpus lies where the elites would go", file=levels, fix="Choose another folder."
            )
    if not Path(folder, ARCHIVE).exists():
        return None
    try:
        found = Elites.load(Path(folder, ARCHIVE))
    except InputError as error:
        error.fix = "Move it away, or choose another folder."
        raise
    for name, level in _levels_of(found).items():
        if Path(folder, name).exists() and not _holds(Path(folder, name), level, found.game):
            fix = "Move it away, or choose another folder."
            raise InputError(
                "this elite has been edited, and would be lost", file=Path(folder, name), fix=fix
            )
    return found


def write_elites(found: Elites, folder: PathLike) -> None:
    """Write `levels/`, `archive.csv`, `archive.json`, `curve.csv` and the pictures, all or none.

    If the game has an editor, each level is also written as a map of the same name. The levels and maps of
    an earlier search in that folder are removed. No other file is.

    Parameters
    ----------
    found : Elites
    folder : path
        It is made if it is missing.

    Raises
    ------
    InputError
        If the folder cannot be written, its `archive.json` cannot be read, or a level of its earlier search
        has been edited.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from generators import search_elites
    >>> found = search_elites("meadows", behaviours=["density"], bins=2, iterations=0, seed=1)
    >>> with TemporaryDirectory() as folder:
    ...     write_elites(found, folder)
    ...     Elites.load(f"{folder}/archive.json") == found
    True
    """
    from generators.elites import pictures  # matplotlib is slow to import.

    earlier, levels = earlier_search(folder), _level_texts(found, folder)
    steps = dict.fromkeys((0, *found.found_at, found.iterations))
    curve = found.curve
    contents: dict[str, str | bytes] = {
        **levels,
        "archive.csv": _archive_table(found),
        "curve.csv": csv_text([("iteration", "usable"), *((step, curve[step]) for step in sorted(steps))]),
        "heatmap.png": pictures.heatmap(found),
        "curve.png": pictures.curve(found),
        "corners.png": pictures.corners(found),
        ARCHIVE: archive_text(found, Path(folder, ARCHIVE)),
    }
    if found.agents:
        contents[_AGENTS] = pictures.agent_map(found)
    write_files({Path(folder, name): content for name, content in contents.items()})
    Path(folder, _LEVELS).mkdir(exist_ok=True)
    for name in _levels_of(earlier).keys() - levels.keys() if earlier else ():
        with contextlib.suppress(FileNotFoundError):
            Path(folder, name).unlink()
    if earlier and earlier.agents and not found.agents:
        Path(folder, _AGENTS).unlink(missing_ok=True)


def _name_of(elite: Elite, found: Elites, suffix: str = SUFFIX) -> str:
    digits = len(str(max(axis.bins for axis in found.axes) - 1))
    return f"{_LEVELS}/elite-{'-'.join(f'{index:0{digits}}' for index in elite.bin)}{suffix}"


def _levels_of(found: Elites) -> dict[str, Level]:
    """The level in each file of `levels/`."""
    suffixes = (SUFFIX, found.game.editor.extension) if found.game.editor else (SUFFIX,)
    usable = [elite for elite in found.elites if elite.usable]
    return {_name_of(elite, found, suffix): elite.level for suffix in suffixes for elite in usable}


def _level_texts(found: Elites, folder: PathLike) -> dict[str, str]:
    texts = {}
    try:
        for name, level in _levels_of(found).items():
            texts[name] = _text_of(level, found.game, Path(folder, name))
    except InputError as error:  # A search is too dear to lose over its maps.
        _log.warning("The elites are written as text only: %s. %s", error.cause, error.fix)
        return {name: text for name, text in texts.items() if name.endswith(SUFFIX)}
    return texts


def _text_of(level: Level, game: Game, path: Path) -> str:
    return f"{level}\n" if path.suffix == SUFFIX else map_of_level(level, game, path)


def _holds(path: Path, level: Level, game: Game) -> bool:
    """A map holds more than tiles, so any change to one counts as an edit."""
    try:
        if read_text(path) == _text_of(level, game, path):
            return True
        return path.suffix == SUFFIX and read_level(path) == level
    except InputError:
        return False


def _archive_table(found: Elites) -> str:
    names = [axis.name for axis in found.axes]
    header = ("file", "usable", "score", "fitness", *names, *(f"{name}_bin" for name in names))
    agents = found.agents
    header += tuple(f"finished_by_{name}" for name in agents)
    rows = [
        (
            _name_of(elite, found) * elite.usable,
            int(elite.usable),
            elite.score,
            elite.fitness,
            *elite.behaviours,
            *elite.bin,
            *(int(name in elite.agents) for name in agents),
        )
        for elite in found.elites
    ]
    return csv_text([header, *rows])
