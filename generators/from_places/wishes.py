"""What `--require` asks of a place, and how a derivation leans towards it."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from generators.base.requirements import Requirements, bounds_of, clauses_of, elements_of
from generators.from_places.model import PainterModel
from levelgraph.api.inputs import CorpusLike
from levelgraph.base.errors import InputError, RequestError, suggest
from levelgraph.metrics.registry import SETS
from levelgraph.model.arrays import Floats
from levelgraph.model.game import Game
from levelgraph.model.level import Level
from levelgraph.model.maps import Map
from levelgraph.model.places import TERRAIN_NAMES, Place
from levelgraph.model.roles import SPOT_ROLES

ROUTE = "route"


@dataclass(frozen=True, eq=False)
class Wish:
    text: str
    name: str
    low: float
    high: float
    props: tuple[int, ...]
    """The props that count."""
    stacks: Floats
    """How much a cell of each stack counts."""

    def shortfall(self, value: float) -> float:
        return max(self.low - value, value - self.high, 0)


class Wishes:
    """Counts of roles, objects, terrain and a text game's tiles, the route's steps, and metrics."""

    def __init__(
        self, texts: str | Iterable[str], grammar: PainterModel, game: Game, corpus: CorpusLike | None = None
    ) -> None:
        self._grammar, self._all = grammar, dict[str, Wish]()
        is_text = grammar.frames[0].blank.extension == ".txt"
        self._tiles = {name: each.tiles for name, each in elements_of(game).items() if each.tiles and is_text}
        self._tiles |= {char: frozenset(char) for char in game.tiles if is_text}
        members = (*(m for prop in grammar.props for m in prop.members), *(s.member for s in grammar.shapes))
        names = dict.fromkeys(
            (*SPOT_ROLES, *TERRAIN_NAMES, ROUTE, *(m.thing.kind for m in members), *self._tiles)
        )
        metrics, others = [metric.name for own in SETS.values() for metric in own], []
        for clause in clauses_of(texts):
            name, low, high = bounds_of(clause)
            name = (
                name
                if name in names
                else next((each for each in names if each.lower() == name.lower()), name)
            )
            if name in names:
                self._add(
                    clause, name, math.ceil(min(max(low, 0), 2**53)), high // 1 if high < math.inf else high
                )
            elif name in metrics or "." in name or name in elements_of(game):
                others.append(clause)
            else:
                cause = f"{name!r} is no role, terrain or object of the game {game.name}, and no metric"
                raise InputError(cause, fix=suggest(name, names))
        self._metrics = Requirements(others, game, corpus) if others else None

    def __iter__(self) -> Iterator[Wish]:
        return iter(self._all.values())

    def __bool__(self) -> bool:
        return bool(self._all or self._metrics)

    def _add(self, text: str, name: str, low: float, high: float) -> None:
        grammar, tiles = self._grammar, self._tiles.get(name, ())
        by_part = np.zeros(len(grammar.parts))
        for number, part in enumerate(grammar.parts):
            thing = None if part.shape is None else grammar.shapes[part.shape].member.thing
            if (
                (name in SPOT_ROLES and name in part.roles)
                or part.tile in tiles
                or (thing and thing.kind == name)
            ):
                by_part[number] = 1 / (len(thing.box.columns) * len(thing.box.rows)) if thing else 1
        stacks = np.array([by_part[list(stack)].sum() for stack in grammar.stacks])
        if name in TERRAIN_NAMES:
            stacks = (grammar.terrains == TERRAIN_NAMES.index(name)).astype(float)
        props = tuple(
            number
            for number, (prop, tally) in enumerate(zip(grammar.props, grammar.tallies, strict=True))
            if tally[f"role:{name}"] or tally[f"kind:{name}"] or any(by_part[part] for *_, part in prop.tiles)
        )
        wish = Wish(text, name, low, high, props, stacks)
        if old := self._all.get(name):
            wish = replace(wish, text=f"{old.text}, {text}", low=max(old.low, low), high=min(old.high, high))
        if wish.low > wish.high:
            raise RequestError(f"{wish.text} can never hold", fix="Ask for a range with a value in it.")
        if wish.low > 0 and name != ROUTE and not props and not stacks.any():
            raise RequestError(f"{wish.text} cannot hold, as no input map has any", fix="Leave it out.")
        self._all[name] = wish

    def value(self, wish: Wish, level: Level, found: Map, place: Place, route: int) -> int:
        if wish.name in SPOT_ROLES:
            return len(place.having(wish.name))
        if wish.name in TERRAIN_NAMES:
            return int(np.count_nonzero(place.terrain == TERRAIN_NAMES.index(wish.name)))
        if wish.name in self._tiles:
            return sum(row.count(tile) for row in level.rows for tile in self._tiles[wish.name])
        return route if wish.name == ROUTE else sum(thing.kind == wish.name for thing in found.objects)

    def missed(self, level: Level, found: Map, place: Place, route: int) -> list[tuple[str, float]]:
        """What does not hold, in words, each with how far off it is as a share of what was asked."""
        missed = []
        for wish in self:
            value = self.value(wish, level, found, place, route)
            if far := wish.shortfall(value):
                missed.append((f"{wish.text} (the nearest has {value})", far / max(1, value, wish.low)))
        if self._metrics and (far := self._metrics.shortfall(level)):
            missed.append((self._metrics.failure(level).cause.partition(" with ")[2], far / 100))
        return missed
