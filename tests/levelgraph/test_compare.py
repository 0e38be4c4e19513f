import csv
import json
from pathlib import Path

import pytest
from PIL import Image

from levelgraph import InputError, Level, compare, write_comparison, write_levels

FLAT, PIT = Level(["----", "----", "XXXX"]), Level(["----", "-E--", "XX-X"])


@pytest.fixture
def folders(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_levels([FLAT, PIT], "real")
    write_levels([FLAT, FLAT], "=1+$\\b$")
    return "real", "=1+$\\b$", "--game", "mario"


def test_the_command(run, folders):
    real, copies = json.loads(run("compare", *folders, "-o", "out", "--json").stdout)
    assert (
        real.items() >= {"name": "real (corpus)", "leniency": 0.125, "longest_copy": 1, "novelty": 1}.items()
    )
    assert copies.items() >= {"levels": 2, "distinct_levels": 1, "longest_copy": 4, "novelty": 0}.items()
    for name, count in (("summary.csv", 1), ("levels.csv", 2)):
        rows = list(csv.DictReader(Path("out", name).read_text().splitlines()))
        assert [row["name"] for row in rows[count:]] == ["'=1+$\\b$"] * count
        assert float(rows[-1]["longest_copy"]) == 4
    assert rows[-1]["file"].startswith("'=")
    with Image.open("out/range-linearity-leniency.png") as picture:
        assert picture.width > picture.height


def test_the_table_holds_what_was_asked_for(run, folders):
    lines = run("compare", *folders, "-o", "out", "--metrics", "size", "--plot", "time,vae.density").stdout
    assert [line.split() for line in lines.splitlines()[3:6:2]] == [
        ["size", "4.000", "4.000"],
        ["vae.density", "4.000", "4.000"],
    ]
    assert Path("out/range-time-vae.density.png").is_file()


@pytest.mark.parametrize(
    ("words", "message"),
    [(("--metrics", "novelti"), "'novelty'"), (("--plot", "size"), "two metrics"), (("nowhere",), "nowhere")],
)
def test_bad_input_writes_nothing(run, folders, words, message):
    result = run("compare", *folders, *words, "-o", "out")
    assert (result.exit_code, Path("out").exists()) == (2, False)
    assert message in result.stderr


def test_a_corpus_of_one_level_has_nothing_to_be_compared_with(tmp_path):
    (path := tmp_path / "levels.csv").write_text("0,0,0,0\n0,0,0,0\n1,1,1,1\n")
    found = compare(path, {"pit": [Level(["----", "----", "XX-X"])]}, plots=[])
    assert [row["novelty"] for row in found.summary()] == [None, 1]
    with pytest.raises(InputError, match="one of the levels"):
        write_comparison(found, tmp_path)
