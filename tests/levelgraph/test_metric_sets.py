import json
import subprocess
import sys
import zlib
from statistics import fmean

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from judging import judge, longest_copy

from levelgraph import (
    InputError,
    Level,
    compare,
    dead_ends,
    load_corpus,
    load_game,
    measure,
    movement_graph,
)
from levelgraph.base.documents import Field
from levelgraph.formats.game_file import parse_game
from levelgraph.metrics import route_kernels
from levelgraph.metrics.playthroughs import playthroughs
from levelgraph.metrics.registry import SETS, find_metric
from levelgraph.metrics.shaker import events
from levelgraph.metrics.style import Style
from levelgraph.model.batch import LevelBatch
from levelgraph.play.strips.terrain import StrictTerrain, Terrain
from levelgraph.play.verdicts import follow, pad_segment


def variant(name, **changes):
    return parse_game(Field({**load_game(name).definition, **changes}, "game.toml"))


LADDERS = variant("megaman", course={"floor": "#", "before": ["floor"], "after": ["repeat"]})
PLATFORMERS = [
    (load_game("mario"), "---XXo"),
    (load_game("mario-ai"), "----XX%Fo"),
    (load_game("icarus"), "-----##THD"),
    (LADDERS, "------------##|LH"),
]
JUDGED = {"pattern_divergence": "style_distance", "longest_copy": "longest_copy", "novelty": "new_windows"}


def draw_levels(data, game, tiles):
    """Seeded noise: hypothesis's own text is mostly too plain to hold a jump."""
    random = np.random.default_rng(data.draw(st.integers(0, 10**6)))
    breadth = random.integers(1, 11)
    return [
        game.join(map("".join, random.choice(list(tiles), (random.integers(1, 30), breadth))))
        for _ in range(3)
    ]


def one(rows, name, game="mario", corpus=None):
    corpus = corpus and load_corpus(*map(Level, corpus), game=game)
    return measure([Level(rows)], game, set=name, corpus=corpus)[0]


@pytest.mark.parametrize(("game", "tiles"), PLATFORMERS)
@given(data=st.data(), segment=st.booleans())
def test_paths_are_those_of_the_papers_agent(game, tiles, data, segment):
    levels = draw_levels(data, game, tiles)
    plays = playthroughs(LevelBatch.of(levels, game), segment)
    for level, start, end, progress in zip(levels, plays.starts, plays.ends, plays.progress, strict=True):
        path = tuple(game.position(level, index, lane) for index, lane, _ in plays.places[start:end].tolist())
        verdict = follow(
            Terrain(pad_segment(level, game) if segment else level, game), level, segment=segment
        )
        assert (path, progress) == (verdict.path, verdict.progress)


def test_winding_paths_are_whole():
    # Each floor is left at its far end, so a path is many times as long as its level.
    hall, left, right = "#" + "-" * 28 + "#", "#---" + "#" * 26, "#" * 26 + "---#"
    level = Level([hall, hall, left, hall, hall, right] * 3 + [hall, hall, "#" * 30])
    game = load_game("icarus")
    plays = playthroughs(LevelBatch.of([level] * 3, game), False)
    path = tuple(game.position(level, index, lane) for index, lane, _ in plays.places.tolist())
    assert len(path) > 3 * 5 * level.height
    assert path == follow(Terrain(level, game), level, segment=False).path * 3


@pytest.mark.parametrize(("game", "tiles"), [PLATFORMERS[0], PLATFORMERS[2]])
@given(data=st.data())
def test_a_level_measures_the_same_in_any_batch(game, tiles, data):
    levels = draw_levels(data, game, tiles)
    style, batch = (
        Style(load_corpus(game.join(game.slices(levels[0]) * 2), game=game), 2),
        LevelBatch.of(levels, game),
    )
    batch.tiles[~batch.inside] = 1
    singles = [LevelBatch.of([level], game) for level in levels]
    for metric in (metric for metrics in SETS.values() for metric in metrics if not metric.obstacle(game)):
        alone = [metric(single, style)[0] for single in singles]
        assert metric(batch, style).tolist() == pytest.approx(alone), metric.name


def test_playmapper_on_a_step():
    # From x = 1: one jump, up and then right, and three steps along the top.
    found = one(["------", "------", "--XXXX", "XXXXXX"], "playmapper")
    assert found == {"size": 6, "time": 5, "speed": 4 / 5, "jump_entropy": 1 / 5, "progress": 1}
    assert one(["---", "---"], "playmapper") == dict.fromkeys(found, 0) | {"size": 3}
    assert one(["@--", "--O"], "playmapper", "dungeongrams") == {
        "size": 3,
        "time": 3,
        "speed": 2 / 3,
        "progress": 1,
    }


def test_mario_falls_inside_playmappers_ranges(data):
    for row in measure(data / "mario", set="playmapper"):
        for name, value in row.items():
            low, high = find_metric(name).range
            assert low <= value <= high


def test_vae_on_a_small_segment():
    rows = ["o--o", "----", "-E--", "XX-X"]
    # The skyline 3 1 0 3 has the line 1.9 - 0.1x, and a mean squared error of 1.675.
    found = one(rows, "vae", corpus=[["-o--o", "-----", "-----", "XXX-X"]])
    assert found == {"density": 6, "nonlinearity": 2, "symmetry": 2, "similarity": 3 + 3, "elements": 0b10010}
    assert one(["<>", "[]"], "vae")["elements"] == 0b01000
    assert one(["<>", "[-"], "vae")["elements"] == 0
    assert one(["#---", "---#", "#---"], "vae", "icarus")["nonlinearity"] == 2
    assert one(["--", "--", "XX"], "vae", corpus=[["XX"]])["similarity"] == 2 + 3


def test_elements_default_to_kinds():
    game = variant("mario", search={})
    assert list(game.search.elements) == ["ground", "blocks", "pipe", "cannon", "enemy", "coin"]
    assert find_metric("elements").range_in(game) == (0, 64)
    for elements, message in (({"a": "Z"}, "not a tile"), ({"a": []}, "no tiles"), ({"a": 3}, "elements")):
        with pytest.raises(InputError, match=message):
            variant("mario", search={"elements": elements})


def test_lstm_on_a_small_level():
    rows = ["------", "?-----", "-E---E", "XX--XX"]
    assert one(rows, "lstm", corpus=[[row[1:5] for row in rows]]) == pytest.approx(
        {
            "consistency": 1,
            "leniency": 1 - 2 - 0.5 - 2,
            "linearity": 1 / (1 + 3 / 5),  # The mean heights are 2 1 0 0 1 1.
            "density": 5 / 6,
            "pattern_density": 1,
            "pattern_variation": 2,
            "column_variation": 4,
        }
    )


@pytest.mark.parametrize(
    ("gap", "wall", "passes"), [(4, 0, 1), (5, 0, 0), (0, 4, 1), (0, 5, 0), (3, 3, 1), (3, 4, 0)]
)
def test_consistency_knows_gaps_and_walls(gap, wall, passes):
    columns = ["X", *[""] * gap, "X" * (wall + 1), "X"]
    level = load_game("mario").join(column.ljust(9, "-") for column in columns)
    assert one(level.rows, "lstm")["consistency"] == passes


def test_shaker_on_a_small_level():
    # Three platforms, evenly spaced, at heights 1 2 1: they lie 1/3, 2/3 and 1/3 from their line.
    rows = ["-----", "--B-E", "X-XXX"]
    assert one(["---", "-B-", "XXX"], "shaker")["linearity"] == pytest.approx(4 / 9 / 3)
    found = one(rows, "shaker", corpus=[rows, ["---", "---", "XXX"]])
    assert (found["density"], found["leniency"]) == (4 / 5, (-1 - 0.5 - 1 - 0.5) / 5)
    text = bytes([0, 0b01100000, 0b10001000, 0b01000000, 0b00010000])
    assert events(LevelBatch.of([Level(rows)], load_game("mario"))) == [text]
    own, twice, flat, both = (
        len(zlib.compress(one)) - 6 for one in (text, text * 2, bytes(3), text + bytes(3))
    )
    assert found["compression_distance"] == pytest.approx(((twice - own) / own + (both - flat) / own) / 2)


def test_style_on_a_small_level():
    corpus = [["-" * 9, "-" * 9, "X" * 9]]
    found = one(["-" * 10, "-" * 9 + "E", "X" * 10], "style", corpus=corpus)
    bits = (7 / 8 * np.log2(14 / 15) + 1 / 8 + np.log2(16 / 15)) / 2
    assert found == pytest.approx({"pattern_divergence": bits, "longest_copy": 9, "novelty": 1})
    assert one(corpus[0], "style", corpus=corpus) == {
        "pattern_divergence": 0,
        "longest_copy": 9,
        "novelty": 0,
    }


@given(data=st.data())
def test_longest_copy_agrees_with_searching_text(data):
    game = load_game("mario")
    level, *others = draw_levels(data, game, "-----X")
    corpus = load_corpus(*others, game=game)
    assert measure([level], game, set="style", corpus=corpus)[0]["longest_copy"] == longest_copy(
        level, corpus
    )


def test_style_agrees_with_the_judge(shared, data, tmp_path):
    levels = [*load_corpus("meadows"), *load_corpus(data / "mario").levels[:2]]
    own, other = compare(data / "mario", {"other": levels}, metrics=list(JUDGED), plots=[]).summary()
    command = [sys.executable, shared / "tools" / "judge_levels.py", "--leave-one-out", data / "mario"]
    left_out = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    for row, verdict in ((own, left_out), (other, judge(shared, levels, data / "mario", tmp_path))):
        assert [row[name] for name in JUDGED] == pytest.approx(
            [verdict[key] for key in JUDGED.values()], abs=1e-4
        )
    assert (
        fmean(row["novelty"] for row in measure(levels, set="style", corpus=data / "mario"))
        == other["novelty"]
    )


def test_graph_measures_on_a_small_level():
    rows = [
        "------------",
        "---XXX-XXXXX",
        "---XXX-XoXXX",
        *["---XXX-XXXXX"] * 2,
        "XXXXXX-XXXXX",
        "XXXXXXXXXXXX",
    ]
    assert dead_ends(Level(rows), "mario") == [(6, 5)]
    assert one(rows, "graph") == {
        "completable": 1,
        "unreachable_platforms": 1,
        "unreachable_items": 1,
        "bottleneck_jumps": 1,
        "dead_ends": 1,
    }


def ledge_graph(graph, ledges, goals):
    """Edges from each ledge to whatever can be reached without standing elsewhere on the way."""
    owners = {place: ledge for ledge in ledges for place in ledge}
    hops = nx.DiGraph()
    hops.add_nodes_from([*ledges, "goal"])
    for ledge in ledges:
        free = nx.DiGraph(edge for edge in graph.edges if owners.get(edge[0], ledge) == ledge)
        free.add_edges_from(("here", place) for place in ledge)
        touched = nx.descendants(free, "here")
        hops.add_edges_from((ledge, owners[place]) for place in touched if place in owners)
        hops.add_edges_from((ledge, "goal") for _ in touched & goals)
    return hops


@pytest.mark.parametrize(("game", "tiles"), PLATFORMERS)
def test_graph_measures_agree_with_networkx(game, tiles):
    random, bottlenecks = np.random.default_rng(0), 0
    jumpless = parse_game(
        Field({**game.definition, "movement": {**game.definition["movement"], "jumps": []}}, "g")
    )
    for _ in range(70):
        level = game.join(map("".join, random.choice(list(tiles), (14, 6))))
        terrain, graph = StrictTerrain(level, game), movement_graph(level, game)
        standing, goals = (
            {(x, y) for y, x in np.argwhere(mask)} for mask in (terrain.standing, terrain.goals())
        )
        reached = {terrain.start, *nx.descendants(graph, terrain.start)} if terrain.start else set()
        finishing = {place for goal in goals & set(graph) for place in (goal, *nx.ancestors(graph, goal))}
        walks = movement_graph(level, jumpless)
        level_walks = nx.Graph((a, b) for a, b in walks.subgraph(standing).edges if a[1] == b[1])
        level_walks.add_nodes_from(standing)
        ledges = list(map(frozenset, nx.connected_components(level_walks)))
        forced = 0
        if terrain.start in finishing:
            hops, easy = ledge_graph(graph, ledges, goals), ledge_graph(walks, ledges, goals)
            start = next(ledge for ledge in ledges if terrain.start in ledge)
            for edge in nx.utils.pairwise(nx.shortest_path(hops, start, "goal")):
                forced += edge not in easy.edges and not nx.has_path(
                    nx.restricted_view(hops, [], [edge]), start, "goal"
                )
        bottlenecks += forced
        platforms = [
            ledge for ledge in ledges if any(level[x, y + 1] in game.platform_tiles - {"H"} for x, y in ledge)
        ]
        assert set(dead_ends(level, game)) == (reached & standing) - finishing
        assert one(level.rows, "graph", game) == {
            "completable": terrain.start in finishing,
            "unreachable_platforms": sum(ledge.isdisjoint(reached) for ledge in platforms),
            "unreachable_items": sum(level[place] in "oL" for place in set(graph) - reached),
            "bottleneck_jumps": forced,
            "dead_ends": len((reached & standing) - finishing),
        }
    assert bottlenecks


def test_hops_among_very_many_ledges_agree_with_networkx():
    game, level = load_game("mario"), Level(["-" * 20, "X---" * 5, "-" * 20, "--X-" * 5] * 4)
    terrain = StrictTerrain(level, game)
    numbers = route_kernels.number_ledges(terrain.standing, False)
    ledges = {frozenset({(x, y)}): numbers[y, x] for y, x in np.argwhere(terrain.standing).tolist()}
    hops = route_kernels.hops(terrain.flags, numbers.ravel(), np.zeros(numbers.size, bool), terrain.physics)
    wanted = ledge_graph(movement_graph(level, game), ledges, set()).edges
    assert len(hops) > 8 * len(ledges)
    assert sorted(hops[:, :2].tolist()) == sorted([ledges[a], ledges[b]] for a, b in wanted if a != b)


def test_what_does_not_fit_a_game_says_why(run):
    result = run("measure", "towers", "--set", "lstm", "--json")
    assert list(json.loads(result.stdout)[0]) == ["file", "column_variation"]
    assert "consistency is left out: the game icarus is not a platformer that goes right" in result.stderr
    assert "--corpus" in run("measure", "meadows", "--set", "style").stderr
    with pytest.raises(InputError, match="has no jumps"):
        dead_ends(Level(["@O"]), "dungeongrams")
    with pytest.raises(InputError, match="no metric of the set graph fits"):
        one(["--", "##"], "graph", "megaman")
