import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import levelgraph
from levelgraph import Level
from levelgraph.drafting.guesses import by_name
from levelgraph.drafting.oddities import odd_spots
from levelgraph.formats.editors.maps import Clue

CAVE = ["..*.....", "........", '.."..\\..', "###.####"]


@given(st.integers(1, 7), st.integers(1, 10))
def test_arcs_clear_what_was_asked_for_and_no_more(height, distance):
    game = levelgraph.draft_game(Level(["...", "###"]), jump_height=height, jump_distance=distance).game

    def clears(wall, gap):
        rows = ["." * (gap + 8)] * 10 + ["." * (gap + 4) + "####"] * wall + ["####" + "." * gap + "####"]
        return levelgraph.check(Level([*rows, rows[-1]]), game).completable

    widest = max(height, distance)
    assert [clears(height, 0), clears(height + 1, 0)] == [True, False]
    reach = max(dx - dy for arc in game.movement.jumps for dx, dy in arc)
    assert (clears(0, widest), clears(0, widest + 1), reach) == (True, False, widest + 1)


@pytest.mark.parametrize(
    ("layer", "name", "role"),
    [
        ("Collisions", "ladder", "climbable"),
        ("Background", "stoneWall", "decoration"),
        ("Platforms", "boxCoin", "solid"),
        ("Don't Touch", "tile 4", "deadly"),
        ("One-way platforms", "tile 4", "one-way"),
        ("Layer 1", "grassMid", "solid"),
    ],
)
def test_roles_from_names(layer, name, role):
    assert by_name(layer, Clue(name)).roles == (role,)


def test_roles_from_places():
    tiles = levelgraph.draft_game(Level(CAVE)).game.tiles
    roles = {char: [*tile.roles] for char, tile in tiles.items()}
    assert roles == {".": [], "#": ["solid"], "*": ["collectible"], '"': ["enemy"], "\\": ["enemy"]}


def test_init_reports_advises_and_keeps_corrections(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.txt").write_text("\n".join(["." * 12] * 4 + ["###......###"]))
    result = run("game", "init", "a.txt", "-o", "g.toml", "--jump-height", 1, "--jump-distance", 2)
    assert all(words in result.stdout for words in ("completes 0 of 1", "a.txt: stuck at", "--jump-distance"))
    assert 'roles = ["solid"], look = "ground" }  # guess' in Path("g.toml").read_text()
    assert "this file exists" in run("game", "init", "a.txt", "-o", "g.toml").stderr
    assert (
        json.loads(run("game", "init", "a.txt", "-o", "g.toml", "--force", "--json").stdout)["completed"] == 1
    )
    assert run("check", "a.txt", "--game", "g.toml").exit_code == 0


@pytest.mark.parametrize(
    ("game", "files"), [("mario", ["smb.json", "smb-jumps.json"]), ("icarus", ["KidIcarus.json"])]
)
def test_vglc_legends_give_the_built_in_games_terrain(data, game, files):
    draft = levelgraph.draft_game(data / game, legends=[data / "legends" / name for name in files])
    known = levelgraph.load_game(game)
    assert (draft.game.vertical, draft.game.background) == (known.vertical, known.background)
    for role in ("one-way", "deadly", "enemy", "collectible", "goal"):
        assert draft.game.tiles_with(role) == known.tiles_with(role)
    assert draft.game.tiles_with("solid", "deadly") == known.tiles_with("solid", "deadly")


def test_tiles_that_a_legend_lacks_are_named(tmp_path, caplog):
    tags = {".": ["passable"], "#": ["solid"], "*": ["passable", "pickupable"]}
    (tmp_path / "legend.json").write_text(json.dumps({"tiles": tags}))
    game = levelgraph.draft_game(Level(CAVE), legends=[tmp_path / "legend.json"]).game
    assert game.tiles["*"].roles == {"collectible"}
    assert "The legend lacks '\"', '\\\\'." in caplog.text


@pytest.mark.parametrize("air", [".", "e"])
def test_rock_is_no_background_however_much_of_it_there_is(air):
    rows = ["R" * 12] * 4 + [f"RRR{air * 6}RRR", air * 12] + ["R" * 12] * 3
    game = levelgraph.draft_game(Level(rows), direction="right").game
    assert (game.background, game.platform_tiles) == (air, {"R"})


def test_a_thing_that_is_cut_off_is_named_and_an_overhang_is_not(caplog):
    rows = [
        "..........ab.......TTTTT.",
        ".ab..ab.......ab....iii..",
        ".cd..cd.......cd....iii..",
        "#########################",
    ]
    levelgraph.draft_game(Level(["." * 25] * 3 + rows, source="a.txt"), direction="right")
    assert "1 spot(s) look cut off" in caplog.text
    assert "a.txt, line 4, column 11 ('a' has no 'c' below it)" in caplog.text


@pytest.mark.parametrize("name", ["mario", "mario-ai-framework", "icarus", "megaman"])
def test_real_levels_have_no_odd_spots(data, name):
    corpus = levelgraph.load_corpus(data / name)
    assert odd_spots(corpus.levels, corpus.game) == []


def test_a_floor_plan_that_is_open_at_its_ends_is_walked():
    rows = ["---X----X---"] * 2 + ["------------"] + ["---X----X---"] * 6
    draft = levelgraph.draft_game(Level(rows))
    assert (draft.view, draft.completed) == ("top", 1)
    assert "--view side" in draft.doubts[0]
    assert levelgraph.draft_game(Level(rows), view="side").game.roles is None


@pytest.mark.parametrize(
    ("case", "line"),
    [
        ("collision-layer-ignored", "solid: layer collision\n"),
        ("tile-collision-shapes", "solid: collision-shape=true\n"),
        ("background-gems", "solid: layer Walls\nUnsure"),
        ("painted-sky-roles", "collectible: Coin\n"),
        ("water-solid", "Water was read as open space"),
        ("mostly-rock", "empty: '.'; solid: #\n"),
        ("legend-gaps", "collectible: *\n"),
    ],
)
def test_init_says_in_a_few_lines_what_it_concluded(run, shared, tmp_path, case, line):
    folder, file = shared / "cases" / case, tmp_path / "game.toml"
    legend = [word for path in folder.glob("legend.json") for word in ("--legend", path)]
    said = run("game", "init", folder, "-o", file, *legend).stdout
    assert line in said
    assert len(said.splitlines()) <= 8
    assert len(file.read_text().splitlines()) <= 40
