"""What the generators that learn a grammar have in common."""

from generators.generator import learned
from grammar.induction.induce import Induction
from grammar.model import Grammar
from levelgraph.drawing.notebook import if_drawable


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
        from generators.report.posters import notebook_poster

        return if_drawable(notebook_poster, self)
