"""The generator of a grammar of strips."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Self

import numpy as np

from generators.base.batches import Batch
from generators.base.climbing import climb
from generators.base.generator import Generator, Seed, learned
from generators.base.induced import Induced
from generators.base.requirements import Requirements
from generators.from_grammar.adornment import adorn
from generators.from_grammar.batches import new_levels
from generators.from_grammar.composer import Blocks, Composer, Judge, slices_of
from generators.from_grammar.fingerprints import Inputs, fingerprint, parse_inputs
from generators.from_grammar.layout_graph import layout_graph
from generators.from_grammar.naming import named
from generators.from_grammar.setting import Setting, parse_setting, setting_of
from generators.from_grammar.spans import redraws
from generators.from_grammar.steering import tilted_weights
from grammar.induction.trees.induce import BOLDNESS, induce_trees
from grammar.storage import grammar_json, parse_grammar
from levelgraph.api.inputs import CorpusLike, as_corpus
from levelgraph.base.documents import Field, read_json
from levelgraph.base.errors import RequestError
from levelgraph.base.files import PathLike, write_file
from levelgraph.model.game import Game
from levelgraph.model.level import Level
from levelgraph.play.verdicts import last_foothold

_PATIENCE_WHEN_TILTED = 20


class StripGenerator(Induced, Generator):
    """Learns a stochastic NLC graph grammar from levels that run one way, and derives new ones from it."""

    _setting: Setting | None = None
    _inputs: Inputs | None = None

    def __init__(self, *, boldness: float = BOLDNESS, beam: int = 4, max_size: int | None = None) -> None:
        self._boldness, self._beam, self._max_size = boldness, beam, max_size

    @property
    def game(self) -> Game:
        return learned(self._setting).game

    @property
    def breadth(self) -> int:
        return learned(self._setting).breadth

    @property
    def usual_length(self) -> int:
        return learned(self._setting).length

    def fit(self, corpus: CorpusLike, y: None = None) -> Self:
        corpus = as_corpus(corpus).aligned()
        setting = setting_of(corpus)
        graphs = [layout_graph(level, corpus.game, setting.longest_copy) for level in corpus]
        induction = induce_trees(graphs, boldness=self._boldness, beam=self._beam, max_size=self._max_size)
        self._setting = setting
        self._inputs = Inputs(fingerprint(level, corpus.game) for level in corpus)
        self._grammar = named(induction.grammar, corpus.game)
        self._induction = replace(induction, grammar=self._grammar)
        return self

    def save(self, path: PathLike) -> None:
        write_file(path, self.text(path))

    def text(self, path: PathLike | None = None) -> str:
        """What `save` writes to `path`.

        With no path, `inputs` is left out: an interrupted search knows its grammar by that text.
        """
        inputs = {"inputs": self._inputs.entries()} if self._inputs and path is not None else {}
        return grammar_json(self.grammar, {"levels": learned(self._setting).entry(path), **inputs})

    @classmethod
    def load(cls, path: PathLike) -> Self:
        return cls.from_document(read_json(path))

    @classmethod
    def from_document(cls, root: Field) -> Self:
        generator = cls()
        generator._grammar = parse_grammar(root)
        generator._setting = parse_setting(root)
        generator._inputs = parse_inputs(root, generator.breadth)
        return generator

    def _sample(self, rngs: list[np.random.Generator], length: int, checked: bool) -> Batch:
        return self._sample_with_steps(rngs, length, checked)[0]

    def _sample_with_steps(
        self, rngs: list[np.random.Generator], length: int, checked: bool
    ) -> tuple[Batch, list[tuple[int, ...]]]:
        composer = composer_of(self)

        def draw(rng: np.random.Generator) -> tuple[Level, tuple[int, ...]]:
            blocks = self._derive(composer, length, checked, rng)
            steps = tuple(step for block in blocks for step in block.steps)
            return adorn(self._level_of(blocks), self.game, rng), steps

        batch, steps = new_levels(draw, rngs, self.game, self._inputs)
        batch.attempts = composer.attempts
        return batch, steps

    def _steer(
        self, rngs: list[np.random.Generator], length: int, checked: bool, requirements: Requirements
    ) -> Batch:
        """Tilt the weights toward the counts, then derive parts of each level anew until all is met."""
        plain = composer_of(self)
        self._require_length(plain, length)
        # What is asked for outranks the corpus's pace.
        setting = plain.setting._replace(longest_empty_run=length, longest_copy=None, pace=None)
        tilted = Composer(self.grammar, setting, tilted_weights(self.grammar, list(requirements), length))
        attempts = 0

        def draw(rng: np.random.Generator) -> tuple[Level, None]:
            nonlocal attempts
            blocks = tilted.level(length, rng, self._judge(checked), patience=_PATIENCE_WHEN_TILTED)
            level, changes = climb(
                blocks or self._derive(plain, length, checked, rng),
                vary=partial(tilted.redrawn, rng=rng),
                level_of=self._level_of,
                is_sound=partial(self._is_sound, checked=checked),
                requirements=requirements,
                work=lambda: tilted.work,
            )
            attempts += 1 + changes
            return adorn(level, self.game, rng), None

        batch, _ = new_levels(draw, rngs, self.game, self._inputs)
        batch.attempts = attempts
        return batch

    def _redraws(
        self, level: Level, start: int, end: int, rng: np.random.Generator
    ) -> Iterator[Sequence[str]]:
        return redraws(composer_of(self), level, start, end, rng)

    def _derive(self, composer: Composer, length: int, checked: bool, rng: np.random.Generator) -> Blocks:
        self._require_length(composer, length)
        judged = composer.attempts
        if blocks := composer.level(length, rng, self._judge(checked)):
            return blocks
        if composer.attempts > judged:
            fix = "Learn from more levels that `levelgraph check` finds completable."
            if self._is_new(composer.level(length, rng, None)):
                fix = "Pass --unchecked, or learn from more completable levels."
            raise RequestError(f"found no completable level of length {length}", fix=fix)
        fix = "Such levels are too irregular for strips: learn them with `levelgraph induce --kind places`."
        if length != self.usual_length:
            fix = (
                f"Try the usual length, {self.usual_length}, or learn with `levelgraph induce --kind places`."
            )
        raise RequestError(f"found no level of length {length} whose pieces fit together", fix=fix)

    def _is_new(self, blocks: Blocks | None) -> bool:
        if not (blocks and self._inputs):
            return bool(blocks)
        return not self._inputs.nearest(fingerprint(self._level_of(blocks), self.game)).is_copy

    def _require_length(self, composer: Composer, length: int) -> None:
        if length not in composer.lengths(self.grammar.start, None, length):
            lengths = composer.lengths(self.grammar.start, None, length + self.usual_length)
            nearest = min(lengths, key=lambda other: abs(other - length), default=None)
            fix = f"The nearest length that it derives is {nearest}." if nearest else "Induce it again."
            raise RequestError(f"the grammar derives no level of length {length}", fix=fix)

    def _judge(self, checked: bool) -> Judge | None:
        return partial(last_foothold, game=self.game) if checked else None

    def _level_of(self, blocks: Blocks) -> Level:
        return self.game.join(slices_of(blocks))


# These serve the rest of the package. As methods they would be public.


def composer_of(generator: StripGenerator, weights: Sequence[float] | None = None) -> Composer:
    sources = generator._inputs.sources if generator._inputs else None
    return Composer(generator.grammar, learned(generator._setting), weights, sources=sources)


def sample_with_steps(
    generator: StripGenerator, count: int, seed: Seed
) -> tuple[Batch, list[tuple[int, ...]]]:
    """The levels that `sample` gives, checked if the game can tell, and each one's productions in order."""
    length, checked = generator.usual_length, generator.game.is_playable
    return generator._sample_with_steps(generator._streams(count, length, seed), length, checked)
