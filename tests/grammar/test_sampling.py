from collections import Counter
from functools import cache

import numpy as np
import pytest

from grammar import Grammar, Production
from grammar.graph import Graph
from grammar.rewriting import replay
from grammar.sampling import Sampler
from grammar.sizes import SizeTable


def words(**rules):
    """A grammar of strings: capitals are non-terminals."""
    productions = (
        Production(symbol, Graph(tuple(side), ()), (), weight)
        for symbol, sides in rules.items()
        for side, weight in sides.items()
    )
    return Grammar("S", tuple(productions))


BRANCHING = words(S={"aSS": 1, "SbA": 1, "A": 3}, A={"a": 2, "bb": 1, "AcA": 1})


class Forbid:
    def __init__(self, text=None):
        self.text, self.seen = text, ""

    def add(self, rewriting, node):
        self.seen += rewriting.labels[node]
        return not (self.text and self.seen.endswith(self.text))

    def rewind(self, count):
        self.seen = self.seen[:count]

    def fault(self):
        return None


def draw(grammar, size, guide, rng):
    derivation = Sampler(grammar, SizeTable(grammar, len, size)).sample(size, guide, rng)
    return derivation and "".join(replay(grammar, derivation).labels)


def test_size_table_equals_a_slow_recursion():
    @cache
    def chance(labels, size):
        if not labels or size < len(labels):
            return float(not labels and size == 0)
        if labels[0].islower():
            return chance(labels[1:], size - 1)
        return sum(
            BRANCHING.probabilities[n] * chance(BRANCHING.productions[n].graph.labels + labels[1:], size)
            for n in BRANCHING.rules[labels[0]]
        )

    expected = [chance(("S",), size) for size in range(11)]
    assert SizeTable(BRANCHING, len, 10).chances("S") == pytest.approx(expected)


def test_samples_have_the_size_asked_for():
    rng = np.random.default_rng(0)
    assert [len(draw(BRANCHING, size, Forbid(), rng)) for size in range(1, 30)] == list(range(1, 30))


def test_samples_follow_the_grammars_distribution_given_the_size():
    grammar, rng = words(S={"aS": 3, "bbS": 1, "z": 1}), np.random.default_rng(0)
    counts = Counter(draw(grammar, 3, Forbid(), rng) for _ in range(2000))
    assert counts["aaz"] / 2000 == pytest.approx(0.6**2 / (0.6**2 + 0.2), abs=0.03)


def test_what_the_guide_refuses_is_redone():
    grammar, rng = words(S={"aS": 1, "bS": 1, "z": 1}), np.random.default_rng(0)
    text = draw(grammar, 200, Forbid("aa"), rng)
    assert "a" in text
    assert "aa" not in text
    assert draw(grammar, 5, Forbid("z"), rng) is None
