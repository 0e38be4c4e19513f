from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from slow_movement import SlowPlayer

from levelgraph import InputError, Level, check, load_corpus, load_game, movement_graph
from levelgraph.base.documents import Field
from levelgraph.formats.game_file import parse_game
from levelgraph.model.game import Movement
from levelgraph.play.strips.terrain import Terrain
from levelgraph.play.verdicts import last_foothold, pad_segment

MARIO = load_game("mario")
ROLES = {
    "-": [],
    "X": ["solid"],
    "T": ["one-way"],
    "L": ["climbable"],
    "=": ["climbable", "one-way"],
    "^": ["deadly"],
    "H": ["solid", "deadly"],
    "@": ["void"],
    "E": ["enemy"],
    "F": ["goal"],
}
LEGEND = {char: {"name": "tile", "roles": roles} for char, roles in ROLES.items()}
JUMPER = parse_game(Field({**MARIO.definition, "tiles": LEGEND, "search": {}}, "jumper.toml"))
WALKER = replace(JUMPER, movement=Movement(jumps=(), falls=((0, 1),)))
CLIMBER = replace(JUMPER, vertical=True)

arcs = st.lists(st.tuples(st.integers(-1, 3), st.integers(-3, 2)), max_size=5).map(tuple)
falls = st.lists(st.tuples(st.integers(0, 2), st.integers(1, 2)), max_size=3).map(tuple)
movements = st.just(MARIO.movement) | st.builds(Movement, st.lists(arcs, max_size=3).map(tuple), falls)
games = st.builds(replace, st.just(JUMPER), movement=movements, wraps=st.booleans(), vertical=st.booleans())


@st.composite
def levels(draw):
    shape = draw(st.integers(1, 12)), draw(st.integers(1, 16))
    tiles = draw(st.sampled_from(["----X", "--X", "--------XXXTL=^H@E"]))
    grid = np.random.default_rng(draw(st.integers(0, 2**32))).choice(list(tiles), shape)
    return Level(map("".join, grid))


def marked(mask):
    return {(x, y) for y, x in np.argwhere(mask).tolist()}


def gap(width):
    return Level(["-" * (width + 8)] * 13 + ["XXXX" + "-" * width + "XXXX"])


def wall(height):
    return Level(["-" * 12] * (13 - height) + ["------X-----"] * height + ["X" * 12])


@settings(max_examples=200)
@given(levels(), games)
def test_the_movement_graph_has_the_moves_of_the_slow_player(level, game):
    player = SlowPlayer(level, game, strict=True)
    free = [(x, y) for x in range(level.width) for y in range(level.height) if player.is_free(x, y)]
    graph = movement_graph(level, game)
    assert {tile: set(graph[tile]) for tile in graph} == {tile: player.moves(*tile) for tile in free}
    assert marked(Terrain(level, game).standing) == {tile for tile in free if player.is_standing(*tile)}


@settings(max_examples=150)
@given(levels(), games, st.booleans(), st.integers(1, 20))
def test_the_flood_reaches_what_the_slow_player_reaches(level, game, single_hop, stride):
    terrain = Terrain(level, game)
    starts = sorted(marked(terrain.standing))[::stride]
    reached = SlowPlayer(level, game).reach(starts, single_hop=single_hop)
    assert marked(terrain.reach(starts, single_hop=single_hop)) == reached


@settings(max_examples=300)
@given(levels(), games)
def test_verdicts_agree_with_networkx_and_paths_are_legal(level, game):
    verdict, start = check(level, game), Terrain(level, game).start
    player = SlowPlayer(level, game, strict=True)
    if start is None:
        assert (verdict.completable, verdict.progress, verdict.path) == (False, 0, ())
        return

    def along(tile):
        return level.height - 1 - tile[1] if game.vertical else tile[0]

    reached = nx.descendants(movement_graph(level, game), start) | {start}
    furthest, last = max(map(along, reached)), game.length_of(level) - 1
    foothold = max(along(tile) for tile in reached if player.is_standing(*tile))
    assert (
        verdict.completable == ((furthest if game.vertical else foothold) == last) == (verdict.progress == 1)
    )
    assert verdict.path[0] == start
    assert player.can_follow(verdict.path)
    if verdict.completable:
        assert (along(verdict.path[-1]), verdict.stuck_at, last_foothold(level, game)) == (last, None, None)
    else:
        assert verdict.progress == (furthest if furthest < last else foothold) / last
        assert verdict.stuck_at == verdict.path[-1]
        assert player.is_standing(*verdict.stuck_at)
        assert along(verdict.stuck_at) == foothold == last_foothold(level, game)


def test_the_slow_player_refuses_paths_that_fly_or_skip_tiles():
    player = SlowPlayer(gap(9), MARIO)
    assert player.can_follow([(1, 12), (1, 11), (2, 11), (3, 12)])
    assert not player.can_follow([(1, 12), (1, 10)])
    assert not player.can_follow([(x, 12) for x in range(1, 8)])


def test_mario_clears_gaps_of_up_to_nine():
    assert [width for width in range(1, 14) if check(gap(width), MARIO).completable] == list(range(1, 10))


def test_mario_clears_walls_of_up_to_four():
    assert [height for height in range(1, 8) if check(wall(height), MARIO).completable] == [1, 2, 3, 4]


def test_the_player_is_stuck_at_the_foot_of_a_wall_and_the_edge_of_a_gap():
    assert check(wall(5), MARIO).stuck_at == (5, 12)
    assert check(gap(10), MARIO).stuck_at == (3, 12)


def test_the_player_walks_where_walking_will_do():
    assert check(gap(0), MARIO).path == tuple((x, 12) for x in range(1, 8))


@pytest.mark.parametrize(("tile", "passes"), [("T", True), ("X", False)])
def test_only_a_one_way_platform_is_jumped_through(tile, passes):
    level = Level(["---", "---", "---", tile * 3, "---", "---", "XXX"])
    assert check(level, CLIMBER).completable == passes


def test_a_one_way_platform_cannot_be_dropped_through():
    graph = movement_graph(Level(["---", "---", "TTT", "---", "XXX"]), JUMPER)
    assert nx.has_path(graph, (1, 3), (1, 1))
    assert not nx.has_path(graph, (1, 1), (1, 3))


@pytest.mark.parametrize("wraps", [True, False])
def test_wrapping_leads_round_a_wall(wraps):
    level = Level(["XXX--", "XXX--", "--X--", "XXXXX"])
    assert check(level, replace(CLIMBER, wraps=wraps)).completable == wraps


@pytest.mark.parametrize(("tile", "passes"), [("L", True), ("-", False)])
def test_a_ladder_leads_up_a_wall_that_is_too_high(tile, passes):
    level = Level(["-----", *[f"--{tile}XX"] * 8, "XXXXX"])
    assert check(level, JUMPER).completable == check(level, WALKER).completable == passes


def test_ladders_and_stairs_are_climbed_both_ways():
    graph = movement_graph(Level(["------", "---LXX", "--L---", "-L----", "XXXXXX"]), WALKER)
    assert nx.has_path(graph, (0, 3), (5, 0))
    assert nx.has_path(graph, (3, 0), (1, 3))


@pytest.mark.parametrize(("tile", "passes"), [("^", False), ("@", False), ("E", True), ("T", True)])
def test_what_closes_a_corridor(tile, passes):
    assert check(Level(["XXXXX", f"--{tile}--", "XXXXX"]), JUMPER).completable == passes


@pytest.mark.parametrize(("width", "passes"), [(3, True), (12, False)])
def test_a_deadly_floor_must_be_jumped(width, passes):
    level = Level([*gap(width).rows[:-1], "XXXX" + "H" * width + "XXXX"])
    assert check(level, JUMPER).completable == passes


def test_a_goal_tile_ends_a_whole_level_only_in_its_last_screen():
    late = Level(["------X-", "-----FX-", "XXXXXXXX"])
    assert check(late, WALKER).path[-1] == (4, 1)
    assert check(Level(["------X-", "---F--X-", "XXXXXXXX"]), WALKER).stuck_at == (5, 1)
    assert not check(late, WALKER, segment=True).completable


def test_a_level_that_opens_with_a_long_drop_has_no_start():
    verdict = check(Level(["-" * 16, "-" * 12 + "XXXX"]), MARIO)
    assert (verdict.completable, verdict.progress, verdict.stuck_at) == (False, 0, (0, 1))


def test_segments_are_padded_as_their_game_says():
    assert pad_segment(Level(["o", "S"]), MARIO).rows == ("--o--", "XXSXX")
    assert pad_segment(Level(["T-", "-#"]), load_game("icarus")).rows == ("T-", "T-", "T-", "-#", "--", "##")


@given(levels(), games)
def test_a_segments_verdict_speaks_of_its_own_tiles(level, game):
    verdict, player = check(level, game, segment=True), SlowPlayer(level, game)
    for x, y in (*verdict.path, verdict.stuck_at or (0, 0)):
        assert x in range(level.width)
        assert y in range(level.height)
    assert all(player.is_free(*tile) for tile in verdict.path)


def test_a_game_must_say_how_its_player_moves():
    with pytest.raises(InputError, match=r"Add a \[movement\] table"):
        check(gap(1), replace(MARIO, movement=None))


def test_only_the_papers_agent_slips_through_a_slanted_wall():
    level = Level([*("-" * (12 - y) + "X" + "-" * (y + 3) for y in range(9)), "X" * 16])
    assert not check(level, MARIO).completable
    assert check(level, MARIO, segment=True).completable


def test_touching_the_edge_over_a_pit_is_no_win():
    verdict = check(Level(["-" * 11] * 6 + ["XXXXXX-----"]), MARIO)
    assert (verdict.completable, verdict.stuck_at, verdict.progress) == (False, (5, 5), 0.5)


@pytest.mark.parametrize("segment", [False, True])
def test_a_tall_player_does_not_pass_a_low_slot(segment):
    level = Level([*["-------#--------"] * 3, "-" * 16, "-------#--------", "#" * 16])
    tall = load_game("megaman")
    assert not check(level, tall, segment=segment).completable
    short = replace(tall, movement=replace(tall.movement, height=1))
    assert check(level, short, segment=segment).completable


def test_a_tall_player_of_a_strip_needs_headroom():
    level = Level(["--X--", "-----", "XXXXX"])
    assert check(level, MARIO).completable
    assert not check(level, replace(MARIO, movement=replace(MARIO.movement, height=2))).completable


def test_a_hidden_block_stops_a_rise_and_not_a_fall():
    assert not check(
        Level(["-" * 20] * 6 + ["XXX------2-------XXX", "XXX--------------XXX"]), "mario-ai"
    ).completable
    assert check(Level(["-----", "---X-", "---X-", "XXXXX"]), "mario-ai").completable
    assert not check(Level(["-----", "222X-", "---X-", "XXXXX"]), "mario-ai").completable
    assert check(Level(["-M-X-", "XX2X-", "-----", "XXXXX"]), "mario-ai").completable


def test_the_frameworks_pipe_parts_are_walls():
    level = Level(["-" * 12, "-----<>-----", *["-----[]-----"] * 5, "X" * 12])
    assert check(level, "mario-ai").stuck_at == (4, 6)


@pytest.mark.parametrize(
    ("row", "completable", "is_tidy"),
    [
        ("-M--------F-", True, True),
        ("------------", True, True),
        ("MM--------F-", True, False),
        ("-M---F------", True, False),
        ("-----M----F-", True, False),
        ("-F--------M-", False, False),
    ],
)
def test_generators_keep_one_start_and_one_flag_near_the_edges(row, completable, is_tidy):
    level, game = Level(["-" * 12, row, "X" * 12]), load_game("mario-ai")
    assert check(level, game).completable == completable
    assert ("past the end" in check(level, game).problem) == (not completable)
    assert (last_foothold(level, game) is None) == is_tidy


def test_no_level_is_completable_that_a_real_engine_cannot_win(expected):
    cases = expected("mario-engine.jsonl")
    pairs = [(check(Level(case["rows"]), MARIO).completable, case["engine_wins"]) for case in cases]
    assert pairs.count((True, False)) == 0
    assert pairs.count((False, True)) <= 18


@pytest.mark.parametrize(("name", "game", "misses"), [("mario", "mario", 1), ("icarus", "icarus-paper", 0)])
def test_segment_verdicts_agree_with_the_expected_ones(expected, name, game, misses):
    cases = expected(f"{name}-segments.jsonl")
    assert {case["completable"] for case in cases} == {True, False}
    verdicts = [check(Level(case["rows"]), game, segment=True).completable for case in cases]
    assert sum(found != case["completable"] for found, case in zip(verdicts, cases, strict=True)) <= misses


@pytest.mark.parametrize(
    ("folder", "count"), [("mario-overworld", 8), ("mario", 15), ("icarus", 6), ("mario-ai-framework", 15)]
)
def test_the_original_levels_are_completed_by_legal_paths(data, folder, count):
    corpus = load_corpus(data / folder)
    assert len(corpus) == count
    for level in corpus:
        verdict = check(level, corpus.game)
        assert verdict.completable, level.name
        assert SlowPlayer(level, corpus.game, strict=True).can_follow(verdict.path), level.name
