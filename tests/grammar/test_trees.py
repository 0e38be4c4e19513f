import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from random_graphs import content

from grammar import derive
from grammar.induction.hierarchy import Context
from grammar.induction.trees import induce as stages
from grammar.induction.trees.induce import induce_trees
from grammar.induction.trees.ledger import Ledger
from levelgraph import InputError


def tree_of(nested):
    """From (label, hard context, children...), with soft contexts from the parents' labels."""
    tree = nx.DiGraph()

    def add(label, hard, *children):
        node = len(tree)
        tree.add_node(node, label=label, **({"context": Context(hard)} if label in "xy" else {}))
        for place, child in enumerate(children):
            edge = {"label": "on" if child[1] else "by", "offset": (place % 2,)}
            tree.add_edge(node, add(*child), context=Context(child[1], label), **edge)
        return node

    add(*nested)
    return tree


heads = st.tuples(st.sampled_from("aaabxy"), st.integers(0, 2))
trees = st.recursive(
    heads, lambda below: st.builds(lambda head, rest: (*head, *rest), heads, st.lists(below, max_size=3))
).map(tree_of)


def towers(tops):
    """Each has a base of its own, which folding cannot share, and the same shaft under another top."""
    return [
        tree_of((f"base {top}", 0, ("shaft", top, ("ring", top + 100, (f"top {top}", top + 200)))))
        for top in range(1, tops + 1)
    ]


@given(st.lists(trees, min_size=1, max_size=6), st.sampled_from([0, 0.9, 1]))
def test_each_derivation_replays_its_tree(examples, boldness):
    induction = induce_trees(examples, boldness=boldness)
    derived = [derive(induction.grammar, derivation) for derivation in induction.derivations]
    assert list(map(content, derived)) == list(map(content, examples))
    assert induction.summary()["largest_production"] <= 16


@given(st.lists(trees, min_size=1, max_size=6))
def test_the_length_that_guides_is_the_one_reported_and_mining_never_adds_to_it(examples):
    ledgers = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(stages, "Ledger", lambda labels: ledgers.append(Ledger(labels)) or ledgers[0])
        mined = induce_trees(examples)
    assert sum(ledgers[0].bits) == pytest.approx(mined.bits_after)
    assert mined.bits_after <= induce_trees(examples, max_size=1).bits_after + 1e-6


def test_a_repeated_part_is_written_once():
    def shafts(**options):
        productions = induce_trees(towers(12), **options).grammar.productions
        return sum(production.graph.labels.count("shaft") for production in productions)

    assert (shafts(max_size=1), shafts()) == (12, 1)


def test_things_in_one_place_become_alternatives():
    examples = [tree_of(("base", 0, ("shaft", top, (f"top {top}", top + 100)))) for top in range(1, 9)]
    grammar = induce_trees(examples).grammar
    assert [len(rule) for rule in grammar.rules.values()] == [1, 8]


def test_places_are_merged_unless_they_hold_different_things():
    def rules(ends, **options):
        examples = [tree_of((first, 0, (end, 1))) for first in "ab" for end in ends[first] * 30]
        return len(induce_trees(examples, max_size=1, **options).grammar.rules)

    assert rules({"a": "pq", "b": "pq"}) == 2
    assert rules({"a": "pq", "b": "rs"}) == 3
    assert rules({"a": "pq", "b": "rs"}, boldness=1) == 2


@pytest.mark.parametrize("options", [{"max_size": 0}, {"beam": 0}, {"boldness": 2}])
def test_bad_options_are_refused(options):
    with pytest.raises(InputError, match=next(iter(options))):
        induce_trees(towers(2), **options)
