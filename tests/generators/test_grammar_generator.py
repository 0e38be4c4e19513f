import json
import re
from statistics import fmean

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from judging import airborne_share, judge, longest_copy
from layouts import render
from random_graphs import content

import levelgraph
from generators import GrammarGenerator, explain, load_model
from generators.from_grammar import route
from generators.from_grammar.generator import composer_of
from generators.from_grammar.habits import first_stranded
from generators.from_grammar.layout_graph import layout_graph
from generators.from_grammar.scenery import Scenery
from generators.from_grammar.surveyor import Surveyor
from generators.from_grammar.terminals import length_of
from generators.models.grammars import strips_in
from grammar import derive
from grammar.graph import from_networkx
from grammar.rewriting import replay
from grammar.sampling import Sampler
from grammar.sizes import SizeTable
from levelgraph import Corpus, InputError, Level, RequestError, load_corpus, load_game
from levelgraph.base.bundled import DATA


@pytest.fixture(scope="module")
def overworld(data):
    return load_corpus(data / "mario-overworld")


@pytest.fixture(scope="module")
def generator(overworld):
    return GrammarGenerator().fit(overworld)


@pytest.fixture(scope="module")
def hundred(generator):
    return generator.sample(100, length=200, seed=1)


def through_layout(level, game):
    return render(from_networkx(layout_graph(level, game)), game, game.breadth_of(level))


@pytest.mark.parametrize("name", ["mario", "icarus", "dungeongrams", "castlevania", "ninja-gaiden"])
def test_real_levels_come_back_from_their_layout_graphs(data, name):
    corpus = load_corpus(data / name, game=name)
    assert [through_layout(level, corpus.game) for level in corpus] == list(corpus)


@given(st.sampled_from(["mario", "icarus"]), st.integers(1, 12), st.integers(1, 8), st.data())
def test_any_grid_comes_back_from_its_layout_graph(name, width, height, source):
    game = load_game(name)
    row = st.text(["-"] * 8 + list(game.tiles), min_size=width, max_size=width)
    level = Level(source.draw(st.lists(row, min_size=height, max_size=height)))
    assert through_layout(level, game) == level


def test_each_training_level_has_a_derivation_that_replays_exactly(generator, overworld):
    for level, derivation in zip(overworld, generator.induction.derivations, strict=True):
        assert content(derive(generator.grammar, derivation)) == content(layout_graph(level, overworld.game))
        assert render(replay(generator.grammar, derivation), overworld.game, level.height) == level


def test_the_grammar_is_small_recursive_and_shorter_than_the_corpus(generator):
    summary = generator.induction.summary()
    assert summary["largest_production"] <= 16
    assert summary["recursive"] > 0
    assert summary["with_alternatives"] > 0
    assert summary["bits_after"] < summary["bits_before"]
    for rule in generator.grammar.rules.values():
        assert sum(generator.grammar.probabilities[number] for number in rule) == pytest.approx(1)


def test_the_file_alone_generates_and_holds_no_level(generator, overworld, hundred, tmp_path):
    generator.save(tmp_path / "grammar.json")
    assert load_model(tmp_path / "grammar.json").sample(5, length=200, seed=1) == hundred[:5]
    text = (tmp_path / "grammar.json").read_text()
    assert set(json.loads(text)) == {"format", "version", "start", "rules", "levels", "inputs"}
    assert "---" not in text


def test_no_tile_is_patched_after_the_derivation(generator):
    grammar, game, rng = generator.grammar, generator.game, np.random.default_rng(0)
    sampler = Sampler(grammar, SizeTable(grammar, length_of, 150))
    for _ in range(10):
        surveyor = Surveyor(composer_of(strips_in(generator)).setting, 150)
        derivation = sampler.sample(150, surveyor, rng)
        assert render(replay(grammar, derivation), game, 14) == surveyor.level()


def test_the_independent_judge_finds_the_levels_new_and_in_style(shared, data, hundred, tmp_path):
    verdict = judge(shared, hundred, data / "mario-overworld", tmp_path)
    assert verdict["style_distance"] <= 0.16
    assert verdict["alien_patterns"] <= 0.05
    assert verdict["longest_copy"] <= 16
    assert verdict["new_windows"] >= 0.75
    assert verdict["new_columns"] >= 0.05
    assert verdict["broken_pieces"] <= 0.05
    assert verdict["distinct_levels"] == 100


def test_levels_are_completable_and_mostly_so_when_unchecked(generator, hundred):
    assert all(levelgraph.check(level).completable for level in hundred)
    unchecked = generator.sample(100, length=200, seed=2, checked=False)
    assert unchecked.attempts == 100
    assert sum(levelgraph.check(level).completable for level in unchecked) >= 95


def test_enemies_hang_in_the_air_no_more_than_in_the_corpus(hundred, overworld):
    assert airborne_share(hundred) <= airborne_share(overworld)


def test_levels_open_calmly_and_are_no_busier_than_the_corpus(hundred, overworld):
    def busy(levels):
        bare = overworld.game.slices(overworld.levels[0])[0]
        return ["".join(".#"[tiles != bare] for tiles in overworld.game.slices(level)) for level in levels]

    def share(texts):
        return "".join(texts).count("#") / len("".join(texts))

    new, real = busy(hundred), busy(overworld)
    assert min(text.index("#") for text in new) >= min(text.index("#") for text in real)
    assert fmean(text.index("#") for text in new) == pytest.approx(fmean(t.index("#") for t in real), abs=1)
    assert 0.9 * share(real) < share(new) <= share(real)
    assert max(map(len, "#".join(new).split("#"))) <= max(map(len, "#".join(real).split("#")))


def test_no_collectible_is_out_of_reach(hundred):
    assert any("o" in str(level) for level in hundred)
    assert not any(row["unreachable_items"] for row in levelgraph.measure(hundred, "mario", set="graph"))


def test_mining_shortens_the_description_and_that_of_unseen_levels(generator, overworld, data):
    plain = GrammarGenerator(max_size=1).fit(overworld)
    assert generator.induction.bits_after <= 0.9 * min(plain.induction.bits_after, 20_074)
    unseen = data / "mario" / "mario-2-1.txt"
    assert explain(generator, unseen).bits < explain(plain, unseen).bits
    motifs = {"cannon, 2 high", "enemy on pipe, 3 high", "floating blocks"}
    assert motifs <= generator.grammar.rules.keys()


def test_the_layout_follows_the_level_graph_s_clusters_and_reach():
    rows = ["--o--------", "-o-------o-", *["-" * 11] * 2, "-SS--------", *["-" * 11] * 3, "X" * 11]
    level = Level(["-" * 11] * 5 + rows)
    graph = layout_graph(level, load_game("mario"))
    edges = {
        (graph.nodes[a]["label"], label, graph.nodes[b]["label"]) for a, b, label in graph.edges(data="label")
    }
    coins = {edge[:2] for edge in edges if edge[2] == "coin 1x1 o"}
    assert {relation for _, relation in coins} == {"reaches", "adjoins"}
    assert {("top", "reaches"), ("coin 1x1 o", "adjoins")} < coins


def test_levels_start_and_end_as_the_corpus_does(hundred, overworld):
    def ends(levels):
        return {tuple(row[:3] + row[-3:] for row in level.rows[-3:]) for level in levels}

    assert ends(hundred) <= ends(overworld)


@pytest.mark.parametrize("length", [41, 77, 1000])
def test_the_length_is_exact(generator, length):
    assert {level.width for level in generator.sample(3, length=length, seed=0)} == {length}


def test_a_length_that_cannot_be_derived_gets_the_nearest(generator):
    with pytest.raises(RequestError, match="no level of length 3") as raised:
        generator.sample(length=3)
    nearest = int(re.search(r"derives is (\d+)", str(raised.value))[1])
    assert generator.sample(length=nearest, seed=0)[0].width == nearest


@pytest.mark.parametrize("name", ["mario", "icarus"])
def test_other_corpora_give_completable_levels_that_copy_no_more_than_their_own_do(data, name):
    corpus = load_corpus(data / name).aligned()
    levels = GrammarGenerator().fit(corpus).sample(10, length=160, seed=0)
    assert all(levelgraph.check(level, name).completable for level in levels)
    assert len(set(levels)) == 10
    others = (Corpus(tuple(other for other in corpus if other is not one), corpus.game) for one in corpus)
    habit = fmean(map(longest_copy, corpus, others))
    assert max(longest_copy(level, corpus) for level in levels) <= 1.2 * habit


def test_a_bound_on_copies_that_cannot_be_kept_is_raised_with_a_notice(
    generator, overworld, tmp_path, caplog
):
    generator.save(tmp_path / "grammar.json")
    document = json.loads((tmp_path / "grammar.json").read_text())
    document["levels"]["longest_copy"] = 3
    (tmp_path / "grammar.json").write_text(json.dumps(document))
    (level,) = load_model(tmp_path / "grammar.json").sample(length=50, seed=1)
    told = int(re.search(r"may repeat (\d+) slices", caplog.text)[1])
    assert 3 < longest_copy(level, overworld) <= told


def test_adornments_fill_only_background(grammar_of, tmp_path):
    plain = (DATA / "games" / "mario.toml").read_text()
    decorated = """
    adornments = [{tile = "c", where = "sky", chance = 0.02}, {tile = "v", where = "ground", chance = 0.2}]
    [tiles]
    "c" = {name = "cloud", roles = ["decoration"]}
    "v" = {name = "bush", roles = ["decoration"]}
    """
    (tmp_path / "game.toml").write_text(plain.replace("[tiles]", decorated))
    (adorned,) = GrammarGenerator().fit(load_corpus("meadows", game=tmp_path / "game.toml")).sample(seed=0)
    (bare,) = grammar_of("meadows").sample(seed=0)
    assert re.sub("[cv]", "-", str(adorned)) == str(bare)
    places = [(x, y) for x in range(bare.width) for y in range(bare.height - 1)]
    under = {tile: {adorned[x, y + 1] for x, y in places if adorned[x, y] == tile} for tile in "cv"}
    assert "X" in under["v"]
    assert under["v"].isdisjoint("-cv")
    assert "-" in under["c"]
    assert "X" not in under["c"]


def test_sampling_needs_a_fit():
    with pytest.raises(InputError, match="learned nothing"):
        GrammarGenerator().sample()


def test_a_short_horizon_finds_the_same_objects_needed(monkeypatch):
    corpus = levelgraph.load_corpus("meadows")

    def loose():
        sceneries = [Scenery(level, corpus.game) for level in corpus]
        return [sorted(root.origin for root in route.Route(scenery).optional) for scenery in sceneries]

    whole = loose()
    monkeypatch.setattr(route, "_HORIZON", 40)
    assert any(whole)
    assert loose() == whole


def test_a_coin_keeps_a_platform_to_jump_from():
    scene = ["-------o--", *["-" * 10] * 3, "----SS----", *["-" * 10] * 3, "X" * 10]
    scene = ["-" * 10] * 5 + scene
    gaps = [[row[0] * width for row in scene] for width in (2, 5, 3, 6)]
    level = levelgraph.Level(map("".join, zip(*(part for gap in gaps for part in (gap, scene)), strict=True)))
    generator = GrammarGenerator().fit(levelgraph.load_corpus(level, game="mario"))
    made = generator.sample(10, length=80, seed=1)
    assert all("o" in str(one) for one in made)
    assert not any(row["unreachable_items"] for row in levelgraph.measure(made, "mario", set="graph"))


def test_a_part_of_a_level_is_judged_between_its_margins():
    sky, game = "-" * 30, load_game("mario")
    level = Level(["-o" + "-" * 13 + "o" + "-" * 14, *[sky] * 11, "-" * 12 + "o" + "-" * 17, "X" * 30])
    assert [first_stranded(level, game, margin) for margin in (0, 5, 16)] == [1, 15, None]
