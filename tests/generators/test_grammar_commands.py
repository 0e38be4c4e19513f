import json
import os
import subprocess
import sys

import pytest

import levelgraph


@pytest.fixture(scope="module")
def saved(run, tmp_path_factory):
    path = tmp_path_factory.mktemp("grammar") / "grammar.json"
    return path, json.loads(run("induce", "meadows", "-o", path, "--json").stdout)


def test_induce_reports_what_it_saved(saved):
    path, summary = saved
    rules = json.loads(path.read_text())["rules"].values()
    assert summary["productions"] == sum(map(len, rules))
    assert summary["with_alternatives"] == sum(len(rule) > 1 for rule in rules)
    assert summary["largest_production"] == max(len(each["nodes"]) for rule in rules for each in rule)
    assert 0 < summary["recursive"] < summary["productions"]
    assert 0 < summary["bits_after"] < summary["bits_before"]


def test_max_size_1_switches_mining_off(run, saved, tmp_path):
    plain = json.loads(run("induce", "meadows", "--max-size", 1, "-o", tmp_path / "g.json", "--json").stdout)
    assert saved[1]["bits_after"] < 0.9 * plain["bits_after"]


def test_generate_writes_levels_and_keeps_other_files(run, saved, tmp_path):
    (tmp_path / "notes.md").write_text("mine")
    report = json.loads(
        run("generate", saved[0], "--count", 3, "--length", 90, "-o", tmp_path, "--json").stdout
    )
    assert report["attempts"] >= report["levels"] == 3
    assert [levelgraph.read_level(path).width for path in tmp_path.glob("*.txt")] == [90] * 3
    assert (tmp_path / "notes.md").read_text() == "mine"
    assert run("check", tmp_path).exit_code == 0


def test_generate_refuses_a_model_of_another_game(run, saved, tmp_path):
    result = run("generate", saved[0], "--game", "icarus", "-o", tmp_path / "out")
    assert (result.exit_code, (tmp_path / "out").exists()) == (2, False)
    assert "the game mario, not icarus" in result.stderr


def test_the_same_seed_gives_the_same_bytes_whatever_the_hash_seed(tmp_path):
    script = (
        "import generators; model = generators.GrammarGenerator().fit('meadows');"
        "from generators.models.grammars import grammar_text;"
        "print(grammar_text(model), *model.sample(3, seed=5))"
    )
    first, second = (
        subprocess.check_output([sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "12"
    )
    assert first == second


def test_an_impossible_length_exits_1_and_writes_nothing(run, saved, tmp_path):
    result = run("generate", saved[0], "--length", 2, "-o", tmp_path / "out")
    assert result.exit_code == 1
    assert "nearest length" in result.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("damage", "place"),
    [
        (lambda text: text[: len(text) // 2], "line "),
        (lambda text: text.replace('"weight"', '"wait"', 1), "rules."),
        (lambda text: text.replace("X@0", "Z@0", 1), "nodes[0]"),
        (lambda text: text.replace("X@0", "X@99", 1), "nodes[0]"),
        (lambda text: text.replace('"stretch ', '"strech ', 1), "nodes[0]"),
        (lambda text: text.replace('"offset": [', '"offset": [1, ', 1), "offset"),
        (lambda text: text.replace('"breadth": 14', '"breadth": 0'), "breadth"),
        (lambda text: "[]", "not a saved model"),
    ],
)
def test_a_damaged_grammar_exits_2_with_the_file_and_the_place(run, saved, tmp_path, damage, place):
    (tmp_path / "damaged.json").write_text(damage(saved[0].read_text()))
    result = run("generate", tmp_path / "damaged.json", "-o", tmp_path / "out")
    assert result.exit_code == 2
    assert "damaged.json" in result.stderr
    assert place in result.stderr
    assert result.stderr.count("\n") == 1
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [(None, "holds no level"), ("----\n-Z--\nXXXX\n", "line 2, column 2"), ("----\n---\nXXXX\n", "line 2")],
)
def test_a_bad_corpus_exits_2_and_writes_nothing(run, tmp_path, text, message):
    if text:
        (tmp_path / "level.txt").write_text(text)
    result = run("induce", tmp_path, "--game", "mario", "-o", tmp_path / "out" / "grammar.json")
    assert result.exit_code == 2
    assert message in result.stderr
    assert not (tmp_path / "out").exists()
