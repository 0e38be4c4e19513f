"""Infill of several spans, of boxes, and around placed tiles."""

import json
import re

import pytest

import levelgraph
from generators import GrammarGenerator, NgramGenerator
from levelgraph import InputError, Level, RequestError

SKETCH = Level(
    [
        *["-" * 50] * 9,
        "--------S?S-----------------------oo--------------",
        "-" * 50,
        "----------------------<>--------------------------",
        "----------------------[]-E------------------------",
        "XXXX-----------------XXXXXX--------------------XXX",
    ]
)


@pytest.fixture(scope="module")
def corpus():
    return levelgraph.load_corpus("meadows")


@pytest.fixture(scope="module", params=[GrammarGenerator, NgramGenerator])
def model(request, corpus):
    return request.param().fit(corpus)


def changes(old, new):
    return {(x, y) for y in range(old.height) for x in range(old.width) if old[x, y] != new[x, y]}


def assert_sound(old, new):
    platforms = levelgraph.load_game("mario").platform_tiles
    assert levelgraph.check(new, "mario").completable
    assert not any(re.search(r"<(?!>)|(?<!<)>|\[(?!\])|(?<!\[)\]", row) for row in new.rows)
    for x, y in changes(old, new):
        assert new[x, y] not in "E<>[]" or y + 1 == new.height or new[x, y + 1] in platforms
        is_support = y and old[x, y] in platforms and old[x, y - 1] == new[x, y - 1] == "E"
        assert not is_support or new[x, y] in platforms


@pytest.mark.parametrize("seed", range(4))
def test_placed_tiles_are_kept_and_the_rest_is_generated(model, seed):
    made = model.infill(SKETCH, keep_placed=True, seed=seed)
    assert {SKETCH[cell] for cell in changes(SKETCH, made)} == {"-"}
    assert any(y < 13 for _, y in changes(SKETCH, made))
    assert_sound(SKETCH, made)
    assert made == model.infill(SKETCH, keep_placed=True, seed=seed)


@pytest.mark.parametrize("seed", range(4))
def test_each_span_and_box_changes_and_nothing_else(model, corpus, seed):
    level, boxes = corpus.levels[seed], [(40, 3, 25, 10), (80, 8, 20, 6)]
    made = model.infill(level, (5, 25), boxes=boxes, seed=seed)
    parts = [
        {(x, y) for x in range(left, left + width) for y in range(top, top + height)}
        for left, top, width, height in [(5, 0, 20, 14), *boxes]
    ]
    assert changes(level, made) <= set().union(*parts)
    assert all(part & changes(level, made) for part in parts)
    assert_sound(level, made)


def test_a_box_is_where_it_was_before_the_level_was_padded(model):
    made = model.infill(Level(SKETCH.rows[4:]), boxes=[(0, 9, 50, 1)], keep_placed=True, seed=1)
    assert {y for _, y in changes(SKETCH, made)} == {13}


def test_a_tower_is_built_around_its_ledges():
    towers = levelgraph.load_corpus("towers")
    rows = towers.levels[0].rows[-60:]
    sketch = Level(row if y % 20 == 19 else "-" * len(row) for y, row in enumerate(rows))
    made = GrammarGenerator().fit(towers).infill(sketch, keep_placed=True, seed=1)
    assert {sketch[cell] for cell in changes(sketch, made)} == {"-"}
    assert levelgraph.check(made, towers.game).completable


def test_what_cannot_be_done_is_refused_with_advice_that_works(model):
    walled = Level(row[:30] + "X" + row[31:] for row in SKETCH.rows)
    with pytest.raises(RequestError, match="--unchecked"):
        model.infill(walled, keep_placed=True, seed=1)
    assert model.infill(walled, keep_placed=True, seed=1, checked=False) != walled
    with pytest.raises(RequestError, match="every tile"):
        model.infill(SKETCH, boxes=[(0, 13, 4, 1)], keep_placed=True)
    with pytest.raises(InputError, match="box 45,0,6,2"):
        model.infill(SKETCH, boxes=[(45, 0, 6, 2)])


def test_the_command_redraws_both_spans(run, model, tmp_path):
    saved, source, out = tmp_path / "model.json", tmp_path / "sketch.txt", tmp_path / "out.txt"
    model.save(saved)
    levelgraph.write_level(SKETCH, source)
    spans = "--span", "4:21", "--span", "27:47"
    found = run("infill", saved, source, *spans, "--keep-placed", "--seed", 1, "-o", out, "--json")
    assert {index < 21 for index in json.loads(found.stdout)["changed"]} == {True, False}
    assert_sound(SKETCH, levelgraph.read_level(out))
    assert run("infill", saved, source, "--box", "1,2,3", "-o", out).exit_code == 2
