"""The parts of the grammar of places, against networkx, plain loops and real maps."""

import json
import subprocess
import sys
import tomllib
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import generators
import levelgraph
from generators.from_places.assembling import rectangles
from generators.from_places.painter.joining.cuts import source_side
from levelgraph.formats.map_files import map_files
from levelgraph.metrics.likeness import Outlines, Scenes, outline_of


@pytest.mark.parametrize("seed", range(20))
def test_the_cut_is_as_small_as_networkx_finds(seed):
    rng, pitch = np.random.default_rng(seed), 7
    excess, capacity = rng.integers(-9, 10, pitch**2, np.int32), rng.integers(0, 6, (pitch**2, 4), np.int32)
    grid = capacity.reshape(pitch, pitch, 4)
    grid[:, -1, 0] = grid[:, 0, 1] = grid[-1, :, 2] = grid[0, :, 3] = 0
    graph = nx.DiGraph()
    for node, (own, ways) in enumerate(zip(excess.tolist(), capacity.tolist(), strict=True)):
        graph.add_edge(*(("source", node) if own > 0 else (node, "sink")), capacity=abs(own))
        graph.add_edges_from(
            (node, node + step, {"capacity": c})
            for step, c in zip((1, -1, pitch, -pitch), ways, strict=True)
            if c
        )
    chosen = np.zeros(pitch**2, np.uint8)
    source_side(excess, capacity, pitch, np.zeros((4, pitch**2), np.int32), chosen)
    side = {"source", *np.flatnonzero(chosen).tolist()}
    size = sum(c for one, other, c in graph.edges(data="capacity") if one in side and other not in side)
    assert size == nx.minimum_cut_value(graph, "source", "sink")


@pytest.mark.parametrize("seed", range(10))
def test_rectangles_cover_each_cell_once(seed):
    cells = np.random.default_rng(seed).random((7, 9)) < 0.7
    covered = np.zeros(cells.shape, int)
    for x, y, width, height in rectangles(cells):
        covered[y : y + height, x : x + width] += 1
    assert np.array_equal(covered, cells)


@pytest.mark.parametrize("seed", range(5))
def test_the_shared_outline_is_that_of_the_best_shift(seed):
    rng = np.random.default_rng(seed)
    own, other = (3 * (rng.random(shape) < 0.4).astype(np.uint8) for shape in ((8, 11), (9, 7)))
    edges = np.argwhere(outline_of(own)).tolist()
    theirs = [set(map(tuple, np.argwhere(outline_of(each)).tolist())) for each in (other, other[:, ::-1])]
    shifts = [(known, dy, dx) for known in theirs for dy in range(-9, 9) for dx in range(-11, 11)]
    best = max(sum((way, y + dy, x + dx) in known for way, y, x in edges) for known, dy, dx in shifts)
    assert Outlines([("other", other)]).nearest(own) == ("other", best / len(edges))


def test_a_mirrored_part_of_a_map_is_all_borrowed():
    one, other = (
        3 * (np.random.default_rng(seed).random((20, 20)) < 0.4).astype(np.uint8) for seed in (1, 2)
    )
    assert Scenes([other, one], 12).borrowed(one[3:15, 16:2:-1]) == 1
    assert Scenes([other], 12).borrowed(one) == 0


def real_corpus(data, name):
    folder = data / "games" / name
    files = sorted(
        path
        for pattern in tomllib.loads((folder / "about.toml").read_text())["maps"]
        for path in folder.glob(pattern)
    )
    return levelgraph.load_corpus(*files[:12], game=folder / "roles.toml")


@pytest.mark.parametrize("name", ["basement", "hat-wizard", "lode-runner", "strangeness", "tuxemon-routes"])
def test_seen_and_unseen_maps_come_back_whole(data, tmp_path, name):
    corpus = real_corpus(data, name)
    generators.GrammarGenerator().fit(levelgraph.Corpus(corpus.levels[1:], corpus.game)).save(
        tmp_path / "g.json"
    )
    model, explained = generators.load_model(tmp_path / "g.json"), []
    for level in corpus.levels[:2]:
        explanation = generators.explain(model, level)
        explanation.save(tmp_path / "derivation.json")
        again = generators.rederive(model, tmp_path / "derivation.json")
        assert again == level
        if level.map:
            path = tmp_path / f"map{level.map.extension}"
            # The writer copies the indentation of a map's source file, which is no part of the map.
            original = replace(level.map, source=again.map.source)
            assert map_files([again.map], path) == map_files([original], path)
        explained.append(explanation.explained)
    assert explained[1] > 0.98
    assert explained[0] <= explained[1]


@pytest.mark.parametrize("name", ["flag-runner", "strangeness"])
def test_the_judge_finds_new_maps_won_and_whole(shared, tmp_path, name):
    corpus = real_corpus(shared / "data", name)
    levelgraph.write_levels(
        generators.GrammarGenerator().fit(corpus).sample(2, seed=1), tmp_path, corpus.game
    )
    command = [sys.executable, shared / "tools/judge_maps.py", shared / "data/games" / name, tmp_path]
    figures = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert (figures["maps"], figures["won"], figures["whole"]) == (2, 1, 1)
    assert figures["seams"] < 0.02
