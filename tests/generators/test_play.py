"""Levels are played in the viewer's page, by key events, through the game's own time steps."""

import json
import random

import pytest
from browser import opening, with_bot
from slow_dungeon import LOST, STEPS, WON, SlowDungeon

from generators import NgramGenerator
from generators.report.play import play_rules
from levelgraph import Level, check, load_game, write_levels

START = """([rules, rows]) => {
    globalThis.session?.stop();
    globalThis.endings = [];
    const onEnd = (end) => endings.push(end);
    globalThis.session = bot.start(document.body, rules, rows, {drawTile() {}, onEnd});
}"""
CAVES = """
format = "levelgraph-game"
version = 1
name = "caves"
background = "-"
course = {{ floor = "X" }}
movement = {{ jumps = {jumps}, falls = {falls} }}

[tiles]
"-" = {{ name = "air" }}
"X" = {{ name = "rock", roles = ["solid"] }}
"=" = {{ name = "plank", roles = ["one-way"] }}
"H" = {{ name = "ladder", roles = ["climbable"] }}
"^" = {{ name = "spikes", roles = ["deadly"] }}
"E" = {{ name = "bat", roles = ["enemy"] }}
"""


@pytest.fixture
def view(run, open_page, tmp_path):
    def open_levels(levels, game, **options):
        folder = tmp_path / str(len(list(tmp_path.iterdir())))
        write_levels(levels, folder)
        assert run("view", folder, "--game", game, "-o", folder / "page.html").exit_code == 0
        page = open_page(folder / "page.html", **options)
        return with_bot(page)

    return open_levels


@pytest.fixture(scope="module")
def any_page(run, browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("play")
    write_levels([Level(["----", "XXXX"])], folder)
    assert run("view", folder, "--game", "mario", "-o", folder / "page.html").exit_code == 0
    with opening(browser) as open_file:
        yield with_bot(open_file(folder / "page.html"))


@pytest.fixture
def play(any_page):
    """Start a level and run a script on it. No frame comes between the two, so no time passes."""

    def play_rows(rows, script, game="mario"):
        given = [play_rules(load_game(game)), list(rows)]
        return any_page.evaluate(f"(given) => {{ ({START})(given); {script} }}", given)

    yield play_rows
    any_page.evaluate("globalThis.session?.stop()")


def caves(folder, moves_of):
    movement = load_game(moves_of).movement
    file = folder / "caves.toml"
    file.write_text(CAVES.format(jumps=json.dumps(movement.jumps), falls=json.dumps(movement.falls)))
    return file


def winning(level, game):
    """The script in which the bot plays a level that `check` passes."""
    verdict = check(level, game)
    assert verdict.completable, "\n".join(level.rows)
    if verdict.moves:
        return f"return bot.playMoves(session, {json.dumps(verdict.moves)})"
    return f"return bot.play(session, {json.dumps(verdict.path)})"


def assert_won(play, rows, game="mario"):
    assert play(rows, winning(Level(rows), game), game)["won"], "\n".join(rows)


def gap(width):
    return ["-" * (width + 5)] * 7 + ["XX" + "-" * width + "XXX"]


def wall(height):
    return ["-" * 7] * 6 + ["---X---"] * height + ["X" * 7]


@pytest.mark.parametrize(
    ("corpus", "game", "count", "length"),
    [("meadows", "mario", 20, 80), ("towers", "icarus", 4, 60), ("crypts", "dungeongrams", 4, 40)],
)
def test_generated_levels_are_won_in_the_page(view, grammar_of, corpus, game, count, length):
    levels = [
        *grammar_of(corpus).sample(count, length=length, seed=1),
        *NgramGenerator(3).fit(corpus).sample(2, length=length, seed=1),
    ]
    page = view(levels, game)
    for index, level in enumerate(levels):
        outcome = page.evaluate(f"""() => {{
            document.querySelector("dialog")?.close();
            document.querySelectorAll(".gallery .start")[{index}].click();
            {winning(level, game)}
        }}""")
        assert outcome["won"], "\n".join(level.rows)
    page.get_by_text("Level complete!").last.wait_for()


@pytest.mark.parametrize("name", ["mario/mario-1-3.txt", "mario/mario-4-2.txt", "icarus/kidicarus_1.txt"])
def test_originals_are_won(play, data, name):
    assert_won(play, (data / name).read_text().split(), name.partition("/")[0])


def test_the_limits_of_check_are_won_and_far_beyond_them_is_not(play):
    over_the_top = ["-" * 14, "XX" + "-" * 6 + "X" * 6]
    guarded_tunnel = ["XXXXXXXXXX", "-----E--E-", "XXXXXXXXXX"]
    for rows in (over_the_top, guarded_tunnel):
        assert_won(play, rows)
    for rows, passes in ((gap(9), True), (gap(16), False), (wall(4), True), (wall(5), False)):
        assert check(Level(rows), "mario").completable == passes
        path = [[1, len(rows) - 2], [len(rows[0]) - 1, len(rows) - 2]]
        assert play(rows, f"return bot.play(session, {path}, 4000).won") == passes


@pytest.mark.parametrize("moves_of", ["mario", "megaman", "castlevania", "ninja-gaiden"])
def test_arcs_are_followed_through_tight_tunnels_and_random_rubble(play, tmp_path, moves_of):
    game = caves(tmp_path, moves_of)
    tunnels = []
    for arc in load_game(game).movement.jumps:
        free = {(1, 6), *((1 + dx, 6 + dy) for dx, dy in arc)}
        width = max(x for x, _ in free) + 1
        # Spikes under the tunnel leave nowhere to land on the way.
        spikes = {(x, y + 1) for x, y in free if 1 < x < width - 1}
        tile = {**dict.fromkeys(spikes, "^"), **dict.fromkeys(free, "-")}
        tunnels.append(["".join(tile.get((x, y), "X") for x in range(width)) for y in range(11)])
    # An arc that passes between two corners makes no tunnel.
    passable = [rows for rows in tunnels if check(Level(rows), game).completable]
    assert passable
    for rows in passable:
        assert_won(play, rows, game)
    rng, won = random.Random(1), 0
    while won < 8:
        rows = ["".join(rng.choices("-X=H^E", [16, 6, 1, 1, 2, 0.5], k=12)) for _ in range(8)]
        if check(Level(rows), game).completable:
            assert_won(play, rows, game)
            won += 1


def test_play_runs_between_the_marked_start_and_end(play, tmp_path):
    game = caves(tmp_path, "mario")
    marks = '"S" = { name = "start" }\n"F" = { name = "flag" }\n'
    game.write_text(game.read_text().replace('"X" }', '"X", start_tile = "S", end_tile = "F" }') + marks)
    assert_won(play, ["--X--------X--"] * 6 + ["--X-S----F-X--", "X" * 14], game)


def test_ladders_planks_spikes_and_wrapping(play, tmp_path):
    game = caves(tmp_path, "mario")
    feet = "return session.state.body.y"
    ladder = ["---"] * 2 + ["-H-"] * 8 + ["XXX"]
    assert play(ladder, f"bot.hold(session, ['up'], 200); {feet}", game) == 2
    assert (
        play(ladder, f"bot.hold(session, ['up'], 200); bot.hold(session, ['down'], 200); {feet}", game) == 10
    )
    assert play(["---", "---", "===", "---", "XXX"], f"bot.hold(session, ['jump'], 200); {feet}", game) == 2
    script = "bot.hold(session, ['right'], 30); return [session.state.deaths, session.state.won]"
    assert play(["---^--", "XXXXXX"], script, game) == [1, False]
    script = "bot.hold(session, ['left'], 20); return session.state.body.x"
    assert play(["-" * 16] * 3 + ["#" * 16], script, "icarus") > 13


def test_jumps_vary_in_height_and_may_start_just_past_a_ledge(play):
    def height(held):
        return play(
            wall(0),
            f"""return 6 - Math.min(...Array.from({{length: 60}}, (_, step) => {{
                bot.hold(session, step < {held} ? ["jump"] : [], 1);
                return session.state.body.y;
            }}))""",
        )

    assert 1 < height(3) < 2 < height(10) < 4 < height(60) < 5
    late_jump = """bot.hold(session, ["right"], 1);
        while (session.state.body.grounded) session.advance();
        bot.hold(session, ["right"], {});
        bot.hold(session, ["jump"], 2);
        return session.state.body.vy < 0"""
    assert [play(gap(9), late_jump.format(steps)) for steps in (2, 10)] == [True, False]


def test_coins_death_and_stomping(play):
    rows = ["-" * 12] * 5 + ["--oo----E---", "X" * 12]
    (ending,) = play(rows, "bot.hold(session, ['right'], 300); return endings")
    assert (ending["won"], ending["deaths"], ending["coins"]) == (True, 1, 2)
    assert 1 < ending["seconds"] < 4
    pit = ["-" * 6] * 4 + ["XX-XXX", "XXEXXX", "XXXXXX"]
    script = """bot.hold(session, ["right"], 8);
        for (let step = 0; step < 90 && !session.state.beaten.length; step++) bot.hold(session, [], 1);
        return [session.state.beaten, session.state.deaths, session.state.body.vy < 0]"""
    assert play(pit, script) == [[0], 0, True]
    script = "bot.hold(session, ['right'], 45); bot.hold(session, [], 90); return session.state"
    state = play(gap(16), script)
    assert (state["deaths"], state["body"]["x"]) == (1, 1.5)


def test_dungeon_turns_match_the_plain_rules(play):
    rng, game, endings = random.Random(1), load_game("dungeongrams"), set()
    for _ in range(40):
        tiles = ["@", *rng.choices("-X^#*&", [30, 4, 0.5, 2, 0.5, 1], k=22), "O"]
        rng.shuffle(tiles)
        rows = ["".join(tiles[start : start + 6]) for start in range(0, 24, 6)]
        dungeon, moves, expected = SlowDungeon(Level(rows), game), [], []
        state = dungeon.start
        while state not in (WON, LOST):
            moves.append(rng.choice(list(STEPS)))
            state = dungeon.turn(state, moves[-1])
            ended = state in (WON, LOST)
            expected.append(state if ended else [state.stamina, *map(list, (state.player, *state.enemies))])
        script = f"""return {moves}.map((move) => {{
            bot.playMoves(session, [move]);
            const {{won, dying, stamina, player, enemies}} = session.state;
            const places = [player, ...enemies].map(({{x, y}}) => [x, y]);
            return won ? "won" : dying ? "lost" : [stamina, ...places];
        }})"""
        assert play(rows, script, "dungeongrams") == expected
        endings.add(state)
    assert endings == {WON, LOST}


def test_real_keys_play_and_giving_up_ends(view):
    page = view([Level(["-" * 60] * 6 + ["X" * 60])], "mario")
    page.get_by_role("button", name="Play").click()
    for key, moved in (("ArrowRight", "x > 4"), ("a", "x < 2"), ("Space", "y < 5")):
        page.keyboard.down(key)
        page.wait_for_function(f"() => session.state.body.{moved}")
        page.keyboard.up(key)
    page.keyboard.press("r")
    page.get_by_text("Deaths 1").wait_for()
    page.get_by_role("button", name="Give up").click()
    page.get_by_text("Given up").wait_for()
    page.keyboard.press("Escape")
    page.wait_for_selector(".play-game", state="detached")


def test_touch_buttons_play_on_a_phone(view):
    page = view([Level(["@-*", "--O"])], "dungeongrams", width=390, has_touch=True)
    page.get_by_role("button", name="Play").tap()
    for control in ("right", "right", "down"):
        page.tap(f".play-key-{control}")
    page.get_by_text("Level complete!").wait_for()


def test_only_games_with_whole_levels_have_rules():
    assert play_rules(load_game("megaman")) is None
    assert json.loads(json.dumps(play_rules(load_game("mario"))))["physics"]["runSpeed"] == 10
