import json
import subprocess
import sys
from pathlib import Path

import pytest

from levelgraph import Level, write_level

SKY = ["-" * 11]
FLAT = SKY * 13 + ["X" * 11]
LEVELS = {
    "flat.txt": FLAT,
    "wall.txt": SKY * 8 + ["------X----"] * 5 + ["X" * 11],
    "drop.txt": ["-" * 7] * 14,
}


@pytest.fixture(autouse=True)
def level_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, rows in LEVELS.items():
        write_level(Level(rows), name)


def test_a_completable_level_gives_status_0(run):
    result = run("check", "flat.txt")
    assert (result.exit_code, result.output) == (0, "flat.txt: completable\n")


def test_one_stuck_level_gives_status_1_and_its_place(run):
    result = run("check", "wall.txt", "flat.txt", "drop.txt")
    assert result.exit_code == 1
    assert result.stdout.splitlines() == [
        "wall.txt: stuck at line 13, column 6, 50% of the way",
        "flat.txt: completable",
        "drop.txt: stuck at the start, line 14, column 1",
    ]


def test_json_is_alone_on_standard_output(run):
    Path("notes.md").write_text("Not a level.")
    result = run("check", ".", "--json", "--path")
    _, flat, wall = json.loads(result.stdout)
    path = [[x, 12] for x in range(1, 11)]
    assert flat == {"file": "flat.txt", "completable": True, "progress": 1, "stuck_at": None, "path": path}
    assert wall == {
        "file": "wall.txt",
        "completable": False,
        "progress": 0.5,
        "stuck_at": [5, 12],
        "path": path[:5],
    }
    assert result.exit_code == 1
    assert result.stderr.count("notes.md") == 1


def test_a_segment_is_given_floor_on_both_sides(run):
    assert run("check", "drop.txt", "--game", "mario").exit_code == 1
    assert run("check", "drop.txt", "--game", "mario", "--segment").exit_code == 0


def test_a_segment_is_stuck_at_a_place_in_its_own_file(run):
    assert "line 13, column 6," in run("check", "wall.txt", "--segment").stdout


def test_the_path_is_drawn_on_the_level(run):
    rows = run("check", "wall.txt", "--path").stdout.splitlines()[1:]
    assert rows == [*LEVELS["wall.txt"][:12], "-•••••X----", "X" * 11]


def test_the_path_is_printed_in_any_terminal_encoding(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp437")
    command = [sys.executable, "-m", "levelgraph", "check", "flat.txt", "--path"]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (result.returncode, "Error" in result.stderr) == (0, False)
    assert result.stdout.splitlines()[13] == "-" + "?" * 10


@pytest.mark.parametrize(
    ("words", "start", "fix"),
    [
        (["empty"], "empty: this folder holds no level", "Put one .txt file"),
        (["absent.txt"], "absent.txt: there is no such file", "Check the path"),
        (["stray.txt"], "stray.txt, line 2, column 4: '§' is not a tile", "declare it under [tiles]"),
        (["ragged.txt"], "ragged.txt, line 2: this row has 3 tiles", "Make all rows the same length"),
        (["--game", "maro"], "there is no game named 'maro'", "Did you mean 'mario'?"),
        (["--game", "megaman"], "flat.txt, line 14, column 1: 'X' is not a tile", "Use one of"),
    ],
)
def test_bad_input_gives_status_2_and_one_message(run, words, start, fix):
    Path("empty").mkdir()
    for name, row in (("stray.txt", "---§-------"), ("ragged.txt", "---")):
        Path(name).write_text("\n".join([*SKY, row, *FLAT[2:]]), encoding="utf-8")
    result = run("check", "flat.txt", *words)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert result.stderr.startswith(f"Error: {start}")
    assert fix in result.stderr
