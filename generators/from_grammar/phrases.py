"""Scenes in words. All nouns come from the game's legend, and all shapes from the tiles."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise, takewhile
from typing import NamedTuple

from generators.from_grammar.canvas import Laid
from generators.from_grammar.scenes import Part, Scene
from generators.from_grammar.terminals import REACHES, Cell, Piece, Stretch
from levelgraph.model.game import Game, Role

GAP = "gap"
_NUMBERS = ("two", "three", "four", "five", "six", "seven", "eight", "nine")
_MOST_CLAUSES = 3


class Thing(NamedTuple):
    """An object of a scene: pieces that touch, and the items on them."""

    noun: str
    """What it is, whatever its size: "staircase up"."""
    shape: str
    """That with its size: "staircase up, 4 steps"."""
    phrase: str
    """That with all that touches it: "enemy on staircase up, 4 steps"."""
    place: Cell | None = None
    """Where it floats, counted from what reaches it."""
    is_overhead: bool = False
    """Whether it floats over another thing, and not over the frame."""


@dataclass
class Passage:
    """Stretches with one kind of frame, and the things that start in them."""

    frame: str
    """Empty where there is no stretch, or where a rule's name stands for it."""
    length: int | None
    """None if a rule chooses it."""
    things: list[Thing] = field(default_factory=list)


class Phraser:
    """Puts scenes into words. The rules in `choices` stay open: their words replace what they made."""

    def __init__(self, game: Game, variable: Iterable[str] = (), choices: Mapping[str, str] = {}) -> None:
        self._game = game
        self._variable = frozenset(variable)
        self._choices = choices
        self._terrain = game.platform_tiles | game.tiles_with(Role.VOID)
        self._rooted = game.tiles_with(Role.ROOTED)

    def passages(self, scene: Scene) -> list[Passage]:
        passages: list[Passage] = []
        for members in self._groups(scene.parts):
            first, choice = members[0], self._choice(members[0])
            terminal = first.laid.terminal
            if isinstance(terminal, Piece):
                passages = passages or [Passage("", None)]
                passages[-1].things.append(_floated(self._thing(members), first, scene.parts))
            elif choice:
                passages.append(Passage("", None, [Thing(choice, choice, choice)]))
            elif isinstance(terminal, Stretch):
                if not passages or passages[-1].frame != self._frame(terminal):
                    passages.append(Passage(self._frame(terminal), 0))
                last = passages[-1]
                is_fixed = self._variable.isdisjoint(first.via)
                last.length = last.length + terminal.length if is_fixed and last.length is not None else None
        return passages

    def sentence(self, passages: Sequence[Passage], *, exact: bool = False) -> str:
        """What a designer would call a scene. With `exact`, every length and place is given."""
        clauses = []
        is_bare = not any(passage.things or passage.frame == GAP for passage in passages)
        for passage in passages:
            things = self._clauses(passage.things, exact)
            frame = f"{passage.frame} of {passage.length}" if passage.length else passage.frame
            if passage.frame == GAP and things:
                things[0] = f"{frame} under {things[0]}"
            elif frame and (is_bare or passage.frame == GAP or (exact and not things)):
                things = [frame]
            elif exact and passage.length:
                things[-1] += f" ({frame})"
            clauses += things
        if len(clauses) > _MOST_CLAUSES:
            return f"{'; '.join(clauses[: _MOST_CLAUSES - 1])}; {len(clauses) - _MOST_CLAUSES + 1} more"
        return "; ".join(clauses)

    def _clauses(self, things: Sequence[Thing], exact: bool) -> list[str]:
        clauses: list[str] = []
        for thing in things:
            dx, dh = thing.place or (0, 0)
            places = [f"{dx} across"] * bool(exact and dx)
            places += [f"{dh} up"] * bool(dh and (exact or not thing.is_overhead))
            clause = ", ".join((thing.phrase, *places))
            clauses.append(f"{clauses.pop()} under {clause}" if thing.is_overhead and clauses else clause)
        runs = ((clause, len(list(run))) for clause, run in groupby(clauses))
        return [f"{clause}, {counted(count, 'time')}" if count > 1 else clause for clause, count in runs]

    def _choice(self, part: Part) -> str:
        return next((self._choices[rule] for rule in part.via if rule in self._choices), "")

    def _groups(self, parts: Sequence[Part]) -> list[list[Part]]:
        """Each stretch alone, each object's parts together, and so too all that one open rule made."""
        groups: list[list[Part]] = []
        group_of: list[list[Part]] = []
        for part in parts:
            group: list[Part] = []
            if part.parent is not None:
                parent, choice = parts[part.parent], self._choice(part)
                touches = isinstance(parent.laid.terminal, Piece) and part.relation != REACHES
                if choice == self._choice(parent) and (touches or choice):
                    group = group_of[part.parent]
            if not group:
                groups.append(group)
            group.append(part)
            group_of.append(group)
        return groups

    def _frame(self, stretch: Stretch) -> str:
        if self._game.vertical:
            return "walled rise" if stretch.bands else "rise"
        if not stretch.bands or stretch.bands[0].first:
            return GAP
        return "roofed floor" if any(a.last + 1 < b.first for a, b in pairwise(stretch.bands)) else "floor"

    def _thing(self, members: Sequence[Part]) -> Thing:
        if choice := self._choice(members[0]):
            return Thing(choice, choice, choice)
        pieces = [part.laid for part in members]
        terrain = [laid for laid in pieces if laid.cells[0][1] in self._terrain]
        tiles = [tile for laid in pieces if laid not in terrain for _, tile in laid.cells]
        names = Counter(self._game.tiles[tile].name for tile in tiles)
        items = listed([counted(count, name) for name, count in names.items()])
        if not terrain:
            return Thing(plural(next(iter(names))), items, items)
        thing = self._structure(terrain)
        return thing._replace(phrase=f"{items} on {thing.phrase}") if items else thing

    def _structure(self, pieces: Sequence[Laid]) -> Thing:
        """Terrain of several kinds is named after its largest."""
        kinds: dict[str, dict[Cell, str]] = {}
        for cell, tile in (pair for laid in pieces for pair in laid.cells):
            kinds.setdefault(self._game.tiles[tile].kind, {})[cell] = tile
        main, *others = sorted(kinds, key=lambda kind: -len(kinds[kind]))
        noun, shape = self._shape(main, kinds[main])
        return Thing(noun, shape, f"{shape}, with {listed(others[:2])}" if others else shape)

    def _shape(self, kind: str, tiles: Mapping[Cell, str]) -> tuple[str, str]:
        xs, heights = (sorted(set(axis)) for axis in zip(*tiles, strict=True))
        width, height = xs[-1] - xs[0] + 1, heights[-1] - heights[0] + 1
        name = _shared_words([self._game.tiles[tile].name for tile in tiles.values()]) or kind
        if not self._rooted.isdisjoint(tiles.values()):
            return (name, name) if height == 1 else (kind, f"{kind}, {height} high")
        if height == 1:
            # A tile with a name of its own within its kind is one of several: "three bricks".
            if name != kind or name.endswith("s"):
                return kind, counted(len(tiles), name)
            return kind, f"{name}, {width} wide" if width > 1 else f"{name} tile"
        if len(tiles) == width * height:
            return kind, f"{name}, {height} high" if width == 1 else f"{name}, {width} by {height}"
        columns = Counter(x for x, _ in tiles)
        steps = [top for top, _ in groupby(columns[x] for x in xs)]
        is_stacked = all(up - heights[0] < columns[x] for x, up in tiles) and len(xs) == width
        for way, order in (("up", steps), ("down", steps[::-1])):
            if is_stacked and order == sorted(steps) and height <= 2 * len(steps):
                return f"staircase {way}", f"staircase {way}, {len(steps)} steps"
        return kind, f"{name} formation, {width} by {height}"


def plural(noun: str) -> str:
    if noun.endswith("s"):
        return noun
    if noun.endswith("y") and noun[-2:-1] not in "aeiou":
        return f"{noun[:-1]}ies"
    return f"{noun}es" if noun.endswith(("x", "ch", "sh")) else f"{noun}s"


def counted(count: int, noun: str) -> str:
    if count == 1:
        return noun
    return f"{_NUMBERS[count - 2] if count - 2 < len(_NUMBERS) else count} {plural(noun)}"


def listed(words: Sequence[str], conjunction: str = "and") -> str:
    return f" {conjunction} ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def _floated(thing: Thing, root: Part, parts: Sequence[Part]) -> Thing:
    if root.parent is None or root.relation != REACHES:
        return thing
    (x, height), parent = root.laid.origin, parts[root.parent].laid
    place = (x - parent.origin[0], height - parent.origin[1])
    return thing._replace(place=place, is_overhead=isinstance(parent.terminal, Piece))


def _shared_words(names: Sequence[str]) -> str:
    """The words that all names start with: "pipe top", of "pipe top left" and "pipe top right"."""
    columns = zip(*(name.split() for name in names), strict=False)
    return " ".join(words[0] for words in takewhile(lambda words: len(set(words)) == 1, columns))
