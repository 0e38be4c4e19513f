"""The workbench's actions, without a server."""

import json
import random
import shutil
from collections import Counter

import pytest

import levelgraph
from generators.from_places.generator import map_in
from generators.workbench.bench import Bench
from generators.workbench.learner import Learner, key_of
from generators.workbench.things import Things
from generators.workbench.work import Weight
from levelgraph.base.bundled import DATA
from levelgraph.base.documents import Field
from levelgraph.formats.map_files import read_maps
from levelgraph.model.roles import ROLES, Selector


def sitting(source, output, game=None):
    bench = Bench([source], game, output, 1)
    return lambda action, **values: bench.perform(action, Field(values, ""))


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def take_first(do):
    return do("take", input=do("look")["state"]["inputs"][0]["name"])["state"]["current"]


def rows_of(reply):
    return reply["levels"][reply["state"]["designs"][0]["level"]]["rows"]


@pytest.mark.parametrize("name", ["cliffs", "keep"])
def test_a_new_role_changes_what_was_chosen_and_nothing_else(name):
    corpus, chance = levelgraph.load_corpus(name), random.Random(1)
    things, roles = Things(list(map(map_in, corpus))), corpus.game.roles
    for _ in range(25):
        thing, role = chance.choice(list(things.counts)), chance.choice([None, *ROLES])
        target = thing.selector if chance.random() < 0.7 else Selector(thing.layer)
        new = things.assigned(roles, target, role)
        for each in things.counts:
            assert each.roles(new) == ({role} - {None} if each.fits(target) else each.roles(roles))
        roles = new


@pytest.mark.parametrize("name", ["cliffs", "keep"])
def test_a_restart_loses_nothing(tmp_path, name):
    do = sitting(name, tmp_path)
    do("set_player", player={"player_height": 1})
    design = take_first(do)
    first = rows_of(do("lock", design=design, box=[0, 0, 2, 2]))
    rerolled = rows_of(do("reroll", design=design, box=[4, 1, 14, 12]))
    part = do("explain", design=design, cell=[8, 8])["answer"]
    do("weigh", key=part["key"], words=part["words"], factor=0)
    do("save", design=design, name="mine")
    saved, before = files_in(tmp_path / "maps"), do("undo", design=design)["state"]

    do = sitting(name, tmp_path)
    reply = do("look")
    assert rows_of(reply) == first != rerolled
    for key in ("game", "weights", "settings", "isCorrected"):
        assert reply["state"][key] == before[key]
    assert reply["state"]["designs"][0]["locks"] == ((0, 0, 2, 2),)
    assert rows_of(do("redo", design=design)) == rerolled
    assert "file" in do("save", design=design, name="mine")["answer"]
    assert files_in(tmp_path / "maps") == saved


def test_a_ban_keeps_a_prop_out_of_new_maps(tmp_path):
    do = sitting("cliffs", tmp_path)
    design = take_first(do)
    rows = rows_of(do("look"))
    cell = next([row.index("E"), y] for y, row in enumerate(rows) if "E" in row)
    [kind] = (
        one.kind
        for one in map_in(levelgraph.load_corpus("cliffs").levels[0]).objects
        if [*one.box.foot] == cell
    )
    part = do("explain", design=design, cell=cell)["answer"]
    settings = {"count": 1, "boldness": 0.9, "require": f"{kind}>=1"}
    assert do("generate", settings=settings)["state"]["gallery"]
    do("weigh", key=part["key"], words=part["words"], factor=0)
    with pytest.raises(levelgraph.RequestError):
        do("generate", settings=settings)


def test_a_props_weight_changes_how_many_new_maps_have():
    corpus, learner, counts = levelgraph.load_corpus("keep"), Learner(), []
    with learner.using(corpus, 0.9, {}) as generator:
        painter = generator.painter
    slime = next(prop for prop in painter.props if {each.thing.kind for each in prop.members} == {"Slime"})
    for factor in (0.1, 1, 256):
        with learner.using(corpus, 0.9, {key_of(slime, painter): Weight(factor, "")}) as generator:
            levels = generator.sample(6, seed=1)
        counts.append(sum(thing.kind == "Slime" for level in levels for thing in level.map.objects))
    assert counts[0] < counts[1] < counts[2]


def test_a_failed_action_changes_nothing(tmp_path):
    do = sitting("cliffs", tmp_path)
    design = take_first(do)
    state, files = do("lock", design=design, box=[0, 0, 999, 999])["state"], files_in(tmp_path)
    for action, values in (
        ("reroll", {"box": [3, 3, 5, 5]}),
        ("paint", {"terrain": "solid", "cells": [[3, 3]]}),
        ("paint", {"terrain": "solid", "cells": [[-1, 3]]}),
        ("move", {"role": "start", "cell": [3, 3]}),
        ("set_player", {"player": {"jump_height": 999}}),
        ("set_role", {"selector": {"layer": "Sky"}, "role": "hero"}),
        ("generate", {"settings": {"count": 1, "boldness": 0.1, "require": "dragon>=1"}}),
        ("save", {"name": "a/b"}),
        ("replace_original", {"confirmed": True}),
    ):
        with pytest.raises(levelgraph.LevelgraphError):
            do(action, design=design, **values)
        assert (do("look")["state"], files_in(tmp_path)) == (state, files)


def test_files_are_replaced_only_when_asked(tmp_path):
    maps = shutil.copytree(DATA / "levels/keep", tmp_path / "maps")
    project, do = maps / "keep.ldtk", sitting(maps, tmp_path, "keep")
    old, levels, design = project.read_bytes(), levelgraph.load_corpus(maps, game="keep"), take_first(do)
    rows = rows_of(do("reroll", design=design, box=[4, 1, 14, 12]))
    with pytest.raises(levelgraph.RequestError, match="original"):
        do("save", design=design, name="keep", confirmed=True)
    (maps / "mine.ldtk").write_text("mine")
    assert "question" in do("save", design=design, name="mine")["answer"]
    assert "question" in do("replace_original", design=design)["answer"]
    assert ((maps / "mine.ldtk").read_text(), project.read_bytes()) == ("mine", old)

    do("save", design=design, name="mine", confirmed=True)
    assert len(read_maps(maps / "mine.ldtk")) == 1
    do("replace_original", design=design, confirmed=True)
    now = levelgraph.load_corpus(project, game="keep")
    assert [level.rows for level in now] == [rows, *(level.rows for level in levels.levels[1:])]
    assert list(files_in(tmp_path / "originals").values()) == [old]


def test_a_project_with_other_levels_is_never_replaced_but_an_own_save_is(tmp_path):
    do = sitting("keep", tmp_path)
    first, second = (
        do("take", input=each["name"])["state"]["current"] for each in do("look")["state"]["inputs"][:2]
    )
    do("save", design=first, name="mine")
    do("save", design=second, name="mine", confirmed=True)
    assert read_maps(tmp_path / "maps/mine.ldtk")[0].name == read_maps(DATA / "levels/keep/keep.ldtk")[1].name
    shutil.copyfile(DATA / "levels/keep/keep.ldtk", tmp_path / "maps/mine.ldtk")
    with pytest.raises(levelgraph.InputError, match="drop 7 of its 8"):
        do("save", design=second, name="mine", confirmed=True)
    assert len(read_maps(tmp_path / "maps/mine.ldtk")) == 8


def test_one_painted_cell_changes_few_lines_of_an_original_unless_it_is_read_only(tmp_path):
    file = shutil.copytree(DATA / "levels/keep", tmp_path / "game") / "keep.ldtk"
    old = json.dumps(json.loads(file.read_text()) | {"minifyJson": False}, indent=2)
    file.write_text(old)
    do = sitting(file, tmp_path / "out", "keep")
    design = take_first(do)
    do("paint", design=design, terrain="solid", cells=[[rows_of(do("look"))[8].index("."), 8]])
    file.chmod(0o444)
    with pytest.raises(levelgraph.InputError, match="read-only"):
        do("replace_original", design=design, confirmed=True)
    assert file.read_text() == old
    file.chmod(0o644)
    do("replace_original", design=design, confirmed=True)
    before, after = Counter(old.splitlines()), Counter(file.read_text().splitlines())
    assert 0 < (before - after).total() + (after - before).total() < 200


def test_a_tiled_original_is_replaced_and_keeps_its_tilesets(tmp_path):
    file = shutil.copytree(DATA / "levels/cliffs", tmp_path / "game") / "01-gull-landing.tmx"
    do = sitting(file, tmp_path / "out", "cliffs")
    design = take_first(do)
    rows = rows_of(do("paint", design=design, terrain="solid", cells=[[20, 2], [21, 2]]))
    do("replace_original", design=design, confirmed=True)
    assert (levelgraph.read_level(file, "cliffs").rows, rows[2][20:22]) == (rows, "##")
    assert 'source="cliffs.tsx"' in file.read_text()


def test_a_link_out_of_the_output_folder_is_not_followed(tmp_path):
    do = sitting("cliffs", tmp_path / "out")
    design = take_first(do)
    (tmp_path / "other").mkdir()
    (tmp_path / "out/maps").symlink_to(tmp_path / "other")
    with pytest.raises(levelgraph.InputError, match="leads out"):
        do("save", design=design, name="mine")


def test_work_of_another_corpus_release_or_server_is_left_alone(tmp_path):
    one, other = sitting("cliffs", tmp_path), sitting("cliffs", tmp_path)
    take_first(one)
    with pytest.raises(levelgraph.RequestError, match="another program"):
        take_first(other)
    with pytest.raises(levelgraph.InputError, match="other maps"):
        sitting("keep", tmp_path)
    file = tmp_path / "work/work.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | {"version": 2}))
    with pytest.raises(levelgraph.InputError, match="Upgrade"):
        sitting("cliffs", tmp_path)


def test_a_game_that_lists_its_tiles_is_corrected_too(tmp_path):
    do = sitting("meadows", tmp_path)
    do("set_role", selector={"tiles": ["o"]}, role="deadly")
    reply = do("set_player", player={"jump_height": 1})
    assert any(level["verdict"] != "completable" for level in reply["levels"].values())
    game = levelgraph.load_game(do("save_game")["answer"]["file"])
    assert (game.tiles["o"].roles, game.movement.jump_height) == ({"deadly"}, 1)
