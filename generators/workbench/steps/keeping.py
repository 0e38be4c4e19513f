"""Step 4: saving maps and the game file. A file that is not its own is replaced only when asked."""

import logging
import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import tomli_w

from generators.workbench.desk import Desk, Done
from generators.workbench.steps.editing import design_in
from generators.workbench.store import digest_of
from generators.workbench.work import Design, Work
from levelgraph.base.bundled import DATA
from levelgraph.base.documents import Field
from levelgraph.base.errors import InputError, RequestError
from levelgraph.base.files import read_bytes, subfolder
from levelgraph.base.projects import require_levels_kept
from levelgraph.formats.editors.translation import map_of_level
from levelgraph.formats.extensions import split_source
from levelgraph.formats.game_file import stored_game
from levelgraph.formats.layout import like_original
from levelgraph.formats.map_files import map_files, read_maps, without_exports
from levelgraph.model.game import Game
from levelgraph.model.level import Level

_log = logging.getLogger(__name__)

_NAME = re.compile(r"\w([\w .-]{0,78}\w)?")


def extension_of(level: Level, game: Game) -> str:
    return level.map.extension if level.map else game.editor.extension if game.editor else ".txt"


def original_of(desk: Desk, design: Design) -> Level | None:
    """The input that a design started as, if it can be written back. Strips hold only a part of a map."""
    level = desk.given.levels[desk.names.index(design.original)] if design.original in desk.names else None
    if level is None or not level.source or (level.map is None and desk.given.game.editor):
        return None
    path = split_source(level.source)[0].resolve()
    return None if path.is_relative_to(DATA.resolve()) or path.suffix.lower() == ".world" else level


def save_game(desk: Desk, work: Work, asked: Field) -> Done:
    path = desk.output / "game.toml"
    text = tomli_w.dumps(stored_game(desk.corpus(work).game, path))
    return _saved(desk, work, asked, {path: text}, is_own=True)


def save(desk: Desk, work: Work, asked: Field) -> Done:
    design, name, game = design_in(work, asked), asked.get("name").of(str).strip(), desk.corpus(work).game
    if not _NAME.fullmatch(name):
        raise InputError(f"{name!r} cannot name a file", fix="Use letters, digits, spaces and dashes.")
    level = desk.level(work, design.now.map)
    path = subfolder(desk.output, "maps") / f"{name}{extension_of(level, game)}"
    if level.map:
        new = without_exports(level.map)
        files = map_files([new if new.source else replace(new, name=name)], path)
    else:
        files = {path: map_of_level(level, game, path) if game.editor else f"{level}\n"}
    file = f"maps/{path.name}"
    designs = {
        each.name: replace(each, file="", saved="") if each.file == file else each
        for each in work.designs.values()
    }
    designs[design.name] = replace(design, file=file, saved=design.now.map)
    done = _saved(desk, work, asked, files, is_own=design.file == file)
    return done._replace(work=replace(done.work, designs=designs)) if done.files else done


def replace_original(desk: Desk, work: Work, asked: Field) -> Done:
    """Write a design over its input, and keep what was there. The other levels of a project stay."""
    design = design_in(work, asked)
    if (original := original_of(desk, design)) is None:
        raise RequestError("this map has no original that it can replace", fix="Save it as a new map.")
    path, level = split_source(original.source)[0].resolve(), desk.level(work, design.now.map)
    if not asked.get("confirmed", False).of(bool):
        question = (
            f"Write this over {original.source}? A copy of the old file goes to {desk.output / 'originals'}."
        )
        return Done(work, {"question": question})
    files: dict[Path, str | bytes] = {path: like_original(f"{level}\n", path, path)}
    if level.map and original.map:
        maps, new = read_maps(path), replace(level.map, name=original.map.name, source=original.map.source)
        if len(maps) > 1 and new.name not in [each.name for each in maps]:
            raise RequestError(f"{new.name} is no longer in it", file=path, fix="Save it as a new map.")
        files = map_files([new if each.name == new.name or len(maps) == 1 else each for each in maps], path)
    require_levels_kept(path, files[path], "Save it as a new map.")
    old = {each: read_bytes(each) for each in files if each.is_file()}
    folder = subfolder(desk.output, "originals")
    copies = {folder / f"{each.stem}-{digest_of(data)[:8]}{each.suffix}": data for each, data in old.items()}
    _log.warning("The workbench learns from the old %s until it is started again.", original.name)
    kept = replace(design, file=str(path), saved=design.now.map)
    return Done(work.having(kept), {"file": str(path)}, copies | files)


def _saved(desk: Desk, work: Work, asked: Field, files: Mapping[Path, str | bytes], *, is_own: bool) -> Done:
    """Unless it `is_own`, a file that is there belongs to something else."""
    inputs = {split_source(level.source)[0].resolve() for level in desk.given}
    names = {path: Path(os.path.relpath(path, desk.output)).as_posix() for path in files}
    for path, name in names.items():
        subfolder(desk.output, name)  # It refuses a link that leads out.
        if path.resolve() in inputs:
            raise RequestError("this is one of the original maps", file=path, fix="Choose another name.")
        is_as_written = path.is_file() and digest_of(read_bytes(path)) == work.written.get(name)
        if not is_as_written:
            require_levels_kept(path, files[path], "Choose another name.")
        is_free = not path.is_file() or (is_own and is_as_written)
        if not is_free and not asked.get("confirmed", False).of(bool):
            return Done(work, {"question": f"{path} exists, and holds something else. Replace it?"})
    written = {**work.written, **{names[path]: digest_of(content) for path, content in files.items()}}
    return Done(replace(work, written=written), {"file": str(next(iter(files)))}, files)
