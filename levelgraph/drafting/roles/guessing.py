"""The steps of a guess, in order: names, what blocks, the ends, the view, and what play needs."""

from collections.abc import Sequence

from levelgraph.base.errors import InputError
from levelgraph.drafting.roles import markers, mending, terrain
from levelgraph.drafting.roles.blocking import find_blocking
from levelgraph.drafting.roles.doubts import doubts_about
from levelgraph.drafting.roles.ends import End, complete_ends, named_end
from levelgraph.drafting.roles.jumps import USUAL, fit_jump, player_of
from levelgraph.drafting.roles.pairs import with_pairing
from levelgraph.drafting.roles.reading import Reading
from levelgraph.drafting.roles.selecting import Groups, groups_in, selectors_for
from levelgraph.drafting.roles.structure import Blocking
from levelgraph.drafting.roles.survey import Survey
from levelgraph.drafting.roles.values import GuessedRoles, StatedRoles
from levelgraph.drafting.roles.views import find_view, runs_one_way
from levelgraph.model.maps import Map
from levelgraph.model.roles import ROLES, TERRAIN_ROLES, Player, Roles, View

_NOTHING_STATED = StatedRoles()


def guess_roles(maps: Sequence[Map], stated: StatedRoles = _NOTHING_STATED) -> GuessedRoles:
    """Work out from one or more maps the roles that `stated` leaves open.

    What the files state is trusted first, then names, then the maps' structure and their tiles' images. The
    result says why each role was chosen, and what is unsure. The time is linear in the maps' area.
    """
    if not maps:
        raise InputError("there is no map to draft a game from", fix="Name at least one.")
    survey = Survey(maps)
    reading, groups = Reading(survey, stated), groups_in(survey)
    has_terrain = any(stated.selectors.get(role) for role in TERRAIN_ROLES)
    blocking = None if has_terrain else _give_terrain_and_ends(reading, groups)
    view = _view(reading)
    reading.give_named("enemy", "collectible")
    if blocking:
        if view == "top":
            terrain.open_paving(reading)
            terrain.prefer_floor(reading, blocking)
        terrain.give_water(reading, view)
        terrain.give_locks(reading)
    player = (
        _side_player(reading, blocking) if view == "side" else Player(view, 0, 0, stated.player_height or 1)
    )
    is_strip = survey.is_plain and not any(stated.selectors.values()) and stated.view != "top"
    is_strip = is_strip and not reading.cast.get("void") and runs_one_way(survey, reading.solid(), view)
    if blocking:
        had_goal = bool(reading.cast.get("goal"))
        markers.check_ends(reading, player, is_strip)
        if had_goal and view == "side" and not reading.cast.get("goal"):
            player = _side_player(reading, blocking if reading.cast.get("void") else None)
        if survey.is_plain:
            markers.give_remaining_markers(reading, view)
    guessed = {role: selectors_for(reading.cast.get(role, ()), survey, groups) for role in ROLES}
    selectors = {role: own for role, own in (guessed | dict(stated.selectors)).items() if own}
    # The doubts are about what is written, which leaves out objects that nothing tells from others.
    reading.cast = survey.matching(selectors)
    roles = with_pairing(Roles(player, reading.need, selectors), reading)
    return GuessedRoles(
        roles,
        {key: reason for key, reason in reading.reasons.items() if key in selectors or key not in ROLES},
        (
            *reading.doubts,
            *filter(None, [reading.jump_doubt]),
            *doubts_about(reading, roles, is_guessed=not has_terrain),
        ),
        is_strip and not ("start" in selectors and "goal" in selectors),
    )


def _give_terrain_and_ends(reading: Reading, groups: Groups) -> Blocking:
    survey, stated = reading.survey, reading.stated
    named: dict[str, End | None] = {}
    for role in ("start", "goal"):
        taken = [piece for end in named.values() if end for piece in end.pieces]
        is_stated = role in stated.selectors
        named[role] = End(reading.cast[role], "") if is_stated else named_end(survey, groups, role, taken)
    taken = [piece for end in named.values() if end for piece in end.pieces]
    reading.set_aside(taken)
    blocking = find_blocking(survey, reading.senses, [*reading.actors(), *taken])
    terrain.give_terrain(reading, blocking)
    lone = reading.markers + markers.lone_tiles(reading)
    start, goal = complete_ends(survey, groups, reading.senses, lone, (named["start"], named["goal"]))
    for role, end in (("start", start), ("goal", goal)):
        if end and role not in stated.selectors:
            reading.give(role, end.pieces, end.reason)
            reading.set_aside(end.pieces)
            reading.unsure |= {} if end.is_sure else {role: end.pieces}
    if goal and stated.need is None:
        reading.need = "all" if goal.needs_all else "any"
        reading.reasons["need"] = "no goal is the one exit" if goal.needs_all else "any exit will do"
    return blocking


def _view(reading: Reading) -> View:
    if reading.stated.view or reading.stated.jump_height:
        return reading.stated.view or "side"
    things = reading.actors() + [piece for piece in reading.with_sense("deadly") if piece.thing]
    is_floor = bool(reading.cast.get("floor"))
    view, reading.reasons["view"], is_sure = find_view(reading.survey, reading.solid(), things, is_floor)
    if not is_sure:
        reading.doubts.append(f"The maps may not be seen from the {view}. Check `view`.")
    return view


def _side_player(reading: Reading, blocking: Blocking | None) -> Player:
    """Fit the jump. With `blocking`, first look among the solid tiles for other ways to move."""
    stated = reading.stated
    keys = [key for key in ("jump_height", "jump_distance") if getattr(stated, key) is None]
    if blocking:
        unknown = mending.unknown_blocks(reading, blocking.is_stated)
        if mending.find_climbing(reading, unknown):
            reading.reasons |= dict.fromkeys(keys, "the maps are won without a jump")
            return player_of(stated, 0, 0)
        mending.find_passages(reading, unknown)
        if not blocking.is_stated:
            mending.find_footing(reading)
    if not keys:
        return player_of(stated, *USUAL)
    fit = fit_jump(reading.trial(), stated)
    has_goal, player = bool(reading.cast.get("goal")), fit.player
    reason = "the least that wins the maps" if has_goal else "the least that lets the player get around"
    advice = f"State `{'` and `'.join(keys)}`."
    reading.jump_doubt = ""
    if not fit.wins or (fit.is_least and not has_goal):
        player, reason = player_of(stated, *USUAL), "a usual jump, as the maps do not show one"
        reading.jump_doubt = (
            f"The maps do not show how far the player jumps, so a usual jump was taken. {advice}"
        )
    elif fit.is_least and "jump_height" in keys:
        reading.jump_doubt = f"The least jump wins the maps, and yours is likely greater. {advice}"
    elif player.jump_height > USUAL[0] + 1 and "jump_height" in keys:
        reading.jump_doubt = f"So high a jump may stand in for ladders, springs or other ways up. {advice}"
    reading.reasons |= dict.fromkeys(keys, reason)
    return player
