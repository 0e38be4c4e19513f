import json
import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from levelgraph import InputError, Level, check, load_corpus, load_game, measure
from levelgraph.base.bundled import DATA
from levelgraph.base.documents import Field
from levelgraph.formats.game_file import parse_game
from levelgraph.metrics.registry import find_metric
from levelgraph.metrics.style import Style
from levelgraph.model.batch import LevelBatch, encode
from levelgraph.model.numbered import numbered, slice_batch


def values(name, levels, game, style=None):
    return find_metric(name)(LevelBatch.of(levels, game), style).tolist()


def levels_of(game, tiles, breadth):
    slices = st.lists(
        st.text(st.sampled_from(tiles), min_size=breadth, max_size=breadth), min_size=1, max_size=14
    )
    return st.lists(slices.map(load_game(game).join), min_size=1, max_size=4)


@pytest.mark.parametrize(
    ("file", "name"),
    [("mario", "mario"), ("icarus", "icarus-paper"), ("icarus", "icarus"), ("dungeongrams", "dungeongrams")],
)
def test_behaviours_are_the_authors(expected, file, name):
    game, cases = load_game(name), expected(f"{file}-segments.jsonl")
    levels = [Level(case["rows"]) for case in cases]
    for behaviour in game.search.behaviours:
        assert values(behaviour, levels, game) == pytest.approx([case[behaviour] for case in cases], abs=1e-6)


@pytest.mark.parametrize(
    ("file", "name", "key", "misses"),
    [
        ("mario", "mario", "completable", 1),
        ("icarus", "icarus-paper", "completable", 0),
        ("dungeongrams", "dungeongrams", "published_agent_completes", 2),
    ],
)
def test_verdicts_are_the_expected_ones(expected, file, name, key, misses):
    cases = expected(f"{file}-segments.jsonl")
    if key != "completable":
        cases = [case for case in cases if case[key]]
    scores = values("completability", [Level(case["rows"]) for case in cases], load_game(name))
    assert sum((score == 1) != case[key] for score, case in zip(scores, cases, strict=True)) <= misses


@pytest.mark.parametrize(
    ("name", "tiles"), [("mario", "--XE"), ("icarus", "---#TH"), ("icarus-paper", "--#M")]
)
@given(data=st.data())
def test_completability_is_the_progress_of_check(name, tiles, data):
    levels = data.draw(levels_of(name, tiles, data.draw(st.integers(1, 8))))
    wanted = [check(level, name, segment=True).progress for level in levels]
    assert values("completability", levels, load_game(name)) == wanted


@pytest.mark.parametrize(
    ("name", "tiles", "breadth", "length"),
    [
        ("mario", "-----X", 14, 58),
        ("mario", "-----X", 14, 59),
        ("icarus", "------#T", 62, 12),
        ("icarus", "------#T", 63, 12),
    ],
)
def test_completability_holds_on_both_sides_of_the_widest_bit_row(name, tiles, breadth, length):
    game, rng = load_game(name), np.random.default_rng(0)
    levels = [
        game.join(
            map("".join, rng.choice(list(tiles + "X#"[game.vertical] * (number % 6)), (length, breadth)))
        )
        for number in range(30)
    ]
    wanted = [check(level, name, segment=True).progress for level in levels]
    assert min(wanted) < max(wanted) == 1
    assert values("completability", levels, game) == wanted


@pytest.mark.parametrize(
    ("name", "tiles", "breadth"),
    [("mario", "----EX", 6), *(("icarus", "----THM#", breadth) for breadth in (1, 16, 21, 22))],
)
def test_numbered_slices_measure_as_their_tiles_do(name, tiles, breadth):
    game, rng = load_game(name), np.random.default_rng(0)
    mixed = ["".join(row) for row in rng.choice(list(tiles), (12, breadth))]
    slices = slice_batch(encode([*mixed, *["-" * breadth] * 7, tiles[-1] * breadth], game), game)
    batch = numbered(slices, rng.integers(20, size=(80, 15), dtype=np.int32)).take(np.arange(1, 80))
    plain = LevelBatch.of(batch.levels(), game)
    for metric in map(find_metric, ("density", "leniency", "completability")):
        assert len(set(metric(plain))) > 1
        assert metric(batch).tolist() == metric(plain).tolist()


@pytest.mark.parametrize("length", [12, 70])
def test_completability_leaves_a_tall_player_headroom(tmp_path, length):
    text = (DATA / "games/mario.toml").read_text().replace("[movement]", "[movement]\nheight = 2")
    (tmp_path / "tall.toml").write_text(
        text.replace("[tiles]", '[tiles]\nH = { name = "vine", roles = ["climbable"] }')
    )
    tall, rng = load_game(tmp_path / "tall.toml"), np.random.default_rng(0)
    tunnel = Level(["-" * length, "-" * length, "X" * length])
    levels = [Level(["X" * length, *tunnel.rows[1:]]), tunnel]
    assert [score == 1 for score in values("completability", levels, tall)] == [False, True]
    levels = [Level(rng.choice(list("------XXH"), (7, length))) for _ in range(60)]
    wanted = [check(level, tall, segment=True).progress for level in levels]
    assert values("completability", levels, tall) == wanted


@given(levels_of("mario", "--XEB", 5))
def test_behaviours_agree_with_plain_python(levels):
    game = load_game("mario")
    wanted = []
    for level in levels:
        columns = [column.replace("B", "X").replace("E", "-") for column in game.slices(level)]
        heights = [(column + "-").index("-", column.index("X")) - 1 for column in columns if "X" in column]
        xs = range(len(heights))
        line = np.polyval(np.polyfit(xs, heights, 1), xs) if len(heights) > 1 else heights
        zigzag = sum(abs(2.5 - x % 2 * 4) for x in range(level.width))
        dangers = sum(bool(set(column) & set("EB")) + (column[0] in "-E") for column in game.slices(level))
        solid = "".join(columns).count("X")
        wanted.append(
            [
                abs(np.subtract(heights, line)).sum() / zigzag,
                dangers / 2 / level.width,
                solid / 5 / level.width,
            ]
        )
    found = [values(name, levels, game) for name in ("linearity", "leniency", "density")]
    assert np.transpose(found) == pytest.approx(np.array(wanted))


@given(levels_of("mario", "-X", 2), levels_of("mario", "-X", 2), st.integers(2, 3))
def test_likelihood_agrees_with_counting(training, levels, n):
    game, training = load_game("mario"), [*training, Level(["---", "XXX"])]

    def grams(level):
        return [tuple(game.slices(level)[at : at + n]) for at in range(level.width - n + 1)]

    counts = Counter(gram for level in training for gram in grams(level))
    priors = Counter(gram[:-1] for gram in counts.elements())
    chances = [[counts[gram] / max(priors[gram[:-1]], 1) for gram in grams(level)] for level in levels]
    style = Style(load_corpus(*training, game=game), n)
    assert values("bad_ngrams", levels, game, style) == [row.count(0) for row in chances]
    means = [math.prod(row) ** (1 / max(len(row), 1)) for row in chances]
    assert values("likelihood", levels, game, style) == pytest.approx(means)


def test_path_linearity_follows_the_player_and_not_the_ground():
    overhead = Level(["--X--", "-----", "-----", "-----", "XXXXX"])
    wall = Level(["-----", "-----", "--X--", "--X--", "XXXXX"])
    flat, bumpy = measure([overhead, wall], "mario")
    assert flat["path_linearity"] == 0 < bumpy["path_linearity"]


def test_settings_default_to_the_roles_of_tiles():
    search = load_game("megaman").search
    assert set(search.solid) == load_game("megaman").platform_tiles
    assert "completability" not in measure([Level(["--", "##"])], "megaman")[0]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"dangers": ["Z"]}, "'Z' is not a tile"),
        ({"behaviours": {"density": [1, 0]}}, "empty"),
        ({"bin": 3}, "'bins'"),
    ],
)
def test_bad_search_settings_are_refused(table, message):
    with pytest.raises(InputError, match=message):
        parse_game(Field({**load_game("mario").definition, "search": table}, "game.toml"))


def test_names():
    assert find_metric("gram-elites.density") is find_metric("density")
    with pytest.raises(InputError, match="Did you mean 'leniency'"):
        find_metric("lenency")


def test_the_command(run, tmp_path):
    (path := tmp_path / "a.txt").write_text("-E--\nXX-X\n")
    [row] = json.loads(run("measure", path, "--game", "mario", "--corpus", path, "--json").stdout)
    assert row.items() >= {"file": str(path), "leniency": 0.25, "density": 0.375, "likelihood": 1}.items()
    assert "0.375" in run("measure", path, "--game", "mario").stdout
    assert "Did you mean 'gram-elites'" in run("measure", "meadows", "--set", "gramelites").stderr
    assert "differ in breadth" in run("measure", path, "--game", "mario", "--corpus", "meadows").stderr
