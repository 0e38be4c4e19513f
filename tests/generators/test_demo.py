import base64
import dataclasses
import json
import re

import pytest

from generators import load_model, run_demo
from levelgraph import Level, check, load_corpus, load_game, write_levels

SMALL = Level(["-" * 24] * 3 + ["-----o--------<>--------", "---------E----[]--------", "X" * 18 + "--XXXX"])


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def demo(run, tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    return folder, json.loads(run("demo", "-o", folder, "--seed", 1, "--json").stdout)


@pytest.fixture
def small(tmp_path):
    write_levels([SMALL, SMALL], tmp_path / "levels")
    return tmp_path / "levels"


def test_the_levels_are_completable_and_come_from_the_saved_grammar(demo):
    folder, printed = demo
    assert sorted(printed["files"]) == sorted(str(folder / path) for path in contents(folder))
    levels = list(load_corpus(folder / "levels", game="mario"))
    assert levels == load_model(folder / "grammar.json").sample(printed["levels"], seed=1)
    assert all(check(level, "mario").completable for level in levels)


def test_the_report_shows_figures_levels_and_rules(demo):
    folder, printed = demo
    page = (folder / "report.html").read_text("utf-8")
    assert all(
        f"<dd>{printed[key]:,.0f}</dd>" in page for key in ("productions", "bits_before", "bits_after")
    )
    assert page.count('class="generated"') == printed["levels"]
    assert page.count('class="route completable"') == page.count("<figure") > printed["levels"]
    assert page.count("<section") == len(load_model(folder / "grammar.json").grammar.rules)


def test_the_report_needs_no_other_file_and_names_none(demo):
    page = (demo[0] / "report.html").read_text("utf-8")
    [picture] = re.findall(r'src="([^"]*)"', page)
    graph = base64.b64decode(picture.removeprefix("data:image/svg+xml;base64,")).decode()
    assert set(re.findall(r'href="([^"]*)"', page)) <= {
        f"#{name}" for name in re.findall(r' id="([^"]*)"', page)
    }
    original = load_corpus("meadows").levels[0]
    assert original.name in graph
    assert all(path not in page + graph for path in (str(demo[0]), original.source))


def test_the_same_seed_gives_the_same_bytes(small, tmp_path):
    for name in "ab":
        run_demo(tmp_path / name, load_corpus(small, game="mario"), seed=3)
    assert contents(tmp_path / "a") == contents(tmp_path / "b")


def test_markup_in_a_level_s_name_stays_text(tmp_path):
    corpus = load_corpus(Level(SMALL.rows, source="<i>&.txt"), game="mario")
    page = run_demo(tmp_path, corpus, seed=1).report_file.read_text("utf-8")
    assert "<i>" not in page
    assert "&lt;i&gt;&amp;" in page


def test_a_game_without_movement_gets_no_verdicts(tmp_path):
    game = dataclasses.replace(load_game("mario"), course=None)
    demo = run_demo(tmp_path, load_corpus(SMALL, game=game), seed=1)
    assert demo.levels
    assert 'class="route' not in demo.report_file.read_text("utf-8")


def test_nothing_is_written_if_one_file_cannot_be(run, small, tmp_path):
    (tmp_path / "out" / "report.html").mkdir(parents=True)
    assert run("demo", small, "--game", "mario", "-o", tmp_path / "out").exit_code == 2
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["report.html"]


def test_the_corpus_is_never_overwritten(run, small, tmp_path):
    before = contents(tmp_path)
    result = run("demo", small, "--game", "mario", "-o", tmp_path)
    assert (result.exit_code, contents(tmp_path)) == (2, before)
    assert "would overwrite the input" in result.stderr
