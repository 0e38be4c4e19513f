import dataclasses
import json
import re

import pytest

from generators import load_model, run_demo
from levelgraph import check, load_corpus, load_game, write_levels


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def demo(run, tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    return folder, json.loads(run("demo", "-o", folder, "--seed", 1, "--json").stdout)


@pytest.fixture
def small(tmp_path):
    write_levels(load_corpus("meadows").levels[:2], tmp_path / "levels")
    return tmp_path / "levels"


def test_the_levels_are_completable_and_come_from_the_saved_grammar(demo):
    folder, printed = demo
    assert sorted(printed["files"]) == sorted(str(folder / path) for path in contents(folder))
    levels = list(load_corpus(folder / "levels", game="mario"))
    assert levels == load_model(folder / "grammar.json").sample(printed["levels"], seed=1)
    assert all(check(level, "mario").completable for level in levels)


def shown_levels(report):
    return json.loads(re.search(r'id="data">(.*?)</script>', report.read_text("utf-8"))[1])["tabs"]["levels"]


def test_the_report_shows_figures_levels_and_rules(demo, open_page):
    folder, printed = demo
    page = open_page(folder / "report.html")
    page.wait_for_selector("figure")
    assert page.locator("figure .generated").count() == printed["levels"]
    assert page.locator("figure .completable").count() == page.locator("figure").count() > printed["levels"]
    figures = page.locator("#grammar dd").all_text_contents()
    assert all(f"{printed[key]:,.0f}" in figures for key in ("productions", "bits_before", "bits_after"))
    assert page.locator(".rule").count() == len(load_model(folder / "grammar.json").grammar.rules)


def test_the_report_holds_the_written_levels_and_names_no_path(demo):
    report = demo[0] / "report.html"
    shown = {level["name"]: tuple(level["rows"]) for level in shown_levels(report) if "derivation" in level}
    assert shown == {level.name: level.rows for level in load_corpus(demo[0] / "levels", game="mario")}
    paths = str(demo[0]), load_corpus("meadows").levels[0].source
    assert all(path not in report.read_text("utf-8") for path in paths)


def test_the_same_seed_gives_the_same_bytes(small, tmp_path):
    for name in "ab":
        run_demo(tmp_path / name, load_corpus(small, game="mario"), seed=3)
    assert contents(tmp_path / "a") == contents(tmp_path / "b")


def test_a_game_without_movement_gets_no_verdicts(tmp_path):
    game = dataclasses.replace(load_game("mario"), course=None, movement=None)
    demo = run_demo(tmp_path, load_corpus(*load_corpus("meadows").levels[:2], game=game), seed=1)
    assert demo.levels
    assert not any("verdict" in level for level in shown_levels(demo.report_file))


def test_nothing_is_written_if_one_file_cannot_be(run, small, tmp_path):
    (tmp_path / "out" / "report.html").mkdir(parents=True)
    assert run("demo", small, "--game", "mario", "-o", tmp_path / "out").exit_code == 2
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["report.html"]


def test_the_corpus_is_never_overwritten(run, small, tmp_path):
    before = contents(tmp_path)
    result = run("demo", small, "--game", "mario", "-o", tmp_path)
    assert (result.exit_code, contents(tmp_path)) == (2, before)
    assert "would overwrite the input" in result.stderr
