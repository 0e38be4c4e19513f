"""A grammar of strips gives only new levels, and gives up in bounded work."""

import json

import numpy as np
import pytest
from using import FIXTURES

import generators
import levelgraph
from generators import GrammarGenerator
from generators.from_grammar import composer
from generators.from_grammar.fingerprints import Inputs, Siblings, fingerprint
from generators.from_grammar.generator import composer_of
from generators.models.grammars import strips_in
from levelgraph import InputError, Level, RequestError

MARIO = levelgraph.load_game("mario")
STORED = FIXTURES / "fingerprints" / "grammar.json"


def noise(seed, width, source=""):
    tiles = np.random.default_rng(seed).choice(["-", "X"], (9, width))
    return Level(map("".join, tiles), source=source)


def edges(level, shift=0):
    inner = [row[shift:] for row in level.rows[1:-1]]
    return {
        (x, y, way, inner[y][x])
        for y in range(1, len(inner))
        for x in range(len(inner[0]) - 1)
        for way, other in enumerate((inner[y][x + 1], inner[y - 1][x]))
        if other != inner[y][x]
    }


@pytest.mark.parametrize("width", [12, 120])
def test_the_share_is_that_of_trying_every_shift(width):
    inputs, own = [noise(seed, size, f"{seed}.txt") for seed, size in enumerate((6, 40, 90))], noise(9, width)
    ours = edges(own)
    shares = {
        one.name: max(len(ours & {(x + by, *rest) for x, *rest in edges(one)}) for by in range(-90, width))
        / len(ours)
        for one in inputs
    }
    found = Inputs(fingerprint(one, MARIO) for one in inputs).nearest(fingerprint(own, MARIO))
    assert found.share == shares[found.name] == max(shares.values())


def test_a_slight_change_makes_no_level_new():
    level = noise(1, 60)
    touched = fingerprint(Level(["E" + level.rows[0][1:], *level.rows[1:]]), MARIO)
    inputs, siblings = Inputs([fingerprint(level, MARIO)]), Siblings()
    assert inputs.nearest(touched).is_copy
    assert inputs.nearest(fingerprint(Level(row[7:] for row in level.rows), MARIO)).is_copy
    assert not inputs.nearest(fingerprint(noise(2, 60), MARIO)).is_copy
    admitted = map(siblings.admit, (fingerprint(level, MARIO), touched, fingerprint(noise(2, 60), MARIO)))
    assert list(admitted) == [True, False, True]


def test_a_corpus_that_can_only_be_replayed_is_refused():
    corpus = levelgraph.load_corpus(Level(["-" * 20] * 5 + ["X" * 20]), game=MARIO)
    with pytest.raises(RequestError, match="too small"):
        GrammarGenerator().fit(corpus).sample(3, seed=1)


@pytest.mark.parametrize("require", [(), "enemy<=9"])
def test_a_small_corpus_gives_a_shorter_batch_and_says_so(caplog, require):
    model = generators.load_model(STORED)
    batch = model.sample(200, length=25, seed=1, require=require)
    assert 0 < len(set(batch)) == len(batch) == len(batch.nearest) < 200
    assert f"Made {len(batch)} of the 200" in caplog.text


def test_fingerprints_are_stored_and_optional(tmp_path):
    model, document = generators.load_model(STORED), json.loads(STORED.read_text())
    model.save(path := tmp_path / "grammar.json")
    assert generators.load_model(path).sample(2, seed=1).nearest == model.sample(2, seed=1).nearest
    assert model.sample(seed=1).nearest[0][0] == "level"
    assert generators.load_model(FIXTURES / "grammar-of-levels.json").sample(seed=1).nearest == []
    document["inputs"][0]["length"] += 8
    path.write_text(json.dumps(document))
    with pytest.raises(InputError, match=r"inputs\[0\].platforms"):
        generators.load_model(path)


def test_the_search_in_a_tall_level_stops_by_its_tiles():
    tiles = np.full((285, 60), "-")
    for x in range(6, 54, 6):
        tiles[20 + x :, x : x + 4] = "X"
    tiles[-1] = "X"
    model = GrammarGenerator().fit(levelgraph.load_corpus(Level(map("".join, tiles)), game=MARIO))
    drawing, patience = composer_of(strips_in(model)), 20
    assert drawing.level(60, np.random.default_rng(0), lambda _: 30, patience) is None
    allowed = composer._TILES_A_REWRITING * patience * (60 + patience) + composer._SPARE_AREAS * tiles.size
    assert allowed < drawing.work < 2 * (allowed + tiles.size)
