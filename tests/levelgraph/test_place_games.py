"""Games of places: their files, their corpora, their drafts, and their maps back on disk."""

import json
import shutil
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest
from using import FIXTURES

import levelgraph
from levelgraph import InputError, Level
from levelgraph.api.corpora import read_level
from levelgraph.api.inputs import as_corpus
from levelgraph.model.corpus import as_strips
from levelgraph.model.roles import Player, Selector

ROLES = """view = "side"
jump_height = 2
jump_distance = 3
solid = [{ layer = "Ground" }]
start = [{ object = "Player" }]
goal = [{ object = "Coin" }]
"""
HEAD = 'format = "levelgraph-game"\nversion = 2\nname = "rocks"\n'
TEXT_ROLES = (
    'view = "top"\nsolid = { tiles = "W" }\nstart = [{ tiles = ["@"] }]\ngoal = [{ tiles = [">"] }]\n'
)
ROOM = ["WWWWWWW", "W@__~_W", "W_WWW_W", "W___W>W", "WWWWWWW"]


@pytest.fixture(autouse=True)
def _in_a_project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(FIXTURES / "tiled", "project/maps", ignore=shutil.ignore_patterns("*.json", "*.toml"))
    Path("roles.toml").write_text(ROLES)


def saved(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text if isinstance(text, str) else "\n".join(text), "utf-8")
    return name


def init(run, *words, corpus="project"):
    return run("game", "init", corpus, "-o", "game.toml", *words)


def test_a_game_file_states_roles_and_is_saved_again():
    game = levelgraph.load_game(saved("g.toml", HEAD + 'maps = ["project/maps/*.tmx"]\n' + ROLES))
    assert (game.name, game.roles.player) == ("rocks", Player("side", 2, 3))
    assert game.roles.selectors["start"] == (Selector(object="Player"),)
    levelgraph.write_game(game, "deep/g.toml")
    assert tomllib.loads(Path("deep/g.toml").read_text())["maps"] == ["../project/maps/*.tmx"]
    assert levelgraph.load_game("deep/g.toml").definition == game.definition


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('solids = [{ layer = "a" }]', "Did you mean 'solid'"),
        ('key = [{ layr = "a" }]', r"key\[0\].*Did you mean 'layer'"),
        ('key = ["Key"]', "not a selector"),
        ("key = [{}]", "not a selector"),
        ('key = [{ property = "opens" }]', "opens=VALUE"),
        ('need = "some"', "any, all"),
        ("player_height = 0", "out of range"),
        ("[tiles]", "version = 1"),
    ],
)
def test_a_mistake_in_a_game_file_is_placed(line, message):
    with pytest.raises(InputError, match=rf"g\.toml.*{message}"):
        levelgraph.load_game(saved("g.toml", HEAD + ROLES + line))


def test_maps_in_subfolders_are_sketches_of_their_own_sizes(caplog):
    saved("project/notes/todo.txt", "ab\ncd")
    corpus = levelgraph.load_corpus("project", game="roles.toml")
    assert [(level.name, level.width, level.map.width) for level in corpus] == [("a", 36, 36), ("b", 32, 32)]
    assert [row[:9] for row in corpus.levels[0].rows[-3:]] == ["........G", "S..##....", "######.##"]
    assert corpus.game.platform_tiles >= {"#"}
    assert (as_corpus(corpus, places=True), caplog.text) == (corpus, "")


def test_a_world_is_its_maps():
    maps = [{"fileName": f"maps/{name}.tmx", "x": 0, "y": 0} for name in "ba"]
    saved("project/all.world", json.dumps({"type": "world", "maps": maps}))
    corpus = levelgraph.load_corpus("project/all.world", game="roles.toml")
    assert [level.width for level in corpus] == [32, 36]
    assert [level.rows[-1][:5] for level in as_strips(corpus)] == ["XXXX-", "XXXXX"]


def test_a_map_with_no_game_gets_one_for_the_run(caplog):
    level = read_level("project/maps/a.tmx")
    assert (level.rows[-1][:8], level.map.name) == ("######.#", "a")
    assert "guessed" in caplog.text


def test_text_levels_keep_their_rows_and_bring_their_characters(caplog):
    corpus = levelgraph.load_corpus(saved("a.txt", ROOM), game=saved("text.toml", TEXT_ROLES))
    (level,), game = corpus.levels, corpus.game
    assert (level.rows, level.map, set(game.tiles)) == (tuple(ROOM), None, set("W@_~>"))
    assert (game.background, game.platform_tiles, caplog.text) == ("_", {"W"}, "")
    other = Level(row.replace("~", "?") for row in ROOM)
    assert levelgraph.check(other, game).completable
    assert "does not know ?" in caplog.text
    with pytest.raises(InputError, match=r"a\.tmx: this is a map, and text is a game of text levels"):
        levelgraph.load_corpus("project", game=game)


def test_a_strip_seen_from_the_top_is_walked_and_not_jumped():
    rows = ["_WWWWWW", "_W____W", "_W_WW_W", "_W_WW_W", "_W_WW_W", "@__WW_>", "WWWWWWW"]
    strips = as_strips(levelgraph.load_corpus(Level(rows), game=saved("text.toml", TEXT_ROLES)))
    walled = Level([*rows[:2], "_WWWW_W", *rows[3:]])
    assert [levelgraph.check(one, strips.game).completable for one in (*strips, walled)] == [True, False]


def test_levels_are_written_as_their_maps_and_new_ones_take_their_files_names():
    shutil.copy(FIXTURES / "ldtk/world.ldtk", "w.ldtk")
    game = saved("g.toml", ROLES.replace("Ground", "Walls"))
    old = levelgraph.read_level("w.ldtk#Gully", game)
    new = Level(old.rows, map=replace(old.map, source=""))
    paths = levelgraph.write_levels([old, new], "out")
    assert [path.name for path in paths] == [
        "level-001.txt",
        "level-002.txt",
        "level-001.ldtk",
        "level-002.ldtk",
    ]
    back = levelgraph.load_corpus("out", game=game)
    assert (back.levels, [level.name for level in back]) == ((old, old), ["Gully", "Level_002"])


def test_nothing_is_written_if_one_map_cannot_be():
    corpus = levelgraph.load_corpus("project", game="roles.toml")
    Path("out/level-002.tmx").mkdir(parents=True)
    with pytest.raises(InputError, match="this is a folder"):
        levelgraph.write_levels(corpus.levels, "out", corpus.game)
    assert [path.name for path in Path("out").iterdir()] == ["level-002.tmx"]


def test_text_says_what_it_drops_and_becomes_a_map_again(run):
    assert init(run, "--roles", "roles.toml").exit_code == 0
    game = ("--game", "game.toml")
    assert "the start's place" in run("convert", "project/maps/a.tmx", "a.txt", *game).stderr
    assert run("convert", "a.txt", "b.tmj", *game).exit_code == 0
    old, new = (levelgraph.read_level(path, "game.toml") for path in ("project/maps/a.tmx", "b.tmj"))
    assert [row.replace("S", ".") for row in new.rows] == [row.replace("S", ".") for row in old.rows]


def test_a_sketch_becomes_a_map(run):
    assert init(run, "--roles", "roles.toml").exit_code == 0
    old = levelgraph.read_level("project/maps/a.tmx", "game.toml")
    Path("a.txt").write_text("\n".join(old.rows))
    assert "most common cell" in run("convert", "a.txt", "b.tmj", "--game", "game.toml").stderr
    new = levelgraph.read_level("b.tmj", "game.toml")
    assert new == old
    assert {(one.kind, one.box) for one in new.map.objects} == {
        (one.kind, one.box) for one in old.map.objects
    }


def test_init_keeps_what_is_stated_and_lets_flags_replace_it(run):
    report = json.loads(init(run, "--roles", "roles.toml", "--jump-height", 3, "--json").stdout)
    assert [report[key] for key in ("file", "levels", "completed", "view")] == ["game.toml", 2, 2, "side"]
    stated, drafted = (levelgraph.load_game(name).roles for name in ("roles.toml", "game.toml"))
    assert (drafted.selectors, drafted.player) == (stated.selectors, Player("side", 3, 3))
    assert len(Path("game.toml").read_text().splitlines()) < 20
    assert json.loads(init(run, "--view", "top", "--force", "--json").stdout)["view"] == "top"


def test_init_marks_each_guess(run):
    assert "Guessed solid: layer Ground" in init(run).stdout
    assert 'solid = [{ layer = "Ground" }]  # guess' in Path("game.toml").read_text()


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        (
            "Ground",
            "ground",
            "solid = { layer = \"ground\" } matches nothing in the 2 levels. Did you mean 'Ground'",
        ),
        ("Player", "Hero", "name another object, such as 'Coin', 'Player'"),
        ('object = "Coin"', 'layer = "Ground", tiles = ["rock:7"]', "name another tile, such as 'rock:0'"),
    ],
)
def test_init_refuses_roles_that_leave_no_terrain_start_or_goal(run, right, wrong, message):
    result = init(run, "--roles", saved("r.toml", ROLES.replace(right, wrong)))
    assert (result.exit_code, Path("game.toml").exists()) == (2, False)
    assert message in result.stderr


def test_a_spare_selector_and_a_level_with_no_start_get_a_notice(run, caplog):
    result = init(run, "--roles", saved("r.toml", ROLES + 'deadly = [{ object = "Lava" }]'))
    assert result.exit_code == 0
    assert 'deadly = { object = "Lava" } matches nothing' in result.stderr
    saved("project/maps/c.tmx", Path("project/maps/a.tmx").read_text().replace("Player", "Ghost"))
    notices = run("check", "project/maps/c.tmx", "--game", "game.toml").stderr
    assert 'start = { object = "Player" } matches nothing in project/maps/c.tmx' in notices
    assert "Lava" not in notices


def test_init_names_the_maps_that_are_not_won(run):
    path = Path("project/maps/b.tmx")
    path.write_text(path.read_text().replace('type="Player" x="0" y="40"', 'type="Player" x="80" y="48"'))
    result = init(run, "--roles", "roles.toml", "--jump-height", 0, "--jump-distance", 0)
    assert all(words in result.stdout for words in ("0 of 2", "a.tmx: stuck at", "b.tmx: ", "`jump_height`"))


def test_a_direction_drafts_strips_which_take_no_roles(run):
    assert "Leave out --direction" in init(run, "--direction", "right", "--roles", "roles.toml").stderr
    assert init(run, "--direction", "right").exit_code == 0
    assert levelgraph.load_game("game.toml").editor.extension == ".tmx"


@pytest.mark.parametrize(("name", "count"), [("basement", 6), ("palm-strips", 6), ("lode-runner", 150)])
def test_a_real_games_folder_is_a_corpus(data, caplog, name, count):
    corpus = levelgraph.load_corpus(data / "games" / name, game=data / "games" / name / "roles.toml")
    assert (len(corpus), caplog.text) == (count, "")
