import math
from dataclasses import replace

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from slow_movement import SlowPlayer

from levelgraph import (
    InputError,
    Level,
    graph_to_level,
    level_graph,
    load_corpus,
    load_game,
    read_graph,
    write_graph,
)
from levelgraph.model.game import Movement, Role, Tile

MARIO = load_game("mario")
CLOUD = Tile("cloud", "cloud", frozenset({Role.DECORATION}), "", "")
GAMES = [
    *map(load_game, ("mario", "icarus", "icarus-paper", "megaman", "castlevania", "mario-ai")),
    replace(MARIO, wraps=True, tiles={**MARIO.tiles, "c": CLOUD}),
    # Moves this short make even a small level larger than the window that a hop is searched in.
    *(
        replace(load_game("megaman"), wraps=wraps, movement=Movement((((0, -1), (1, -1)),), ((0, 1), (1, 1))))
        for wraps in (False, True)
    ),
]


@st.composite
def levels(draw):
    game, chance = draw(st.sampled_from(GAMES)), draw(st.randoms(use_true_random=True))
    width, height = draw(st.integers(1, 40)), draw(st.integers(1, 20))
    tiles = [*game.tiles, *game.background * len(game.tiles) * draw(st.sampled_from([0, 2, 8]))]
    return Level("".join(chance.choices(tiles, k=width)) for _ in range(height)), game


def place(graph, node):
    return graph.nodes[node]["x"], graph.nodes[node]["y"]


def links(graph, label):
    return {(place(graph, u), place(graph, v)) for u, v, own in graph.edges(data="label") if own == label}


def items(graph):
    return {place(graph, node) for node, data in graph.nodes(data=True) if "cluster" in data}


def reach_by_platform(graph):
    first = {end: ends[0] for ends in links(graph, "platform") for end in ends}
    return sorted((first[source], target) for source, target in links(graph, "reach"))


def across(a, b, level, game):
    return min(abs(a - b), level.width - abs(a - b)) if game.wraps else abs(a - b)


def test_a_platform_is_a_maximal_run_of_any_platform_tiles():
    graph = level_graph(Level(["SS?-X"]), "mario")
    assert list(graph.nodes(data=True)) == [
        (0, {"label": "blocks", "x": 0, "y": 0}),
        (1, {"label": "blocks", "x": 2, "y": 0}),
        (2, {"label": "ground", "x": 4, "y": 0}),
    ]
    assert graph.edges[0, 1] == {"label": "platform", "length": 3, "tiles": "SS?"}
    assert graph.edges[2, 2] == {"label": "platform", "length": 1, "tiles": "X"}


def test_clusters_hold_one_kind_within_the_radius():
    graph = level_graph(Level(["ooEo--o"]), "mario")
    assert links(graph, "cluster") == {((0, 0), (1, 0)), ((1, 0), (3, 0))}
    assert [number for _, number in graph.nodes(data="cluster")] == [0, 0, 1, 0, 2]


def test_the_pyramid_narrows_towards_its_top():
    graph = level_graph(Level(["o" * 11] * 5 + ["XX" + "o" * 9, "o" * 11]), "mario")
    reached = {target for _, target in links(graph, "reach")}
    assert ["".join(".*"[(x, y) in reached] for x in range(11)) for y in range(7)] == [
        "...........",
        "**.........",
        "****.......",
        "******.....",
        "********...",
        "..********.",
        "...........",
    ]


def test_physics_sees_walls_and_falls_where_the_pyramid_does_not():
    level = Level(["-X-", "-X-", "-Xo", "XX-", "---", "--X"])
    assert ((1, 3), (2, 2)) in links(level_graph(level, "mario"), "reach")
    walled = Level(["-X-", "-Xo", "XX-"])
    assert links(level_graph(walled, "mario", reach="physics"), "reach") == set()
    drop = Level(["---", "X--", *["---"] * 40, "-XX"])
    assert links(level_graph(drop, "mario"), "reach") == set()
    assert links(level_graph(drop, "mario", reach="physics"), "reach") == {((0, 1), (1, 42))}


def test_reach_wraps_but_platforms_end_at_the_seam():
    graph = level_graph(Level(["#" + "-" * 14 + "#"]), "icarus")
    assert links(graph, "platform") == {((0, 0), (0, 0)), ((15, 0), (15, 0))}
    assert links(graph, "reach") == {((0, 0), (15, 0)), ((15, 0), (0, 0))}


def test_void_is_kept_as_rectangles():
    graph = level_graph(Level(["@@@-", "@@@-"]), "megaman")
    assert dict(graph.nodes) == {0: {"label": "void", "x": 0, "y": 0, "tile": "@", "columns": 3, "rows": 2}}


def test_a_game_without_movement_has_no_reach(caplog):
    level = Level(["-*-", "XXX"])
    assert links(level_graph(level, "dungeongrams"), "reach") == set()
    assert "no reach edges" in caplog.text
    with pytest.raises(InputError, match=r"add a \[movement\] table"):
        level_graph(level, "dungeongrams", reach="physics")


def test_an_unknown_reach_rule_is_refused():
    with pytest.raises(InputError, match="Did you mean 'physics'"):
        level_graph(Level(["X"]), "mario", reach="physic")


def test_rendering_follows_edits_and_refuses_overlaps():
    graph = level_graph(Level(["o--", "XXX"]), "mario")
    graph.edges[1, 2]["tiles"] = "X?X"
    assert graph_to_level(graph) == Level(["o--", "X?X"])
    graph.nodes[0]["y"] = 1
    with pytest.raises(InputError, match=r"nodes\[0\]: this overlaps another element at \(0, 1\)"):
        graph_to_level(graph)


@settings(max_examples=30)
@given(levels())
def test_random_levels_come_back(case):
    level, game = case
    assert graph_to_level(level_graph(level, game)) == level


@settings(max_examples=30)
@given(levels())
def test_clusters_are_minimum_spanning_trees_of_close_items(case):
    level, game = case
    graph = level_graph(level, game)

    def distance(a, b):
        return math.hypot(across(a[0], b[0], level, game), a[1] - b[1])

    close = nx.Graph()
    close.add_nodes_from(items(graph))
    close.add_weighted_edges_from(
        (a, b, distance(a, b))
        for a in close
        for b in close
        if a < b
        and game.tiles[level[a]].kind == game.tiles[level[b]].kind
        and distance(a, b) <= game.cluster_radius
    )
    found = nx.Graph(links(graph, "cluster"))
    found.add_nodes_from(close)
    numbers = {
        place(graph, node): number for node, number in graph.nodes(data="cluster") if number is not None
    }
    expected = set(map(frozenset, nx.connected_components(close)))
    assert set(map(frozenset, nx.connected_components(found))) == expected
    assert set(map(frozenset, nx.utils.groups(numbers).values())) == expected
    least = nx.minimum_spanning_tree(close).size("weight")
    assert sum(distance(*link) for link in found.edges) == pytest.approx(least)


@given(levels())
def test_pyramid_reach_agrees_with_the_definition(case):
    level, game = case
    graph = level_graph(level, game)
    height, half_base = game.movement.jump_height, game.movement.jump_distance
    platforms = links(graph, "platform")

    def reachable(start, end, x, y):
        rise = start[1] - y
        in_pyramid = (
            across(x, own, level, game) / half_base + rise / height <= 1 for own in (start[0], end[0])
        )
        return 0 <= rise <= height and (start[0] <= x <= end[0] or any(in_pyramid))

    nodes = items(graph).union(*platforms)
    expected = [
        (ends[0], node) for ends in platforms for node in nodes - set(ends) if reachable(*ends, *node)
    ]
    assert reach_by_platform(graph) == sorted(expected)


@given(levels())
def test_physics_reach_agrees_with_the_slow_player(case):
    level, game = case
    graph, player = level_graph(level, game, reach="physics"), SlowPlayer(level, game)
    free = [(x, y) for x in range(level.width) for y in range(level.height) if player.is_free(x, y)]
    moves = nx.DiGraph({tile: list(player.moves(*tile)) for tile in free})
    ladders = game.tiles_with(Role.CLIMBABLE)
    footings = (game.platform_tiles | ladders) - game.tiles_with(Role.DEADLY, Role.VOID)
    above = {(x, y) for x, y in moves if y + 1 < level.height and level[x, y + 1] in footings}
    standing = above | {spot for spot in moves if level[spot] in ladders}
    first = {(x, a[1]): a for a, b in links(graph, "platform") for x in range(a[0], b[0] + 1)}

    expected = set()
    for platform in set(first.values()):
        starts = {(x, y) for x, y in above if first.get((x, y + 1)) == platform}
        stops = standing - starts
        hop = nx.subgraph_view(moves, filter_edge=lambda u, _, stops=stops: u not in stops)
        touched = {spot for layer in nx.bfs_layers(hop, starts) for spot in layer}
        stood_on = {first.get((x, y + 1), (x, y + 1)) for x, y in touched & above}
        expected |= {(platform, target) for target in (stood_on | touched & items(graph)) - {platform}}
    found = [(source, first.get(target, target)) for source, target in reach_by_platform(graph)]
    assert sorted(found) == sorted(expected)


@pytest.mark.parametrize(
    "folder",
    ["mario", "icarus", "megaman", "castlevania", "ninja-gaiden", "dungeongrams", "mario-ai-framework"],
)
def test_real_levels_come_back_through_json(data, folder, tmp_path):
    corpus = load_corpus(data / folder)
    for level in corpus:
        write_graph(level_graph(level, corpus.game), tmp_path / "graph.json")
        assert graph_to_level(read_graph(tmp_path / "graph.json")) == level
