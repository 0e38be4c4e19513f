"""Levels in any form, as a researcher passes them."""

import pickle
from importlib.metadata import version

import numpy as np
import pytest

import generators
import levelgraph
from levelgraph import InputError, Level, Metric, check, load_corpus, measure

ROWS = ["----", "-o--", "XX-X"]


def test_the_version_is_the_distributions():
    assert levelgraph.__version__ == version("levelgraph")


def test_a_verdict_is_true_only_if_the_level_is_completable():
    assert check(ROWS, "mario")
    assert not check(["--X-"] * 9 + ["XXXX"], "mario")


@pytest.mark.parametrize("legend", [None, "-Xo", ["o", "-", "X"], {7: "-", -1: "X", 3: "o"}])
def test_levels_go_to_arrays_and_back(legend):
    array = Level(ROWS).to_array(legend)
    assert (array.shape, array.dtype.kind) == ((3, 4), "U" if legend is None else "i")
    assert Level(array, legend=legend) == Level(array.tolist(), legend=legend) == Level(ROWS)


def test_numpy_takes_levels():
    level = Level(ROWS)
    assert np.asarray(level)[1, 1] == level[1, 1] == "o"
    assert np.array([level, level]).shape == (2, 3, 4)
    assert Level(np.array(ROWS)) == Level(np.asarray(level).astype("S1")) == level


@pytest.mark.parametrize(
    ("rows", "legend", "cause"),
    [
        ([[1, 0]], None, "no legend"),
        ([[2, 0]], "-X", "no tile 2"),
        ([[0.5]], "-X", "no tile 0.5"),
        ([["XX"]], None, "not one character"),
        ([1, 0], "-X", "of the type int"),
        ([[0], [0, 1]], "-X", "this row has"),
        (np.zeros((2, 2, 2), int), "-X", "two dimensions"),
        (3, None, "two dimensions"),
        ([[0]], {"-": 0}, "the legend has"),
    ],
)
def test_what_is_no_level_is_refused_at_once(rows, legend, cause):
    with pytest.raises(InputError, match=cause):
        Level(rows, legend=legend)


def test_a_corpus_is_indexed_as_a_list_and_by_name():
    corpus = load_corpus("meadows")
    levels = list(corpus)
    assert (corpus[-1], corpus[np.int64(2)], corpus[levels[3].name]) == (levels[-1], levels[2], levels[3])
    assert corpus[2:5].levels == corpus[np.array([2, 3, 4])].levels == tuple(levels[2:5])
    with pytest.raises(InputError, match="Did you mean"):
        corpus[levels[3].name[:-1]]


def test_levels_remember_a_game_that_their_tiles_do_not_show():
    corpus = load_corpus("keep")
    some = pickle.loads(pickle.dumps(list(corpus)[:3]))
    assert load_corpus(*some).game.name == corpus.game.name
    assert check(some[0]) == check(corpus[0], corpus.game)


def test_a_list_of_levels_serves_as_a_corpus():
    corpus = load_corpus("meadows")
    expected = levelgraph.analyse_priors(corpus[:4], 2).summary()["transitions"]
    for levels in (list(corpus)[:4], [np.asarray(level) for level in corpus[:4]]):
        assert levelgraph.analyse_priors(levels, 2).summary()["transitions"] == expected
    with pytest.raises(InputError, match="no corpus"):
        levelgraph.analyse_priors(3, 2)


def test_own_metrics_stand_beside_ours():
    def coins(level):
        return str(level).count("o")

    metrics = ["size", coins, Metric.of(lambda level: level.height, "height")]
    assert measure(Level(ROWS), "mario", metrics=metrics) == [{"size": 4, "coins": 1, "height": 3}]
    found = levelgraph.compare(
        [Level(ROWS)], {"a": Level(ROWS)}, "mario", metrics=metrics, plots=[("coins", "size")]
    )
    assert found.summary()[1]["coins"] == 1
    with pytest.raises(InputError, match="two metrics"):
        measure(Level(ROWS), "mario", metrics=[lambda _: 1, lambda _: 2])


def test_results_are_short_to_print_and_have_pictures(tmp_path):
    corpus = load_corpus("meadows")
    analysis, graph = levelgraph.analyse_priors(corpus, 2), levelgraph.level_graph(corpus[0])
    for value in (corpus, corpus[0], corpus.game, check(corpus[0]), analysis, *levelgraph.list_corpora()):
        assert len(repr(value)) < 150
    assert analysis._repr_svg_() == levelgraph.draw_priors(analysis).svg()
    assert graph._repr_svg_() == levelgraph.draw_graph(graph)._repr_svg_()
    assert levelgraph.draw_level(corpus[0], tmp_path / "level.png") is None
    assert (tmp_path / "level.png").read_bytes() == levelgraph.draw_level(corpus[0]).png()


def test_a_mask_picks_levels_and_a_list_makes_a_corpus_again():
    corpus = load_corpus("meadows")
    mask = np.arange(len(corpus)) % 3 == 0
    assert corpus[mask] == corpus[mask.tolist()] == corpus[list(mask)] == corpus[::3]
    assert load_corpus(list(corpus)[:2], corpus[2]) == corpus[:3]
    for key in (99, [0, 99], [True, False]):
        with pytest.raises(IndexError, match="10"):
            corpus[key]


def test_levels_of_two_games_get_a_notice(caplog):
    load_corpus(load_corpus("meadows")[0], load_corpus("towers")[0])
    assert "different games (mario, icarus)" in caplog.text


def test_a_level_is_not_sliced_wrongly():
    with pytest.raises(TypeError, match="two whole numbers"):
        Level(ROWS)[0:2, 0:2]


def test_numpys_numbers_serve_as_settings(tmp_path):
    generators.NgramGenerator(np.int64(2)).fit("meadows").save(tmp_path / "ngram.json")
    assert generators.load_model(tmp_path / "ngram.json").n == 2
    five = np.int64(5)
    generators.search_elites("meadows", iterations=five, bins=five, seed=five).save(tmp_path / "map.json")
    assert generators.Elites.load(tmp_path / "map.json").seed == 5


@pytest.mark.parametrize(
    "slip",
    [
        lambda level: levelgraph.draw_graph(level),
        lambda level: levelgraph.draw_priors(level),
        lambda level: levelgraph.compare("meadows", [level]),
        lambda level: levelgraph.write_levels(level, "never"),
        lambda level: levelgraph.write_level(np.asarray(level), "never.txt"),
        lambda level: levelgraph.check(level, 5),
        lambda level: levelgraph.analyse_priors(level, 2.5),
        lambda level: generators.draw_rules(level),
        lambda level: generators.draw_labelled_graph(level),
    ],
)
def test_a_value_of_the_wrong_type_is_named(slip):
    with pytest.raises(InputError, match="is of the type"):
        slip(Level(ROWS))
