"""One whole derivation, and the choice among several."""

import math
from dataclasses import dataclass, field

import numpy as np

from generators.from_places.anchors import with_like_points
from generators.from_places.assembling import assembled, shape_objects
from generators.from_places.deriving.casting import Caster
from generators.from_places.deriving.growing import Grower
from generators.from_places.deriving.locks import settle_locks
from generators.from_places.deriving.needs import put_needed, put_rewards, put_targets
from generators.from_places.deriving.plans import NEVER_AT_EDGE, Plan
from generators.from_places.deriving.repairing import Repairer
from generators.from_places.deriving.siting import Sites
from generators.from_places.deriving.stage import Stage
from generators.from_places.deriving.traits import OUTLINE, traits_of
from generators.from_places.fixtures import with_fixtures
from generators.from_places.joining.canvas import INSIDE, Canvas
from generators.from_places.learning.routes import detour_of
from generators.from_places.pairing import paired
from levelgraph.metrics.likeness import Nearest, Outlines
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
    grammar, plan = stage.grammar, stage.plan
    groups = [
        [member._replace(thing=member.thing.moved(x, y)) for member in grammar.props[number].members]
        for number, x, y in stage.placed
    ]
    groups += ([member] for member in shape_objects(grammar, stage.stacks))
    size = plan.width, plan.height
    if not is_patch:
        groups = with_fixtures(groups, plan.frame, size, grammar.roles)
    found = assembled(grammar, plan.frame, size, stage.grids, stage.backdrops, groups)
    return found if is_patch else with_like_points(found, plan.frame, grammar.roles)


def level_from(found: Map, roles: Roles, place: Place | None = None) -> Level:
    """A text map's rows, or else a map with its sketch."""
    if found.extension == ".txt":
        return Level(map("".join, found.layers[0].rows()))
    return Level((place or place_of(found, roles)).sketch(), source=found.source, map=found)


class Composer:
    """Derives the maps of one batch."""

    def __init__(self, game: Game, inputs: Outlines, *, checked: bool) -> None:
        self._game, self._inputs, self._checked = game, inputs, checked
        self._made = Outlines()
        self.searches = 0

    def keep(self, draw: Draw) -> None:
        """Later maps must differ from this one."""
        assert draw.place
        self._made.add("batch", draw.place.terrain)

    def draw(self, plan: Plan, rng: np.random.Generator, to_beat: float = math.inf) -> Draw:
        """A map whose flaws reach `to_beat` is not looked at further."""
        canvas = plan.canvas(rng)
        draw = self._on(canvas, plan, to_beat)
        self.searches += canvas.searches
        return draw

    def _on(self, canvas: Canvas, plan: Plan, to_beat: float) -> Draw:
        ends = Grower(plan, canvas).grow()
        if ends is None:
            return Draw(NO_FIT)
        Repairer(plan, canvas, *ends).repair()
        settle_locks(plan, canvas, ends[0])
        clashes = canvas.mend_art(plan.bias)
        if plan.habits.leaks(canvas.terrain[INSIDE]):
            return Draw("was walled in as its inputs are")
        if plan.doorways.any() and (canvas.terrain[INSIDE][plan.doorways] >= SOLID).all():
            return Draw("had the doorways of a room")
        if plan.habits.player.view == "side":
            canvas.sweep()
        flaws = _flaws_of_ground(plan, canvas, clashes)
        if sum(flaws.values()) >= to_beat:
            return Draw(BEATEN)
        sites = Sites(Stage(plan, canvas), (ends[0][0] - 1, ends[0][1] - 1))
        lacking = put_needed(sites)
        if lacking and not plan.may_lack(lacking):
            return Draw(f"had a place for its {lacking}")
        caster = Caster(sites)
        caster.carry()
        put_rewards(sites)
        caster.top_up()
        for wish in plan.wishes:
            caster.grant(wish)
        put_targets(sites)
        return self._judged(sites.stage, flaws, lacking, to_beat)

    def _judged(self, stage: Stage, flaws: dict[str, float], lacking: str, to_beat: float) -> Draw:
        plan = stage.plan
        found, place, outcome = self._played(stage)
        level = level_from(found, stage.grammar.roles, place)
        draw = Draw("", flaws | _flaws_of_play(plan, place, outcome), level, place, stage)
        draw.lacking = lacking or ("" if plan.wishes else plan.habits.lacking(found))
        draw.flaws["lacking"] = 0.5 * bool(draw.lacking)
        missed = plan.wishes.missed(level, found, place, outcome.route) if plan.wishes else []
        draw.flaws["wishes"] = sum(10 * far for _, far in missed)
        if self._checked and not self._is_won(level, place, outcome, plan):
            draw.fault = UNWON
        elif missed:
            draw.fault = f"had {' and '.join(words for words, _ in missed)}"
        elif draw.lacking and not plan.may_lack(draw.lacking):
            draw.fault = f"had a place for its {draw.lacking}"
        elif (
            self._checked
            and place.having("goal")
            and outcome.route < _TRIVIAL * plan.route
            and not plan.wishes
        ):
            draw.fault = "had a route worth playing"
        elif draw.rank[1] < to_beat:
            manners = stage.grammar.manners
            shared, borrowed = (
                np.clip(manners.shared, *_MUCH_SHARED),
                np.clip(manners.borrowed, *_MUCH_BORROWED),
            )
            draw.nearest, twin = self._inputs.nearest(place.terrain), self._made.nearest(place.terrain).share
            draw.flaws["copied"] = 4 * max(0, draw.nearest.share - shared)
            draw.flaws["twin"] = 3 * max(0, twin - shared - 0.1)
            draw.flaws["borrowed"] = 2 * max(0, plan.habits.scenes.borrowed(place.terrain) - borrowed)
            draw.fault = COPIED if max(draw.nearest.share, twin) >= COPY else ""
        return draw

    def _played(self, stage: Stage) -> tuple[Map, Place, Outcome]:
        """Where all goals are needed, those that one run cannot get are taken away."""
        roles = stage.grammar.roles
        for is_last in (False, True):
            found = paired(map_of(stage), stage.grammar)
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

    def _is_won(self, level: Level, place: Place, outcome: Outcome, plan: Plan) -> bool:
        if not outcome.won or (place.having("lock") and not is_safe(place, plan.habits.grammar.roles)):
            return False
        # A game of strips has a player of its own.
        return self._game.roles is not None or verdict_of(level, self._game).completable


def _flaws_of_ground(plan: Plan, canvas: Canvas, clashes: int) -> dict[str, float]:
    joins = (0.25 * canvas.board.cost.sum() + 4 * clashes) / max(1.0, plan.traits[OUTLINE] * plan.area)
    oddness = np.take_along_axis(canvas.board.oddness, canvas.terrain[..., None], 2)
    return {
        # Where no draw is free of bad joins, they must not outweigh all else.
        "joins": 0.3 * math.log1p(joins),
        "leaks": 0.4 * bool((oddness == NEVER_AT_EDGE).any()),
        "traits": plan.unlikeness(traits_of(canvas.terrain[INSIDE], plan.habits.player)),
    }


def _flaws_of_play(plan: Plan, place: Place, outcome: Outcome) -> dict[str, float]:
    player = plan.habits.player
    standing = footholds(place.terrain, player)
    reached = float(np.mean(outcome.steps[standing] >= 0)) if standing.any() else 0
    detour = detour_of(place, outcome, plan.habits.grammar.roles)
    return {
        "route": 1.5 * max(0, 0.95 - outcome.route / max(1, plan.route)),
        "detour": 0.9 * max(0, 0.9 - (detour + 1) / (plan.detour + 1)),
        "reached": 2 * max(0, plan.reached - 0.02 - reached),
    }
