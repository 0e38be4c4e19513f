"""All that a designer has done, as values. A map is named by its id in the store."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

MOST_STEPS = 200
"""How far back undo goes."""
Box = tuple[int, int, int, int]


@dataclass(frozen=True)
class Settings:
    count: int = 6
    width: int | None = None
    height: int | None = None
    boldness: float = 0.9
    require: str = ""


class Card(NamedTuple):
    name: str
    map: str
    nearest: str
    share: float


class Weight(NamedTuple):
    """A production's weight, as a multiple of what was learned."""

    factor: float
    words: str


class Step(NamedTuple):
    words: str
    map: str
    locks: tuple[Box, ...] = ()


@dataclass(frozen=True)
class Design:
    """A map that is being edited, with its history."""

    name: str
    steps: tuple[Step, ...]
    at: int = 0
    original: str = ""
    """The name of the input that it started as, if it did."""
    file: str = ""
    """Where it was last saved."""
    saved: str = ""
    """The map that was saved there."""

    @property
    def now(self) -> Step:
        return self.steps[self.at]

    def after(self, step: Step) -> "Design":
        steps = (*self.steps[: self.at + 1], step)[-MOST_STEPS:]
        return replace(self, steps=steps, at=len(steps) - 1)


@dataclass(frozen=True)
class Work:
    corrections: tuple[Mapping[str, Any], ...] = ()
    """Entries that replace those of the game's definition. The last count, and the rest serve undo."""
    settings: Settings = field(default_factory=Settings)
    weights: Mapping[str, Weight] = field(default_factory=dict)
    gallery: tuple[Card, ...] = ()
    made: int = 0
    """How many cards there have been."""
    designs: Mapping[str, Design] = field(default_factory=dict)
    current: str = ""
    written: Mapping[str, str] = field(default_factory=dict)
    """A digest of each file that was saved, which tells whether another program has changed it since."""

    @property
    def corrected(self) -> Mapping[str, Any]:
        return self.corrections[-1] if self.corrections else {}

    @property
    def maps(self) -> set[str]:
        steps = (step for design in self.designs.values() for step in design.steps)
        return {card.map for card in self.gallery} | {step.map for step in steps}

    def having(self, design: Design) -> "Work":
        return replace(self, designs={**self.designs, design.name: design}, current=design.name)
