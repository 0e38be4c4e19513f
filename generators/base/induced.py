"""What the generators that learn a grammar have in common."""

from generators.base.generator import learned
from grammar.induction.induce import Induction
from grammar.model import Grammar
from levelgraph.base.hooks import picture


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

    def _repr_svg_(self) -> str | None:
        svg: str | None = picture("notebook_poster", self)
        return svg
