"""The generator of a grammar of places."""

import logging
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from statistics import median_low
from typing import Any, Self

import networkx as nx
import numpy as np

from generators.base.batches import Batch, batch_of_game
from generators.base.generator import Generator, Seed, learned, level_for
from generators.base.infilling import Rectangle, Span, require_within
from generators.base.progress import counting
from generators.base.remixing import variations
from generators.from_places.building.composing import PlanComposer
from generators.from_places.building.materials import Materials
from generators.from_places.building.reading_back import plan_of
from generators.from_places.given.builder import GivenBuilder
from generators.from_places.given.composing import GivenComposer
from generators.from_places.given.reading import given_plan
from generators.from_places.learning.induction import induce_places
from generators.from_places.learning.routes import Route, route_of
from generators.from_places.model import Cell, PainterModel
from generators.from_places.notices import report_fields
from generators.from_places.painter.editing.dressing import dressed
from generators.from_places.painter.editing.infilling import infilled, mended
from generators.from_places.painter.editing.originals import Original
from generators.from_places.painter.editing.painting import moved, painted, part_at
from generators.from_places.painter.editing.redrawing import Redrawer
from generators.from_places.painter.filling.batches import Batcher, Size
from generators.from_places.painter.filling.composing import Composer, Draw, level_from
from generators.from_places.painter.filling.habits import Habits
from generators.from_places.parsing.parser import Parser
from generators.from_places.plans.induction import classes_of, classified, induce_plans
from generators.from_places.plans.model import PlanGrammar
from generators.from_places.plans.trees import tree_of
from generators.from_places.storage.reading import parse_places
from generators.from_places.storage.writing import grammar_text
from generators.from_places.wishes import Wishes
from grammar.induction.induce import Induction
from grammar.model import Grammar
from levelgraph.api.inputs import CorpusLike, LevelLike, as_corpus
from levelgraph.base.documents import Field, read_json
from levelgraph.base.errors import InputError, RequestError
from levelgraph.base.files import PathLike, write_file
from levelgraph.base.text import first_few
from levelgraph.formats.map_files import extensions_of_editor, unified
from levelgraph.metrics.likeness import Outlines
from levelgraph.model.arrays import Bools
from levelgraph.model.corpus import of_game
from levelgraph.model.game import Game
from levelgraph.model.level import Level
from levelgraph.model.maps import Map, text_map
from levelgraph.model.places import Place, place_of
from levelgraph.play.places.of_levels import roles_of, with_implied_ends

_log = logging.getLogger(__name__)

_SMALLEST = 4


class PlaceGenerator(Generator):
    """Learns a graph grammar of maps' level graphs and a painter for their art, and builds derived graphs."""

    _learned: tuple[PainterModel, Game, PlanGrammar | None] | None = None
    induction: Induction | None = None

    def __init__(
        self, *, boldness: float = 0.9, beam: int = 4, max_size: int | None = None, is_quiet: bool = False
    ) -> None:
        self._boldness, self._beam, self._max_size, self._is_quiet = boldness, beam, max_size, is_quiet

    @property
    def painter(self) -> PainterModel:
        return learned(self._learned)[0]

    @property
    def plans(self) -> PlanGrammar | None:
        """None if the file is of version 1, which has only a painter."""
        return learned(self._learned)[2]

    @property
    def grammar(self) -> Grammar | PainterModel:
        return self.plans.grammar if self.plans else self.painter

    @cached_property
    def materials(self) -> Materials:
        if not self.plans:
            fix = "Learn it again with `levelgraph induce`."
            raise InputError(
                "this grammar of places is from an earlier release, and cannot build a plan", fix=fix
            )
        return Materials(self.plans, self.habits)

    @property
    def game(self) -> Game:
        return learned(self._learned)[1]

    @property
    def breadth(self) -> int:
        return int(median_low(frame.terrain.shape[self.game.vertical] for frame in self.painter.frames))

    @property
    def usual_length(self) -> int:
        return int(median_low(frame.terrain.shape[not self.game.vertical] for frame in self.painter.frames))

    @cached_property
    def habits(self) -> Habits:
        return Habits(self.painter)

    @cached_property
    def inputs(self) -> Outlines:
        return Outlines((frame.name, frame.terrain) for frame in self.painter.frames)

    @cached_property
    def parser(self) -> Parser:
        return Parser(self.painter)

    def fit(self, corpus: CorpusLike, y: None = None) -> Self:
        if not 0 <= self._boldness <= 1:
            raise InputError(f"boldness is {self._boldness}", fix="Give a number from 0 to 1.")
        corpus = as_corpus(corpus, places=True)
        game, roles, maps = corpus.game, roles_of(corpus.game), unified(list(map(map_in, corpus)))
        places = [with_implied_ends(place_of(found, roles), game) for found in maps]
        with counting("Learning", 2 * len(maps)) as advance:
            routes = []
            for place in places:
                routes.append(route_of(place, roles))
                advance()
            if not self._is_quiet:
                _report_unwon(maps, routes)
            painter, examples = induce_places(
                maps, places, routes, roles, boldness=self._boldness, advance=advance
            )
        trees = [tree_of(place, roles) for place in places]
        if not any(trees):
            raise InputError(
                "no map has a place where the player can stand", fix="Correct the roles in the game file."
            )
        classes = classes_of(trees)
        examples = [
            replace(each, areas=classified(tree, classes)) for each, tree in zip(examples, trees, strict=True)
        ]
        plans, self.induction = induce_plans(
            examples,
            classes,
            roles.player.view == "side",
            boldness=self._boldness,
            beam=self._beam,
            max_size=self._max_size,
        )
        self._learned = painter, game, plans
        for stale in ("habits", "inputs", "parser", "materials"):
            vars(self).pop(stale, None)
        return self

    def text(self, path: PathLike | None = None) -> str:
        """What `save` writes to `path`."""
        return grammar_text(self.painter, self.game, self.plans, path)

    def save(self, path: PathLike) -> None:
        write_file(path, self.text(path))

    @classmethod
    def load(cls, path: PathLike) -> Self:
        return cls.from_document(read_json(path))

    @classmethod
    def from_document(cls, root: Field) -> Self:
        return cls.of(*parse_places(root))

    @classmethod
    def of(cls, painter: PainterModel, game: Game, plans: PlanGrammar | None) -> Self:
        generator = cls(boldness=painter.boldness)
        generator._learned = painter, game, plans
        return generator

    def sample(
        self,
        count: int = 1,
        *,
        length: int | None = None,
        size: tuple[int, int] | None = None,
        seed: Seed = None,
        checked: bool = True,
        require: str | Iterable[str] = (),
        corpus: CorpusLike | None = None,
        plan: "nx.Graph[Any] | PathLike | None" = None,
    ) -> Batch:
        wishes = Wishes(require, self.painter, self.game, corpus)
        wanted, rng = self._size(length, size), np.random.default_rng(seed)
        self._require_bounded(count, wanted[0] or self.usual_length, wanted[1] or self.breadth)
        with counting("Deriving", count) as advance:
            if plan is None:
                draws, attempts = self._derived(count, wanted, wishes, checked, rng, advance)
            else:
                given = given_plan(plan, self.painter)
                composer = GivenComposer(given, self.materials, self.game, self.inputs, checked=checked)
                builder = GivenBuilder(given, self.materials, composer, wanted, wishes)
                draws, attempts = builder.draws(rng, count, advance), builder.attempts
        report_fields(self.painter, (draw.level.map for draw in draws if draw.level.map))
        batch = Batch((draw.level for draw in draws), attempts)
        batch.nearest = [draw.nearest for draw in draws]
        return batch_of_game(batch, self.game)

    def _derived(
        self,
        count: int,
        size: Size,
        wishes: Wishes,
        checked: bool,
        rng: np.random.Generator,
        advance: Callable[[], None],
    ) -> tuple[list[Draw], int]:
        """Maps with their attempts. Only where no plan can be built does the painter make them alone."""
        failure = None
        if self.plans:
            batcher = Batcher(
                self.habits,
                PlanComposer(self.materials, self.game, self.inputs, checked=checked),
                size,
                wishes,
            )
            try:
                return batcher.draws(rng, count, advance), batcher.attempts
            except RequestError as error:
                # The painter would not keep to a ban.
                if not all(production.weight for production in self.plans.grammar.productions):
                    raise
                failure = error
        batcher = Batcher(self.habits, Composer(self.game, self.inputs, checked=checked), size, wishes)
        draws = batcher.draws(rng, count, advance)
        if failure:
            _log.warning(
                "The grammar made no map: %s. These are joined from crops by the painter alone.",
                failure.cause,
            )
        for draw in draws:
            assert draw.place
            draw.level = replace(draw.level, plan=plan_of(draw.place, self.painter.roles))
        return draws, batcher.attempts

    def infill(
        self,
        level: LevelLike,
        span: Span | None = None,
        *,
        spans: Iterable[Span] = (),
        boxes: Iterable[Rectangle] = (),
        keep_placed: bool = False,
        seed: Seed = None,
        checked: bool = True,
    ) -> Level:
        """As `Generator.infill`. Starts, goals, keys, locks and what a map has once stay where they are."""
        spans, boxes, rng = (
            [*([] if span is None else [span]), *spans],
            list(boxes),
            np.random.default_rng(seed),
        )
        level = level_for(level, self.game)
        require_within(level, self.game, spans, boxes)
        redrawer = self.redrawer(level)
        if not (spans or boxes or keep_placed):
            return of_game(level_from(mended(redrawer, rng), self.painter.roles), self.game)
        wanted = np.full((level.height, level.width), not (spans or boxes))
        for start, end in spans:
            (wanted[::-1] if self.game.vertical else wanted.T)[start:end] = True
        for x, y, width, height in boxes:
            wanted[y : y + height, x : x + width] = True
        new = infilled(redrawer, wanted, rng, keep_placed=keep_placed, checked=checked)
        return of_game(level_from(new.map, self.painter.roles), self.game)

    def reroll(self, level: Level, wanted: Bools, *, seed: Seed = None) -> Level:
        """Derive some cells again, as `infill` does but with no choice among several."""
        rng = np.random.default_rng(seed)
        new = infilled(self.redrawer(level), wanted, rng, keep_placed=False, checked=True, draws=1)
        return level_from(new.map, self.painter.roles)

    def remix(self, level: Level, amount: float, count: int = 1, *, seed: Seed = None) -> Batch:
        def reroll(old: Level, wanted: Bools, rng: np.random.Generator) -> Level:
            return self.reroll(old, wanted, seed=rng)

        return variations(level, self.game, reroll, amount, count, seed, self.painter.side)

    def dress(self, place: Place, *, seed: Seed = None) -> Level:
        self._require_bounded(1, *place.terrain.shape)
        found = dressed(self.habits, Wishes((), self.painter, self.game), place, np.random.default_rng(seed))
        if lost := np.count_nonzero(place_of(found, self.painter.roles).terrain != place.terrain):
            _log.warning(
                "%d cell(s) differ from the sketch, since the game's objects have other shapes.", lost
            )
        return of_game(level_from(found, self.painter.roles), self.game)

    def paint(self, level: Level, cells: Mapping[Cell, int], *, seed: Seed = None) -> Level:
        """Give cells another terrain, and them and their surroundings the art for it."""
        return level_from(
            painted(self.redrawer(level), cells, np.random.default_rng(seed)), self.painter.roles
        )

    def moved(self, level: Level, role: str, to: Cell) -> Level:
        """The level with its "start" or its "goal" elsewhere."""
        return level_from(moved(self.redrawer(level), role, to), self.painter.roles)

    def part_at(self, level: Level, cell: Cell) -> int | None:
        """The number among `grammar.productions` of the prop or region that explains a cell."""
        return part_at(self.painter, self.parser.parse(map_in(level)), cell)

    def redrawer(self, level: Level) -> Redrawer:
        found, own = map_in(level), self.painter.frames[0].blank.extension
        if found.extension not in extensions_of_editor(own):
            cause = f"this is a {found.extension} level, and the grammar was learned from {own} maps"
            raise InputError(cause, file=level.source, fix="Name a map like those.")
        place = with_implied_ends(place_of(found, self.painter.roles), self.game)
        return Redrawer(Original(found, place, self.habits, self.parser), self.game)

    def _size(self, length: int | None, size: tuple[int, int] | None) -> Size:
        if size is not None and length is not None:
            raise InputError("a length and a size were both given", fix="Leave one out.")
        found: Size = size or ((None, length) if self.game.vertical else (length, None))
        if any(side is not None and side < _SMALLEST for side in found):
            raise InputError(
                "this size is too small for a map", fix=f"Give at least {_SMALLEST} cells each way."
            )
        return found

    def _sample(self, rngs: list[np.random.Generator], length: int, checked: bool) -> Batch:
        return self.sample(len(rngs), length=length, seed=rngs[0], checked=checked)

    def _redraws(
        self, level: Level, start: int, end: int, rng: np.random.Generator
    ) -> Iterator[Sequence[str]]:
        return iter(())


def map_in(level: Level) -> Map:
    return level.map or text_map(level.rows, level.name, level.source)


def _report_unwon(maps: Sequence[Map], routes: Sequence[Route]) -> None:
    unwon = [
        (found, route.outcome) for found, route in zip(maps, routes, strict=True) if not route.outcome.won
    ]
    if unwon:
        names = [
            f"{found.name} ({outcome.problem})" if outcome.problem else found.name for found, outcome in unwon
        ]
        _log.warning(
            "The game's player does not win %d of the %d map(s): %s. `levelgraph check --path` shows why. "
            "If they can be won, correct the roles or the jump in the game file.",
            *(len(unwon), len(maps), first_few(names)),
        )
