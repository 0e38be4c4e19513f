"""Remixing, dressing and painting."""

import json

import numpy as np
import pytest

import generators
import levelgraph
from generators.models.grammars import learner_of
from levelgraph.model.places import EMPTY, SOLID, place_of_sketch
from levelgraph.play.places.of_levels import place_of_level

SKETCH = """
....................
....................
..............G.....
.......===..H####...
.S..........H####...
######..^...H####...
##########..########
##########..########
"""


@pytest.fixture(scope="module")
def cliffs(grammar_of):
    return grammar_of("cliffs")


@pytest.fixture(scope="module")
def level():
    return levelgraph.load_corpus("cliffs").levels[1]


def edges(level, game):
    terrain = place_of_level(level, game).terrain
    return {(axis, *cell) for axis in (0, 1) for cell in np.argwhere(np.diff(terrain, axis=axis)).tolist()}


def ends(level, game):
    return [place_of_level(level, game).having(role)[0].box for role in ("start", "goal")]


@pytest.mark.parametrize(("amount", "least", "most"), [(0.2, 0.7, 0.92), (0.6, 0.2, 0.6)])
def test_a_remix_keeps_about_the_rest_of_the_outline(cliffs, level, amount, least, most):
    batch, old = generators.remix(cliffs, level, amount=amount, count=2, seed=1), edges(level, cliffs.game)
    assert len({level, *batch}) == 3
    for new in batch:
        assert least < len(edges(new, cliffs.game) & old) / len(old) < most
        assert ends(new, cliffs.game) == ends(level, cliffs.game)
        assert levelgraph.check(new, cliffs.game).completable


def test_a_strip_is_remixed(run, tmp_path):
    run("ngram", "meadows", "-n", 3, "-o", tmp_path / "model.json")
    source = levelgraph.corpus_files("meadows")[0]
    words = "--amount", 0.2, "--count", 2, "--seed", 1, "--json"
    printed = json.loads(run("remix", tmp_path / "model.json", source, "-o", tmp_path / "out", *words).stdout)
    assert all(0.7 < share < 0.9 for share in printed["kept"])
    assert run("check", *printed["files"]).exit_code == 0


def test_a_dressed_sketch_has_its_terrain_and_its_ends(run, cliffs, tmp_path):
    cliffs.save(tmp_path / "cliffs.json")
    (tmp_path / "sketch.txt").write_text(SKETCH.lstrip())
    assert (
        run("dress", tmp_path / "cliffs.json", tmp_path / "sketch.txt", "-o", tmp_path / "map.tmx").exit_code
        == 0
    )
    place, wanted = (
        place_of_level(levelgraph.read_level(tmp_path / "map.tmx", "cliffs"), cliffs.game),
        place_of_sketch(SKETCH.split()),
    )
    assert np.array_equal(place.terrain, wanted.terrain)
    for role in ("start", "goal"):
        assert [spot.box.foot for spot in place.having(role)] == [
            spot.box.foot for spot in wanted.having(role)
        ]


def test_a_model_of_strips_dresses_a_sketch():
    rows = ["." * 20] * 10 + ["......###...........", "." * 20, "." * 20, "#########..#########"]
    level = generators.dress(generators.NgramGenerator(n=3).fit("meadows"), levelgraph.Level(rows), seed=1)
    game = levelgraph.load_game("mario")
    assert ["".join(".#"[tile in game.platform_tiles] for tile in row) for row in level.rows] == rows


@pytest.mark.parametrize(
    ("letter", "message"), [("?", "row 1, column 2.*stands for nothing"), ("%", "no input map has breakable")]
)
def test_a_sketch_that_cannot_be_dressed_is_refused(cliffs, letter, message):
    with pytest.raises(levelgraph.InputError, match=message):
        generators.dress(cliffs, levelgraph.Level([f".{letter}..", "####"]))


def test_paint_changes_only_those_cells_terrain(cliffs, level):
    cells = {(x, 2): SOLID for x in range(6, 10)} | {(3, level.height - 1): EMPTY}
    wanted = place_of_level(level, cliffs.game).terrain
    for (x, y), kind in cells.items():
        wanted[y, x] = kind
    assert np.array_equal(
        place_of_level(learner_of(cliffs).paint(level, cells, seed=1), cliffs.game).terrain, wanted
    )


def test_the_goal_moves_and_is_then_the_part_at_its_cell(cliffs, level):
    places = learner_of(cliffs)
    moved = places.moved(level, "goal", (8, 3))
    assert [spot.box.foot for spot in place_of_level(moved, cliffs.game).having("goal")] == [(8, 3)]
    assert "Flag" in places.painter.productions[places.part_at(moved, (8, 3))].name
