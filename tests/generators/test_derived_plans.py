"""The graph grammar of places does the work: maps are what it derives, and its weights and rules decide."""

import json
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from drawn_maps import ROLES, corpus_of, tiled_text
from scipy import ndimage

import generators
import grammar
import levelgraph
from levelgraph.model.places import SOLID
from levelgraph.play.places.moves import reach
from levelgraph.play.places.of_levels import place_of_level


@pytest.fixture(scope="module")
def keep(grammar_of):
    return grammar_of("keep")


@pytest.fixture(scope="module")
def batches(grammar_of):
    return {name: grammar_of(name).sample(4, seed=1) for name in ("keep", "cliffs")}


def edited(model, folder, change):
    model.save(file := folder / "grammar.json")
    document = json.loads(file.read_text())
    change(document)
    file.write_text(json.dumps(document))
    return generators.load_model(file)


def weighted(word, factor):
    def change(document):
        for production in (each for rule in document["rules"].values() for each in rule):
            if word in json.dumps([node for node in production["nodes"] if isinstance(node, str)]):
                production["weight"] *= factor

    return change


def derived(model, level):
    steps = tuple(grammar.model.Step(number) for number in level.plan.graph["derivation"])
    return grammar.derive(model.grammar, grammar.Derivation(steps))


@pytest.mark.parametrize("name", ["keep", "cliffs"])
def test_a_maps_plan_is_the_graph_that_its_derivation_gives(grammar_of, batches, name):
    for level in batches[name]:
        graph = derived(grammar_of(name), level)
        areas = graph.subgraph(node for node, label in graph.nodes(data="label") if label != "loop")
        assert set(areas) == set(level.plan)
        for one, other, label in areas.edges(data="label"):
            assert ("lock" in label) == ("lock" in level.plan.edges[one, other]["label"])
        for node, label in areas.nodes(data="label"):
            assert level.plan.nodes[node]["kind"] in label
            for role in ("start", "goal", "key"):
                assert (role in label) == (role in level.plan.nodes[node]["label"])


def test_from_the_top_every_lock_shuts_off_what_lies_behind_it_in_the_plan(keep, batches):
    locks = 0
    for level in batches["keep"]:
        place = place_of_level(level, keep.game)
        spaces, _ = ndimage.label((place.terrain < SOLID) & ~place.covered("lock"))
        found = {node: {spaces[y, x] for x, y in cells} for node, cells in level.plan.nodes(data="cells")}
        free = nx.subgraph_view(
            level.plan, filter_edge=lambda *ends, plan=level.plan: not plan.edges[ends]["label"]
        )
        zones = [set().union(*map(found.get, zone)) for zone in nx.connected_components(free)]
        assert all(len(zone) == 1 for zone in zones)
        assert len(set().union(*zones)) == len(zones) == len(place.having("lock")) + 1
        locks += len(zones) - 1
    assert locks


def test_from_the_side_every_edge_can_be_played(grammar_of, batches):
    game = grammar_of("cliffs").game
    for level in batches["cliffs"]:
        terrain, cells = place_of_level(level, game).terrain, level.plan.nodes(data="cells")
        for one, other in level.plan.edges:
            steps = reach(terrain, map(tuple, cells[one][:1]), game.roles.player).steps
            assert any(steps[y, x] >= 0 for x, y in cells[other])


def test_each_plan_is_written_beside_its_map(run, keep, tmp_path):
    keep.save(tmp_path / "keep.json")
    run("generate", tmp_path / "keep.json", "--count", 2, "--seed", 1, "-o", tmp_path / "new")
    plans = sorted((tmp_path / "new/plans").iterdir())
    assert [path.name for path in plans] == ["level-001.json", "level-002.json"]
    graph = nx.node_link_graph(json.loads(plans[0].read_text()), edges="edges")
    assert nx.utils.graphs_equal(graph, levelgraph.read_graph(plans[0]))
    assert nx.is_connected(graph)


def test_a_weight_of_0_takes_a_productions_structure_out_of_every_map(grammar_of, batches, tmp_path):
    without = edited(grammar_of("cliffs"), tmp_path, weighted("ladder", 0)).sample(4, seed=1)
    assert any("H" in str(level) for level in batches["cliffs"])
    assert len(without) == 4
    assert not any("H" in str(level) for level in without)


def test_a_larger_weight_makes_a_structure_likelier(keep, tmp_path):
    def share(factor):
        model = edited(keep, tmp_path, weighted("large room", factor))
        graphs = (derived(model, level) for level in model.sample(6, seed=1))
        return np.mean(["large room" in label for graph in graphs for _, label in graph.nodes(data="label")])

    assert share(0.01) < share(1) < share(100)


def test_merging_all_non_terminals_changes_the_maps(keep, batches, tmp_path):
    def merge(document):
        start = document["start"]
        rules = document["rules"]
        for node in (node for rule in rules.values() for each in rule for node in each["nodes"]):
            if isinstance(node, dict):
                node["rule"] = "x"
        document["rules"] = {start: rules.pop(start), "x": [each for rule in rules.values() for each in rule]}

    assert not set(edited(keep, tmp_path, merge).sample(4, seed=1)) >= set(batches["keep"])


def test_a_grammar_that_cannot_be_built_is_not_replaced_by_crops_if_it_bans_something(keep, tmp_path):
    model = edited(keep, tmp_path, weighted("small room", 0))
    with pytest.raises(levelgraph.RequestError, match="no map had a plan that could be laid out"):
        model.sample(size=(6, 6), seed=1)


def test_the_painter_alone_says_so_and_its_maps_have_plans_too(keep, tmp_path, caplog):
    def unknown(document):
        document["rules"] = {document["start"]: [{"weight": 1, "nodes": ["ballroom: start, goal"]}]}

    (level,) = edited(keep, tmp_path, unknown).sample(seed=1)
    assert "joined from crops by the painter alone" in caplog.text
    assert "derivation" not in level.plan.graph
    roles = Counter(role for _, label in level.plan.nodes(data="label") for role in label.split(","))
    assert roles["start"] == roles["goal"] == 1


def walled(sketch):
    """With a wall of one cell around it, and open space beyond that."""
    rows = sketch.split()
    rows = ["#" * (len(rows[0]) + 2), *(f"#{row}#" for row in rows)]
    return " ".join(f"..{row}.." for row in ["." * len(rows[0])] * 2 + rows + ["." * len(rows[0])] * 2)


def test_a_thin_wall_that_encloses_every_input_encloses_each_new_map(tmp_path):
    sketches = (
        "................ ................ ......##........ .S..####...##.G. ################",
        "................ ..........##.... .S......####..G. ####...######### ################",
        "................ .S.............. ###..##.......G. ###..####..##### ################",
        "..............G. ............#### ........##..#### .S..##..##..#### ################",
    )
    corpus = corpus_of(tmp_path, [tiled_text(walled(each)) for each in sketches], roles=ROLES)
    batch = generators.GrammarGenerator().fit(corpus).sample(4, seed=1)
    assert all("derivation" in level.plan.graph for level in batch)
    for place in (place_of_level(level, corpus.game) for level in batch):
        spaces, _ = ndimage.label(place.terrain < SOLID)
        start, goal = (spaces[place.having(role)[0].box.foot[::-1]] for role in ("start", "goal"))
        assert start == goal
        assert start not in {*spaces[[0, -1]].flat, *spaces[:, [0, -1]].flat}
