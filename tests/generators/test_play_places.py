"""Places are played in the viewer's page by key events, and held to the verdicts of `check`."""

import random

import pytest
from browser import with_bot
from locked_maps import write_game, write_map
from small_places import text_game

from generators import write_page
from levelgraph import Level, check, load_corpus

START = """(index) => {
    document.querySelector("dialog")?.close();
    (document.querySelectorAll(".gallery .start")[index] ?? document.querySelector(".start")).click();
}"""


@pytest.fixture
def player(open_page, tmp_path):
    """Open a corpus, and get a function that starts one level and runs a script on it."""

    def open_corpus(corpus):
        write_page(corpus, tmp_path / "page.html")
        page = with_bot(open_page(tmp_path / "page.html"))
        return lambda index, script, given=None: page.evaluate(
            f"(given) => {{ ({START})({index}); {script} }}", given
        )

    return open_corpus


def assert_checked_ways_win(player, corpus):
    play, verdicts = player(corpus), [check(level, corpus.game) for level in corpus]
    assert any(verdict.completable for verdict in verdicts)
    for index, (level, verdict) in enumerate(zip(corpus, verdicts, strict=True)):
        if verdict.completable:
            assert play(index, "return bot.follow(session, given)", verdict.path) == {"won": True}, str(level)


@pytest.mark.parametrize(
    "moves",
    [{}, {"jump": (4, 5), "need": "all"}, {"jump": (0, 0), "need": "all"}, {"tall": 2}, {"view": "top"}],
    ids=str,
)
def test_random_rubble_that_check_wins_is_won(player, tmp_path, moves):
    game, rng, levels = (
        load_corpus(Level(["SG"]), game=text_game(tmp_path, **moves)).game,
        random.Random(1),
        [],
    )
    while len(levels) < 8:
        tiles = rng.choices(".#=H%^KL", [12, 3, 1, 2, 2, 1, 0.4, 0.6], k=96)
        for at, letter in zip(rng.sample(range(96), 3), "SGG", strict=True):
            tiles[at] = letter
        level = Level("".join(tiles[at : at + 12]) for at in range(0, 96, 12))
        if (verdict := check(level, game)).completable and len(verdict.path) > 7:
            levels.append(level)
    assert_checked_ways_win(player, load_corpus(*levels, game=game))


def wall(height):
    return ["......."] * 3 + ["...#..."] * (height - 1) + ["S..#..G", "#######"]


def gap(width):
    return ["." * (width + 2)] * 4 + [f"S{'.' * width}G", f"#{'^' * width}#"]


@pytest.mark.parametrize(
    ("moves", "won", "lost"),
    [
        ({}, wall(2), wall(3)),
        ({"jump": (4, 6)}, wall(4), wall(5)),
        ({}, gap(4), gap(5)),
        ({"jump": (0, 0)}, ["....", "SH#G", "####"], wall(1)),
        ({"jump": (0, 0)}, ["S..", "%%%", "..G", "###"], ["S..", "###", "..G", "###"]),
        ({}, ["G..", "===", "S..", "###"], ["S..", "===", "G..", "###"]),
        ({"tall": 2}, [".#.", "...", "S.G", "###"], [".#.", ".#.", "S.G", "###"]),
        ({"view": "top"}, ["KSL.KLG"], ["KSL.LKG"]),
        ({"need": "all"}, ["GSG", "#.#", "#G#", "###"], [".S.", *[".#."] * 4, "G#G", "###"]),
    ],
)
def test_no_keys_win_just_beyond_what_check_wins(player, tmp_path, moves, won, lost):
    corpus = load_corpus(Level(won), Level(lost), game=text_game(tmp_path, **moves))
    assert [check(level, corpus.game).completable for level in corpus] == [True, False]
    play = player(corpus)
    assert play(0, "return bot.follow(session, given)", check(corpus.levels[0], corpus.game).path)["won"]
    assert [play(index, "return bot.canWin(session)") for index in (0, 1)] == [True, False]


def test_a_key_opens_only_its_own_lock_and_a_lever_all_of_its_own(player, tmp_path):
    things = {"j": "RedKey", "k": "BlueLever", "J": "RedDoor", "K": "BlueDoor"}
    rows = ("SjJkKKG", "SkJjKKG", "SjJJkKG")
    maps = [write_map(tmp_path / f"{at}.tmx", [row], **things) for at, row in enumerate(rows)]
    play = player(load_corpus(*maps, game=write_game(tmp_path)))
    assert [play(index, "return bot.canWin(session)") for index in range(3)] == [True, False, False]


def test_held_keys_clear_the_widest_gap_and_spikes_kill(player, tmp_path):
    play = player(load_corpus(Level(gap(4)), game=text_game(tmp_path)))
    ending = "return [session.state.won, session.state.deaths]"
    leap = "bot.hold(session, ['right'], 1); bot.hold(session, ['right', 'jump'], 60);"
    assert play(0, leap + ending) == [True, 0]
    assert play(0, f"bot.hold(session, ['right'], 30); {ending}") == [False, 1]


def test_a_room_with_no_goal_is_won_by_its_openings_or_its_floor(player, tmp_path):
    rooms = Level(["#####", "..S..", "#####"]), Level(["########", "#S.....#", "########"])
    play = player(load_corpus(*rooms, game=text_game(tmp_path, view="top", without=["goal"])))
    walk = "return given.map(([key, steps]) => (bot.hold(session, [key], steps), session.state.won))"
    assert play(0, walk, [["left", 30], ["right", 40]]) == [False, True]
    assert play(1, walk, [["right", 10], ["right", 10]]) == [False, True]


def test_each_opening_of_a_room_may_have_a_run_of_its_own(player, tmp_path):
    room = Level(["#######", "#..S..#", *["#.###.#"] * 4, "..###..", "#######"])
    corpus = load_corpus(room, game=text_game(tmp_path, without=["goal"]))
    assert check(room, corpus.game).completable
    assert player(corpus)(0, "return [bot.tour(session).won, session.state.deaths]") == [True, 1]


def test_whole_mega_man_maps_are_won(player, data):
    files = sorted((data / "megaman").glob("megaman*.txt"))[:1]
    assert_checked_ways_win(player, load_corpus(*files, game="megaman"))


@pytest.mark.parametrize(("name", "files"), [("hat-wizard", "map/1-*.tmx"), ("lode-runner", "Level 1?.txt")])
def test_real_maps_are_won(run, player, data, tmp_path, name, files):
    maps, game = sorted((data / "games" / name).glob(files)), tmp_path / "game.toml"
    assert (
        run("game", "init", *maps, "--roles", data / "games" / name / "roles.toml", "-o", game).exit_code == 0
    )
    assert_checked_ways_win(player, load_corpus(*maps, game=game))
