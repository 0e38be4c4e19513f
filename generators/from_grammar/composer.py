"""Deriving levels, and parts of levels, as runs of blocks that can be redrawn and exchanged."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from generators.from_grammar.canvas import Laid
from generators.from_grammar.copies import CopyBound, Sources, checksums_of, longest_copy
from generators.from_grammar.pace import Pace
from generators.from_grammar.paced_surveyor import PacedSurveyor
from generators.from_grammar.scenes import closing_rules
from generators.from_grammar.setting import Setting
from generators.from_grammar.surveyor import OverworkedError, Surveyor
from generators.from_grammar.terminals import Top, length_of, slice_of
from grammar.graph import Graph
from grammar.model import Grammar, Production
from grammar.sampling import Sampler
from grammar.sizes import SizeTable
from levelgraph.model.level import Level

Judge = Callable[[Level], int | None]

_PATIENCE_FOR_PARTS = 12
_PATIENCE_FOR_COPIES = 20
_SMALLEST_TABLE = 64
_TILES_A_REWRITING = 50
"""The sampler's patience counts rewritings. Where they lay more tiles than this, it runs out sooner."""
_SPARE_AREAS = 10


class Block(NamedTuple):
    """A piece of a derivation's spine, with all that hangs on it. No object reaches beyond its slices.

    So blocks in a row are a derivation whenever each one's `exit` is the next one's `entry`.
    """

    entry: str
    exit: str | None
    """The rule that goes on from it, or None at the end of a level."""
    steps: tuple[int, ...]
    slices: tuple[str, ...]


Blocks = tuple[Block, ...]


def slices_of(blocks: Iterable[Block]) -> list[str]:
    return [tiles for block in blocks for tiles in block.slices]


class Composer:
    """Draws from a grammar of levels. `weights` take the place of its probabilities."""

    def __init__(
        self,
        grammar: Grammar,
        setting: Setting,
        weights: Sequence[float] | None = None,
        *,
        sources: Sources | None = None,
        is_strict: bool = True,
    ) -> None:
        self.grammar = grammar
        self.setting = setting
        self.attempts = 0
        """How many whole levels or parts were judged."""
        self.work = 0
        """How many tiles were handled, as a surveyor counts them."""
        self._weights = grammar.probabilities if weights is None else weights
        self._is_strict = is_strict
        self._sources = sources or Sources()
        usual = setting.longest_copy if self._sources.text else None
        self._copy_bound = CopyBound(usual) if usual else None
        self._closing = closing_rules(grammar)
        # A part of a level is a derivation in which the rule for the rest of the level makes nothing.
        stops = (Production(rule, Graph((Top().label,), ()), (), 0) for rule in sorted(self._closing))
        self._stopping = Grammar(grammar.start, (*grammar.productions, *stops))
        self._samplers: dict[str | None, Sampler] = {}

    @cached_property
    def hubs(self) -> list[str]:
        """The rules that the spine comes back to, the most used first."""
        grammar = self.grammar
        rules = [rule for rule in grammar.rules if rule in self._closing]
        uses = {
            rule: sum(grammar.productions[number].weight for number in grammar.rules[rule]) for rule in rules
        }
        looping = (rule for rule in rules if not grammar.recursive.isdisjoint(grammar.rules[rule]))
        return sorted(looping, key=lambda rule: -uses[rule])

    def lengths(self, entry: str, exit: str | None, limit: int) -> list[int]:
        """The lengths up to `limit` that lead from one rule to another, or to the end."""
        chances = self._sampler(exit, limit).sizes.chances(entry)[1 : limit + 1]
        lengths: list[int] = (np.flatnonzero(chances) + 1).tolist()
        return lengths

    def level(
        self, length: int, rng: np.random.Generator, judge: Judge | None, patience: int = 100
    ) -> Blocks | None:
        """A whole level. A grammar that cannot do without long empty runs or awkward jumps is let off.

        One that cannot do without long copies gets a higher bound, with a notice.
        """

        def draw(most: int | None) -> Blocks | None:
            pace = Pace(self.setting._replace(longest_copy=most), self._sources)
            own = _PATIENCE_FOR_COPIES if most else patience
            return self._draw(self.grammar.start, None, length, rng, judge, own, pace)

        bound = self._copy_bound
        if bound and (blocks := bound.attempt(draw)):
            return blocks
        free = draw(None)
        if free is None and self._is_strict:
            self._is_strict = False
            return self.level(length, rng, judge, patience)
        if free is None or bound is None:
            return free
        return bound.relax(draw, longest_copy(checksums_of(slices_of(free)), [self._sources.text])) or free

    def part(self, entry: str, exit: str | None, length: int, rng: np.random.Generator) -> Blocks | None:
        """Blocks of `length` slices in all, or None if none are found soon."""
        return self._draw(entry, exit, length, rng, None, _PATIENCE_FOR_PARTS)

    def redrawn(self, blocks: Blocks, rng: np.random.Generator, *, growth: int = 0) -> Blocks | None:
        """The same blocks with a few neighbours derived anew, `growth` slices longer."""
        first, count = int(rng.integers(len(blocks))), int(rng.geometric(0.4))
        first = max(0, min(first, len(blocks) - count))
        old = blocks[first : first + count]
        new = self.part(old[0].entry, old[-1].exit, len(slices_of(old)) + growth, rng)
        return new and blocks[:first] + new + blocks[first + count :]

    def _sampler(self, exit: str | None, length: int) -> Sampler:
        if exit not in self._samplers or self._samplers[exit].sizes.limit < length:
            productions, known = self._stopping.productions, len(self._weights)
            weights = [
                0.0 if exit and self._ends_level(production) else weight
                for production, weight in zip(productions, self._weights, strict=False)
            ]
            weights += (float(stop.symbol == exit) for stop in productions[known:])
            sizes = SizeTable(self._stopping, length_of, max(length, _SMALLEST_TABLE), weights)
            self._samplers[exit] = Sampler(self._stopping, sizes)
        return self._samplers[exit]

    def _ends_level(self, production: Production) -> bool:
        return production.symbol in self._closing and self._closing.isdisjoint(production.graph.labels)

    def _draw(
        self,
        entry: str,
        exit: str | None,
        length: int,
        rng: np.random.Generator,
        judge: Judge | None,
        patience: int,
        pace: Pace | None = None,
    ) -> Blocks | None:
        sampler = self._sampler(exit, length)
        if length < 1 or not sampler.sizes.chances(entry)[length]:
            return None
        most = (
            _TILES_A_REWRITING * patience * (length + patience) + _SPARE_AREAS * length * self.setting.breadth
        )
        guide = partial(PacedSurveyor, pace) if pace else Surveyor
        surveyor = guide(self.setting, length, judge, is_strict=self._is_strict, most_work=most)
        try:
            derivation = sampler.sample(length, surveyor, rng, symbol=entry, patience=patience)
        except OverworkedError:
            derivation = None
        self.work += surveyor.work
        self.attempts += surveyor.attempts
        if derivation is None:
            return None
        steps = [step.production for step in derivation.steps if step.production < len(self._weights)]
        slices = self.setting.game.slices(surveyor.level())
        cuts = [*self._cuts(steps, sampler.sizes.fixed, surveyor.laid(), length), (len(steps), length, exit)]
        return tuple(
            Block(rule or entry, following, tuple(steps[first:last]), tuple(slices[start:end]))
            for (first, start, rule), (last, end, following) in pairwise([(0, 0, None), *cuts])
        )

    def _cuts(
        self, steps: list[int], sizes: list[int], laid: list[Laid], length: int
    ) -> Iterator[tuple[int, int, str | None]]:
        """(step, slice, rule) wherever the spine goes on and no object lies on both sides."""
        game, origin = self.setting.game, 0
        spanned: set[int] = set()
        for node in laid:
            if length_of(node.terminal.label):
                origin = slice_of(node.origin, game)
            elif node.cells:
                first, last = (slice_of(node.cells[end][0], game) for end in (0, -1))
                spanned.update(range(min(first, origin) + 1, max(last, origin) + 1))
        starts = accumulate((sizes[number] for number in steps), initial=0)
        for place, (number, start) in enumerate(zip(steps, starts, strict=False)):
            rule = self.grammar.productions[number].symbol
            if rule in self._closing and 0 < start < length and start not in spanned:
                spanned.add(start)
                yield place, start, rule
