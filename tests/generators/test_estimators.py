"""Generators as a notebook uses them: parameters, scores, reprs, and generators of one's own."""

import itertools
import math
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.utils.validation import check_is_fitted

import generators as g
from levelgraph import InputError, Level, RequestError, check, load_corpus
from levelgraph.model.corpus import game_of


@pytest.fixture(scope="module")
def meadows():
    return load_corpus("meadows")


@pytest.fixture(scope="module")
def strips(meadows):
    return g.GrammarGenerator().fit(list(meadows[:3]))


class Shuffler(g.Generator):
    def __init__(self, extra=0):
        self.extra = extra

    def learn(self, corpus):
        self.slices = [tiles for level in corpus for tiles in corpus.game.slices(level)]

    def propose(self, length, rng):
        return self.game.join(
            self.slices[at] for at in rng.integers(len(self.slices), size=length + self.extra)
        )


@pytest.mark.parametrize(
    "text",
    [
        "NgramGenerator()",
        "NgramGenerator(n=3)",
        "GrammarGenerator(boldness=0.5, kind='strips')",
        "PriorGrammarGenerator(n=2, beam=2)",
        "GraphGenerator(mission=False, beam=2)",
        "LstmGenerator(tokens='character', epochs=2)",
        "VaeGenerator(seed=1)",
    ],
)
def test_a_clone_has_the_parameters_and_the_repr(text):
    generator = eval(f"g.{text}")
    assert repr(clone(generator)) == repr(generator.clone()) == text
    assert clone(generator).get_params() == generator.get_params()


def test_parameters_are_what_was_given_and_not_what_was_learned(meadows):
    generator = g.NgramGenerator().fit(meadows[:4])
    assert generator.get_params() == {"n": None}
    with pytest.raises(InputError, match="no parameter 'm'"):
        generator.set_params(m=2)
    assert generator.n >= 2
    with pytest.raises(InputError, match="learned nothing"):
        generator.set_params(n=4).sample()
    assert generator.fit(meadows).n == 4


@pytest.mark.parametrize(
    ("generator", "grid", "count"),
    [(g.NgramGenerator(), {"n": [2, 3, 4]}, 8), (g.GrammarGenerator(), {"boldness": [0, 1]}, 2)],
)
def test_a_grid_search_tells_parameters_apart(meadows, generator, grid, count):
    search = GridSearchCV(generator, grid, cv=2, error_score="raise").fit(meadows[:count])
    scores = search.cv_results_["mean_test_score"]
    assert len(set(scores)) == len(scores)
    assert all(-math.inf < score < 0 for score in scores)
    assert search.best_estimator_.game == meadows.game


@pytest.mark.parametrize("name", [name for name in g.__all__ if name.endswith("Generator")])
def test_a_constructor_only_stores_its_arguments(name):
    kind = getattr(g, name)
    given = {key: object() for key in kind().get_params()}
    generator = kind(**given)
    assert generator.get_params() == given
    assert {key.lstrip("_") for key in vars(generator)} - {"search"} == given.keys()


@pytest.mark.parametrize(
    ("generator", "message"),
    [
        (g.LstmGenerator("word"), "not a kind of token"),
        (g.LstmGenerator(diversity=0), "the diversity is 0"),
        (g.VaeGenerator(epochs=0), "epochs"),
    ],
)
def test_fit_refuses_a_wrong_parameter(meadows, generator, message):
    with pytest.raises(InputError, match=message):
        generator.fit(meadows)


@pytest.mark.parametrize(
    ("generator", "source"),
    [
        (g.NgramGenerator(2), "meadows"),
        (g.GrammarGenerator(), "meadows"),
        (g.GrammarGenerator(), "keep"),
        (g.PriorGrammarGenerator(2, beam=1), "meadows"),
        (g.LstmGenerator(epochs=1), "meadows"),
        (g.VaeGenerator(epochs=1), "towers"),
        (g.GraphGenerator(), None),
    ],
    ids=str,
)
def test_scikit_learn_knows_a_fitted_generator(generator, source, tmp_path):
    if isinstance(generator, g.LstmGenerator | g.VaeGenerator):
        pytest.importorskip("torch")
    examples = load_corpus(source)[:2] if source else [nx.cycle_graph(6), nx.cycle_graph(7)]
    with pytest.raises(NotFittedError):
        check_is_fitted(generator)
    pipeline = make_pipeline(generator).fit(examples)
    check_is_fitted(pipeline)
    if hasattr(generator, "score"):
        assert pipeline.score(examples[:1]) == generator.score(examples[:1])
    generator.save(tmp_path / "model")
    check_is_fitted(type(generator).load(tmp_path / "model"))
    with pytest.raises(NotFittedError):
        check_is_fitted(clone(generator))


def test_a_generator_of_ones_own_is_fitted_only_if_it_has_learned(meadows):
    check_is_fitted(Shuffler().fit(meadows))
    generator = g.Generator()
    with pytest.raises(NotImplementedError):
        generator.fit(meadows)
    with pytest.raises(NotFittedError):
        check_is_fitted(generator)


def test_importing_generators_leaves_scikit_learn_alone():
    names = [name for name in g.__all__ if name.endswith("Generator")]
    code = f"import sys; from generators import {', '.join(names)}; sys.exit('sklearn' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_chances_of_all_levels_sum_to_one():
    corpus = load_corpus(Level(["XX-XX-XXX-X"]), game="mario")
    generator = g.NgramGenerator(2).fit(corpus)
    levels = [Level(["".join(tiles)]) for tiles in itertools.product(corpus.game.tiles, repeat=2)]
    assert sum(math.exp(2 * generator.score(level)) for level in levels) == pytest.approx(1)


@pytest.mark.parametrize("tokens", ["column", "character"])
def test_an_lstm_gives_no_more_than_all_chance(tokens):
    pytest.importorskip("torch")
    corpus = load_corpus(Level(["XX-XX-XXX-X"]), game="mario")
    generator = g.LstmGenerator(tokens, subsequence=4, epochs=1, hard_jumps=True, seed=1).fit(corpus)
    levels = [Level(["".join(tiles)]) for tiles in itertools.product(corpus.game.tiles, repeat=2)]
    least = 0.9 if tokens == "column" else 0.01
    assert least < sum(math.exp(2 * generator.score(level)) for level in levels) <= 1


def test_scores_refuse_what_they_cannot_compare(meadows):
    generator = g.NgramGenerator(2).fit(meadows)
    with pytest.raises(InputError, match="tiles across"):
        generator.score([Level(["-"] * 40)])
    with pytest.raises(InputError, match="are places"):
        generator.score(load_corpus("keep")[:1])


def test_a_grammar_scores_by_its_explanations(meadows, strips):
    level = meadows[4]
    explanation = g.explain(strips, np.asarray(level))
    assert strips.score([level]) * level.width * level.height == pytest.approx(
        -explanation.bits * math.log(2)
    )
    assert len(repr(explanation)) < 80


def test_graphs_are_scored_and_shown():
    generator = g.GraphGenerator().fit([nx.cycle_graph(size) for size in (6, 7, 9)])
    assert generator.score(nx.cycle_graph(8)) > generator.score(nx.complete_graph(8))
    assert generator.sample(2, seed=1)._repr_html_().count("<img") == 2
    assert g.draw_rules(generator).png()[1:4] == b"PNG"


def test_levels_remember_their_game(meadows, strips):
    batch = strips.sample(2, length=60, seed=1)
    infilled = strips.infill(list(batch[0].rows), (20, 35), seed=1)
    assert all(game_of([level]) == meadows.game for level in [*batch, infilled])
    assert batch._repr_html_().count("<img") == 2


def test_a_generator_of_ones_own_samples_and_infills(meadows):
    generator = Shuffler().fit(list(meadows))
    batch = generator.sample(2, length=30, seed=1, require="enemy>=3")
    assert batch == generator.clone().fit(meadows).sample(2, length=30, seed=1, require="enemy>=3")
    assert all(map(check, batch))
    new = generator.infill(batch[0], (10, 20), seed=1)
    assert new != batch[0]
    assert [row[:5] for row in new.rows] == [row[:5] for row in batch[0].rows]
    with pytest.raises(InputError, match="propose gave 31"):
        generator.set_params(extra=1).fit(meadows).sample(length=30)


def test_a_generator_that_makes_only_stuck_levels_is_told_so():
    with pytest.raises(RequestError, match="no completable level"):
        Shuffler().fit(load_corpus(Level(["---", "---"]), game="mario")).sample(length=30, seed=1)
