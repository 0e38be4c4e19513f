import dataclasses

import pytest

from generators import GrammarGenerator
from generators.from_grammar.naming import named
from generators.from_grammar.phrases import plural
from generators.from_grammar.scenes import Scenes, likeliest_productions
from grammar.graph import Edge, Graph
from grammar.model import Connection, Grammar, Production
from levelgraph import load_game

MARIO = load_game("mario")
ENTERED = (Connection(None, "next", "in", 0),)


def production(symbol, labels, edges=(), connections=ENTERED, weight=1):
    """Each edge is (source, target, label, *offset)."""
    links = tuple(
        Edge(source, target, label, True, tuple(offset)) for source, target, label, *offset in edges
    )
    return Production(symbol, Graph(tuple(labels), links), tuple(connections), weight)


def stack(base, *pieces):
    """Pieces that each stand on the last, given as (label, dx, dh)."""
    edges = [(index, index + 1, "supports", dx, dh) for index, (_, dx, dh) in enumerate(pieces)]
    return [base, *(label for label, _, _ in pieces)], edges


def tiers(dx):
    return [(f"ground {width}x1 {'X' * width}", dx * (width < 3), 1) for width in (3, 2, 1)]


@pytest.mark.parametrize(
    ("scene", "name"),
    [
        (stack("stretch 9 X@0"), "floor of 9"),
        (stack("stretch 9 X@0 S@11"), "roofed floor of 9"),
        (stack("stretch 2 X@0", ("pipe 2x3 []", 0, 1), ("pipe 2x1 <>", 0, 3)), "pipe, 4 high"),
        (stack("stretch 3 X@0", *tiers(1)), "staircase up, 3 steps"),
        (stack("stretch 3 X@0", *tiers(0)), "staircase down, 3 steps"),
        (
            stack("stretch 3 X@0", ("blocks 3x1 SSS", 0, 1), ("enemy 2x1 EE", 0, 1)),
            "two enemies on three bricks",
        ),
        ((["stretch 3", "blocks 2x1 SS"], [(0, 1, "reaches", 0, 4)]), "gap of 3 under two bricks, 4 up"),
    ],
)
def test_a_production_is_named_for_what_it_makes(scene, name):
    grammar = named(Grammar("S", (production("S", *scene, ()),)), MARIO)
    assert (grammar.start, grammar.productions[0].name) == ("level", name)


@pytest.fixture
def pipes():
    passing = (*ENTERED, Connection(None, "next", "out", 0))
    resting = (Connection(None, "supports", "in", 0),)
    scene = [(0, 1, "supports", 0, 1), (1, 2, "supports", 0, 1), (0, 3, "next"), (3, 4, "next")]
    productions = (
        production("S", ["stretch 5 X@0", "A"], [(0, 1, "next")], ()),
        production("A", ["stretch 2 X@0", "pipe 2x1 []", "T", "L", "A"], scene, weight=9),
        production("A", ["L", "Z"], [(0, 1, "next")]),
        production("T", ["pipe 2x1 <>"], (), resting, 8),
        production("T", ["pipe 2x1 <>", "enemy 1x1 E"], [(0, 1, "supports", 1, 1)], resting),
        production("L", ["stretch 2 X@0"], (), passing, 3),
        production("L", ["stretch 4 X@0"], (), passing, 7),
        production("Z", *stack("stretch 3 X@0", ("ground 1x1 X", 0, 1))),
    )
    return Grammar("S", productions)


def test_rules_are_named_for_their_place_and_content(pipes):
    expected = ["level", "onward from floor", "pipe top", "floor length", "ending, 1 to go"]
    assert list(named(pipes, MARIO).rules) == expected


def test_the_words_come_from_the_game(pipes):
    tiles = {
        char: dataclasses.replace(tile, name=tile.name.replace("pipe", "tree"))
        for char, tile in MARIO.tiles.items()
    }
    assert "tree top" in named(pipes, dataclasses.replace(MARIO, tiles=tiles)).rules


def test_a_rule_never_takes_a_terminal_s_label():
    tiles = {**MARIO.tiles, "o": dataclasses.replace(MARIO.tiles["o"], name="coin 1x1 o")}
    coin = production("C", ["coin 1x1 o"], (), [Connection(None, "supports", "in", 0)])
    grammar = Grammar("S", (production("S", *stack("stretch 1 X@0", ("C", 0, 1)), ()), coin))
    assert list(named(grammar, dataclasses.replace(MARIO, tiles=tiles)).rules) == ["level", "coin 1x1 o #2"]


def test_a_scene_fills_in_every_rule_but_the_rest_of_the_level(pipes):
    scene = Scenes(pipes, MARIO)[1]
    assert scene.sequel == "A"
    assert [(part.laid.terminal.label, part.laid.origin, part.via) for part in scene.parts] == [
        ("stretch 2 X@0", (0, 0), ()),
        ("pipe 2x1 []", (0, 1), ()),
        ("pipe 2x1 <>", (0, 2), ("T",)),
        ("stretch 4 X@0", (2, 0), ("L",)),
    ]


def test_the_likeliest_expansion_is_one_that_finishes(pipes):
    assert likeliest_productions(pipes) == {"S": 0, "A": 2, "T": 3, "L": 6, "Z": 7}


@pytest.mark.parametrize("corpus", ["mario", "icarus"])
def test_real_grammars_get_unique_short_names_that_ignore_the_old_ones(data, corpus):
    generator = GrammarGenerator().fit(data / corpus)
    grammar = generator.grammar
    assert grammar.start == "level"
    assert max(map(len, grammar.rules)) <= 48
    assert len({(each.symbol, each.name) for each in grammar.productions if each.name}) == len(
        grammar.productions
    )
    numbered = grammar.renamed({rule: f"N{-index}" for index, rule in enumerate(grammar.rules)})
    assert named(numbered, generator.game) == grammar


def test_plurals():
    assert list(map(plural, ["coin", "enemy", "key", "box", "blocks"])) == [
        "coins",
        "enemies",
        "keys",
        "boxes",
        "blocks",
    ]
