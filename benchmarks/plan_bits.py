"""The bits of each map's level graph, under models that were learned from the other maps.

python benchmarks/plan_bits.py [CORPUS or GAME.toml ...]

Every model is a probability distribution over the same ordered trees, and all spell what they have not seen
in the same way, so that their bits can be compared.

- With no context, each area's label, its number of ways on and each way's label are drawn by themselves.
- A grammar sums over all derivations. Any rule may escape to one area of the first model, and each way from
  that leads to a rule that has followed such a way, or stays without context.
- Each escape has the share that Witten and Bell give to what is new. Nothing is tuned.

The last column is what `levelgraph parse` reports. It prices one derivation, and spells literals by letter.
"""

import math
import sys
from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache
from glob import glob
from pathlib import Path
from statistics import mean, stdev

import data
import numpy as np

import levelgraph
from generators.from_places.generator import map_in
from generators.from_places.plans.induction import classes_of, classified, flips_of, graph_of
from generators.from_places.plans.trees import tree_of
from grammar import Grammar, parse
from grammar.induction.trees.induce import induce_trees
from grammar.model import Step
from grammar.parsing.code import Code
from grammar.rewriting import Rewriting, trace
from levelgraph.model.places import place_of
from levelgraph.play.places.of_levels import roles_of, with_implied_ends

MOST_FOLDS = 10
MOST_BRANCHES = 15
WORDS = 32
"""No fewer than the words that labels are made of, with an end mark."""
GRAMMARS = {
    "grammar": (True, {}),
    "no mining": (True, {"max_size": 1}),
    "no merging": (True, {"boldness": 0}),
    "edge as only context": (False, {}),
}


def witten_bell(counts, key, unseen):
    return (counts[key] + len(counts) * unseen) / (counts.total() + len(counts)) if counts else unseen


class Labels:
    """Whole labels by their counts, and new ones word by word."""

    def __init__(self, labels):
        self.counts = Counter(labels)
        self.words = Counter(word for label in self.counts for word in self.spelt(label))

    @staticmethod
    def spelt(label):
        return [*label.replace(",", "").replace(":", "").split(), ""]

    def chance(self, label):
        unseen = math.prod(witten_bell(self.words, word, 1 / WORDS) for word in self.spelt(label))
        return witten_bell(self.counts, label, unseen)


class NoContext:
    def __init__(self, graphs):
        self.areas = Labels(label for graph in graphs for _, label in graph.nodes(data="label"))
        self.ways = Labels(label for graph in graphs for *_, label in graph.edges(data="label"))
        self.degrees = Counter(degree for graph in graphs for _, degree in graph.out_degree)

    def log_chance(self, graph, node):
        """Of one area, with the ways that leave it."""
        chances = [
            self.areas.chance(graph.nodes[node]["label"]),
            witten_bell(self.degrees, len(graph[node]), 1 / (MOST_BRANCHES + 1)),
            *(self.ways.chance(edge["label"]) for edge in graph[node].values()),
        ]
        return sum(map(math.log2, chances))

    def bits(self, graph):
        return -sum(self.log_chance(graph, node) for node in graph)


def whole_sides(production, inner):
    """Its right side with the `inner` rules rewritten in every way, each with the logarithm of its chance."""
    part = Grammar("", (replace(production, symbol=""), *inner))
    rewriting = Rewriting(part)

    def sides(log_chance):
        if rewriting.current is None:
            yield rewriting.result(), log_chance
            return
        for number in part.rules[rewriting.labels[rewriting.current]]:
            rewriting.apply(Step(number))
            yield from sides(log_chance + math.log2(part.probabilities[number]))
            rewriting.undo()

    return sides(0)


class Smoothed:
    """A grammar of trees that can escape to the model with no context."""

    def __init__(self, grammar, plain):
        self.grammar, self.plain = grammar, plain
        # A rule that hands edges on derives no whole branch, so it is written out where it is used.
        handing = {p.symbol for p in grammar.productions if any(c.direction == "out" for c in p.connections)}
        inner = [each for each in grammar.productions if each.symbol in handing]
        self.sides, self.escapes, self.heirs = defaultdict(list), {}, defaultdict(Counter)
        for rule in grammar.rules.keys() - handing:
            productions = [grammar.productions[number] for number in grammar.rules[rule]]
            total = sum(each.weight for each in productions) + len(productions)
            self.escapes[rule] = math.log2(len(productions) / total)
            for each in productions:
                for side, log_chance in whole_sides(each, inner):
                    self.sides[rule].append((side, log_chance + math.log2(each.weight / total)))
                    for edge in side.edges:
                        if side.labels[edge.target] in grammar.rules:
                            self.heirs[edge.label][side.labels[edge.target]] += each.weight * 2**log_chance

    def bits(self, graph):
        def matched(side, at, node):
            if side.labels[at] in self.grammar.rules:
                return inside(side.labels[at], node)
            edges, children = [edge for edge in side.edges if edge.source == at], sorted(graph[node])
            ways = [graph[node][child]["label"] for child in children]
            if side.labels[at] != graph.nodes[node]["label"] or [edge.label for edge in edges] != ways:
                return -math.inf
            return sum(matched(side, edge.target, child) for edge, child in zip(edges, children, strict=True))

        @cache
        def inside(rule, node):
            found = (log_chance + matched(side, 0, node) for side, log_chance in self.sides[rule])
            return np.logaddexp2.reduce([self.escapes[rule] + escaped(node), *found])

        @cache
        def escaped(node):
            below = (resumed(edge["label"], child) for child, edge in graph[node].items())
            return self.plain.log_chance(graph, node) + sum(below)

        def resumed(way, node):
            heirs = self.heirs[way]
            if not heirs:
                return escaped(node)
            found = (math.log2(count) + inside(rule, node) for rule, count in heirs.items())
            either = np.logaddexp2.reduce([math.log2(len(heirs)) + escaped(node), *found])
            return either - math.log2(heirs.total() + len(heirs))

        # From the leaves up, so that a long route needs no deep recursion.
        for node in reversed(list(graph)):
            escaped(node)
        return -float(inside(self.grammar.start, 0))


def parse_bits(grammar, graph):
    found = parse(grammar, graph)
    return sum(Code(grammar).node_bits(found, trace(grammar, found)))


def left_out_bits(corpus):
    """A row for each map. The clusters and the mirrorings come from the other maps too."""
    roles = roles_of(corpus.game)
    places = (with_implied_ends(place_of(map_in(level), roles), corpus.game) for level in corpus)
    maps = [(tree, place.terrain.shape) for place in places if (tree := tree_of(place, roles))]
    folds = min(len(maps), MOST_FOLDS)
    for fold in range(folds):
        known = [each for number, each in enumerate(maps) if number % folds != fold]
        classes = classes_of([tree for tree, _ in known])
        trees = [
            [area.flipped(flips, shape) for area in classified(tree, classes)]
            for flips in flips_of([tree for tree, _ in known], roles.player.view == "side")
            for tree, shape in known
        ]
        plain = NoContext(list(map(graph_of, trees)))
        models = {"no context": plain}
        for name, (has_context, options) in GRAMMARS.items():
            graphs = [graph_of(tree, has_context=has_context) for tree in trees]
            models[name] = Smoothed(induce_trees(graphs, **options).grammar, plain)
        for tree, _ in maps[fold::folds]:
            graph = graph_of(classified(tree, classes))
            bits = {name: model.bits(graph) for name, model in models.items()}
            yield {"areas": len(graph), **bits, "parse": parse_bits(models["grammar"].grammar, graph)}


def load(source):
    """A game file stands for the maps that it names."""
    if not source.endswith(".toml"):
        return data.load(source)
    if not (named := levelgraph.load_game(source).definition.get("maps")):
        sys.exit(f"{source} names no maps. List them in it, under `maps`.")
    patterns = (str(Path(source).parent / each) for each in named)
    files = (file for pattern in patterns for file in sorted(glob(pattern)))  # noqa: PTH207  It may have "..".
    return levelgraph.load_corpus(*files, game=source)


if __name__ == "__main__":
    print("corpus", "maps", "areas", "no context", *GRAMMARS, "parse", "saved by the grammar", sep="\t")
    for source in sys.argv[1:] or ["keep", "cliffs"]:
        corpus = load(source)
        rows = list(left_out_bits(corpus))
        saved = [row["no context"] - row["grammar"] for row in rows]
        means = (f"{mean(row[key] for row in rows):.1f}" for key in rows[0])
        error = stdev(saved) / math.sqrt(len(saved))
        print(corpus.game.name, len(rows), *means, f"{mean(saved):.1f} +- {error:.1f}", sep="\t", flush=True)
