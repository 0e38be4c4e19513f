"""The bundled vertical levels and dungeons must be playable, and fit to learn n-grams from."""

from itertools import combinations

import networkx as nx
import pytest
from slow_dungeon import WON, SlowDungeon

from levelgraph import check, load_corpus

TOWERS, CRYPTS = load_corpus("towers"), load_corpus("crypts")


@pytest.mark.parametrize("game", ["icarus", "icarus-paper"])
@pytest.mark.parametrize("level", TOWERS.levels, ids=lambda level: level.name)
def test_each_tower_is_tall_and_can_be_climbed(level, game):
    assert level.height >= 100
    assert check(level, game).completable


@pytest.mark.parametrize("level", CRYPTS.levels, ids=lambda level: level.name)
def test_each_crypt_has_a_solution_that_replays_to_a_win(level):
    assert SlowDungeon(level, CRYPTS.game).replay(check(level, CRYPTS.game).moves) == WON


@pytest.mark.parametrize(
    ("corpus", "count", "n"), [(TOWERS, 6, 2), (CRYPTS, 16, 3)], ids=["towers", "crypts"]
)
def test_the_levels_differ_but_their_priors_are_connected(corpus, count, n):
    assert len(corpus) == count
    assert {corpus.game.breadth_of(level) for level in corpus} == {corpus.game.breadth}
    assert set(corpus.game.tiles) - {tile for level in corpus for tile in "".join(level.rows)} <= set("@O")
    priors, of_level = nx.DiGraph(), []
    for slices in map(corpus.game.slices, corpus):
        path = [tuple(slices[start : start + n - 1]) for start in range(len(slices) - n + 2)]
        nx.add_path(priors, path)
        of_level.append(set(path))
    assert max(map(len, nx.strongly_connected_components(priors))) >= max(100, 0.95 * len(priors))
    assert all(len(one & other) < 0.7 * len(one | other) for one, other in combinations(of_level, 2))
