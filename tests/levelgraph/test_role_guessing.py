"""Guessing a game's roles from its maps."""

import random
import re
import tomllib
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

import levelgraph
from levelgraph.base.errors import InputError
from levelgraph.drafting.roles import StatedRoles, guess_roles
from levelgraph.formats.map_files import read_maps
from levelgraph.model.maps import Box, Layer, Map, MapObject, text_map
from levelgraph.model.places import DEADLY, TERRAIN_NAMES, place_of
from levelgraph.model.roles import ROLES, SPOT_ROLES, Player, Roles, Selector
from levelgraph.play.places.outcomes import play

HILL = """
............
............
............
.....11.....
111..1111111
111..1111111
"""
BARE = HILL.replace("1", "#").split()


def layer(name, drawing):
    rows = [["" if each == "." else f"art:{each}" for each in row] for row in drawing.split()]
    return Layer(name).filled(rows)


def thing(kind, x, y, width=1, height=1, layer="Things", **more):
    return MapObject(layer, Box(x, y, width, height), kind, **more)


def level(layers, *things, tiles=None):
    """A Tiled map whose tileset has no image. A layer is drawn in digits, which are its tiles."""
    drawn = tuple(layer(name, drawing) for name, drawing in layers.items())
    height, width = drawn[0].cells.shape
    properties = {f"art:{number}": own for number, own in (tiles or {}).items()}
    editor = {"shared": {"tilesets": {"art": {}}}, "native": {"tilewidth": 8, "tileheight": 8}}
    return Map("one", width, height, drawn, things, ".tmx", tile_properties=properties, **editor)


def text(drawing):
    return text_map(drawing.split())


def seen(*maps, **stated):
    """The first map under the guessed roles."""
    return place_of(maps[0], guess_roles(maps, StatedRoles(**stated)).roles).sketch()


def with_cell(drawing, x, y, letter):
    rows = drawing.split()
    rows[y] = rows[y][:x] + letter + rows[y][x + 1 :]
    return " ".join(rows)


HERO, EXIT = thing("Hero", 1, 3), thing("Exit", 10, 3)
POLE = " ".join(["........2..."] * 4 + ["." * 12] * 2)


@pytest.mark.parametrize(
    ("layers", "tiles", "selector"),
    [
        ({"Ground": POLE, "collision": HILL}, {}, Selector(layer="collision")),
        ({"Background_Coins": POLE, "Walls": HILL}, {}, Selector(layer="Walls")),
        ({"a": with_cell(HILL, 8, 3, "2")}, {1: {"collides": "true"}}, Selector(property="collides=true")),
        ({"a": with_cell(HILL, 8, 3, "2")}, {1: {"walkable": "false"}}, Selector(property="walkable=false")),
        (
            {"a": with_cell(HILL, 8, 3, "2")},
            {1: {"collision-shape": "true"}},
            Selector(property="collision-shape=true"),
        ),
        (
            {"Collisions": HILL.replace("1..1", "1221")},
            {1: {"class": "rock"}, 2: {"class": "water"}},
            Selector(property="class=rock"),
        ),
    ],
)
def test_only_what_the_file_says_blocks(layers, tiles, selector):
    found = level(layers, tiles=tiles)
    assert guess_roles([found]).roles.selectors == {"solid": (selector,)}
    assert seen(found) == BARE


def test_a_shape_on_one_tile_leaves_the_other_walls_solid():
    found = level({"Walls": with_cell(HILL, 5, 3, "2")}, tiles={2: {"collision-shape": "true"}})
    assert seen(found) == BARE


def test_collision_rectangles_count_and_the_art_does_not():
    boxes = [thing("", *box, layer="Collisions") for box in ((0, 4, 3, 2), (5, 4, 7, 2), (5, 3, 2, 1))]
    assert seen(level({"Tiles": POLE}, *boxes)) == BARE


def test_a_lifts_path_is_no_platform():
    paths = [thing("platform", 0, 0, 5 + more, 2, is_rectangle=False) for more in (0, 1)]
    assert seen(level({"collision": HILL}, *paths)) == BARE


def test_objects_are_known_by_name_whatever_is_painted_behind():
    things = HERO, thing("Coin", 3, 1), thing("Slime", 8, 3), thing("Door", 11, 3), thing("Settings", 0, 0)
    found = level({"Tile Layer 1": HILL.replace(".", "2")}, *things)
    assert seen(found)[1:] == ["...o........", "............", ".S...##.E..G", *BARE[4:]]
    assert guess_roles([found]).roles.player.view == "side"


def test_each_maps_main_layer_blocks_whatever_its_name():
    maps = [level({name: HILL}, thing("Player Start", 1, 3, layer=name * 2)) for name in ("World", "Map")]
    guessed = guess_roles(maps)
    assert guessed.roles.selectors["start"] == (Selector(object="Player Start"),)
    assert [place_of(each, guessed.roles).sketch()[4:] for each in maps] == [BARE[4:]] * 2
    assert any("No goal" in doubt for doubt in guessed.doubts)


def test_an_object_that_every_map_has_once_and_far_from_the_start_is_the_goal():
    maps = [
        level({"Ground": HILL}, HERO, thing("Settings", 11, 0), thing("Granny", x, 3)) for x in (8, 9, 10)
    ]
    guessed = guess_roles(maps)
    assert guessed.roles.selectors["goal"] == (Selector(object="Granny"),)
    assert any("Granny as `goal`" in doubt for doubt in guessed.doubts)


def test_without_an_exit_all_that_can_be_gathered_is_the_goal():
    roles = guess_roles([level({"Ground": HILL}, HERO, thing("Gem", 8, 3), thing("Gem", 10, 3))]).roles
    assert (roles.selectors["goal"], roles.need) == ((Selector(object="Gem"),), "all")


def test_wide_hazards_and_tall_ladders():
    found = level({"Ground": HILL}, thing("lava", 3, 5, 2), thing("Ladder", 9, 1, 1, 3))
    assert seen(found) == [BARE[0], *[".........H.."] * 2, ".....##..H..", BARE[4], "###^^#######"]


@pytest.mark.parametrize(("wall", "gap"), [(1, 1), (3, 2), (2, 5)])
def test_the_jump_is_the_least_that_wins(wall, gap):
    rows = ["....1".ljust(20, ".") if y >= 6 - wall else "." * 20 for y in range(6)]
    floor = "1" * 14 + "." * gap + "1" * (6 - gap)
    found = level({"Ground": " ".join([*rows, floor])}, thing("Hero", 0, 5), thing("Exit", 19, 5))
    roles = guess_roles([found]).roles
    assert play(place_of(found, roles), roles).won
    assert roles.player.jump_height == wall
    assert roles.player.jump_distance <= gap


def test_a_sealed_exit_stays_the_goal_and_is_doubted():
    sealed = "........111. ........1.1. ........111. ............ 111111111111"
    guessed = guess_roles([level({"Ground": sealed}, HERO, thing("Exit", 9, 1))])
    assert guessed.roles.selectors["goal"] == (Selector(object="Exit"),)
    assert any("cannot reach the goal in 1 of 1" in doubt for doubt in guessed.doubts)


def test_a_start_inside_a_wall_is_named():
    guessed = guess_roles([level({"collision": HILL}, thing("Hero", 8, 5), EXIT)])
    assert any("start is inside a wall" in doubt for doubt in guessed.doubts)


ROOM = "......... .1111111. .1222221. .1222221. .1111111. ........."


def test_a_drawn_floor_with_walls_around_is_seen_from_the_top():
    found = level({"Tile Layer 1": ROOM}, thing("Hero", 2, 3), thing("Stairs", 6, 3))
    assert guess_roles([found]).roles.player.view == "top"
    assert seen(found) == ["#" * 9, "#" * 9, "##.....##", "##S...G##", "#" * 9, "#" * 9]


def test_from_the_top_water_blocks_and_keys_open_doors():
    walls = "1111111 1.....1 1.....1 1.....1 111.111 1.....1 1.22..1 1.....1 1111111"
    things = thing("Hero", 1, 1), thing("Key", 5, 1), thing("Gate", 3, 4), thing("Exit", 5, 5)
    found = level({"Solids": walls}, *things, tiles={2: {"class": "water"}})
    assert seen(found)[1:7] == ["#S...K#", "#.....#", "#.....#", "###L###", "#....G#", "#.##..#"]


def test_doorways_are_start_and_goal_where_there_is_no_start():
    walls = "111.111 1.....1 1.1.1.1 1.1.1.1 1.....1 111.111"
    doors = [thing("script", 3, y, properties={f"do{y}": f"teleport cave {y}"}) for y in (0, 5)]
    roles = guess_roles([level({"Walls": walls}, *doors, thing("script", 1, 1))]).roles
    assert roles.selectors["start"] == roles.selectors["goal"] == (Selector(property="do*=teleport *"),)
    assert roles.need == "all"


def test_letters_mark_the_ends_of_a_text():
    found = text(with_cell(with_cell(HILL, 0, 3, "G"), 11, 3, "S"))
    assert not guess_roles([found]).is_strip
    assert seen(found)[3] == "G....##....S"


@pytest.mark.parametrize("drawing", [HILL, with_cell(with_cell(HILL, 0, 3, "x"), 11, 3, "?")])
def test_a_text_with_no_ends_is_a_strip(drawing):
    guessed = guess_roles([text(drawing)])
    assert guessed.is_strip
    assert not {"start", "goal"} & set(guessed.roles.selectors)


def test_a_walled_text_is_a_floor_plan():
    guessed = guess_roles([text("XXXXXXX X--X--X X-----X X--X--X XX-X-XX X--X--X XXXXXXX")])
    assert (guessed.roles.player.view, guessed.is_strip) == ("top", False)
    assert guessed.roles.selectors == {"solid": (Selector(tiles=("X",)),)}


def test_the_commonest_tile_may_be_rock():
    found = text("XXXXXXXX XXXXXXXX XX----XX -------- XXX--XXX XXXXXXXX XXXXXXXX")
    assert guess_roles([found]).roles.selectors["solid"] == (Selector(tiles=("X",)),)


def test_ladders_ropes_and_digging_are_found_by_play():
    tower = """
    .$...~~~~..$..
    ww|ww....wwwww
    ..|...........
    ..|...........
    .@|....$...$..
    wwwwwwwwwwwwww
    ...$....$.....
    wwwwwwwwwwwwww
    """
    roles = guess_roles([text(tower)] * 3).roles
    tiles = {role: own[0].tiles for role, own in roles.selectors.items()}
    assert tiles == {"climbable": ("|", "~"), "breakable": ("w",), "start": ("@",), "goal": ("$",)}
    assert (roles.player.jump_height, roles.need) == (0, "all")


def tiled_file(folder, drawing, tiles):
    sheet = Image.new("RGBA", (8 * len(tiles), 8))
    for number, (colour, box) in enumerate(tiles):
        sheet.paste(colour, (8 * number + box[0], box[1], 8 * number + box[2], box[3]))
    sheet.save(folder / "art.png")
    rows = drawing.replace(".", "0").split()
    size = f'width="{len(rows[0])}" height="{len(rows)}"'
    (folder / "a.tmx").write_text(
        f'<map orientation="orthogonal" {size} tilewidth="8" tileheight="8">'
        f'<tileset firstgid="1" name="art" tilewidth="8" tileheight="8"><image source="art.png"/></tileset>'
        f'<layer name="a" {size}><data encoding="csv">{",".join("".join(rows))}</data></layer></map>'
    )
    return read_maps(folder / "a.tmx")[0]


WHOLE = (0, 0, 8, 8)


def test_a_tile_drawn_as_a_flower_does_not_block_but_a_thin_ledge_does(tmp_path):
    drawing = with_cell(with_cell(HILL, 9, 3, "2"), 2, 1, "3")
    found = tiled_file(tmp_path, drawing, [("brown", WHOLE), ("red", (3, 3, 5, 8)), ("brown", (0, 0, 8, 2))])
    assert seen(found) == [BARE[0], "..#.........", *BARE[2:]]
    (tmp_path / "art.png").unlink()
    assert seen(found)[3] == ".....##..#.."


def test_a_tile_in_the_floors_colours_is_floor(tmp_path):
    drawing = "11111111 12222331 12222331 12244221 11111111"
    colours = ["gray", (20, 200, 20), (25, 195, 25), "navy"]
    found = tiled_file(tmp_path, drawing, [(colour, WHOLE) for colour in colours])
    assert seen(replace(found, objects=(thing("Hero", 1, 1),)))[1:4] == ["#S.....#", "#......#", "#..##..#"]


def test_stated_terrain_leaves_only_enemies_and_collectibles_to_guess():
    found = level({"a": HILL, "Spikes": POLE}, HERO, EXIT, thing("Coin", 2, 3), thing("Enemy", 9, 3))
    guessed = guess_roles([found], StatedRoles(jump_height=5, selectors={"solid": (Selector(layer="a"),)}))
    assert set(guessed.roles.selectors) == {"solid", "enemy", "collectible"}
    assert guessed.roles.player.jump_height == 5
    assert set(guessed.reasons) == {"enemy", "collectible", "jump_distance"}


def test_a_stated_goal_and_view_are_kept():
    goal = (Selector(object="Coin"),)
    stated = StatedRoles(view="top", need="all", selectors={"goal": goal})
    roles = guess_roles([level({"Walls": HILL}, HERO, EXIT, thing("Coin", 2, 3))], stated).roles
    assert (roles.player.view, roles.need, roles.selectors["goal"]) == ("top", "all", goal)
    assert set(roles.selectors) == {"solid", "start", "goal"}


def test_no_maps():
    with pytest.raises(InputError, match="no map"):
        guess_roles([])


@pytest.mark.filterwarnings("error")
def test_any_maps_get_roles_and_an_unwon_one_is_never_kept_quiet():
    names = [
        "",
        "a",
        "Walls",
        "Ground",
        "collision",
        "Player",
        "Exit",
        "Key",
        "Door",
        "Water",
        "Coin",
        "Lift",
    ]
    for seed in range(300):
        pick = random.Random(seed)
        maps = []
        for _ in range(pick.randint(1, 4)):
            width, height, tiles = pick.randint(1, 9), pick.randint(1, 7), pick.choice([".", "1", "....1123"])
            drawings = [
                " ".join("".join(pick.choices(tiles, k=width)) for _ in range(height)) for _ in range(2)
            ]
            things = [
                thing(pick.choice(names), *(pick.randint(-1, 6) for _ in "xy"), layer=pick.choice(names))
                for _ in range(pick.randint(0, 5))
            ]
            layers = dict(zip(pick.sample(names, 2), drawings, strict=True))
            maps.append(level(layers, *things) if seed % 3 else text(drawings[0]))
        guessed = guess_roles(maps)
        assert set(guessed.roles.selectors) <= set(guessed.reasons), seed
        if not all(play(place_of(each, guessed.roles), guessed.roles).won for each in maps):
            assert any(re.search("cannot|inside a wall|is missing", doubt) for doubt in guessed.doubts), seed


def test_real_games_agree_with_their_own_loaders(data):
    folders = sorted((data / "games").iterdir())
    assert folders
    for folder in folders:
        facts = tomllib.loads((folder / "about.toml").read_text() + (folder / "roles.toml").read_text())
        files = sorted({path for pattern in facts["maps"] for path in folder.glob(pattern)})
        maps = [each for path in files for each in read_maps(path) if each.name not in facts.get("skip", ())]
        stated = {role: tuple(Selector(**own) for own in facts.get(role, ())) for role in ROLES}
        true, roles = Roles(Player(facts["view"]), facts["need"], stated), guess_roles(maps).roles
        pairs = [(place_of(each, roles), place_of(each, true)) for each in maps]
        same = np.concatenate([(ours.terrain == theirs.terrain).ravel() for ours, theirs in pairs])
        assert same.mean() >= 0.95, folder.name
        assert (roles.player.view, roles.need) == (facts["view"], facts["need"]), folder.name
        for ours, theirs in pairs:
            assert (ours.covered("start") == theirs.covered("start")).all(), folder.name
            assert (ours.covered("goal") <= theirs.covered("goal")).all(), folder.name


@pytest.mark.parametrize("name", ["keep", "cliffs"])
def test_the_bundled_games_are_drafted_as_they_are_defined(name):
    true = levelgraph.load_game(name).roles
    maps = [level.map for level in levelgraph.load_corpus(name)]
    roles = guess_roles(maps).roles
    assert (roles.player.view, roles.player.jump_height) == (true.player.view, true.player.jump_height)
    for ours, theirs in ((place_of(each, roles), place_of(each, true)) for each in maps):
        # No file says that water kills.
        assert (ours.terrain == theirs.terrain)[theirs.terrain != DEADLY].all()
        assert all((ours.covered(role) == theirs.covered(role)).all() for role in SPOT_ROLES)


def test_what_things_stand_in_or_is_called_a_carpet_is_no_wall():
    drawing = "1111111111 1........1 1.22.3.4.1 1.22...4.1 1........1 1111111111"
    tiles = {number: {"class": name} for number, name in enumerate(["wall", "moss", "pillar", "rug"], 1)}
    things = thing("Hero", 2, 2), thing("Coin", 3, 3), thing("Exit", 8, 4)
    found = level({"Terrain": drawing}, *things, tiles=tiles)
    assert seen(found, view="top")[2:4] == ["#.S..#...#", "#..o.....#"]


@pytest.mark.parametrize("door", ["LockedDoor", "Door"])
def test_a_door_with_a_key_is_not_the_goal_beside_stairs(door):
    things = HERO, thing("Key", 2, 3), thing(door, 8, 3), thing("Stairs", 10, 3)
    assert seen(level({"Ground": HILL}, *things))[3] == ".SK..##.L.G."


@pytest.mark.parametrize(("name", "role"), [("Ground", "one-way"), ("collision", "solid")])
def test_a_ledge_is_jumped_through_unless_it_is_said_to_collide(name, role):
    found = level({name: with_cell(HILL, 3, 1, "2")}, HERO, EXIT, tiles={2: {"class": "ledge"}})
    assert TERRAIN_NAMES[place_of(found, guess_roles([found]).roles).terrain[1, 3]] == role


def test_maps_that_show_no_jump_get_the_usual_one_unless_they_have_a_goal():
    flat = {"Ground": " ".join(["." * 12] * 4 + ["1" * 12])}
    room, course = guess_roles([level(flat)]), guess_roles([level(flat, HERO, EXIT)])
    assert (room.roles.player.jump_height, room.roles.player.jump_distance) == (4, 6)
    assert any("a usual jump" in doubt for doubt in room.doubts)
    assert course.roles.player.jump_height == 1
    assert any("likely greater" in doubt for doubt in course.doubts)


def test_a_whole_map_has_void_around_its_rooms_and_no_goal_by_chance():
    upper = [*["----------------"] * 5, "--------------q-", "####|###########", "----|-----------"]
    lower = [*["----|-----------"] * 4, "----|------/----", "----|-----/-----", "-P--|----/------", "#" * 16]
    found = text_map([row + "%" * 16 for row in upper] + [row + row[-1] * 16 for row in lower])
    guessed = guess_roles([found])
    tiles = {role: "".join(own[0].tiles) for role, own in guessed.roles.selectors.items()}
    assert tiles == {"solid": "#", "void": "%", "climbable": "|", "one-way": "/", "start": "P", "enemy": "q"}
    assert not guessed.is_strip


def test_a_view_from_the_top_is_doubted_if_names_tell_of_gravity():
    walls = "111111111 1.......1 1.1...1.1 1.1...1.1 1.......1 1.......1 1.......1 111111111"
    things = [thing("Coin", x, 3) for x in (3, 4, 5)] * 4
    plain, odd = (guess_roles([level({name: walls}, *things)]) for name in ("Walls", "Platform walls"))
    assert plain.roles.player.view == odd.roles.player.view == "top"
    assert ["Check `view`" in " ".join(each.doubts) for each in (plain, odd)] == [False, True]
