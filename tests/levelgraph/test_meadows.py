"""The bundled levels are the first thing that users see, so they must be sound."""

import re
from itertools import combinations

import networkx as nx
import pytest

from levelgraph import check, load_corpus, movement_graph

MEADOWS = load_corpus("meadows")
MARIO = MEADOWS.game
each_level = pytest.mark.parametrize("level", MEADOWS.levels, ids=lambda level: level.name)


def positions(level, tiles):
    return {(x, y) for y, row in enumerate(level.rows) for x, tile in enumerate(row) if tile in tiles}


def stretches(level, length):
    columns = MARIO.slices(level)
    return {tuple(columns[x : x + length]) for x in range(level.width - length + 1)}


def test_there_are_ten_mario_levels():
    assert (len(MEADOWS), MARIO.name) == (10, "mario")


def test_the_check_command_passes_them_all(run):
    result = run("check", "meadows")
    assert result.exit_code == 0
    assert result.stdout.count(": completable\n") == 10


@each_level
def test_size(level):
    assert level.height == 14
    assert 150 <= level.width <= 230


@each_level
def test_a_calm_start_and_a_climb_before_the_flag(level):
    columns = [column.rstrip("-") for column in MARIO.slices(level)]
    assert columns[:10] == ["X"] * 10
    assert columns[-4:] == ["XX", "X", "X", "X"]
    assert any(column.startswith("X" * 6) for column in columns[-25:])


@each_level
def test_pipes_and_cannons_are_whole(level):
    for left, right in ("<>", "[]"):
        assert {(x + 1, y) for x, y in positions(level, left)} == positions(level, right)
    for column in MARIO.slices(level):
        assert not set(re.sub(r"(?<=[XS])(\[+<|\]+>|b*B)", "", column)) & set("<>[]Bb")


@each_level
def test_enemies_stand_on_something(level):
    assert {level[x, y + 1] for x, y in positions(level, "E")} <= MARIO.platform_tiles


@each_level
def test_no_gap_is_wider_than_half_a_jump(level):
    footing = "".join("-" if MARIO.platform_tiles.isdisjoint(tiles) else "X" for tiles in MARIO.slices(level))
    assert 2 <= max(map(len, re.findall("-+", footing))) <= MARIO.movement.jump_distance // 2


@each_level
def test_everything_is_in_reach_and_nothing_traps_the_player(level):
    graph, path = movement_graph(level, MARIO), check(level, MARIO).path
    reached = nx.descendants(graph, path[0])
    safe = reached & (nx.ancestors(graph, path[-1]) | {path[-1]})
    assert positions(level, "o") <= safe
    assert {(x, y + 1) for x, y in positions(level, "?Q")} <= safe
    assert all({(x, y - 1), (x, y + 1)} & safe for x, y in positions(level, "S"))
    footholds = {(x, y - 1) for x, y in positions(level, MARIO.platform_tiles)}
    assert footholds & reached <= safe


@each_level
def test_each_level_is_varied(level):
    assert set(str(level)) >= set("XSQ?<>[]Eo")
    assert len(set(MARIO.slices(level))) >= 20


def test_every_tile_of_the_game_occurs():
    assert {tile for level in MEADOWS for row in level.rows for tile in row} == set(MARIO.tiles)


def test_no_two_levels_share_a_screen_or_an_ending():
    for one, other in combinations(MEADOWS, 2):
        assert stretches(one, 25).isdisjoint(stretches(other, 25))


def test_no_stretch_is_copied_from_super_mario_bros(data):
    theirs = set().union(*(stretches(level, 16) for level in load_corpus(data / "mario")))
    for level in MEADOWS:
        assert stretches(level, 16).isdisjoint(theirs)
