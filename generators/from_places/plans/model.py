"""What a grammar of plans is, and the words of its labels. The algorithms on it are elsewhere."""

from dataclasses import dataclass
from typing import NamedTuple

from generators.from_places.model import Cell
from grammar.model import Grammar
from levelgraph.model.arrays import Ints32

LOOP = "loop"
"""A terminal that stands for an edge which closes a cycle. It is joined to the area that lies that way."""
_OPPOSITES = ({"left": "right", "right": "left"}, {"up": "down", "down": "up"})


class Way(NamedTuple):
    """An edge's label, as in `far jump right up, lock, route`."""

    move: str
    """From the side a step, jump or climb. From the top a passage, or an opening where areas touch widely."""
    heading: tuple[str, ...]
    is_far: bool = False
    is_locked: bool = False
    is_route: bool = False
    """Whether it leads towards the goal."""

    def __str__(self) -> str:
        words = " ".join(("far",) * self.is_far + (self.move, *self.heading))
        return ", ".join((words, *("lock",) * self.is_locked, *("route",) * self.is_route))

    @classmethod
    def parse(cls, text: str) -> "Way":
        """
        >>> str(Way.parse("far jump right up, route").flipped((True, False)))
        'far jump left up, route'
        """
        first, *marks = (part.strip() for part in text.split(","))
        move, *heading = first.removeprefix("far ").split() or [""]
        return cls(move, tuple(heading), first.startswith("far "), "lock" in marks, "route" in marks)

    @property
    def exit(self) -> "Way":
        """What the area that it leaves must have for it. The gap and the lock come with the other area."""
        return self._replace(is_far=False, is_locked=False)

    def flipped(self, flips: tuple[bool, bool]) -> "Way":
        names = {
            old: new
            for is_on, own in zip(flips, _OPPOSITES, strict=True)
            if is_on
            for old, new in own.items()
        }
        return self._replace(heading=tuple(names.get(word, word) for word in self.heading))


class Area(NamedTuple):
    """A node of a level graph's spanning tree, with the edge by which the player comes to it."""

    kind: str
    size: str
    holds: tuple[str, ...]
    """The roles of its things. A key is listed once for each."""
    parent: int
    """-1 for the start's area."""
    way: Way
    port: Cell
    """The parent's cell from which the way leaves."""
    cells: tuple[Cell, ...]
    passage: tuple[Cell, ...] = ()
    """The corridor and the lock on the way, which lie outside all areas."""

    @property
    def label(self) -> str:
        return ": ".join(filter(None, (f"{self.size} {self.kind}".strip(), ", ".join(self.holds))))

    def flipped(self, flips: tuple[bool, bool], shape: tuple[int, ...]) -> "Area":
        def flip(cell: Cell) -> Cell:
            return (
                shape[1] - 1 - cell[0] if flips[0] else cell[0],
                shape[0] - 1 - cell[1] if flips[1] else cell[1],
            )

        cells, passage = tuple(map(flip, self.cells)), tuple(map(flip, self.passage))
        return self._replace(way=self.way.flipped(flips), port=flip(self.port), cells=cells, passage=passage)


def parts_of_label(label: str) -> tuple[str, str, tuple[str, ...]]:
    """An area's kind, its size and what it holds.

    >>> parts_of_label("small room: key, enemy")
    ('room', 'small', ('key', 'enemy'))
    """
    shape, _, holds = label.partition(":")
    size, _, kind = shape.rpartition(" ")
    return kind, size, tuple(word.strip() for word in holds.split(",") if word.strip())


@dataclass(frozen=True, eq=False)
class Example:
    """An input map: the exact values that stand beside the grammar's coarse labels."""

    areas: tuple[Area, ...]
    """Depth first."""
    stacks: Ints32
    props: tuple[tuple[int, int, int], ...]
    """Each prop with the (x, y) of its foot."""


class Classes(NamedTuple):
    """Where the clusters of sizes and of distances part."""

    sizes: dict[str, tuple[float, ...]]
    """For each kind of area, in cells."""
    far: float


@dataclass(frozen=True, eq=False)
class PlanGrammar:
    grammar: Grammar
    examples: tuple[Example, ...]
    """One for each frame of the painter."""
    classes: Classes
    flips: tuple[tuple[bool, bool], ...]
    """The mirrorings, across and down, in which the examples were learned."""
