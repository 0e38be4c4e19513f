import json

import pytest
from hypothesis import given
from random_graphs import labelled_graphs

from grammar import induce, read_grammar, write_grammar
from levelgraph import InputError


@pytest.fixture
def read(tmp_path):
    def read(rules, **changes):
        document = {"format": "levelgraph-grammar", "version": 1, "start": "S", "rules": rules} | changes
        (tmp_path / "grammar.json").write_text(json.dumps(document))
        return read_grammar(tmp_path / "grammar.json")

    return read


def side(*nodes, weight=1, **more):
    return {"weight": weight, "nodes": [{"rule": node} if node.isupper() else node for node in nodes], **more}


@given(graph=labelled_graphs())
def test_a_saved_grammar_comes_back_equal(graph, tmp_path_factory):
    grammar, path = induce([graph]).grammar, tmp_path_factory.mktemp("grammar") / "grammar.json"
    write_grammar(grammar, path)
    assert read_grammar(path) == grammar


def test_edited_weights_become_probabilities(read):
    assert read({"S": [side("a", weight=1.5), side("b", weight=0), side("c", weight=0.5)]}).probabilities == [
        0.75,
        0,
        0.25,
    ]


def test_a_rule_that_nothing_uses_may_be_empty(read):
    assert list(read({"S": [side("a"), side("A", weight=0)], "A": []}).rules) == ["S"]


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"S": [side("A")], "A": [side("a", "A")]}, r"rules\.A: the rule 'A' can no longer finish"),
        ({"S": [side("a"), side("A")], "A": []}, "the rule 'A' can no longer finish"),
        ({"S": [side("a", "S"), side("a", weight=0)]}, "the rule 'S' can no longer finish"),
        ({"S": [side("A")]}, r"rules\.S\[0\]\.nodes\[0\]: there is no rule 'A'"),
        ({"S": [side("a", weight=-1)]}, r"weight: -1 is out of range"),
        ({"S": [side("a", wieght=1)]}, "Did you mean 'weight'"),
        ({"S": [side()]}, "no nodes"),
        ({"S": [{"weight": 1, "nodes": ["S"]}]}, "also a rule's name"),
        ({"S": [side("a", edges=[{"from": 0, "to": 1, "label": ""}])]}, r"edges\[0\]\.to: 1 is out of range"),
        ({}, "no rules"),
    ],
)
def test_damage_is_named_with_its_place(read, rules, message):
    with pytest.raises(InputError, match=message):
        read(rules)


def test_a_later_version_says_so(read):
    with pytest.raises(InputError, match="Upgrade levelgraph"):
        read({"S": [side("a")]}, version=99)
