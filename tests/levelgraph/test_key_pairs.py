"""A key opens its own locks: in game files, in play, in the level graph and in drafts."""

import tomllib
from pathlib import Path

import pytest
from locked_maps import OBJECTS, ROLES, TILES, rooms, write_game, write_map

from levelgraph import Level, check, draft_game, level_graph, load_corpus, load_game
from levelgraph.base.errors import InputError
from levelgraph.drawing.place_marks import BADGES, graph_marks
from levelgraph.drawing.sheet import Stroke
from levelgraph.model.places import place_of
from levelgraph.play.places.locks import key_pairs
from levelgraph.play.places.outcomes import is_safe

BY_TILES = TILES + (
    'pairing = [{ name = "red", key = { tiles = "t:1" }, lock = { tiles = "t:3" } },'
    ' { key = { tiles = "t:2" }, lock = { tiles = "t:4" } }]\n'
)
# The keys j and k, and their locks J and K.
MARKS = {
    "reference": ("Key opens=@J", "Key opens=@K", "Door", "Door"),
    "reference back": ("Key", "Key", "Door needs=@j", "Door needs=@k"),
    "a name": ("Key target=north", "Key target=south", "Door:north", "Door:south"),
    "colour": ("Key colour=red", "Key colour=blue", "Door colour=Red", "Door colour=Blue"),
    "two fields": ("Key keyId=7", "Key keyId=8", "Door needs=7", "Door needs=8"),
    "class": ("RedKey", "BlueKey", "RedDoor", "BlueDoor"),
    "one special": ("BossKey", "SmallKey", "BossDoor", "LockedDoor"),
}


def marked(marks):
    return dict(zip("jkJK", MARKS[marks], strict=True))


def level(folder, row, game="", **things):
    rows = row.split() if " " in row else ["#" * len(row), row, "#" * len(row)]
    corpus = load_corpus(write_map(folder / "map.tmx", rows, **things), game=write_game(folder, game))
    return corpus.levels[0], corpus.game


def wins(*given, **things):
    return check(*level(*given, **things)).completable


def place(*given, **things):
    one, game = level(*given, **things)
    return place_of(one.map, game.roles), game.roles


@pytest.mark.parametrize("marks", MARKS)
def test_a_key_behind_its_own_door_is_stuck_unless_any_key_will_do(tmp_path, marks):
    assert wins(tmp_path, "SjJkKG", **marked(marks))
    assert not wins(tmp_path, "SkJjKG", **marked(marks))
    assert wins(tmp_path, "SkJjKG", 'pairing = "any"', **marked(marks))


@pytest.mark.parametrize(
    "things",
    [
        ("Key", "Key", "Door locked=true", "Door locked=false"),
        ("GoldKey", "SmallKey", "IronDoor", "WoodenDoor"),
        ("Key:key1 z=1", "Key:key2 z=2", "Door:door1 z=1", "Door:door2 z=2"),
    ],
)
def test_marks_that_pair_nothing_leave_keys_plain(tmp_path, things):
    things = dict(zip("jkJK", things, strict=True))
    assert wins(tmp_path, "SkJjKG", **things)
    assert not wins(tmp_path, "SkJKjG", **things)


def test_a_stated_property_outweighs_other_marks(tmp_path):
    things = {"j": "RedKey z=1", "k": "BlueKey z=2", "J": "BlueDoor z=1", "K": "RedDoor z=2"}
    assert wins(tmp_path, "SjJkKG", 'pairing = { property = "z" }', **things)
    assert not wins(tmp_path, "SjJkKG", 'pairing = "class"', **things)


def test_tiles_pair_by_selectors_and_two_colours_that_touch_are_two_locks(tmp_path):
    assert wins(tmp_path, "SbRrBG", TILES)
    assert not wins(tmp_path, "SbRrBG", BY_TILES)
    assert not wins(tmp_path, "SrRBG", BY_TILES)
    assert key_pairs(place(tmp_path, "SbrRRBG", BY_TILES)[0]) == [(0, 1, "pair"), (1, 0, "red")]


def test_a_lever_opens_all_its_locks_and_a_key_one_unless_the_game_says_otherwise(tmp_path):
    assert wins(tmp_path, "SkKKG", k="RedLever", K="RedDoor")
    assert not wins(tmp_path, "SkKKG", 'key_opens = "one"', k="RedLever", K="RedDoor")
    assert not wins(tmp_path, "SkKKG", k="RedKey", K="RedDoor")
    assert wins(tmp_path, "SkKKG", 'key_opens = "all"', k="RedKey", K="RedDoor")
    assert wins(tmp_path, "SkJKG", k="Key a=@J b=@K", J="Door", K="Door")


def test_the_way_fetches_the_key_that_fits(tmp_path):
    assert (0, 1) in check(*level(tmp_path, "j..SkJG", **marked("class"))).path


def test_from_the_side_too_a_key_opens_only_its_own_lock(tmp_path):
    game = tmp_path / "side.toml"
    game.write_text(ROLES.replace("top", "side") + OBJECTS)
    maps = [
        write_map(tmp_path / f"{row}.tmx", ["#" * 6, row, "#" * 6], **marked("class"))
        for row in ("SjJkKG", "SkJjKG")
    ]
    corpus = load_corpus(*maps, game=game)
    assert [check(one, corpus.game).completable for one in corpus] == [True, False]


def test_a_key_cannot_be_wasted_on_another_pairs_lock(tmp_path):
    assert is_safe(*place(tmp_path, ".KSjJkG", **marked("class")))
    assert not is_safe(*place(tmp_path, ".KSjJkG", 'pairing = "any"', **marked("class")))


def test_pairs_by_reference_are_named_after_their_colour_and_apart(tmp_path):
    things = {"j": "Key to=@J tint=#ffee1010", "k": "Key to=@K tint=#ffee1010", "J": "Door", "K": "Door"}
    assert key_pairs(place(tmp_path, "SjJkKG", **things)[0]) == [(0, 0, "red"), (1, 1, "red-2")]


def test_the_graph_joins_each_key_to_its_lock_and_draws_that(tmp_path):
    graph = level_graph(*level(tmp_path, "S.j.k.J.K.G", **marked("colour")))
    opens = [
        (graph.nodes[a], graph.nodes[b]) for a, b, label in graph.edges(data="label") if label == "opens"
    ]
    assert [(key["x"], lock["x"], lock["pair"]) for key, lock in opens] == [(2, 6, "red"), (4, 8, "blue")]
    assert any(isinstance(mark, Stroke) and mark.colour == BADGES["key"][1] for mark in graph_marks(graph)[0])


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('pairing = "colour"', "not a way to pair"),
        ('pairing = ["any", "class"]', "not a way to pair"),
        ('pairing = { property = "colour=red" }', "names no property"),
        ('pairing = { key = { object = "Key" } }', "lock"),
        ('key_opens = "two"', "key_opens"),
    ],
)
def test_a_bad_pairing_is_named(tmp_path, line, words):
    with pytest.raises(InputError, match=words):
        load_game(write_game(tmp_path, line))


def test_a_stored_game_with_a_pairing_opens():
    game = load_game(Path(__file__).parents[1] / "fixtures" / "game-with-pairing.toml")
    assert [check(Level([row]), game).completable for row in ("SaA.AbBG", "SbAaBG")] == [True, False]


def drafted(folder, maps, roles=None, **things):
    for turn, (keys, locks) in enumerate(maps):
        write_map(folder / "maps" / f"{turn}.tmx", rooms(keys, locks, turn), **things)
    draft = draft_game(folder / "maps", view="top", roles=roles and write_game(folder, roles))
    draft.save(folder / "draft.toml")
    assert draft.completed == len(maps)
    return tomllib.loads((folder / "draft.toml").read_text())


@pytest.mark.parametrize("roles", [None, OBJECTS])
@pytest.mark.parametrize(
    ("marks", "pairing"),
    [
        ("reference", "reference"),
        ("a name", "reference"),
        ("colour", {"property": "colour"}),
        ("two fields", {"property": ["keyId", "needs"]}),
        ("class", "class"),
    ],
)
def test_a_draft_states_the_pairing(tmp_path, marks, pairing, roles):
    draft = drafted(tmp_path, [("jk", "JK"), ("kj", "KJ")], roles, **marked(marks))
    assert (draft["pairing"], draft["version"]) == (pairing, 3)


def test_a_draft_with_plain_keys_keeps_the_old_version(tmp_path):
    draft = drafted(tmp_path, [("kk", "KK")] * 2, k="Key", K="Door")
    assert draft["version"] == 2
    assert "pairing" not in draft


def test_a_draft_keeps_a_stated_pairing(tmp_path):
    draft = drafted(tmp_path, [("kj", "JK")] * 2, 'pairing = "any"', **marked("class"))
    assert draft["pairing"] == "any"


def test_a_draft_pairs_tiles_that_come_together_and_sees_that_they_last(tmp_path):
    draft = drafted(tmp_path, [("r.", "BB"), ("b", "R"), ("rb", "BR")], TILES)
    pairs = [(one["name"], *one["key"]["tiles"], *one["lock"]["tiles"]) for one in draft["pairing"]]
    assert pairs == [("red", "t:1", "t:4"), ("blue", "t:2", "t:3")]
    assert draft["key_opens"] == "all"


def test_a_draft_pairs_no_tiles_if_that_loses_a_map(tmp_path):
    assert "pairing" not in drafted(tmp_path, [("rb", "RB"), ("rb", "BR")], TILES)


@pytest.mark.parametrize("lever", ["Lever", "Button", "DoorSwitch target=@K also=@J"])
def test_a_draft_takes_switches_for_keys_where_doors_go_with_them(tmp_path, lever):
    draft = drafted(tmp_path, [("k.", "KJ")] * 2, k=lever, K="Gate", J="Gate")
    assert (draft["key"], draft["lock"]) == ([{"object": lever.split()[0]}], [{"object": "Gate"}])


def test_a_switch_that_no_door_goes_with_is_no_key(tmp_path):
    draft = drafted(tmp_path, [("kj", "K.")] * 2, k="Key", K="Door", j="LightSwitch")
    assert draft["key"] == [{"object": "Key"}]
