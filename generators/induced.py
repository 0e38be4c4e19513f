"""What the generators that learn a grammar have in common."""

from generators.generator import learned
from grammar.induction.induce import Induction
from grammar.model import Grammar


class Induced:
    _grammar: Grammar | None = None
    _induction: Induction | None = None

    @property
    def grammar(self) -> Grammar:
        return learned(self._grammar)

    @property
    def induction(self) -> Induction | None:
        """After `fit`, each example's derivation and the description lengths. A file holds neither."""
        return self._induction
