import json
import random

import numpy as np
import pytest
from slow_dungeon import WON, SlowDungeon

from levelgraph import InputError, Level, check, load_corpus, load_game
from levelgraph.model.arrays import code_points
from levelgraph.play.dungeons import kernels, solver
from levelgraph.play.verdicts import last_foothold, pad_segment

DUNGEON = load_game("dungeongrams")
DEFINITION = """
format = "levelgraph-game"
version = 1
name = "cellar"
background = "-"
{top}
[tiles]
"-" = {{ name = "floor" }}
"X" = {{ name = "wall", roles = ["solid"] }}
"^" = {{ name = "spike" }}
"#" = {{ name = "rat" }}
"*" = {{ name = "lever" }}
"&" = {{ name = "bread" }}
"@" = {{ name = "stairs" }}
"O" = {{ name = "door" }}
[dungeon]
player = ["@"]
exit = ["O"]
switch = ["*"]
spike = ["^"]
enemy = ["#"]
{rules}
"""


@pytest.fixture
def cellar(tmp_path):
    def with_rules(*rules, top=""):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.toml"
        path.write_text(DEFINITION.format(top=top, rules="\n".join(rules)))
        return load_game(path)

    return with_rules


def batch_scores(levels):
    codes = np.array([solver.code_table(DUNGEON)[code_points(DUNGEON.slices(level))] for level in levels])
    return kernels.completability(codes, solver.rules_of(DUNGEON), kernels.SEGMENT_BUDGET).tolist()


def test_it_wins_the_segments_that_the_published_agent_wins(expected):
    cases = expected("dungeongrams-segments.jsonl")
    levels = [Level(case["rows"]) for case in cases]
    scores = batch_scores(levels)
    published = [
        score for score, case in zip(scores, cases, strict=True) if case["published_agent_completes"]
    ]
    assert published == [1] * 75
    for level, score in zip(levels, scores, strict=True):
        verdict = check(level, DUNGEON, segment=True)
        assert verdict.progress >= score
        outcome = SlowDungeon(pad_segment(level, DUNGEON), DUNGEON).replay(verdict.moves)
        assert (outcome == WON) == verdict.completable


def test_a_score_does_not_depend_on_the_rest_of_its_batch():
    rng = random.Random(0)
    levels = [Level("".join(rng.choices("-" * 25 + "XXX^^#*&", k=15)) for _ in range(11)) for _ in range(60)]
    scores = batch_scores(levels)
    assert scores == [batch_scores([level])[0] for level in levels]
    assert 0 < scores.count(1) < len(scores)
    assert batch_scores(levels[::-1]) == scores[::-1]


@pytest.mark.parametrize(
    "rules",
    [
        ["stamina = false"],
        ["stamina = 14", "food_stamina = 8"],
        ["stamina = 6", "food_stamina = 4", "chase_radius = 1.5"],
        ["stamina = 12", "enemy_pace = 1", "chase_radius = 2"],
        ["stamina = 9", "enemy_pace = 3", "food_stamina = 1"],
    ],
)
def test_it_agrees_with_a_search_that_tries_everything(cellar, rules):
    game, rng = cellar('food = ["&"]', *rules), random.Random(len("".join(rules)))
    wins = 0
    for _ in range(120):
        width, height = rng.randint(3, 6), rng.randint(2, 4)
        tiles = rng.choices("-" * 12 + "XX^##*&&", k=width * height - 2)
        tiles = ["-", *tiles, "-"] if rng.random() < 0.5 else rng.sample([*tiles, "@", "O"], len(tiles) + 2)
        level = Level("".join(tiles[y * width : (y + 1) * width]) for y in range(height))
        slow, verdict = SlowDungeon(level, game), check(level, game)
        assert (verdict.completable, verdict.certain) == (slow.can_be_won(), True), level.rows
        end = slow.replay(verdict.moves)
        if verdict.completable:
            assert end == WON
            wins += 1
        else:
            switches = len(slow.start.switches)
            share = (switches - len(end.switches) + (end.player[0] + 1) / width) / (switches + 1)
            assert (verdict.progress, verdict.stuck_at) == (pytest.approx(0.9 * share), end.player)
    assert 12 < wins < 108


def test_stamina_lasts_forty_turns_and_food_adds_thirty(cellar):
    def won(row, game=DUNGEON):
        return check(Level([row]), game).completable

    assert [won("-" * length) for length in (41, 42)] == [True, False]
    assert [won("-" * 40 + "&" + "-" * rest) for rest in (30, 31)] == [True, False]
    assert won("-" * 500, cellar("stamina = false"))


def test_a_segment_is_padded_and_its_own_player_and_exit_are_floor():
    verdict = check(Level(["O@"]), DUNGEON, segment=True)
    assert (verdict.moves, verdict.path) == (("right",) * 5, ((0, 0), (1, 0)))


@pytest.mark.parametrize("rows", [["X-", "--"], ["#-", "--"], ["--", "-^"], ["-"]])
def test_a_level_with_no_place_for_the_start_or_exit_is_stuck(rows):
    assert not check(Level(rows), DUNGEON).completable


def test_the_last_foothold_is_the_first_obstacle():
    assert last_foothold(Level(["--*---", "------"]), DUNGEON) is None
    assert last_foothold(Level(["---X--", "---X--"]), DUNGEON) == 2
    assert last_foothold(Level(["-X*X--", "--X---", "------"]), DUNGEON) == 2


def test_giving_up_is_not_a_proof():
    level = load_corpus("crypts").levels[-1]
    play = solver.solve(level, DUNGEON, budget=20)
    assert play.score < 1
    assert not play.certain


def test_the_command_gives_the_moves(run, tmp_path):
    (tmp_path / "room.txt").write_text("O^*\n--@\n")
    result = run("check", tmp_path / "room.txt", "--game", "dungeongrams", "--json")
    assert json.loads(result.stdout)[0]["moves"] == ["up", "down", "left", "left", "up"]


@pytest.mark.parametrize(
    ("top", "rule", "message"),
    [
        ("", 'food = ["#"]', "already the enemy"),
        ("", 'food = ["-"]', "already the background"),
        ("", "stamina = true", "not an amount"),
        ("", "enemy_pace = 0", "enemy_pace"),
        ('direction = "up"', "", "runs to the right"),
        ("", "[movement]\njumps = []", "has no .movement"),
    ],
)
def test_bad_rules_are_refused(cellar, top, rule, message):
    with pytest.raises(InputError, match=message):
        cellar(rule, top=top)
