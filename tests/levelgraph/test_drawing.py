from dataclasses import replace
from xml.etree import ElementTree

import pytest
from PIL import Image

from levelgraph import InputError, Level, RequestError, draw_graph, draw_level, level_graph, load_game
from levelgraph.drawing.diagram import Diagram
from levelgraph.drawing.looks import LOOKS, look_of
from levelgraph.drawing.strips import Window, cut_up
from levelgraph.drawing.tiles import render_tiles, tile_symbols, tiles_svg
from levelgraph.formats.game_finding import built_in_names
from levelgraph.model.game import Role, Tile

MARIO = load_game("mario")


def with_tile(**changes):
    return replace(MARIO, tiles={**MARIO.tiles, "X": replace(MARIO.tiles["X"], **changes)})


def diagram(rows, game="mario", reach="pyramid"):
    return Diagram(level_graph(Level(rows), game, reach=reach), Level(rows), load_game(game))


def texts(path):
    return [text.text for text in ElementTree.parse(path).iterfind(".//{*}text")]


@pytest.mark.parametrize("name", built_in_names())
def test_built_in_games_name_real_looks_and_symbols(name):
    game = load_game(name)
    assert {tile.look for tile in game.tiles.values()} <= {"", *LOOKS}
    page = ElementTree.fromstring(
        f"<svg>{tile_symbols(game, MARIO)}{tiles_svg(list(game.tiles), game)}</svg>"
    )
    ids = [symbol.get("id") for symbol in page.iter("symbol")]
    assert len(ids) == len(set(ids))
    assert set() < {use.get("href")[1:] for use in page.iter("use")} <= set(ids)


def test_every_look_differs_and_draws_at_any_scale():
    assert len({render_tiles(["X"], with_tile(look=look)).tobytes() for look in LOOKS}) == len(LOOKS)
    for scale in (1, 2, 3, 5, 7):
        assert {render_tiles(["X-"], with_tile(look=look), scale).size for look in LOOKS} == {
            (2 * scale, scale)
        }


def test_roles_choose_a_missing_or_unknown_look():
    assert look_of(Tile("lava", "lava", frozenset({Role.SOLID, Role.DEADLY}), "unknown", "")) == "spikes"
    assert look_of(Tile("sign", "sign", frozenset(), "", "")) == "marker"
    assert len({look_of(Tile("a", "a", frozenset({role}), "", "")) for role in Role}) == len(Role)


def test_colour_tints_and_grass_grows_only_on_top():
    image = render_tiles(["X", "X"], with_tile(colour="#0000FF"))
    assert image.getpixel((0, 17)) == (0, 0, 255)
    assert image.getpixel((0, 1)) == (0x6A, 0xB8, 0x64)


def test_a_level_is_drawn_16_pixels_to_a_tile(tmp_path):
    for name in ("a.PNG", "a.svg"):
        draw_level(Level(["-o-", "XXX"]), tmp_path / name, "mario")
    with Image.open(tmp_path / "a.PNG") as image:
        assert image.size == (48, 32)
    assert ElementTree.parse(tmp_path / "a.svg").getroot().get("viewBox") == "0 0 48 32"


def test_a_huge_bitmap_is_refused():
    with pytest.raises(RequestError, match=r"Write it as \.svg"):
        render_tiles(["-" * 1000] * 1000, MARIO)


def test_long_levels_become_strips_and_tall_ones_columns():
    assert cut_up(Level(["-" * 100]), "", False) == [
        Window(xs, range(1)) for xs in (range(50), range(50, 100))
    ]
    assert [window.ys for window in cut_up(Level(["-" * 16] * 80), "", True)] == [range(40, 80), range(40)]
    assert cut_up(Level(["@@@", "@-@"]), "@", False) == [Window(range(1, 2), range(1, 2))]


def test_opposite_edges_are_one_arrow_and_shortcuts_are_marked():
    arrows = diagram(["-------", "X--X--X"]).arrows
    found = {(arrow.start[0], arrow.end[0], arrow.shortcut, arrow.both_ways) for arrow in arrows}
    assert found == {(0, 3, False, True), (3, 6, False, True), (0, 6, True, True)}


def test_an_arrow_across_the_seam_is_drawn_on_both_sides():
    arrows = diagram(["-" * 16, "#" + "-" * 14 + "#"], "icarus").arrows
    assert [(arrow.start[0], arrow.end[0]) for arrow in arrows] == [(0, -1), (16, 15)]


def test_the_picture_says_when_it_leaves_edges_out(tmp_path):
    for rows, omits in ((["--", "X-", "X-"], True), (["--", "X-", "XX"], False)):
        draw_graph(level_graph(Level(rows), "mario"), tmp_path / "a.svg")
        assert any(text.startswith("Not drawn") for text in texts(tmp_path / "a.svg")) == omits


def test_what_crosses_a_cut_is_in_both_strips(tmp_path):
    level = Level(["-" * 100, "X" * 48 + "-" * 4 + "X" * 48, "-" * 100, "X" * 100])
    draw_graph(level_graph(level, "mario"), tmp_path / "a.svg")
    strips = ElementTree.parse(tmp_path / "a.svg").findall(".//{*}svg")
    first, second = ({head.get("points") for head in strip.iterfind("{*}polygon")} for strip in strips)
    assert len(first & second) >= 2
    assert texts(tmp_path / "a.svg").count("100") == 2


def test_names_stay_text(tmp_path):
    graph = level_graph(Level(["oo", "<>"], source='<a href="x">&amp;\\\x01\udcff.txt'), "mario")
    draw_graph(graph, tmp_path / "a.svg")
    title = '<a href="x">&amp;\\\ufffd\ufffd'
    assert {title, "platform and its length", "item cluster", "reach"} <= set(texts(tmp_path / "a.svg"))


@pytest.mark.parametrize("rows", [["-"], ["@"], ["#"], ["|"] * 100, ["P" + "@" * 150]])
def test_odd_levels_are_drawn(rows, tmp_path):
    draw_graph(level_graph(Level(rows), "megaman"), tmp_path / "a.png")
    with Image.open(tmp_path / "a.png") as image:
        assert image.getextrema()[0][0] < 100


def test_a_game_that_is_not_built_in_must_be_named(tmp_path):
    game = replace(MARIO, name="mine")
    graph = level_graph(Level(["X"]), game)
    with pytest.raises(InputError, match="'mine', is not built in"):
        draw_graph(graph, tmp_path / "a.svg")
    draw_graph(graph, tmp_path / "a.svg", game)
    assert texts(tmp_path / "a.svg")[1].startswith("mine")
