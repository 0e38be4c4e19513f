import itertools
import json
import math
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from PIL import Image

from levelgraph import Level, RequestError, analyse_priors, load_corpus, prior_graph, read_graph, recommend_n
from levelgraph.drawing.prior_charts import KEPT, PASSING, charts_of
from levelgraph.graphs.priors.choosing import chance_of, held_out_bits
from levelgraph.graphs.priors.graph import Priors
from levelgraph.graphs.priors.kernels import find_prior
from levelgraph.segments import blend

texts = st.lists(st.text("abcd", min_size=5, max_size=30), min_size=1, max_size=3)


def strips(*tops):
    return load_corpus(*(Level([top, "X" * len(top)]) for top in tops), game="mario")


def test_every_expected_line_and_networkx(expected, data):
    for line in expected("ngrams.jsonl"):
        name = line.pop("corpus")
        corpus = load_corpus(data / name, game=name.removesuffix("-overworld"))
        assert analyse_priors(corpus, line["n"]).summary().items() >= line.items()
        graph = prior_graph(corpus, line["n"])
        assert (len(graph), graph.size()) == (line["priors"], line["transitions"])
        assert nx.number_strongly_connected_components(graph) == line["components"]
        assert graph.size("weight") == sum(corpus.game.length_of(level) - line["n"] + 1 for level in corpus)


@given(texts, st.integers(2, 4), st.text("abcde", max_size=20))
def test_look_ups_agree_with_searching_the_text(corpus, n, text):
    priors = Priors.of_sequences(corpus, n)
    ids = priors.encode(text)
    for at in range(len(text) - n + 2):
        assert find_prior(priors.arrays, ids, at) == priors.ids.get(tuple(text[at : at + n - 1]), -1)


@given(texts, st.integers(2, 4))
def test_pruning_keeps_a_largest_component(corpus, n):
    priors = Priors.of_sequences(corpus, n)
    graph = priors.graph()
    assert len(priors.pruned()) == max(map(len, nx.strongly_connected_components(graph)))
    assert nx.is_strongly_connected(priors.pruned().graph())
    assert priors.has_cycle != nx.is_directed_acyclic_graph(graph)


def test_dead_priors_are_placed_in_a_room_whose_wall_was_cut_off():
    level = Level(["o--", "XXX"], source="room.tmx", first_column=4)
    for corpus in (load_corpus(level, game="mario"), blend([load_corpus(level, game="mario")])):
        assert analyse_priors(corpus, 2).dead_starts[0].place == "column 4"


def test_dead_priors_are_placed_in_a_vertical_level():
    level = Level(["H-", "T-", "--", "--", "--", "##"], source="tower.txt", first_line=2)
    analysis = analyse_priors(load_corpus(level, game="icarus"), 3)
    assert analysis.dead_starts == ((("##", "--"), "tower.txt", 0, "lines 6 to 7"),)
    assert analysis.dead_ends == ((("T-", "H-"), "tower.txt", 4, "lines 2 to 3"),)
    assert analysis.summary()["lost_tiles"] == ["#", "H", "T"]


@pytest.mark.parametrize(
    ("top", "n", "words"),
    [
        ("-o?-o", 9, "too small.*Use n = 3 or less"),
        ("-o?-o", 4, "no cycle.*Use n = 3"),
        ("-o?", 2, "No n would"),
    ],
)
def test_the_message_says_which_n_works(top, n, words):
    with pytest.raises(RequestError, match=words):
        Priors.pruned_of(strips(top), n)


@given(texts, st.integers(2, 3))
def test_the_chances_of_all_walks_add_up_to_one(corpus, n):
    priors = Priors.of_sequences(corpus, n).pruned()
    assume(priors.ngram_counts)
    assert chance_of(priors, list(itertools.product("abcd", repeat=4))) == pytest.approx(1)


def test_noise_costs_its_entropy_when_held_out():
    noise = np.random.default_rng(0).choice(list("abcd"), (5, 400)).tolist()
    bits = held_out_bits(noise, 6)
    assert bits[0] == pytest.approx(math.log2(4), abs=0.02)
    assert min(bits) > 1.99


def test_the_order_of_a_known_source_is_recommended():
    rng, tops = np.random.default_rng(0), []
    for _ in range(5):
        values = [0, 1]
        for step in rng.integers(2, size=300):
            values.append((values[-2] + step) % 4)
        tops.append("".join("-o?S"[value] for value in values))
    assert recommend_n(strips(*tops)).n == 3


def test_only_priors_on_a_cycle_are_coloured():
    (chart,) = charts_of(analyse_priors(strips("?oo----S"), 3))
    assert [card.colour for card in chart.cards] == [PASSING, PASSING, PASSING, KEPT, PASSING]
    assert [card.caption for card in chart.cards] == ["dead start", "", "", "", "dead end"]


def test_the_command_checks_and_draws(run, data, tmp_path):
    assert run("ngram", data / "mario-overworld", "-n", 3, "--check").exit_code == 0
    result = run("ngram", data / "mario", "-n", 3, "--check", "--draw", tmp_path / "g.svg")
    assert result.exit_code == 1
    assert "mario-1-2.txt, columns 1 to 2" in result.stdout
    assert "680 priors" in "".join(ElementTree.parse(tmp_path / "g.svg").getroot().itertext())
    run("ngram", data / "icarus", "--game", "icarus", "-n", 2, "--draw", tmp_path / "g.png")
    assert tuple(bytes.fromhex(KEPT[1:])) in {
        rgb for _, rgb in Image.open(tmp_path / "g.png").getcolors(10**6)
    }
    found = json.loads(run("ngram", "meadows", "--json", "--draw", tmp_path / "g.json").stdout)
    assert len(read_graph(tmp_path / "g.json")) == found["priors"]
    assert found["n"] == recommend_n("meadows").n
    assert [row["n"] for row in found["candidates"]] == [2, 3, 4, 5, 6]


def test_without_a_cycle_nothing_is_saved(run, tmp_path):
    (tmp_path / "a.txt").write_text("-o?-o\nXXXXX\n")
    result = run("ngram", tmp_path / "a.txt", "--game", "mario", "-n", 4, "-o", tmp_path / "m.json")
    assert (result.exit_code, "Use n = 3" in result.stderr) == (1, True)
    assert not (tmp_path / "m.json").exists()
