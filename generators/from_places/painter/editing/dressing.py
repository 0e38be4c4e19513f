"""Art for given terrain: the regions that have that terrain, joined where it shows least."""

import logging

import numpy as np
from scipy.ndimage import maximum_filter, uniform_filter

from generators.from_places.painter.editing.originals import nearest_sources, patterns_of
from generators.from_places.painter.filling.brief import BANNED, Brief
from generators.from_places.painter.filling.casting import Caster
from generators.from_places.painter.filling.composing import map_of
from generators.from_places.painter.filling.habits import Habits
from generators.from_places.painter.filling.needs import put_needed, put_targets
from generators.from_places.painter.filling.siting import Sites
from generators.from_places.painter.filling.stage import Placed, Stage
from generators.from_places.painter.joining.canvas import INSIDE, Canvas
from generators.from_places.painter.joining.costs import UNSEEN_TILES
from generators.from_places.painter.joining.tables import CELL_LOCK, Site
from generators.from_places.pairing import paired
from generators.from_places.wishes import Wishes
from levelgraph.base.errors import InputError
from levelgraph.model.arrays import Bools, Bytes, Ints32
from levelgraph.model.maps import Map
from levelgraph.model.places import TERRAIN_LETTERS, TERRAIN_NAMES, Place
from levelgraph.model.roles import SPOT_ROLES
from levelgraph.play.places.moves import cells_of, footholds

_log = logging.getLogger(__name__)

_ROUNDS = 6
_OFFERS = 4
_FRAMES = 3


def clothed(
    brief: Brief, sources: Ints32, terrain: Bytes, free: Bools, rng: np.random.Generator
) -> tuple[Canvas, int]:
    """A canvas with that terrain whose free cells have the art that fits best, and how much of it clashes."""
    canvas, side = brief.canvas(rng), brief.side
    canvas.pin(sources, terrain, free)
    board = canvas.board
    for number in range(_ROUNDS):
        costs = (
            uniform_filter(board.cost * (board.lock != CELL_LOCK), 3, float)
            * 9
            * rng.uniform(0.6, 1, board.cost.shape)
        )
        worst = (costs == maximum_filter(costs, max(3, side // 2))) & (
            costs > (UNSEEN_TILES if number > 1 else 2)
        )
        for x, y in cells_of(worst[INSIDE]):
            if board.cost[canvas.window(y + 1, x + 1, 1)].any():
                offers = canvas.offers(Site(y + 1, x + 1, int(rng.integers(1, 4))), brief.bias, _OFFERS)
                if offers and (best := min(offers, key=lambda offer: offer.cost)).cost < 0:
                    canvas.take(best)
    canvas.mend_art(brief.bias)
    return canvas, canvas.mend_art(brief.bias)


def require_known(brief: Brief, terrain: Bytes, source: str) -> None:
    for kind in np.setdiff1d(terrain, brief.habits.atlas.terrain).tolist():
        cause = f"no input map has {TERRAIN_NAMES[kind]} terrain ({TERRAIN_LETTERS[kind]}) to learn from"
        raise InputError(
            cause, file=source, fix="Draw it as other terrain, or learn from a map that has some."
        )


def dressed(habits: Habits, wishes: Wishes, place: Place, rng: np.random.Generator) -> Map:
    """In the art of whichever input fits best, and with only the objects that it shows or needs."""
    terrain, locks = place.terrain, place.covered("lock")
    tried: list[tuple[int, int, Brief, Canvas]] = []
    is_lock = habits.grammar.stacks_with("lock")[habits.atlas.stack].astype(np.int32)
    for frame in _likest(habits, terrain, rng):
        brief = Brief(habits, frame, terrain.shape[::-1], wishes)
        require_known(brief, terrain, place.source)
        sources = nearest_sources(brief, terrain, locks.astype(np.int32), is_lock)
        brief.ban(habits.grammar.stacks_with("lock"))
        canvas, clashes = clothed(brief, sources, terrain, ~locks, rng)
        tried.append((clashes, len(tried), brief, canvas))
        if not clashes:
            break
    *_, brief, canvas = min(tried, key=lambda each: each[:2])
    feet = (
        [spot.box.foot for spot in place.having("start")]
        or cells_of(footholds(terrain, habits.player))
        or [(0, 0)]
    )
    sites = Sites(Stage.on(brief, canvas), _inside(feet[0], terrain))
    for role in SPOT_ROLES:
        spots = () if role == "lock" else place.having(role)
        if lost := sum(not _put_at(sites, role, _inside(spot.box.foot, terrain)) for spot in spots):
            _log.warning("%d %s(s) were left out, since no input map has one that fits there.", lost, role)
    for role in ("start", "goal"):
        if not place.having(role) and sites.props_with(f"role:{role}"):
            _log.warning("The sketch has no %s, so its place was chosen.", role)
    if lacking := put_needed(sites, is_bare=True):
        _log.warning("The map lacks its %s, for which the sketch has no fitting place.", lacking)
    caster = Caster(sites, ("objects", *(f"role:{role}" for role in SPOT_ROLES)))
    caster.carry()
    caster.top_up()
    put_targets(sites)
    return paired(map_of(sites.stage), sites.stage.grammar)


def _likest(habits: Habits, terrain: Bytes, rng: np.random.Generator) -> list[int]:
    """The inputs that have most of the terrain's patterns, no two of them close kin."""
    frames, own = habits.grammar.frames, patterns_of(terrain)
    shares = np.array(
        [np.isin(own, patterns_of(frame.terrain)).mean() if frame.weight else -BANNED for frame in frames]
    )
    found: list[int] = []
    for number in np.argsort(-shares - 0.02 * rng.random(len(frames))).tolist():
        if (
            frames[number].weight
            and len(found) < _FRAMES
            and all(habits.kinship[number, other] < 0.9 for other in found)
        ):
            found.append(number)
    return found


def _inside(cell: tuple[int, int], terrain: Bytes) -> tuple[int, int]:
    return min(max(cell[0], 0), terrain.shape[1] - 1), min(max(cell[1], 0), len(terrain) - 1)


def _put_at(sites: Sites, role: str, cell: tuple[int, int]) -> bool:
    """The designer chose the cell, so the prop most at home there is put, whatever its footing."""
    stage, (x, y) = sites.stage, cell
    if stage.taken[y, x] and role in ("start", "goal"):
        return True
    numbers = [n for n in sites.props_with(f"role:{role}") if stage.grammar.tallies[n][f"role:{role}"] == 1]
    fits = {n: sum(each[0] for each in stage.fit(n, np.array([x]), np.array([y]))) for n in numbers[:16]}
    for number in sorted(fits, key=lambda n: -fits[n]):
        if stage.has_room(Placed(number, x, y), is_strict=False):
            stage.put(Placed(number, x, y))
            return True
    return False
