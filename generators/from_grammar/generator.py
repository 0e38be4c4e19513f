"""The graph grammar generator."""

from dataclasses import replace
from typing import Self

import numpy as np

from generators.from_grammar.adornment import adorn
from generators.from_grammar.layout_graph import layout_graph
from generators.from_grammar.naming import named
from generators.from_grammar.setting import Setting, parse_setting, setting_of
from generators.from_grammar.surveyor import Surveyor
from generators.from_grammar.terminals import length_of
from generators.generator import Batch, Generator, learned
from grammar.induction.induce import Induction, induce
from grammar.model import Grammar
from grammar.sampling import Sampler
from grammar.sizes import SizeTable
from grammar.storage import grammar_json, parse_grammar
from levelgraph.corpora import CorpusLike, as_corpus
from levelgraph.documents import read_json
from levelgraph.errors import RequestError
from levelgraph.files import PathLike, write_file
from levelgraph.game import Game

BOLDNESS = 0.9


class GrammarGenerator(Generator):
    """Learns a stochastic NLC graph grammar from levels, and derives new levels from that grammar alone.

    `boldness` runs from 0, faithful to the corpus, to 1, where everything that fits a place may
    stand in it. `beam` is the width of the search for substructures.

    >>> generator = GrammarGenerator().fit("meadows")
    >>> [level.width for level in generator.sample(2, length=120, seed=1)]
    [120, 120]
    """

    def __init__(self, *, boldness: float = BOLDNESS, beam: int = 4) -> None:
        self.boldness = boldness
        self.beam = beam
        self._grammar: Grammar | None = None
        self._setting: Setting | None = None
        self._induction: Induction | None = None

    @property
    def grammar(self) -> Grammar:
        return learned(self._grammar)

    @property
    def induction(self) -> Induction | None:
        """After `fit`, each level's derivation and the description lengths. A file holds neither."""
        return self._induction

    @property
    def game(self) -> Game:
        return learned(self._setting).game

    @property
    def usual_length(self) -> int:
        return learned(self._setting).length

    def fit(self, corpus: CorpusLike) -> Self:
        corpus = as_corpus(corpus).aligned()
        graphs = [layout_graph(level, corpus.game) for level in corpus]
        # A scene that is rarer than once a level stays in parts, which can then be combined anew.
        induction = induce(
            graphs, boldness=self.boldness, beam=self.beam, least_instances=max(2, len(graphs))
        )
        self._setting = setting_of(corpus)
        self._grammar = named(induction.grammar, corpus.game)
        self._induction = replace(induction, grammar=self._grammar)
        return self

    def to_json(self) -> str:
        """The text that `save` writes."""
        return grammar_json(self.grammar, {"levels": learned(self._setting).entry()})

    def save(self, path: PathLike) -> None:
        write_file(path, self.to_json())

    @classmethod
    def load(cls, path: PathLike) -> Self:
        root, generator = read_json(path), cls()
        generator._grammar = parse_grammar(root)
        generator._setting = parse_setting(root)
        return generator

    def _sample(self, rngs: list[np.random.Generator], length: int, checked: bool) -> Batch:
        setting = learned(self._setting)
        game, usual = setting.game, setting.length
        from levelgraph.movement.playability import last_foothold

        sampler = Sampler(self.grammar, SizeTable(self.grammar, length_of, length))
        if not sampler.sizes.chances(self.grammar.start)[length]:
            chances = SizeTable(self.grammar, length_of, length + usual).chances(self.grammar.start)
            nearest = min(np.flatnonzero(chances).tolist(), key=lambda size: abs(size - length), default=None)
            fix = f"The nearest length that it derives is {nearest}." if nearest else "Induce it again."
            raise RequestError(f"the grammar derives no level of length {length}", fix=fix)
        batch = Batch()
        for rng in rngs:
            surveyor = Surveyor(setting, length, (lambda l: last_foothold(l, game)) if checked else None)
            if sampler.sample(length, surveyor, rng) is None:
                lacking = "completable" if surveyor.attempts else "sound"
                fix = "Pass --unchecked, or learn" if surveyor.attempts else "Try another length, or learn"
                raise RequestError(
                    f"found no {lacking} level of length {length}", fix=f"{fix} from more {lacking} levels."
                )
            batch.append(adorn(surveyor.level(), game, rng))
            batch.attempts += surveyor.attempts
        return batch
