import json
import re

import numpy as np
import pytest
from layouts import render

import levelgraph
from generators import GrammarGenerator, NgramGenerator, search_elites
from generators.base.requirements import Requirements
from generators.elites.derivations import Subtrees
from generators.elites.emitter import Population
from generators.from_grammar.composer import slices_of
from generators.from_grammar.generator import composer_of
from generators.models.grammars import strips_in
from grammar import Derivation
from grammar.model import Step
from grammar.rewriting import replay
from levelgraph import InputError, Level, RequestError, load_corpus, load_game


@pytest.fixture(scope="module")
def grammar(grammar_of):
    return grammar_of("meadows")


@pytest.fixture(scope="module", params=["grammar", "ngram"])
def model(request, grammar):
    return grammar if request.param == "grammar" else NgramGenerator(2).fit("meadows")


@pytest.fixture(scope="module")
def level():
    return load_corpus("meadows").levels[1]


def with_pit(level, start, end):
    return Level(row[:start] + "-" * (end - start) + row[end:] for row in level.rows)


def assert_pipes_are_whole(level):
    assert not re.search(r"<[^>\n]|[^<\n]>|\[[^]\n]|[^[\n]]", str(level))


@pytest.mark.parametrize(
    ("clause", "holds"),
    [
        ("pipe=2", True),
        ("pipe>2", False),
        ("enemy == 1, coin<1", True),
        ("1<=gap<2", True),
        ("2>pipe", False),
        ("pipe top right>=2", True),
        ("0.1<leniency<0.2", True),
        ("gram-elites.leniency<=.1", False),
    ],
)
def test_clauses_are_read_as_written(clause, holds):
    small = Level(["E-------", "<><>----", "[][]----", "XXXX--XX"])
    assert (Requirements(clause, load_game("mario")).shortfall(small) == 0) == holds


@pytest.mark.parametrize(
    ("clause", "message"),
    [("pipes>1", "Did you mean 'pipe'"), ("pipe", "not a requirement"), ("pipe>many", "not a requirement")],
)
def test_a_bad_clause_is_refused(grammar, clause, message):
    with pytest.raises(InputError, match=message):
        grammar.sample(require=clause)


def test_requirements_hold_together_and_levels_stay_completable(model):
    for level in model.sample(2, length=120, seed=1, require=["pipe>=8", "enemy=0", "leniency<0.05"]):
        assert str(level).count("<") >= 8
        assert "E" not in str(level)
        assert levelgraph.measure([level])[0]["leniency"] < 0.05
        assert level.width == 120
        assert levelgraph.check(level).completable
        assert_pipes_are_whole(level)


def test_rare_counts_come_from_the_derivation_not_from_trying(grammar):
    assert not any(str(level).count("<") >= 20 for level in grammar.sample(20, length=150, seed=1))
    assert grammar.sample(5, length=150, seed=1, require="enemy=0, gap=0").attempts == 5
    assert grammar.sample(5, length=150, seed=1, require="pipe>=20").attempts < 200


@pytest.mark.parametrize("clause", ["leniency>0.99", "pipe>=500", "ground=0", "pipe>3, pipe<2"])
def test_what_cannot_be_met_is_named(grammar, clause):
    with pytest.raises(RequestError, match=clause) as raised:
        grammar.sample(length=60, seed=1, require=["coin>=0", clause])
    assert "coin" not in str(raised.value)


def test_redrawn_blocks_are_still_a_derivation(grammar):
    composer, rng = composer_of(strips_in(grammar)), np.random.default_rng(0)
    first = blocks = composer.level(120, rng, None)
    for growth in [0, 3, -2] * 15:
        blocks = composer.redrawn(blocks, rng, growth=growth) or blocks
        steps = tuple(Step(number) for block in blocks for number in block.steps)
        derived = render(replay(grammar.grammar, Derivation(steps)), grammar.game, grammar.breadth)
        assert grammar.game.slices(derived) == slices_of(blocks)
    assert blocks != first


@pytest.mark.parametrize("span", [(0, 30), (41, 77), (130, 172)])
def test_infill_changes_the_span_and_nothing_else(model, level, span):
    start, end = span[0], min(span[1], level.width)
    result = model.infill(level, (start, end), seed=1)
    assert [(row[:start], row[end:]) for row in result.rows] == [
        (row[:start], row[end:]) for row in level.rows
    ]
    assert result != level
    assert result.width == level.width
    assert levelgraph.check(result).completable


def test_a_pipe_that_the_span_cuts_stays_whole(grammar, level):
    middle = min(row.index(">") for row in level.rows if ">" in row)
    assert_pipes_are_whole(grammar.infill(level, (middle, middle + 30), seed=1))


def test_infill_without_a_span_mends_every_fault(model, level):
    broken = with_pit(with_pit(level, 30, 52), 100, 122)
    mended = model.infill(broken, seed=1)
    assert not levelgraph.check(broken).completable
    assert levelgraph.check(mended).completable
    assert [(row[:5], row[145:]) for row in mended.rows] == [(row[:5], row[145:]) for row in broken.rows]


def test_a_fault_elsewhere_is_reported_and_left(grammar, level, caplog):
    result = grammar.infill(with_pit(level, 100, 130), (10, 30), seed=1)
    assert "still stuck" in caplog.text
    assert levelgraph.check(result).stuck_at[0] > 80


def test_a_tower_is_mended():
    corpus = load_corpus("towers")
    tower = corpus.levels[0]
    broken = Level(tower.rows[:50] + ("-" * tower.width,) * 9 + tower.rows[59:])
    assert not levelgraph.check(broken, corpus.game).completable
    assert levelgraph.check(GrammarGenerator().fit(corpus).infill(broken, seed=1), corpus.game).completable


def test_the_commands_steer_and_infill(run, grammar, level, tmp_path):
    model, source, out = tmp_path / "grammar.json", tmp_path / "level.txt", tmp_path / "out.txt"
    grammar.save(model)
    levelgraph.write_level(level, source)
    run("generate", model, "--count", 1, "--require", "cannon=3", "--seed", 1, "-o", tmp_path)
    assert (tmp_path / "level-001.txt").read_text().count("B") == 3
    assert run("generate", model, "--require", "ground=0", "-o", tmp_path / "none").exit_code == 1
    changed = json.loads(run("infill", model, source, "--span", "20:50", "-o", out, "--json").stdout)[
        "changed"
    ]
    assert changed
    assert set(changed) <= set(range(20, 50))
    for span in ("50:20", "0:999", "five"):
        assert run("infill", model, source, "--span", span, "-o", out).exit_code == 2
    assert run("infill", model, source, "-o", source).exit_code == 2


def test_children_of_derivations_are_derivations(grammar):
    emitter, rng = Subtrees(strips_in(grammar), 25), np.random.default_rng(0)
    parents = emitter.initial(20, rng)
    children = emitter.vary(Population(parents, np.zeros((20, 2)), np.ones(20)), 60, rng)
    for blocks in (child.blocks for child in children):
        assert len(slices_of(blocks)) == 25
        assert [block.exit for block in blocks] == [block.entry for block in (*blocks[1:], blocks[0])]
    assert len(set(children) - set(parents)) > len(children) / 2
    assert list(emitter.from_json(json.loads(json.dumps(emitter.to_json(children))))) == list(children)


def test_the_grammar_search_finds_more_than_its_first_population(grammar):
    first, later = (
        search_elites("meadows", "grammar", model=grammar, iterations=n, seed=1) for n in (0, 500)
    )
    assert later.usable > first.usable
    assert all(levelgraph.check(level, segment=True).completable for level in later.levels)
    with pytest.raises(InputError, match="the corpus has icarus"):
        search_elites("towers", "grammar", model=grammar)
