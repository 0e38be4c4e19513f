"""One whole derivation, and the choice among several."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from generators.from_places.anchors import with_like_points
from generators.from_places.assembling import assembled, shape_objects
from generators.from_places.fixtures import with_fixtures
from generators.from_places.learning.routes import detour_of
from generators.from_places.model import Cell
from generators.from_places.painter.filling.brief import NEVER_AT_EDGE, Brief
from generators.from_places.painter.filling.casting import Caster
from generators.from_places.painter.filling.growing import Grower
from generators.from_places.painter.filling.locks import settle_locks
from generators.from_places.painter.filling.needs import put_needed, put_rewards, put_targets
from generators.from_places.painter.filling.repairing import Repairer
from generators.from_places.painter.filling.siting import Sites
from generators.from_places.painter.filling.stage import Stage
from generators.from_places.painter.filling.traits import OUTLINE, traits_of
from generators.from_places.painter.joining.canvas import INSIDE, Canvas
from generators.from_places.pairing import paired
from generators.from_places.plans.layout import Layout, Link
from levelgraph.metrics.likeness import Nearest, Outlines
from levelgraph.model.arrays import Floats
from levelgraph.model.game import Game
from levelgraph.model.level import Level
from levelgraph.model.maps import Map
from levelgraph.model.places import SOLID, Place, place_of
from levelgraph.model.roles import Roles
from levelgraph.play.places.moves import footholds
from levelgraph.play.places.of_levels import with_implied_ends
from levelgraph.play.places.outcomes import Outcome, is_safe, play
from levelgraph.play.verdicts import verdict_of

_GRAVE = 0.45
_TRIVIAL = 0.3
COPY = 0.85
"""A map that shares this much of its outline with another is a copy of it."""
_MUCH_SHARED, _MUCH_BORROWED = (0.42, 0.55), (0.3, 0.42)
"""More than the inputs have of one another is a flaw, within these bounds."""
UNWON, COPIED, NO_FIT, BEATEN = "could be won", "was new", "had regions that fit together", "was better"


@dataclass(eq=False)
class Draw:
    """A derived map, and what is wrong with it."""

    fault: str = ""
    """Why it cannot be used, in words that follow "no map"."""
    flaws: dict[str, float] = field(default_factory=dict)
    """How far it falls short of its inputs. 0.1 is slight, and 1 grave."""
    level: Level = field(default_factory=lambda: Level(["."]))
    place: Place | None = None
    stage: Stage | None = None
    map: Map | None = None
    outcome: Outcome | None = None
    layout: Layout | None = None
    culprit: Link | int | None = None
    """The area or the way of its plan that the fault is due to."""
    short_cuts: list[tuple[int, int]] = field(default_factory=list)
    lacking: str = ""
    """A kind of object that its inputs have, and for which it had no room."""
    nearest: Nearest = field(default_factory=lambda: Nearest("", 0))

    @property
    def is_derivative(self) -> bool:
        """Whether it has clearly more of one input than it should."""
        return self.fault == COPIED or self.flaws.get("copied", 0) > _GRAVE

    @property
    def rank(self) -> tuple[bool, float]:
        return bool(self.fault), sum(self.flaws.values()) if self.place else math.inf


def map_of(stage: Stage, *, is_patch: bool = False) -> Map:
    """A patch is for a map that has its own bounds and fields."""
    grammar, brief = stage.grammar, stage.brief
    groups = [
        [member._replace(thing=member.thing.moved(x, y)) for member in grammar.props[number].members]
        for number, x, y in stage.placed
    ]
    groups += ([member] for member in shape_objects(grammar, stage.stacks))
    size = brief.width, brief.height
    if not is_patch:
        groups = with_fixtures(groups, brief.frame, size, grammar.roles)
    found = assembled(grammar, brief.frame, size, stage.grids, stage.backdrops, groups)
    return found if is_patch else with_like_points(found, brief.frame, grammar.roles)


def level_from(found: Map, roles: Roles, place: Place | None = None) -> Level:
    """A text map's rows, or else a map with its sketch."""
    if found.extension == ".txt":
        return Level(map("".join, found.layers[0].rows()))
    return Level((place or place_of(found, roles)).sketch(), source=found.source, map=found)


class Composer:
    """Derives the maps of one batch."""

    patience = 12
    """After so many faulty draws, another input gives the frame."""

    def __init__(self, game: Game, inputs: Outlines, *, checked: bool) -> None:
        self._game, self._inputs, self._checked = game, inputs, checked
        self._made = Outlines()
        self.searches = 0

    def homes(self, weights: Floats) -> Floats:
        """How likely each input is to give a new map its frame."""
        return weights

    def keep(self, draw: Draw) -> None:
        """Later maps must differ from this one."""
        assert draw.place
        self._made.add("batch", draw.place.terrain)

    def draw(self, brief: Brief, rng: np.random.Generator, to_beat: float = math.inf) -> Draw:
        """A map whose flaws reach `to_beat` is not looked at further."""
        canvas = brief.canvas(rng)
        draw = self._on(canvas, brief, to_beat)
        self.searches += canvas.searches
        return draw

    def _on(self, canvas: Canvas, brief: Brief, to_beat: float) -> Draw:
        ends = Grower(brief, canvas).grow()
        if ends is None:
            return Draw(NO_FIT)
        Repairer(brief, canvas, *ends).repair()
        settle_locks(brief, canvas, ends[0])
        clashes = canvas.mend_art(brief.bias)
        if brief.habits.leaks(canvas.terrain[INSIDE]):
            return Draw("was walled in as its inputs are")
        if brief.doorways.any() and (canvas.terrain[INSIDE][brief.doorways] >= SOLID).all():
            return Draw("had the doorways of a room")
        if brief.habits.player.view == "side":
            canvas.sweep()
        flaws = _flaws_of_ground(brief, canvas, clashes)
        if sum(flaws.values()) >= to_beat:
            return Draw(BEATEN)
        sites = Sites(Stage.on(brief, canvas), (ends[0][0] - 1, ends[0][1] - 1))
        lacking = put_needed(sites)
        if lacking and not brief.may_lack(lacking):
            return Draw(f"had a place for its {lacking}")
        caster = Caster(sites)
        caster.carry()
        put_rewards(sites)
        caster.top_up()
        for wish in brief.wishes:
            caster.grant(wish)
        put_targets(sites)
        draw = self._judged(sites.stage, lacking)
        assert draw.place
        assert draw.outcome
        draw.flaws |= flaws | _flaws_of_play(brief, draw.place, draw.outcome)
        if not draw.fault and draw.rank[1] < to_beat:
            manners, twin = brief.habits.grammar.manners, self._compare(draw)
            shared, borrowed = (
                np.clip(manners.shared, *_MUCH_SHARED),
                np.clip(manners.borrowed, *_MUCH_BORROWED),
            )
            draw.flaws["copied"] = 4 * max(0, draw.nearest.share - shared)
            draw.flaws["twin"] = 3 * max(0, twin - shared - 0.1)
            draw.flaws["borrowed"] = 2 * max(0, brief.habits.scenes.borrowed(draw.place.terrain) - borrowed)
        return draw

    def _compare(self, draw: Draw) -> float:
        """Find the nearest input, and refuse a copy. Returns how much it shares with a map of the batch."""
        assert draw.place
        draw.nearest, twin = (
            self._inputs.nearest(draw.place.terrain),
            self._made.nearest(draw.place.terrain).share,
        )
        draw.fault = COPIED if max(draw.nearest.share, twin) >= COPY else ""
        return twin

    def _judged(
        self,
        stage: Stage,
        lacking: str,
        pairs: Sequence[tuple[Cell, Cell, str]] = (),
        *,
        is_given: bool = False,
    ) -> Draw:
        """`pairs` is as for `paired`."""
        brief = stage.brief
        found, place, outcome = self._played(stage, pairs)
        level = level_from(found, stage.grammar.roles, place)
        draw = Draw("", {}, level, place, stage, found, outcome)
        draw.lacking = lacking or ("" if brief.wishes or is_given else brief.habits.lacking(found))
        draw.flaws["lacking"] = 0.5 * bool(draw.lacking)
        missed = brief.wishes.missed(level, found, place, outcome.route) if brief.wishes else []
        draw.flaws["wishes"] = sum(10 * far for _, far in missed)
        if self._checked and not self._is_won(level, place, outcome, brief):
            draw.fault = UNWON
        elif missed:
            draw.fault = f"had {' and '.join(words for words, _ in missed)}"
        elif draw.lacking and not brief.may_lack(draw.lacking):
            draw.fault = f"had a place for its {draw.lacking}"
        elif (
            self._checked
            and place.having("goal")
            and outcome.route < _TRIVIAL * brief.route
            and not (brief.wishes or is_given)
        ):
            draw.fault = "had a route worth playing"
        return draw

    def _played(self, stage: Stage, pairs: Sequence[tuple[Cell, Cell, str]]) -> tuple[Map, Place, Outcome]:
        """Where all goals are needed, those that one run cannot get are taken away."""
        roles = stage.grammar.roles
        for is_last in (False, True):
            found = paired(map_of(stage), stage.grammar, pairs)
            place = with_implied_ends(place_of(found, roles), self._game)
            outcome = play(place, roles)
            goals = place.having("goal")
            if is_last or outcome.won or roles.need != "all" or 2 * len(outcome.missed) >= len(goals):
                break
            missed = {goals[number].box.foot for number in outcome.missed}
            for placed in stage.placed[1:]:
                if stage.grammar.tallies[placed.prop]["role:goal"] and not missed.isdisjoint(
                    stage.cells_of(placed)
                ):
                    stage.remove(placed)
        return found, place, outcome

    def _is_won(self, level: Level, place: Place, outcome: Outcome, brief: Brief) -> bool:
        if not outcome.won or (place.having("lock") and not is_safe(place, brief.habits.grammar.roles)):
            return False
        # A game of strips has a player of its own.
        return self._game.roles is not None or verdict_of(level, self._game).completable


def _flaws_of_ground(brief: Brief, canvas: Canvas, clashes: int) -> dict[str, float]:
    joins = (0.25 * canvas.board.cost.sum() + 4 * clashes) / max(1.0, brief.traits[OUTLINE] * brief.area)
    oddness = np.take_along_axis(canvas.board.oddness, canvas.terrain[..., None], 2)
    return {
        # Where no draw is free of bad joins, they must not outweigh all else.
        "joins": 0.3 * math.log1p(joins),
        "leaks": 0.4 * bool((oddness == NEVER_AT_EDGE).any()),
        "traits": brief.unlikeness(traits_of(canvas.terrain[INSIDE], brief.habits.player)),
    }


def _flaws_of_play(brief: Brief, place: Place, outcome: Outcome) -> dict[str, float]:
    player = brief.habits.player
    standing = footholds(place.terrain, player)
    reached = float(np.mean(outcome.steps[standing] >= 0)) if standing.any() else 0
    detour = detour_of(place, outcome, brief.habits.grammar.roles)
    return {
        "route": 1.5 * max(0, 0.95 - outcome.route / max(1, brief.route)),
        "detour": 0.9 * max(0, 0.9 - (detour + 1) / (brief.detour + 1)),
        "reached": 2 * max(0, brief.reached - 0.02 - reached),
    }
