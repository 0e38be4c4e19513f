import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from sketches import JUMPER, RUNNER, TOP, sketched
from slow_places import SlowWalker

from levelgraph import Level, check, load_corpus, load_game
from levelgraph.model.maps import Box
from levelgraph.model.places import Spot
from levelgraph.play.places.moves import widest_gap
from levelgraph.play.places.of_levels import place_of_level, roles_of
from levelgraph.play.places.outcomes import is_safe, play
from levelgraph.play.places.rooms import openings


def moved(text, player, **boxes):
    """The outcome with some of the spots elsewhere."""
    place, roles = sketched(text, player)
    spots = {role: (Spot(Box(*box), role, 0),) for role, box in boxes.items()}
    return play(replace(place, spots={**place.spots, **spots}), roles)


def test_a_win_has_its_route_and_way():
    outcome = play(*sketched("S#G .#. ...", TOP))
    assert (outcome.won, outcome.route, outcome.progress, outcome.stuck_at) == (True, 6, 1, None)
    assert outcome.way == [(0, 0), (0, 1), (0, 2), (1, 2), (2, 2), (2, 1), (2, 0)]


def test_the_player_is_stuck_as_near_to_the_goal_as_can_be():
    outcome = play(*sketched("S..#G", TOP))
    assert (outcome.won, outcome.stuck_at, outcome.progress, outcome.missed) == (False, (2, 0), 0.5, [0])
    assert outcome.way[-1] == (2, 0)


def test_a_goal_is_touched_only_if_it_is_set_into_a_wall():
    assert moved("S.## ####", JUMPER, goal=(2, 0, 1, 1)).won
    assert not moved("S.## ####", JUMPER, goal=(3, 0, 1, 1)).won
    assert not play(*sketched("G S #", RUNNER)).won


@pytest.mark.parametrize(
    ("box", "start"), [((0, 0, 1, 1), (0, 0)), ((0, 1.8, 1, 2), (0, 2)), ((0, 3, 0, 0), (0, 2))]
)
def test_a_start_may_hang_in_the_air_or_overlap_its_floor(box, start):
    outcome = moved("... ... ..G ### ###", JUMPER, start=box)
    assert (outcome.won, outcome.start) == (True, start)


@pytest.mark.parametrize(
    ("text", "boxes", "problem"),
    [
        ("..G ###", {}, "the map has no start"),
        ("S.. ###", {}, "the map has no goal"),
        ("..G ### ###", {"start": (0, 2, 1, 1)}, "the start, at x 0 and y 2, is inside a wall"),
        ("..G ###", {"start": (-4, 0, 1, 1)}, "the start lies outside the map"),
        ("S.. ###", {"goal": (9, 9, 1, 1)}, "a goal lies outside the map"),
    ],
)
def test_a_place_that_cannot_be_played_says_why(text, boxes, problem):
    outcome = moved(text, JUMPER, **boxes)
    assert (outcome.won, outcome.problem, outcome.way, outcome.progress) == (False, problem, [], 0)
    assert "game file" in outcome.fix


def test_two_goals_in_two_pits_are_not_had_in_one_run():
    text = "..S.. .###. G###G #####"
    assert play(*sketched(text, RUNNER)).won
    outcome = play(*sketched(text, RUNNER, "all"))
    assert (outcome.won, len(outcome.missed), outcome.progress) == (False, 1, 0.5)
    assert play(*sketched("H.S.. H###. HG##G #####", RUNNER, "all")).won


def test_the_goal_beyond_a_drop_is_left_for_last():
    place, roles = sketched("G....S. ######G ######G #######", RUNNER, "all")
    outcome = play(place, roles)
    assert (outcome.won, outcome.missed, outcome.way[5], outcome.way[-1]) == (True, [], (0, 0), (6, 2))
    assert SlowWalker(place.terrain, RUNNER).can_follow(outcome.way)


@pytest.mark.parametrize(
    ("text", "player", "won", "safe"),
    [
        ("K.SLG", TOP, True, True),
        ("..SLG", TOP, False, False),
        ("SLKG", TOP, False, False),
        ("KSL.LG", TOP, False, False),
        ("KSLKLG", TOP, True, True),
        ("KSLLG", TOP, True, True),
        (".LSK..LG", TOP, True, False),
        ("KLSK..LG", TOP, True, True),
        ("GS.L", TOP, True, False),
        ("K.SLG #####", RUNNER, True, True),
        (".SLG K### ####", RUNNER, False, False),
        ("S.## #KLG ####", RUNNER, True, True),
    ],
)
def test_a_key_opens_one_lock_in_some_order_or_in_every_order(text, player, won, safe):
    place, roles = sketched(text, player)
    assert (play(place, roles).won, is_safe(place, roles)) == (won, safe)


def test_the_way_fetches_the_key_first():
    assert [x for x, _ in play(*sketched("K.SLG", TOP)).way] == [2, 1, 0, 1, 2, 3, 4]


def test_the_search_of_locks_gives_up_and_says_so():
    rows = ["S" + "K" * 12 + "." * 37, "L#" * 25, ".#" * 25, "#" * 50, "G" * 50]
    place, roles = sketched(" ".join(rows), TOP)
    outcome = play(place, roles)
    assert (outcome.won, outcome.certain, is_safe(place, roles)) == (False, False, False)


@pytest.mark.parametrize(
    ("text", "player", "edges", "won"),
    [
        ("##.## ....# #####", TOP, ["left", "top"], True),
        ("###.# ..#.# #####", TOP, ["left", "top"], False),
        ("##### ...## ##.## ##.## ##... #####", JUMPER, ["left", "right"], True),
        ("##.## ##.## ##.## ##.## ..... #####", JUMPER, ["left", "right", "top"], True),
        ("##### ..... ##.##", JUMPER, ["left", "right", "bottom"], True),
        ("##### ..#.. #####", JUMPER, ["left", "right"], False),
        ("...... ...... #.####", JUMPER, ["left", "right"], True),
        ("....... ....... ....... #^^^^^#", JUMPER, ["left", "right"], False),
        ("... ..# ..# ..# ###", JUMPER, ["left", "right"], False),
        ("####### #S..#.# #######", TOP, [], True),
        ("####### #S#...# #######", TOP, [], False),
        ("....... .#####. .#S..#. .#...#. .#####. .......", TOP, [], True),
    ],
)
def test_a_room_with_no_goal_must_connect_its_openings_or_its_floor(text, player, edges, won):
    place, roles = sketched(text, player, unused="G")
    outcome = play(place, roles)
    assert ([opening.edge for opening in openings(place, roles)], outcome.won) == (edges, won)
    assert (outcome.progress == 1) == won
    assert outcome.way[0] == outcome.start


def test_a_strip_implies_its_start_and_goal():
    game = load_game("mario")
    place = place_of_level(Level(["-----", "XX-XX"]), game)
    assert (place.having("start"), place.having("goal")) == (
        (Spot(Box(1, 0, 1, 1)),),
        (Spot(Box(4, 0, 1, 1)),),
    )
    assert (roles_of(game).player.jump_height, widest_gap(roles_of(game).player)) == (4, 9)


@pytest.mark.parametrize("ladder", "|-")
def test_a_map_of_rooms_is_crossed_to_its_far_end(ladder):
    rows = [
        *["@" * 12 + "-" * 12] * 4,
        "@" * 12 + "#" * 4 + "|" + "#" * 7,
        *["-" * 16 + "|" + "-" * 7] * 6,
        "#" * 24,
    ]
    verdict = check(Level(row.replace("|", ladder) for row in rows), "megaman")
    assert verdict.completable == (ladder == "|")
    assert (verdict.path[0], verdict.path[-1][1]) == ((0, 10), 3 if verdict.completable else 10)


def test_whole_mega_man_maps_are_won_unless_they_need_a_tool_or_a_moving_lift(data):
    corpus = load_corpus(data / "megaman")
    assert [level.name for level in corpus if not check(level, corpus.game).completable] == [
        "megaman_1_6",
        "megaman_1_7",
        "megaman_1_10",
    ]


_JUDGED = """
import json, pathlib, sys, judge_maps
places = judge_maps.real_places(pathlib.Path(sys.argv[1]))
print(json.dumps([(pathlib.Path(p.map.name).stem, p.route, p.distances.tolist()) for p in places]))
"""


@pytest.mark.parametrize(
    ("name", "pattern", "least"), [("lode-runner", "*.txt", 80), ("basement", "*.ldtk", 6)]
)
def test_the_player_gets_nowhere_that_an_independent_one_does_not(shared, name, pattern, least):
    folder = shared / "data" / "games" / name
    command = [sys.executable, "-B", "-c", _JUDGED, folder]
    judged = json.loads(subprocess.run(command, cwd=shared / "tools", capture_output=True, check=True).stdout)
    corpus = load_corpus(*sorted(folder.rglob(pattern)), game=folder / "roles.toml")
    levels, won = {level.name: level for level in corpus}, 0
    for level, route, steps in judged:
        outcome = play(place_of_level(levels[level], corpus.game), corpus.game.roles)
        assert (np.array(steps)[outcome.steps >= 0] >= 0).all(), level
        assert route is not None or not outcome.won, level
        won += outcome.won
    assert won >= least
