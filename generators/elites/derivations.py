"""`grammar`: a genome is a derivation, and children exchange and redraw its subtrees."""

import math
import zlib
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from generators.elites.emitter import Emitter, Genomes, Population
from generators.from_grammar.composer import Block, Blocks, slices_of
from generators.from_grammar.generator import StripGenerator, composer_of
from generators.from_grammar.habits import first_stranded
from grammar.model import Grammar
from levelgraph.base.errors import RequestError
from levelgraph.model.batch import LevelBatch, encode
from levelgraph.play.verdicts import pad_segment

_MUTATION_CHANCE = 0.5
_VARIANTS = 128
"""Deriving is slow beside playing, so this many parts are kept for each pair of rules and each length."""
_TRIES = 20


@dataclass(frozen=True)
class Derived:
    """One object, which numpy does not take for a row of values."""

    blocks: Blocks


def _flattened(grammar: Grammar) -> list[float]:
    """Probabilities as the square roots of the weights.

    The far bins need rare scenes. At the corpus's own odds, it is luck whether the kept parts hold them.
    """
    roots = [math.sqrt(production.weight) for production in grammar.productions]
    totals = {symbol: sum(roots[number] for number in rule) for symbol, rule in grammar.rules.items()}
    return [
        root and root / totals[each.symbol] for root, each in zip(roots, grammar.productions, strict=True)
    ]


class Subtrees(Emitter):
    """Segments that lead from one of the spine's rules back to it."""

    def __init__(self, model: StripGenerator, length: int) -> None:
        self.identity = model.text()
        self._composer = composer_of(model, _flattened(model.grammar))
        self._game, self._breadth, self._length = model.game, model.breadth, length
        loops = (rule for rule in self._composer.hubs if length in self._composer.lengths(rule, rule, length))
        self._rule = next(loops, "")
        self._kept_part = lru_cache(maxsize=1 << 16)(self._part)

    def initial(self, count: int, rng: np.random.Generator) -> Genomes:
        found: list[Derived] = []
        for _ in range(count * _TRIES if self._rule else 0):
            if blocks := self._sound_part(self._rule, self._rule, self._length, rng):
                found.append(Derived(blocks))
            if len(found) == count:
                return np.array(found, object)
        fix = "Try another --length, or learn from more or longer levels."
        raise RequestError(f"the grammar derives too few segments of length {self._length}", fix=fix)

    def vary(self, elites: Population, count: int, rng: np.random.Generator) -> Genomes:
        mothers, fathers = elites.draw(count, rng), elites.draw(count, rng)
        children = []
        for mother, father, (head, mutates, variant) in zip(
            mothers, fathers, rng.random((count, 3)).tolist(), strict=True
        ):
            other = mother if mutates < _MUTATION_CHANCE else father
            kept = int(head * len(mother.blocks))
            spliced = self._spliced(mother.blocks, kept, other.blocks, int(variant * _VARIANTS), rng)
            children.append(Derived(spliced) if spliced else mother)
        return np.array(children, object)

    def _spliced(
        self, first: Blocks, kept: int, second: Blocks, variant: int, rng: np.random.Generator
    ) -> Blocks | None:
        """The head of one derivation and a subtree of another, with a new part where they do not meet.

        With one derivation on both sides, this redraws a part of it.
        """
        room = self._length - len(slices_of(first[:kept])) - (first is second)
        start = len(second)
        while start and len(second[start - 1].slices) <= room:
            start -= 1
            room -= len(second[start].slices)
        tail = second[start + int(rng.geometric(0.7)) - 1 :]
        entry, exit = first[kept].entry, tail[0].entry if tail else self._rule
        gap = self._length - len(slices_of(first[:kept] + tail))
        bridge = () if entry == exit and not gap else self._kept_part(entry, exit, gap, variant)
        return None if bridge is None else first[:kept] + bridge + tail

    def _part(self, entry: str, exit: str, length: int, variant: int) -> Blocks | None:
        """It depends on its arguments alone, so a resumed search finds the same parts."""
        rng = np.random.default_rng([zlib.crc32(f"{entry} {exit}".encode()), length, variant])
        return self._sound_part(entry, exit, length, rng)

    def _sound_part(self, entry: str, exit: str, length: int, rng: np.random.Generator) -> Blocks | None:
        """A part whose collectibles can be reached without its neighbours, which will change."""
        game, blocks = self._game, self._composer.part(entry, exit, length, rng)
        if blocks and game.movement and game.course:
            padded = pad_segment(game.join(slices_of(blocks)), game)
            return blocks if first_stranded(padded, game) is None else None
        return blocks

    def decode(self, genomes: Genomes) -> LevelBatch:
        slices = [tiles for genome in genomes for tiles in slices_of(genome.blocks)]
        tiles = encode(slices, self._game).reshape(len(genomes), self._length, self._breadth)
        return LevelBatch(self._game, tiles, np.full(len(genomes), self._length))

    def to_json(self, genomes: Genomes) -> Any:
        return [[block._asdict() for block in genome.blocks] for genome in genomes]

    def from_json(self, value: Any) -> Genomes:
        def block(entry: Any) -> Block:
            if not {entry["entry"], entry["exit"]} <= self._composer.grammar.rules.keys():
                raise ValueError("a rule is unknown")
            return Block(entry["entry"], entry["exit"], tuple(entry["steps"]), tuple(entry["slices"]))

        return np.array([Derived(tuple(map(block, blocks))) for blocks in value], object)
