"""Which of a grammar's productions are shown, whatever kind of grammar it is."""

from dataclasses import dataclass, replace
from typing import Generic, Self, TypeVar

from generators.from_places.model import PainterModel
from generators.report.wording import times
from grammar.model import Grammar
from levelgraph.model.game import Game

_Grammar = TypeVar("_Grammar", Grammar, PainterModel)
_GOLDEN = 0.6180339887


@dataclass(frozen=True)
class Contents(Generic[_Grammar]):
    grammar: _Grammar
    game: Game | None
    """None for a grammar of plain graphs."""
    rules: dict[str, list[int]]
    """The rules to show, each with the numbers of the productions to show, likeliest first."""

    def uses(self, rule: str) -> float:
        return sum(self.grammar.productions[number].weight for number in self.grammar.rules[rule])

    def by_use(self) -> list[str]:
        return sorted(self.rules, key=self.uses, reverse=True)

    def caption(self, rule: str) -> str:
        count, shown = len(self.grammar.rules[rule]), len(self.rules[rule])
        start, part = "start rule, " * (rule == self.grammar.start), f"; {shown} shown" * (shown < count)
        return f"{start}{count:,} production{'s' * (count != 1)}, used {times(self.uses(rule))}{part}"

    def shares(self, rule: str) -> int:
        """For how many rules this one counts when room is short."""
        return 1

    def bounded(self, most: int) -> Self:
        """At most so many productions, though one of each rule. Small rules stay whole."""

        def kept(rule: str, quota: int) -> int:
            return min(len(self.rules[rule]), quota * self.shares(rule))

        fitting = (
            quota for quota in range(most, 0, -1) if sum(kept(rule, quota) for rule in self.rules) <= most
        )
        quota, chances = next(fitting, 1), self.grammar.probabilities
        # Neighbours are alike, so among equals those that lie far apart are shown.
        rules = {
            rule: sorted(numbers, key=lambda number: (-chances[number], number * _GOLDEN % 1))[
                : kept(rule, quota)
            ]
            for rule, numbers in self.rules.items()
        }
        return replace(self, rules=rules)

    def omission(self) -> str:
        """What was left out, if anything."""
        shown, count = sum(map(len, self.rules.values())), sum(len(self.grammar.rules[r]) for r in self.rules)
        fix = "`levelgraph rules` lists them all, and its --rule draws more of one rule."
        return f"Of {count:,} productions, {shown:,} are drawn: each rule's likeliest. {fix}" * (
            shown < count
        )
