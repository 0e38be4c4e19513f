import json
import re
from pathlib import Path

import pytest

from levelgraph import InputError, Level, check, load_corpus, load_game
from levelgraph.base.bundled import DATA
from levelgraph.base.documents import Field
from levelgraph.drawing.looks import LOOKS
from levelgraph.formats.game_file import parse_game
from levelgraph.formats.game_finding import built_in_names, game_for
from levelgraph.model.game import Adornment, Course, Role

DOCS = Path(__file__).parents[2] / "docs"
SECTIONS = ("Tiles", "Built-in games")
MANUAL = (DOCS / "games.md").read_text(encoding="utf-8")
PLACES_EXAMPLE, EXAMPLE = re.findall("```toml\n(.*?)```", MANUAL, re.DOTALL)[:2]


@pytest.fixture
def load(tmp_path):
    def load(text):
        (tmp_path / "game.toml").write_text(text, encoding="utf-8")
        return load_game(tmp_path / "game.toml")

    return load


def test_the_manuals_example_is_a_game(load):
    game = load(EXAMPLE)
    assert (game.name, game.background, game.vertical, game.wraps) == ("caves", ".", False, False)
    assert (game.tiles["#"].kind, game.platform_tiles) == ("rock", {"#", "="})
    assert (game.movement.jump_height, game.movement.jump_distance) == (2, 3)
    assert game.course == Course(1, "#", ("floor", "floor"), ("floor", "floor"))
    assert game.adornments == (Adornment(",", True, 0.1),)
    assert check(Level(["......", "......", "......", "##^^##"]), game).completable


def test_the_manuals_example_of_places_is_a_game(load):
    roles = load(PLACES_EXAMPLE).roles
    assert (roles.player.jump_height, roles.of_tile("Props", "cave:12^h", {})) == (3, {"climbable"})


def test_the_manual_has_every_role_look_and_built_in_game():
    tiles, games = (MANUAL.partition(f"# {title}\n")[2].partition("\n##")[0] for title in SECTIONS)
    assert [name for name in (*Role, *LOOKS) if f"`{name}`" not in tiles] == []
    assert [name for name in built_in_names() if f"`{name}`" not in games] == []


def test_the_manual_has_every_key(load, monkeypatch):
    keys, allow = set(), Field.allow
    monkeypatch.setattr(Field, "allow", lambda table, *known: keys.update(known) or allow(table, *known))
    load(PLACES_EXAMPLE)
    load(f'{EXAMPLE}[[agents]]\nname = "guest"\njumps = []\n[editor]\nformat = "csv"\ntiles = {{}}')
    load_game(DATA / "games" / "dungeongrams.toml")
    assert {"property", "climbs", "wall", "stamina", "hazards"} <= keys
    pages = MANUAL + (DOCS / "editors.md").read_text(encoding="utf-8")
    assert keys - set(re.findall(r"`\[*([\w-]+)\]*`", pages)) == set()


@pytest.mark.parametrize(
    ("right", "wrong", "place", "words"),
    [
        ('format = "levelgraph-game"', "", "", 'format = "levelgraph-game"'),
        ("version = 1", "version = 4", "version", "Upgrade"),
        ('name = "caves"', "", "", "'name' is missing"),
        ('name = "caves"', 'name = ""', "name", "one line of text"),
        ('name = "caves"', "name = caves", "line 3, column 8", "not valid TOML"),
        ("direction =", "directoin =", "", "Did you mean 'direction'?"),
        ('"right"', '"down"', "direction", "right, up"),
        ('direction = "right"', 'wraps = "yes"', "wraps", "true or false"),
        ('direction = "right"', "breadth = 0", "breadth", "at least 1"),
        ('direction = "right"', "cluster_radius = 0.5", "cluster_radius", "at least 1"),
        ('background = "."', 'background = "-"', "background", "Use one of"),
        ('background = "."', 'background = "#"', "background", "empty space"),
        ('"^" =', '"^^" =', "tiles.^^", "one printable character"),
        ('name = "rock"', 'name = " "', "tiles.#.name", "one line of text"),
        ('name = "rock"', 'name = "rock", kind = "a\\nb"', "tiles.#.kind", "one line of text"),
        ('["solid"]', '["soild"]', "tiles.#.roles[0]", "Did you mean 'solid'?"),
        ('["solid"]', '"solid"', "tiles.#.roles", "expected a list"),
        ("colour =", "color =", "tiles.*", "Did you mean 'colour'?"),
        ('"#40c0a0"', '"green"', "tiles.*.colour", "#rrggbb"),
        ("[3, -1]", "[3]", "movement.jumps[1][4]", "expected 2 values"),
        ("[3, -1]", "[3000, -1]", "movement.jumps[1][4][0]", "from -100 to 100"),
        ("[[0, 1],", "[[0, -1],", "movement.falls[0]", "y grows downward"),
        ("start = 1", "start = -1", "course.start", "from 0 to"),
        ('floor = "#"', 'floor = "X"', "course.floor", "Use one of"),
        ('floor = "#"', 'floor = "."', "course.floor", "solid or one-way"),
        ('before = ["floor"', 'before = ["flor"', "course.before[0]", "Did you mean 'floor'?"),
        ('tile = ","', 'tile = "#"', "adornments[0].tile", "decoration"),
        ('"ground"', '"roof"', "adornments[0].where", "sky, ground"),
        ("chance = 0.1", "chance = 10", "adornments[0].chance", "from 0 to 1"),
    ],
)
def test_a_mistake_is_reported_with_file_place_and_fix(load, tmp_path, right, wrong, place, words):
    assert EXAMPLE.count(right) == 1
    with pytest.raises(InputError) as caught:
        load(EXAMPLE.replace(right, wrong))
    assert (caught.value.file, caught.value.place) == (str(tmp_path / "game.toml"), place)
    assert words in str(caught.value)
    assert caught.value.fix


@pytest.mark.parametrize("name", built_in_names())
def test_a_built_in_game_survives_a_saved_model(name):
    game = load_game(name)
    assert game.name == name
    assert vars(parse_game(Field(json.loads(json.dumps(game.definition)), "m"))).items() <= vars(game).items()


@pytest.mark.parametrize(
    ("name", "words"),
    [("maro", "Did you mean 'mario'"), ("absent.toml", "no such file"), ("a" * 999, "no game named")],
    ids=["name", "file", "long name"],
)
def test_an_unknown_game_is_refused(name, words):
    with pytest.raises(InputError, match=words):
        load_game(name)


@pytest.mark.parametrize(
    "name", ["mario", "mario-ai", "icarus", "megaman", "castlevania", "ninja-gaiden", "dungeongrams"]
)
def test_real_levels_show_their_game(data, name):
    assert load_corpus(data / name.replace("-ai", "-ai-framework")).game.name == name


def test_breadth_decides_between_games_with_the_same_tiles():
    assert game_for([Level(["---"] * 13 + ["XXX"])], None).name == "mario"
    with pytest.raises(InputError, match=r"several games: .*mario.*--game"):
        game_for([Level(["---", "XXX"])], None)


def test_a_stray_tile_is_reported_against_the_nearest_game():
    with pytest.raises(InputError, match="line 2, column 3: '§' is not a tile of the game mario"):
        game_for([Level(["<>--"] + ["[]§-"] * 12 + ["XXXX"])], None)


def test_tiles_of_no_known_game_ask_for_a_game_file():
    with pytest.raises(InputError, match=r"no built-in game has all of the tiles ░ ▓.*game file"):
        game_for([Level(["░▓"])], None)
