"""A designer's own plan is built as it is drawn. The maps are read without the generator's own checks."""

import json
import re
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from locked_maps import rooms, write_game, write_map
from plan_graphs import plan, random_plan, with_ends

from generators import GrammarGenerator
from levelgraph import check, load_corpus, write_graph
from levelgraph.base.errors import RequestError
from levelgraph.model.places import SOLID, VOID, place_of
from levelgraph.play.places.locks import key_pairs
from levelgraph.play.places.moves import reach

SMALL = plan(
    "hall-cellar hall-gallery cellar-gallery gallery-vault gallery-stairs!red",
    hall="start",
    cellar="key:red,enemy",
    vault="collectible",
    stairs="goal",
)
SIDE = 'view = "side"\njump_height = 3\njump_distance = 3\n'


def learned(folder, maps, *, door=(1, 1), view='view = "top"\n', **things):
    """A grammar of some maps, whose doors have a width and a height."""
    game = write_game(folder)
    game.write_text(game.read_text().replace('view = "top"\n', view))
    for number, rows in enumerate(maps):
        file = write_map(folder / "maps" / f"{number}.tmx", rows, **things)
        size = rf'\1width="{8 * door[0]}" height="{8 * door[1]}"'
        file.write_text(re.sub(r'(type="Door"[^>]*)width="8" height="8"', size, file.read_text()))
    return GrammarGenerator().fit(load_corpus(folder / "maps", game=game))


def side_view(turn, *, is_closed):
    """Steps, a ledge with a key, and a wall with a door two cells high."""
    cells = np.full((14, 34 + turn), ".")
    cells[11:] = cells[10, 9 + turn : 14 + turn] = cells[9, 4:7] = cells[10, 28 + turn :] = "#"
    cells[:9, 21 + turn : 24 + turn] = "#"
    if is_closed:
        cells[:2] = cells[:, :2] = cells[:, -2:] = "#"
    cells[10, 2], cells[8, 5], cells[9, 22 + turn], cells[9, 30 + turn] = "SkDG"
    return list(map("".join, cells))


@pytest.fixture(scope="module", params=["open", "closed"])
def side(request, tmp_path_factory):
    maps = [side_view(turn, is_closed=request.param == "closed") for turn in range(3)]
    return learned(tmp_path_factory.mktemp("side"), maps, door=(1, 2), view=SIDE, k="Key", D="Door")


@pytest.fixture(scope="module")
def keep(grammar_of):
    return grammar_of("keep")


@pytest.fixture(scope="module")
def keep_file(keep, tmp_path_factory):
    keep.save(file := tmp_path_factory.mktemp("keep") / "keep.json")
    return file


def areas_of(level):
    return {node: set(map(tuple, cells)) for node, cells in level.plan.nodes(data="cells")}


def area_at(level, spot):
    areas = areas_of(level)
    return min(areas, key=lambda node: np.abs(np.subtract(list(areas[node]), spot.box.foot)).sum(1).min())


def locked_edges(graph):
    return {frozenset(ends): "lock" in label for *ends, label in graph.edges(data="label", default="")}


def ways_from_the_top(level, place):
    """For each two rooms that a corridor joins, whether only its lock does."""
    floor = nx.grid_2d_graph(level.width, level.height)
    floor.remove_nodes_from([(x, y) for x, y in floor if place.terrain[y, x] >= SOLID])
    owners = {cell: node for node, cells in areas_of(level).items() for cell in cells}
    assert all(nx.is_connected(floor.subgraph(cells)) for cells in areas_of(level).values())
    found = {frozenset((owners[a], owners[b])): False for a, b in floor.subgraph(owners).edges}
    locks = {(x, y) for y, x in np.argwhere(place.covered("lock")).tolist()}
    for shut, is_locked in ((locks, False), (set(), True)):
        for corridor in nx.connected_components(floor.subgraph(floor.nodes - owners.keys() - shut)):
            ends = {owners[cell] for cell in nx.node_boundary(floor, corridor) & owners.keys()}
            for pair in combinations(ends, 2):
                found.setdefault(frozenset(pair), is_locked)
    return {pair: is_locked for pair, is_locked in found.items() if len(pair) == 2}


def reached(level, terrain, node, player, **options):
    areas = areas_of(level)
    steps = reach(terrain, sorted(areas[node]), player, **options).steps
    return {other for other, cells in areas.items() if any(steps[y, x] >= 0 for x, y in cells)}


def assert_built(level, asked, game):
    place, player = place_of(level.map, game.roles), game.roles.player
    assert check(level, game).completable
    for role in ("start", "goal", "key"):
        labels = asked.nodes(data="label", default="")
        wanted = [node for node, label in labels for _ in range(label.count(role))]
        assert sorted(area_at(level, spot) for spot in place.having(role)) == sorted(wanted)
    if player.view == "top":
        assert ways_from_the_top(level, place) == locked_edges(asked)
        return
    ways, shut = asked.to_directed(), np.where(place.covered("lock"), VOID, place.terrain).astype(np.uint8)
    free = nx.subgraph_view(ways, filter_edge=lambda *ends: not locked_edges(asked)[frozenset(ends)])
    for node in ways:
        assert reached(level, place.terrain, node, player) >= nx.descendants(ways, node)
        assert nx.descendants(free, node) <= reached(level, shut, node, player)
        assert reached(level, shut, node, player) <= nx.node_connected_component(free.to_undirected(), node)
        above = set(ways.predecessors(node)) - set(ways[node])
        assert not above & reached(level, place.terrain, node, player, one_hop=True)


@pytest.mark.parametrize(
    "asked",
    [
        SMALL,
        random_plan(40, 5, 6, 1),
        with_ends(nx.grid_2d_graph(3, 4)),
        with_ends(nx.star_graph(12)),
        with_ends(nx.octahedral_graph()),
        plan("a-b b-c c-d! d-a", a="start", b="key", c="goal"),
        nx.relabel_nodes(plan("a-b", a="start,goal").subgraph("a"), {"a": "alone"}),
    ],
    ids=["small", "large", "grid", "star", "triangles", "a lock on a cycle", "one room"],
)
def test_a_map_from_the_top_has_its_plan_and_no_other_way(keep, asked):
    assert_built(keep.sample(1, seed=1, plan=asked)[0], asked, keep.game)


def test_a_chain_is_compact_and_has_short_corridors(keep):
    [level] = keep.sample(1, seed=1, plan=with_ends(nx.path_graph(12)))
    floor, rooms = np.count_nonzero(place_of(level.map, keep.game.roles).terrain < SOLID), areas_of(level)
    assert floor > level.width * level.height / 5
    assert floor - sum(map(len, rooms.values())) < 5 * len(rooms)


@pytest.mark.parametrize(
    "asked",
    [
        plan("a-b b-c! b-d c-e d-f! f>g g-h", a="start,key", e="key", h="goal"),
        plan("a-b b>c! c-d", a="start,key", d="goal"),
        plan("a-b b-c c-d! d-e e-f f-a", a="start", b="key", e="goal"),
        plan("a-b! a-c! a-d!", a="start,key", b="key", c="key", d="goal"),
    ],
    ids=["two locks", "a locked drop", "a lock on a cycle", "three locks at one platform"],
)
def test_a_map_from_the_side_has_its_ways_and_none_round_a_lock(side, asked):
    [level] = side.sample(1, seed=1, plan=asked)
    assert_built(level, asked, side.game)
    assert {spot.box.height for spot in place_of(level.map, side.game.roles).having("lock")} == {2}


def test_a_notice_names_each_short_cut_and_a_chain_has_none(grammar_of, caplog):
    cliffs = grammar_of("cliffs")
    cliffs.sample(1, seed=1, plan=with_ends(nx.path_graph(4)))
    assert "short cut" not in caplog.text
    asked = plan("a-b b-c c-d d>a b-e b-f", a="start", e="goal")
    [level] = cliffs.sample(1, seed=1, plan=asked)
    assert_built(level, asked, cliffs.game)
    terrain, player = place_of(level.map, cliffs.game.roles).terrain, cliffs.game.roles.player
    hops = {(node, other) for node in asked for other in reached(level, terrain, node, player, one_hop=True)}
    one, other = min(ends for ends in hops - asked.edges if ends[0] != ends[1])
    assert f"{one} -> {other}" in caplog.text


def test_named_keys_open_the_locks_of_their_name(tmp_path):
    things = {"j": "Key colour=red", "k": "Key colour=blue", "J": "Door colour=red", "K": "Door colour=blue"}
    model = learned(tmp_path, [rooms("jk", "JK", turn) for turn in range(4)], **things)
    asked = plan("a-b a-c!blue a-d!red d-e", a="start", b="key:blue", c="key:red", e="goal")
    [level] = model.sample(1, seed=1, plan=asked)
    assert_built(level, asked, model.game)
    place = place_of(level.map, model.game.roles)
    keys = place.having("key")
    assert {(area_at(level, keys[key]), name) for key, _, name in key_pairs(place)} == {
        ("b", "blue"),
        ("c", "red"),
    }
    x, y = level.plan.edges["a", "d"]["lock_cells"][0]
    assert [spot.pair for spot in place.having("lock") if spot.box.foot == (x, y)] == ["red"]


def test_corridors_are_as_wide_as_the_doors(tmp_path):
    maps = [rooms("k", "D", turn) for turn in range(3)]
    for rows in maps:
        y, x = next((y, row.index("D")) for y, row in enumerate(rows) if "D" in row)
        rows[y + 1] = rows[y + 1][:x] + "." + rows[y + 1][x + 1 :]
    model = learned(tmp_path, maps, door=(1, 2), k="Key", D="Door")
    asked = plan("a-b b-c c-a b-d!", a="start", c="key", d="goal")
    [level] = model.sample(1, seed=1, plan=asked)
    assert_built(level, asked, model.game)
    assert all(np.ptp(cells, 0).min() >= 1 for *_, cells in level.plan.edges(data="cells"))


def test_an_area_has_the_classes_that_it_lists_and_no_other_things(keep):
    [level] = keep.sample(
        1, seed=1, plan=plan("a-b b-c c-d", a="Hero", b="Bat,Bat,Bat", c="Potion", d="Stairs")
    )
    place = place_of(level.map, keep.game.roles)
    things = [(area_at(level, s), s.name) for role in ("enemy", "collectible") for s in place.having(role)]
    assert set(things) == {("b", "Bat"), ("c", "Potion")}
    assert things.count(("b", "Bat")) >= 3


def test_a_batch_has_the_size_and_what_is_required_and_its_seed_decides(keep):
    batch, again = (keep.sample(3, seed=4, plan=SMALL, size=(36, 28), require="enemy>=5") for _ in range(2))
    assert [level.rows for level in batch] == [level.rows for level in again]
    assert len({level.rows for level in batch}) == 3
    for level in batch:
        assert (level.width, level.height) == (36, 28)
        assert len(place_of(level.map, keep.game.roles).having("enemy")) >= 5
        assert_built(level, SMALL, keep.game)


@pytest.mark.parametrize("corpus", ["keep", "cliffs"])
@pytest.mark.parametrize(
    "asked", [None, plan("a-b b-c c-d b-e", a="start", d="goal")], ids=["derived", "given"]
)
def test_a_written_plan_gives_its_map_again_and_an_edit_moves_nothing(grammar_of, caplog, corpus, asked):
    model = grammar_of(corpus)
    [old] = model.sample(1, seed=2, plan=asked)
    caplog.clear()
    [same] = model.sample(1, seed=3, plan=old.plan)
    assert not caplog.records
    assert np.mean(np.array(list(map(list, old.rows))) == np.array(list(map(list, same.rows)))) > 0.9
    edited, first = old.plan.copy(), next(iter(old.plan))
    edited.add_edges_from([(first, "new"), ("new", first)])
    [new] = model.sample(1, seed=3, plan=edited)
    shifts = [
        tuple(np.subtract(min(areas_of(new)[node]), min(cells))) for node, cells in areas_of(old).items()
    ]
    assert max(map(shifts.count, shifts)) >= len(shifts) - 1
    assert areas_of(new)["new"]


def test_what_a_plan_says_of_its_pieces_may_be_damaged(keep):
    [old] = keep.sample(1, seed=1, plan=SMALL)
    damaged = old.plan.copy()
    damaged.nodes["hall"]["piece"] = {"number": 10**6}
    damaged.nodes["vault"]["piece"] = {**damaged.nodes["vault"]["piece"], "rows": [3, "x"]}
    damaged.add_edges_from([("cellar", "gallery"), ("gallery", "cellar")], cells=[[-5, 900], 7])
    assert_built(keep.sample(1, seed=1, plan=damaged)[0], SMALL, keep.game)


def test_a_plan_in_which_a_key_can_be_wasted_is_built_with_a_notice(keep, caplog):
    asked = plan("a-b! a-c! a-d!", a="start,key", b="key,key", d="goal")
    assert_built(keep.sample(1, seed=1, plan=asked)[0], asked, keep.game)
    assert "may get stuck" in caplog.text


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        (plan("a-b c-d", a="start", b="goal"), "from the start to the node c"),
        (plan("a-b b-c!", a="start", c="key,goal"), "a key to the lock on the edge b -- c"),
        (plan("a-b!red", a="start,key:blue", b="goal"), "a key:red to the lock on the edge a -- b"),
        (plan("a-b!red b-c!red", a="start,key:red", c="goal"), "the edge b -- c"),
        (plan("a>b", a="start", b="goal"), "the edge a -> b has no way back"),
        (plan("a-b a-a", a="start", b="goal"), "the edge a -> a leads to its own node"),
        (plan("a-b", a="start", b="start,goal"), "the node a and the node b are both the start"),
        (plan("a-b", a="start"), "no node is the goal"),
        (plan("a-b", a="start", b="goal,lock"), "the node b has a lock"),
        (plan("a-b", a="start", b="goal,Hero"), "are both the start"),
        (with_ends(nx.complete_graph(5)), "the edge 3 -- 4 cannot be built without crossing"),
    ],
)
def test_a_plan_that_cannot_be_won_or_built_is_refused_by_name(keep, asked, words):
    with pytest.raises(RequestError, match=words):
        keep.sample(1, seed=1, plan=asked)


def test_a_key_below_a_drop_does_not_open_a_lock_above_it(side):
    with pytest.raises(RequestError, match="the lock on the edge a -- c"):
        side.sample(1, seed=1, plan=plan("a>b a-c!", a="start", b="key", c="goal"))


@pytest.mark.parametrize("extension", ["dot", "graphml", "json", "g"])
def test_the_command_builds_a_plan_in_any_format(run, keep_file, tmp_path, extension):
    write_graph(SMALL, file := tmp_path / f"plan.{extension}")
    assert (
        run(
            "generate", keep_file, "--plan", file, "--count", 1, "--seed", 1, "-o", tmp_path / "out"
        ).exit_code
        == 0
    )
    written = json.loads((tmp_path / "out" / "plans" / "level-001.json").read_text())
    assert [node["label"] for node in written["nodes"] if "key" in node.get("label", "")] == ["key:red,enemy"]
    assert len(written["nodes"]) == len(SMALL)


@pytest.mark.parametrize(
    ("text", "flags", "status", "words"),
    [
        ('graph { a [label="start"]; b [label="goal"]; a -- b }', ("--size", "6x6"), 1, "no room for the "),
        ("graph { a -- ", (), 2, "plan.dot"),
        ("graph { }", (), 2, "plan.dot"),
    ],
)
def test_a_refusal_writes_nothing(run, keep_file, tmp_path, text, flags, status, words):
    (file := tmp_path / "plan.dot").write_text(text)
    result = run("generate", keep_file, "--plan", file, *flags, "-o", tmp_path / "out")
    assert (result.exit_code, words in result.output) == (status, True)
    assert not (tmp_path / "out").exists()


def test_the_example_in_the_manual_runs(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (Path(__file__).parents[2] / "docs" / "plans.md").read_text("utf-8")
    graph, lines = re.findall(r"```\w+\n(.*?)```", page, re.DOTALL)[:2]
    Path("my.dot").write_text(graph)
    assert [run(*line.split()[1:]).exit_code for line in lines.splitlines()] == [0, 0]
    assert len(list(Path("mine", "plans").iterdir())) == 3
