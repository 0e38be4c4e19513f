"""A project or a world is not replaced by a file that lacks its levels."""

import json
import shutil
from pathlib import Path

import pytest
from ldtk_projects import project, saved, widened

import levelgraph
from levelgraph import InputError
from levelgraph.base.bundled import DATA
from levelgraph.base.files import write_file, write_files
from levelgraph.formats.map_files import map_files, read_maps


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def with_levels(*names):
    """A project whose levels have these pairs of identifier and iid."""
    document = project()
    (level,) = document["levels"]
    levels = [level | {"identifier": name, "iid": iid, "uid": uid} for uid, (name, iid) in enumerate(names)]
    return document | {
        "levels": [{key: item for key, item in one.items() if item is not None} for one in levels]
    }


FOUR = with_levels(*zip("ABCD", "abcd", strict=True))


@pytest.mark.parametrize(
    ("old", "new", "lost"),
    [
        (FOUR, with_levels("Bb"), "3 of its 4 level(s): A, C, D"),
        (FOUR | {"levels": [], "worlds": [{"levels": FOUR["levels"]}]}, with_levels("Aa"), "B, C, D"),
        (with_levels("Aa"), with_levels("Ax"), "1 of its 1 level(s): A"),
        (with_levels(("A", None), ("B", None)), with_levels(("A", None)), "1 of its 2 level(s): B"),
    ],
)
def test_convert_drops_levels_only_by_force(run, old, new, lost):
    before = saved("my.ldtk", old).read_bytes()
    result = run("convert", saved("new.ldtk", new), "my.ldtk")
    assert (result.exit_code, Path("my.ldtk").read_bytes()) == (2, before)
    assert lost in result.stderr
    assert "--force" in result.stderr
    assert run("convert", "new.ldtk", "my.ldtk", "--force").exit_code == 0
    assert len(read_maps("my.ldtk")) == 1
    assert run("convert", "new.ldtk", saved("my.ldtk", old)).exit_code == 2


def test_levels_may_be_renamed_and_added(run):
    saved("my.ldtk", with_levels(("Old", "a")))
    assert run("convert", saved("new.ldtk", FOUR), "my.ldtk").exit_code == 0


def test_a_new_run_replaces_a_generated_level_until_its_project_has_grown():
    (level,) = read_maps(saved("a.ldtk", project()))
    for columns in (1, 2):
        write_files(map_files([widened(level, columns)], "level-001.ldtk"))
    write_files(map_files([*read_maps("level-001.ldtk"), level], "level-001.ldtk"))
    with pytest.raises(InputError, match="2 of its 2"):
        write_files(map_files([widened(level, 3)], "level-001.ldtk"))


def test_the_functions_take_force():
    level = levelgraph.load_corpus("keep").levels[0]
    with pytest.raises(InputError, match="4 of its 4"):
        levelgraph.write_level(level, saved("my.ldtk", FOUR))
    with pytest.raises(InputError, match="4 of its 4"):
        levelgraph.write_levels([level], saved("new/level-001.ldtk", FOUR).parent)
    levelgraph.write_level(level, "my.ldtk", force=True)
    levelgraph.write_levels([level], "new", force=True)
    assert len(read_maps("my.ldtk")) == len(read_maps("new/level-001.ldtk")) == 1


def test_a_variation_does_not_export_over_its_original():
    saved("a.ldtk", project() | {"exportTiled": True})
    file = shutil.copytree(DATA / "levels/cliffs", Path("maps")) / "01-gull-landing.tmx"
    export = '<editorsettings><export target="game.lua" format="lua"/></editorsettings>'
    file.write_text(file.read_text().replace("<tileset", f"{export}<tileset", 1))
    levels = [levelgraph.Level(["."], map=read_maps(source)[0]) for source in ("a.ldtk", file)]
    *_, project_file, map_file = levelgraph.write_levels(levels, "new")
    written = json.loads(project_file.read_text())
    assert (written["exportTiled"], written["customCommands"]) == (False, [])
    assert "editorsettings" not in map_file.read_text()


@pytest.mark.parametrize("name", ["demo", "derive", "dress", "elites", "generate", "infill", "link", "remix"])
def test_each_command_that_writes_maps_takes_force(run, name):
    assert "--force" in run(name, "--help").output


def test_another_kind_of_output_does_not_replace_a_project():
    with pytest.raises(InputError, match=r"4 of its 4.*another name\.$"):
        write_file(saved("my.ldtk", FOUR), '{"format": "a model"}')


def test_a_project_in_the_middle_of_a_merge_is_kept(run):
    Path("my.ldtk").write_text("<<<<<<< ours\n" + json.dumps(FOUR))
    result = run("convert", saved("new.ldtk", FOUR), "my.ldtk")
    assert (result.exit_code, "may hold levels" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    "world", [{"maps": [{"fileName": "maps/02.tmx"}]}, {"patterns": [{"regexp": r"(\d)-(\d)\.tmx"}]}]
)
def test_a_world_drops_maps_only_by_force(run, world):
    source = shutil.copytree(DATA / "levels/cliffs", Path("maps")) / "01-gull-landing.tmx"
    before = saved("my.world", world).read_bytes()
    assert run("convert", source, "my.world").exit_code == 2
    assert (Path("my.world").read_bytes(), Path("my").exists()) == (before, False)
    assert run("convert", source, "my.world", "--force").exit_code == 0
    assert run("convert", source, "my.world").exit_code == 0
