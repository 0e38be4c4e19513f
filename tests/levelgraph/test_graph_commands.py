import json
from pathlib import Path

import pytest

LEVEL = "-oo--\n-<>-E\nXXX-X\n"
GAME = """
format = "levelgraph-game"
version = 1
name = "<cave> & co"
background = "."
[tiles]
"." = { name = "air" }
'"' = { name = 'a "rock"', roles = ["solid"] }
'&' = { name = "<gem>", roles = ["collectible"] }
"""


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("level.txt").write_text(LEVEL)


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("a.svg", b"<svg"),
        ("a.PNG", b"\x89PNG"),
        ("a.dot", b"digraph"),
        ("a.GraphML", b"<?xml"),
        ("a.json", b"{"),
        ("a.g", b"% levelgraph-level-graph version 1"),
    ],
)
def test_each_format_is_written(run, name, start):
    run("graph", "level.txt", "-o", "graph.json")
    for words in (("graph", "level.txt", "-o"), ("convert", "level.txt"), ("convert", "graph.json")):
        assert run(*words, name).exit_code == 0
        assert Path(name).read_bytes().startswith(start)
        Path(name).unlink()


def test_json_gives_the_counts(run):
    result = run("graph", "level.txt", "-o", "a.g", "--reach", "physics", "--json")
    assert json.loads(result.stdout) == {
        "file": "a.g",
        "game": "mario",
        "reach": "physics",
        "nodes": 8,
        "edges": 19,
        "platforms": 3,
        "clusters": 2,
        "reach_edges": 15,
    }


def test_a_level_comes_back_without_its_game(run):
    Path("cave.toml").write_text(GAME)
    Path("cave.txt").write_text('.&\n""\n')
    assert "no reach edges" in run("graph", "cave.txt", "-o", "a.json", "--game", "cave.toml").stderr
    run("convert", "a.json", "back.TXT")
    run("convert", "back.TXT", "copy.txt")
    assert Path("copy.txt").read_text() == '.&\n""\n'
    assert (
        "a.json: the graph's game, '<cave> & co', is not built in" in run("convert", "a.json", "a.png").stderr
    )
    assert run("convert", "a.json", "a.png", "--game", "cave.toml").exit_code == 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("graph level.txt -o new/a.pdf", "a.pdf: the extension .pdf cannot be used here. End the name with"),
        ("graph level.txt -o a", "a: the name has no extension"),
        ("graph missing.txt -o a.svg", "missing.txt: there is no such file"),
        ("graph plain.json -o a.svg", "plain.json: this is a graph or a picture, not a level"),
        ("graph level.txt -o a.svg --game icarus", "level.txt, line 1, column 2: 'o' is not a tile"),
        ("convert level.txt a.txt --game icarus", "level.txt, line 1, column 2: 'o' is not a tile"),
        ("convert level.txt a.bmp", "a.bmp: the extension .bmp"),
        ("convert a.dot a.txt", "a.dot: the extension .dot"),
        ("convert level.txt new/../level.txt", "the output would overwrite the input"),
        ("convert plain.json a.txt", "plain.json: this graph is not a level graph"),
        ("convert cut.json a.txt", "cut.json, line 1, column 12: this is not valid JSON"),
    ],
)
def test_bad_input_gives_one_message_and_no_file(run, words, message):
    Path("plain.json").write_text('{"nodes": [], "edges": []}')
    Path("cut.json").write_text('{"nodes": [')
    before = {path: path.read_bytes() for path in Path().iterdir()}
    result = run(*words.split())
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert message in result.stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
