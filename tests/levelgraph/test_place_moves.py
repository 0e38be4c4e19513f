import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sketches import JUMPER, RUNNER, TOP, sketched
from slow_places import SlowWalker

from levelgraph.graphs.areas import areas_of
from levelgraph.model.places import EMPTY, SOLID
from levelgraph.model.roles import Player
from levelgraph.play.places import kernels
from levelgraph.play.places.moves import all_hops, cells_of, footholds, reach, widest_gap
from levelgraph.play.places.outcomes import play
from levelgraph.play.places.runs import Run

players = st.sampled_from([TOP, RUNNER]) | st.builds(
    Player, st.just("side"), st.integers(0, 5), st.integers(0, 6), st.integers(1, 2)
)


@st.composite
def terrains(draw):
    """Random terrain, and a few of its empty cells."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    kinds = draw(st.sampled_from([[0, 0, 0, 3], [0, 0, 0, 2, 2, 4, 4], [0] * 12 + [1, 2, 3, 3, 4, 5, 6]]))
    terrain = rng.choice(kinds, rng.integers(1, 11, 2)).astype(np.uint8)
    terrain[0, 0] = EMPTY
    cells = cells_of(terrain == EMPTY)
    return terrain, [cells[at] for at in rng.permutation(len(cells))[:5]]


@settings(max_examples=300)
@given(terrains(), players, st.booleans())
def test_the_search_counts_the_steps_of_the_slow_walker(drawn, player, one_hop):
    terrain, (start, *_) = drawn
    slow, found = SlowWalker(terrain, player), reach(terrain, [start], player, one_hop=one_hop)
    steps = {(x, y): found.steps[y, x] for x, y in cells_of(found.steps >= 0)}
    assert steps == slow.steps(start, one_hop=one_hop)
    way = found.way_to(max(steps, key=steps.get))
    assert slow.can_follow(way)
    assert len(way) == max(steps.values()) + 1
    assert set(cells_of(footholds(terrain, player))) == {
        c for c in slow.cells if slow.fits(*c) and slow.stands(*c)
    }


@settings(max_examples=200)
@given(terrains(), players)
def test_a_run_is_legal_and_takes_all_goals_where_any_run_does(drawn, player):
    terrain, (start, *goals) = drawn
    slow, run = SlowWalker(terrain, player), Run(terrain, start, player, [[goal] for goal in goals])
    way = run.way()
    assert slow.can_follow(way)
    assert {number for number, goal in enumerate(goals) if goal in way} == run.taken
    assert (len(run.taken) == len(goals)) == (slow.most_goals(start, goals) == len(goals))


@settings(max_examples=100)
@given(terrains(), players)
def test_areas_divide_the_footholds_and_reach_what_one_hop_lands_on(drawn, player):
    terrain, _ = drawn
    areas, slow = areas_of(terrain, player), SlowWalker(terrain, player)
    assert np.array_equal(areas.labels >= 0, footholds(terrain, player))
    labels = {(x, y): areas.labels[y, x] for x, y in cells_of(areas.labels >= 0)}
    assert list(dict.fromkeys(labels.values())) == list(range(len(areas.kinds)))
    hops = {(labels[cell], labels.get(to)) for cell in labels for to in slow.steps(cell, one_hop=True)}
    assert set(areas.reach) == {(one, other) for one, other in hops if other not in (None, one)}


@pytest.mark.parametrize(("height", "distance"), [(1, 1), (2, 3), (4, 8)])
def test_the_jump_clears_its_wall_and_its_widest_gap_and_no_more(height, distance):
    player = Player("side", height, distance)
    assert distance <= widest_gap(player) <= distance + height

    def wins(rows):
        return play(*sketched(" ".join(rows), player)).won

    for more in (0, 1):
        gap = widest_gap(player) + more
        assert wins(["." * (gap + 2)] * 6 + [f"S{'.' * gap}G", f"#{'^' * gap}#"]) == (not more)
        assert wins(["..G"] + ["..#"] * (height + more - 1) + ["S.#", "###"]) == (not more)


@pytest.mark.parametrize(
    ("text", "player", "won"),
    [
        ("G.. === S.. ###", JUMPER, True),
        ("S.. === G.. ###", JUMPER, False),
        ("..G .H# SH# ###", RUNNER, True),
        ("..G ..# S.# ###", RUNNER, False),
        ("SHHHG #...# #...# #####", RUNNER, True),
        ("S...G #HHH# #...# #####", RUNNER, False),
        ("S.# %%# .G# ###", RUNNER, True),
        ("S## %## .G# ###", RUNNER, False),
        (".#. S.G ###", JUMPER, True),
        (".#. S.G ###", Player("side", 2, 3, 2), False),
        ("S# #G", TOP, False),
    ],
)
def test_planks_ladders_ropes_digging_and_headroom(text, player, won):
    assert play(*sketched(text, player)).won == won


def test_searches_that_outgrow_their_first_tables_lose_nothing():
    terrain = np.where(np.random.default_rng(0).random((9, 30)) < 0.15, SOLID, EMPTY).astype(np.uint8)
    player = Player("side", 4, 6, 1)
    slow, standing = SlowWalker(terrain, player), cells_of(footholds(terrain, player))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(kernels, "_HOP_STATES", 1)
        steps, (_, hops) = reach(terrain, standing[:1], player, one_hop=True).steps, all_hops(terrain, player)
    assert {(x, y): steps[y, x] for x, y in cells_of(steps >= 0)} == slow.steps(standing[0], one_hop=True)
    assert set(hops) == {
        (cell, to) for cell in standing for to in slow.steps(cell, one_hop=True) if to != cell
    }
