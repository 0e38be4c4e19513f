import json
import random
from collections import Counter
from statistics import mean
from xml.etree import ElementTree

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from generators import GrammarGenerator, GraphGenerator, explain, rederive
from grammar.graph import from_networkx
from levelgraph import Corpus, Level, load_corpus, load_game, read_graph, read_level, write_level
from levelgraph.base.documents import Field
from levelgraph.formats.game_file import parse_game


@pytest.fixture(scope="module")
def meadows(grammar_of):
    return grammar_of("meadows")


@pytest.fixture(scope="module")
def saved(meadows, tmp_path_factory):
    """A grammar, a level with things that it never saw, and the level's derivation."""
    folder = tmp_path_factory.mktemp("parsed")
    paths = [folder / name for name in ("grammar.json", "level.txt", "derivation.json")]
    meadows.save(paths[0])
    write_level(Level(["----------", "-oSoSoS?--", "--<>------", "E-[]---E--", "XXXXXX-XXX"]), paths[1])
    explain(*paths[:2]).save(paths[2])
    return paths


def contents(graph):
    plain = from_networkx(graph)
    return list(graph), graph.is_directed(), plain.labels, Counter(plain.edges)


def test_held_out_levels_are_mostly_explained_and_cheaper_than_shuffled(data):
    corpus, shares = load_corpus(data / "mario-overworld"), []
    for level in corpus:
        others = Corpus(tuple(each for each in corpus if each is not level), corpus.game)
        generator, slices = GrammarGenerator().fit(others), corpus.game.slices(level)
        random.Random(0).shuffle(slices)
        found = explain(generator, level)
        assert rederive(generator, found) == level
        assert found.bits < explain(generator, corpus.game.join(slices)).bits
        shares.append(found.explained)
    assert 0.85 <= mean(shares) < 1


def test_training_levels_need_nothing_but_productions(meadows):
    for level in load_corpus("meadows").levels[::4]:
        summary = explain(meadows, level).summary()
        assert [summary[key] for key in ("explained", "literals", "borrowed", "corrections")] == [1, 0, 0, 0]


@settings(max_examples=15)
@given(st.data(), st.integers(1, 12), st.integers(1, 18))
def test_any_tiles_come_back(meadows, data, width, height):
    row = st.text(list(meadows.game.tiles), min_size=width, max_size=width)
    level = Level(data.draw(st.lists(row, min_size=height, max_size=height)))
    assert rederive(meadows, explain(meadows, level)) == level


def test_adornments_come_back_as_literals():
    definition = json.loads(json.dumps(load_game("mario").definition))
    definition["tiles"]["*"] = {"name": "flower", "roles": ["decoration"]}
    definition["adornments"] = [{"tile": "*", "where": "ground", "chance": 0.1}]
    plain, adorned = Level(["--------", "XXXXXXXX"]), Level(["-*----*-", "XXXXXXXX"])
    generator = GrammarGenerator().fit(Corpus((plain,), parse_game(Field(definition, "game"))))
    found = explain(generator, adorned)
    assert (rederive(generator, found), found.explained) == (adorned, 8 / 10)


def test_the_commands_give_a_level_back_and_draw_it(run, saved, tmp_path):
    grammar, level, _ = saved
    result = run("parse", grammar, level, "-o", tmp_path / "d.json", "--draw", tmp_path / "d.svg", "--json")
    figures = json.loads(result.stdout)
    assert figures["bits"] > 0
    assert 0 < figures["explained"] < 1
    assert f"{figures['explained']:.1%}" in "".join(
        ElementTree.parse(tmp_path / "d.svg").getroot().itertext()
    )
    assert run("derive", grammar, tmp_path / "d.json", "-o", tmp_path / "back.txt").exit_code == 0
    assert read_level(tmp_path / "back.txt") == read_level(level)


def test_only_a_level_with_literals_is_marked_red(tmp_path):
    game = load_game("icarus")
    known = Level(["------", "-TT---", "------", "---TT-", "------", "######"])
    generator = GrammarGenerator().fit(Corpus((known,), game))
    red = []
    for level in (known, Level(["-HHH--", *known.rows])):
        explain(generator, level).draw(tmp_path / "d.png")
        with Image.open(tmp_path / "d.png") as image:
            below_legend = image.crop((0, 120, *image.size)).getcolors(1 << 20)
        red.append((0xD1, 0x12, 0x3F) in [colour for _, colour in below_legend])
    assert red == [False, True]


@pytest.mark.parametrize("source", ["sampleGL.g", "sample.g"])
def test_the_commands_give_a_graph_back(run, data, source, tmp_path):
    grammar, derivation, back = (tmp_path / name for name in ("g.json", "d.json", "back.json"))
    GraphGenerator().fit(data / "graphs" / source).save(grammar)
    for name in (source, "house.g", "inputgraph.json"):
        assert run("parse", grammar, data / "graphs" / name, "-o", derivation).exit_code == 0
        assert run("derive", grammar, derivation, "-o", back).exit_code == 0
        assert contents(read_graph(back)) == contents(read_graph(data / "graphs" / name))


def test_random_graphs_come_back_through_a_grammar_of_links(tmp_path):
    generator = GraphGenerator().fit([nx.grid_2d_graph(4, 4)])
    graphs = [nx.gnm_random_graph(12, 3 * seed, seed, directed=seed % 2) for seed in range(10)]
    graphs += [nx.grid_2d_graph(3, 5), nx.MultiDiGraph([(0, 0), (0, 1, {"offset": (1, 2)}), (0, 1)])]
    linked = set()
    for graph in graphs:
        explain(generator, graph).save(tmp_path / "d.json")
        linked.add(json.loads((tmp_path / "d.json").read_text())["graph"]["linked"])
        assert contents(rederive(generator, tmp_path / "d.json")) == contents(graph)
    assert linked == {True, False}


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda d: d.update(grammar="0"), "grammar: this derivation was made with another grammar"),
        (lambda d: d.update(version=2), "version: the file has format version 2"),
        (lambda d: d.update(fragments=[]), "fragments: there are no steps"),
        (lambda d: d["fragments"].append([]), "the steps end too soon"),
        (lambda d: d["fragments"][0].append({"production": 0}), "this step does not fit"),
        (lambda d: d["fragments"][0].insert(0, {"production": 10**6}), "fragments[0][0].production"),
        (lambda d: d["fragments"].append([{"literal": "what"}]), "'what' is no piece"),
        (lambda d: d["fragments"].append([{"literal": "top"}]), "do not form one tree"),
        (lambda d: d["added"][0].update(to=999), "added[0]: the steps make only"),
        (lambda d: d.update(dropped=[{"from": 0, "to": 0, "label": "x"}]), "dropped[0]"),
        (lambda d: d.update(order=[0]), "order: this is no order"),
        (lambda d: d["level"].update(breadth=2), "lies outside the level"),
        (lambda d: d["level"].update(breadth=10**9), "the level would be"),
    ],
)
def test_a_damaged_derivation_is_named(run, saved, damage, message, tmp_path):
    document = json.loads(saved[2].read_text())
    damage(document)
    (tmp_path / "bad.json").write_text(json.dumps(document))
    result = run("derive", saved[0], tmp_path / "bad.json", "-o", tmp_path / "back.txt")
    assert result.exit_code == 2
    assert "bad.json" in result.stderr
    assert message in result.stderr
    assert not (tmp_path / "back.txt").exists()


def test_bad_requests_write_nothing(run, saved, tmp_path):
    grammar, level, derivation = saved
    (tmp_path / "alien.txt").write_text("-Z-\nXXX\n")
    output = tmp_path / "d.json"
    for words, message in [
        ((level, "-o", grammar), "would overwrite the input"),
        ((level, "-o", output, "--draw", tmp_path / "d.gif"), ".gif cannot be used"),
        ((tmp_path / "alien.txt", "-o", output), "line 1, column 2"),
        ((derivation, "-o", output), "the grammar was learned from levels"),
    ]:
        result = run("parse", grammar, *words)
        assert (result.exit_code, message in result.stderr, output.exists()) == (2, True, False)
