from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from slow_movement import SlowPlayer

from levelgraph import Corpus, InputError, Level, RequestError, check, load_corpus, load_game, write_game
from levelgraph.base.documents import Field
from levelgraph.formats.game_file import parse_game
from levelgraph.model.batch import LevelBatch
from levelgraph.model.game import DIRECTIONS, Movement
from levelgraph.segments import agent_names, blend, cut_segments, play_segments

FIVE = ("mario", "icarus", "megaman", "castlevania", "ninja-gaiden")
MEGAMAN = load_game("megaman")


def play(rows, game):
    return play_segments(LevelBatch.of([Level(rows)], load_game(game)))[0].tolist()


def slow_score(level, game, direction):
    vertical = direction in ("up", "down")
    player = SlowPlayer(level, replace(game, wraps=game.wraps and vertical))
    last = (level.height if vertical else level.width) - 1
    leap = game.movement.jump_height + 1 if vertical else game.movement.jump_distance
    tiles = [(x, y) for x in range(level.width) for y in range(level.height)]
    line = {(x, y): {"right": x, "left": last - x, "down": y, "up": last - y}[direction] for x, y in tiles}
    open_lines = {line[tile] for tile in tiles if player.is_free(*tile)}
    ground = min(open_lines, default=0) if direction == "up" else 0
    starts = [
        tile
        for tile in tiles
        if player.is_standing(*tile) and line[tile] <= leap and open_lines >= set(range(ground, line[tile]))
    ]
    if not starts:
        return 0
    first = min(map(line.get, starts))
    reached = player.reach([tile for tile in starts if vertical or line[tile] == first])
    touched = max(map(line.get, reached))
    stood = max(line[tile] for tile in reached if player.is_standing(*tile))
    if direction == "down":
        return 1 if touched == last and stood >= last - leap else (stood - first) / last
    return 1 if touched == last else (touched - first) / last


def soup(game, seed, shape, sky, rock=0.0):
    random = np.random.default_rng(seed)
    by_roles = list({tile.roles: char for char, tile in game.tiles.items()}.values())
    grid = np.where(random.random(shape) < sky, game.background, random.choice(by_roles, shape))
    grid[random.random(shape) < rock] = game.search.solid[0]
    return Level(map("".join, grid))


def without_void(level, game):
    return Level(row.replace("@", game.background) for row in level.rows)


@pytest.mark.parametrize("name", FIVE)
def test_each_agent_scores_tile_soup_as_its_slow_twin_does(name):
    game = load_game(name)
    levels = [soup(game, seed, (16, 16), 0.6, rock=seed / 40) for seed in range(30)]
    expected = [max(slow_score(level, game, way) for way in game.agents[0].directions) for level in levels]
    assert play_segments(LevelBatch.of(levels, game))[:, 0].tolist() == expected
    assert len(set(expected)) > 2


arcs = st.lists(st.tuples(st.integers(-1, 4), st.integers(-3, 2)), max_size=5).map(tuple)
falls = st.lists(st.tuples(st.integers(0, 2), st.integers(1, 2)), max_size=3).map(tuple)
movements = st.builds(Movement, st.lists(arcs, max_size=3).map(tuple), falls)
ALL_ROLES = replace(MEGAMAN, tiles={**MEGAMAN.tiles, "T": load_game("icarus").tiles["T"]})


@settings(max_examples=200)
@given(
    movements,
    st.sampled_from(DIRECTIONS),
    st.tuples(st.booleans(), st.booleans()),
    st.integers(0, 2**32),
    st.tuples(st.integers(1, 10), st.integers(1, 10) | st.just(62)),
)
def test_any_moves_in_any_direction_agree_with_the_twin_and_check(movement, direction, switches, seed, shape):
    game = replace(
        ALL_ROLES, movement=movement, directions=(direction,), wraps=switches[0], vertical=switches[1]
    )
    level = without_void(soup(game, seed, shape, 0.4), game)
    verdict = check(level, game, segment=True)
    assert play(level.rows, game) == [slow_score(level, game, direction)] == [verdict.progress]
    assert verdict.completable == (verdict.progress == 1)
    if verdict.path:
        assert SlowPlayer(level, game).can_follow(verdict.path)


@pytest.mark.parametrize(
    ("name", "ground", "wall", "gap"),
    [("megaman", "#", 3, 5), ("castlevania", "X", 2, 6), ("ninja-gaiden", "X", 4, 8)],
)
def test_the_highest_wall_and_the_widest_gap(name, ground, wall, gap):
    game = replace(load_game(name), directions=("right",))

    def over_wall(height):
        return play(["-" * 16] * (15 - height) + [f"{'-' * 8}{ground * 8}"] * height + [ground * 16], game)

    def over_gap(width):
        return play(["-" * 16] * 15 + [(ground * 2 + "-" * width).ljust(16, ground)], game)

    assert over_wall(wall) == over_gap(gap) == [1]
    assert max(over_wall(wall + 1) + over_gap(gap + 1)) < 1


def test_mega_man_jumps_onto_a_wall_that_he_stands_against():
    assert play(["------"] * 8 + ["-#####"] * 3 + ["######"], "megaman") == [1]


@pytest.mark.parametrize(("name", "ground", "ladder"), [("megaman", "#", "|"), ("ninja-gaiden", "X", "L")])
def test_a_shaft_needs_its_ladder(name, ground, ladder):
    def shaft(rung):
        return [f"{ground}-{rung}-{ground}"] * 15 + [ground * 5]

    assert play(shaft(ladder), name) == [1] > play(shaft("-"), name)


def test_castlevania_takes_stairs_but_a_shaft_is_no_progress():
    stairs = ["--------", "-----|XX", "----|-XX", "---|--XX", "--|---XX", "-|----XX", "XXXXXXXX"]
    assert play(stairs, "castlevania") == [1] > play([row.replace("|", "-") for row in stairs], "castlevania")
    assert play(["X-|-X"] * 15 + ["XXXXX"], "castlevania") == [0]


@pytest.mark.parametrize(("name", "ground", "hazard"), [("megaman", "#", "H"), ("castlevania", "X", "V")])
def test_hazards_can_be_jumped_but_not_walked(name, ground, hazard):
    def floor(width):
        return ["-" * 16] * 14 + [(ground * 2 + hazard * width).ljust(16, ground), ground * 16]

    assert play(floor(3), name) == [1] > play(floor(10), name)


def test_only_mega_man_goes_down_and_not_by_a_plain_fall():
    ledges = ["#----#", "###--#", *["#----#"] * 11, "#--###", "#----#", "#----#"]
    assert play(ledges, "megaman") == [1]
    assert play([*ledges[:13], *["#----#"] * 3], "megaman") == [0]
    assert play([row.replace("#", "X") for row in ledges], "ninja-gaiden") < [1]


def test_check_judges_rooms_and_refuses_a_map_as_a_segment(run, tmp_path):
    room, atlas = tmp_path / "room.txt", tmp_path / "map.txt"
    room.write_text("#-|#\n#-|#\n#-|#\n####\n")
    atlas.write_text("----\n####\n@@##\n")
    assert run("check", room, "--game", "megaman", "--segment").stdout == f"{room}: completable\n"
    result = run("check", atlas, "--segment", "--game", "megaman")
    assert (result.exit_code, "line 3, column 1: there is void" in result.stderr) == (2, True)


def test_windows_follow_corridors_and_shafts_and_low_rooms_are_padded():
    game = replace(MEGAMAN, breadth=3)
    level = Level(["@#-|#", "@#L|#", "@##|#", "-W-|#", "---|#", "#####"])
    assert [window.rows for window in cut_segments(Corpus((level,), game), size=4).levels()] == [
        ("---|", "-W-|", "---|", "####"),
        ("#-|#", "#-|#", "#L|#", "##|#"),
        ("--|#", "W-|#", "--|#", "####"),
        *(tuple(row[1:] for row in level.rows[top : top + 4]) for top in (2, 1, 0)),
    ]


@pytest.mark.parametrize("name", FIVE)
def test_real_segments_have_no_void_and_most_are_completed(data, name):
    batch = cut_segments(load_corpus(data / name, game=name), stride=3)
    assert batch.tiles.shape[1:] == (16, 16)
    assert not any("@" in row for level in batch.levels() for row in level.rows)
    assert (play_segments(batch) == 1).mean() > 0.8


def test_the_papers_blend(data, tmp_path):
    sources = [load_corpus(data / name, game=name) for name in FIVE[:3]]
    mixed = blend(sources)
    write_game(mixed.game, tmp_path / "blend.toml")
    game = load_game(tmp_path / "blend.toml")
    assert (game.definition, game.agents) == (mixed.game.definition, mixed.game.agents)
    own = [source.game.agents[0] for source in sources]
    assert game.agents == tuple(replace(one, movement=replace(one.movement, height=1)) for one in own)
    assert agent_names(game) == FIVE[:3]

    new = [
        dict(zip(one.game.tiles, legend, strict=True))
        for one, legend in zip(sources, mixed.legends, strict=True)
    ]
    assert {char for char in new[2] if new[2][char] != char} == set("BMD")
    own = {new[char]: char for new in new for char in new}
    found = {
        "".join(sorted({own[char] for char in "".join(parts)})) for parts in game.search.elements.values()
    }
    wanted = ("EtH", "D", "|", "<>[]", "Q?", "*UWw+lLo", "M", "TC", "SB")
    assert found == {"".join(sorted(chars)) for chars in wanted}

    # Each agent plays its own game's segments as it did at home.
    at_home = [play_segments(cut_segments(source, stride=5))[:, 0] for source in sources]
    owners = np.repeat(range(3), list(map(len, at_home)))
    scores = play_segments(cut_segments(mixed, stride=5))
    assert scores[range(len(owners)), owners].tolist() == np.concatenate(at_home).tolist()


def test_in_a_blend_only_agents_who_know_ladders_climb():
    game = blend(Corpus((Level(["-"]),), load_game(name)) for name in FIVE[:3]).game
    assert [score == 1 for score in play(["#-|-#"] * 15 + ["#####"], game)] == [False, False, True]


def test_what_cannot_be_cut_blended_or_played():
    small = Corpus((Level(["--", "##"]),), MEGAMAN)
    with pytest.raises(RequestError, match="smaller segments"):
        cut_segments(small)
    with pytest.raises(InputError, match="stride is 0"):
        cut_segments(small, stride=0)
    with pytest.raises(InputError, match="nothing to blend"):
        blend([])
    with pytest.raises(InputError, match="no player who runs"):
        blend([small, Corpus((Level(["--"]),), load_game("dungeongrams"))])
    with pytest.raises(InputError, match="63 columns wide"):
        play(["-" * 63, "#" * 63], "megaman")


@pytest.mark.parametrize(("directions", "said"), [([], "no direction"), (["dwon"], "Did you mean 'down'")])
def test_bad_directions(directions, said):
    with pytest.raises(InputError, match=said):
        parse_game(
            Field({**MEGAMAN.definition, "movement": {"jumps": [], "directions": directions}}, "a.toml")
        )
