import json
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest
from PIL import Image

import levelgraph
from levelgraph import InputError, Level

ROLES = """
solid = [{ tiles = ["#"] }]
climbable = [{ tiles = ["H"] }]
start = [{ tiles = ["S"] }]
goal = [{ tiles = ["G"] }]
key = [{ tiles = ["K"] }]
lock = [{ tiles = ["L"] }]
enemy = [{ tiles = ["E"] }]
collectible = [{ tiles = ["o"] }]
"""
FILES = {
    "top.toml": f'view = "top"\n{ROLES}',
    "side.toml": f'view = "side"\njump_height = 2\njump_distance = 2\nneed = "all"\n{ROLES}',
    "crypt.txt": """\
#################
#S..#...#####...#
#.......L.....G.#
#.K.#.E.#####.oo#
#################
""",
    "cliff.txt": """\
..........G
.......H###
.oo....H###
.......H###
S......H###
###..######
""",
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)


def graph_of(name, game):
    return levelgraph.level_graph(Level(FILES[name].split()), game)


def edges(graph, label):
    names = dict(graph.nodes(data="label"))
    return Counter((names[u], names[v]) for u, v, own in graph.edges(data="label") if own == label)


def test_from_the_top_a_graph_has_rooms_corridors_and_doors():
    graph = graph_of("crypt.txt", "top.toml")
    areas = Counter(data["label"] for _, data in graph.nodes(data=True) if "runs" in data)
    assert areas == {"room": 3, "door": 2, "corridor": 1}
    assert set(edges(graph, "holds")) == {
        *(("room", thing) for thing in ("start", "key", "enemy", "goal", "items")),
        ("door", "lock"),
    }
    start, goal = (
        next(n for n, own in graph.nodes(data="label") if own == label) for label in ("start", "goal")
    )
    way = [graph.nodes[node]["label"] for node in nx.shortest_path(graph, start, goal)]
    assert way == ["start", "room", "door", "room", "door", "corridor", "room", "goal"]


def test_from_the_side_a_graph_has_platforms_and_ladders_and_what_a_jump_touches():
    graph = graph_of("cliff.txt", "side.toml")
    assert Counter(label for _, label in graph.nodes(data="label")) == {
        "platform": 3, "ladder": 1, "start": 1, "goal": 1, "items": 1
    }  # fmt: skip
    assert {("platform", "items"), ("ladder", "platform"), ("start", "platform")} <= set(
        edges(graph, "reach")
    )
    assert graph.nodes[0]["runs"] == [[7, 0, 4]]


def test_a_strip_has_such_a_graph_on_request():
    graph = levelgraph.level_graph(Level(["-----", "XX-XX"]), "mario", reach="areas")
    assert [label for _, label in graph.nodes(data="label")] == ["platform", "platform", "start", "goal"]


def test_the_movement_graph_of_a_place_leads_over_a_gap_and_up_a_ladder():
    graph = levelgraph.movement_graph(Level(FILES["cliff.txt"].split()), "side.toml")
    assert graph.has_edge((2, 4), (5, 4))
    assert nx.has_path(graph, (0, 4), (10, 0))
    assert not nx.has_path(graph, (0, 4), (0, 0))


@pytest.mark.parametrize(("name", "game"), [("crypt.txt", "top.toml"), ("cliff.txt", "side.toml")])
def test_a_stored_graph_is_drawn_as_the_command_draws_it(run, name, game):
    for extension in ("json", "svg", "png", "graphml", "dot", "g"):
        assert run("graph", name, "--game", game, "-o", f"out.{extension}").exit_code == 0
    stored = levelgraph.read_graph("out.json")
    levelgraph.draw_graph(stored, "again.svg")
    assert Path("again.svg").read_text() == Path("out.svg").read_text()
    assert "start (1)" in "".join(ElementTree.parse("out.svg").getroot().itertext())
    assert Image.open("out.png").width > 600
    assert len(nx.read_graphml("out.graphml")) == len(stored)
    with pytest.raises(InputError, match="does not hold its map"):
        levelgraph.graph_to_level(stored)
    del stored.nodes[0]["x"], stored.graph["view"]
    with pytest.raises(InputError, match="lacks a part"):
        levelgraph.draw_graph(stored, "broken.svg")


def test_graph_counts_rooms_corridors_and_doors(run):
    counts = json.loads(run("graph", "crypt.txt", "--game", "top.toml", "-o", "out.json", "--json").stdout)
    assert [counts[key] for key in ("rooms", "corridors", "doors", "clusters")] == [3, 1, 2, 1]


def test_check_draws_the_way_and_names_a_missed_goal(run):
    result = run("check", "crypt.txt", "--game", "top.toml", "--path")
    assert (result.exit_code, result.stdout.splitlines()[0]) == (0, "crypt.txt: completable")
    assert "•" * 10 in result.stdout
    Path("high.txt").write_text(FILES["cliff.txt"].replace("H", "."))
    result = run("check", "high.txt", "--game", "side.toml")
    assert result.exit_code == 1
    assert "misses the goal at line 1, column 11" in result.stdout
    assert json.loads(run("check", "high.txt", "--game", "side.toml", "--json").stdout)[0]["missed"] == [
        [10, 0]
    ]


def test_a_start_inside_a_wall_names_the_map_and_the_fix(run):
    Path("top.toml").write_text(FILES["top.toml"].replace('["#"]', '["#", "S"]'))
    result = run("check", "crypt.txt", "--game", "top.toml")
    assert result.exit_code == 1
    assert result.stdout.startswith(
        "crypt.txt: cannot be played: the start, at x 1 and y 1, is inside a wall. Move"
    )
