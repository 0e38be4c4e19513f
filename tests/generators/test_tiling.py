"""The kernels of the builder, against what trying everything gives."""

from itertools import product

import numpy as np
import pytest

from generators.from_places.painter.tiling.kernels import BEAM, improve
from generators.from_places.plans.stretching import Bounds, span_of
from generators.from_places.plans.windows import Lines


def energy(states, own, across, down):
    cells = np.arange(states.size).reshape(states.shape)
    pairs = across[states[:, :-1], states[:, 1:]].sum() + down[states[:-1], states[1:]].sum()
    return int(own[cells, states].sum() + pairs)


def improved(seed, shape, window, count=3):
    rng = np.random.default_rng(seed)
    across, down = rng.integers(0, 40, (2, count, count), np.uint8)
    own = rng.integers(0, 20, (shape[0] * shape[1], count), np.int16)
    before = rng.integers(0, count, shape, np.int32)
    after, rows = before.copy(), np.arange(own.shape[0], dtype=np.int32).reshape(shape)
    work, spare = np.zeros((*window, 6, count), np.int16), np.zeros((window[0] + 2, BEAM), np.int32)
    improve(np.array([across, down, across.T, down.T]), own, rows, after, 0, 0, 8, work, spare)
    return before, after, lambda states: energy(states, own, across, down)


def test_message_passing_mostly_finds_the_best_tiling_and_never_a_worse_one():
    found = 0
    for seed in range(30):
        before, after, cost = improved(seed, (2, 3), (2, 3))
        best = min(cost(np.reshape(states, (2, 3))) for states in product(range(3), repeat=6))
        assert best <= cost(after) <= cost(before)
        found += cost(after) == best
    assert found >= 27


def test_only_the_window_changes():
    changed = 0
    for seed in range(10):
        before, after, cost = improved(seed, (4, 5), (2, 3))
        assert cost(after) <= cost(before)
        changed += (after != before).any()
        after[:2, :3] = before[:2, :3]
        assert np.array_equal(after, before)
    assert changed


@pytest.mark.parametrize("size", [9, 10, 14])
def test_a_piece_from_an_edge_is_stretched_at_its_plainest_line_to_keep_to_it(size):
    costs = np.array([9, 9, 9, 9, 0, 9, 9, 9], float)
    # Its port is line 0, its floor runs from 2 to 6, and line 7 was the wall at its map's far edge.
    lines = Lines(costs, np.array([0, 2, 6, 0, 6, 1, 6, 99, 99, 0, 1]))
    span = span_of(lines, 2, Bounds((size, size), (1, 1, 1, 1)), 0, 0, is_floor_free=True)
    assert (span.start, span.lines.tolist()) == (2, [0, 1, 2, 3, *[4] * (size - 9), 5, 6, 7])
    assert span_of(lines, 2, Bounds((6, 6), (1, 1, 1, 1)), 0, 0, is_floor_free=True) is None
