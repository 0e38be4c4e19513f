"""The steps of a guess, in order: names, what blocks, the ends, the view, and what play needs."""

from collections.abc import Sequence

from levelgraph.drafting.roles import mending
from levelgraph.drafting.roles.blocking import find_blocking, reason_for
from levelgraph.drafting.roles.doubts import failures, guesses, outlines, unread
from levelgraph.drafting.roles.ends import End, Ends, complete_ends, initial_of, named_end
from levelgraph.drafting.roles.jumps import HIGHEST, USUAL, WIDEST, fit_jump, player_of
from levelgraph.drafting.roles.reading import Reading
from levelgraph.drafting.roles.selecting import groups_in, selectors_for
from levelgraph.drafting.roles.senses import Sense, sense_of_piece
from levelgraph.drafting.roles.structure import Blocking
from levelgraph.drafting.roles.survey import DOWN, Piece, Survey, by_layer, feet_of, share
from levelgraph.drafting.roles.values import GuessedRoles, StatedRoles
from levelgraph.drafting.roles.views import find_view, is_long, runs_one_way
from levelgraph.drafting.roles.words import words_in
from levelgraph.model.arrays import Bools
from levelgraph.model.maps import Map
from levelgraph.model.roles import ROLES, TERRAIN_ROLES, Player, Roles, View

_NOTHING_STATED = StatedRoles()


def guess_roles(maps: Sequence[Map], stated: StatedRoles = _NOTHING_STATED) -> GuessedRoles:
    """Work out from one or more maps the roles that `stated` leaves open.

    What the files state is trusted first, then names, then the maps' structure. The result says why each
    role was chosen, and what is unsure. The time is linear in the maps' area.
    """
    return _Guess(maps, stated).result()


class _Guess:
    def __init__(self, maps: Sequence[Map], stated: StatedRoles) -> None:
        self.stated, self.survey = stated, Survey(maps)
        self.groups = groups_in(self.survey)
        self.reading = Reading(self.survey, self.survey.matching(stated.selectors), stated.need or "any")
        self.senses = {piece: sense_of_piece(piece) for piece in self.survey.pieces}
        self._set_aside([piece for pieces in self.reading.cast.values() for piece in pieces])
        aided = frozenset(self.survey.map_of[feet_of(self._with_sense("machine"))].tolist())
        self.reading.aided = aided if len(aided) <= 2 * len(maps) / 3 else frozenset()
        self.blocking = Blocking([], "")

    def result(self) -> GuessedRoles:
        stated, reading = self.stated, self.reading
        is_open = not any(role in stated.selectors for role in TERRAIN_ROLES)
        if is_open:
            self._find_terrain_and_ends()
        view = self._view()
        self._give_named("enemy", "collectible")
        if is_open:
            self._prefer_floor(view)
            self._find_water(view)
            self._find_locks()
        player = (
            self._side_player(is_open) if view == "side" else Player("top", 0, 0, stated.player_height or 1)
        )
        is_strip = self.survey.is_plain and not stated.selectors and stated.view != "top"
        is_strip = is_strip and runs_one_way(self.survey, self._solid(), view)
        if is_open and self.survey.is_plain:
            self._check_markers(player, is_strip)
            self._find_loose_things(view)
        has_ends = bool(reading.cast.get("start") and reading.cast.get("goal"))
        if is_open and not has_ends:
            missing = [role for role in ("start", "goal") if not reading.cast.get(role)]
            reading.doubts.append(
                f"Most maps show no {' and no '.join(missing)}, so they are played as rooms whose openings "
                f"must connect. State `{'` and `'.join(missing)}` if the game has any."
            )
        reading.doubts += (
            *guesses(reading),
            *failures(reading, player),
            *outlines(reading),
            *(unread(reading, self.senses) if is_open else ()),
        )
        return self._written(player, is_strip and not has_ends)

    def _written(self, player: Player, is_strip: bool) -> GuessedRoles:
        reading, selectors = self.reading, {}
        for role in ROLES:
            if role in self.stated.selectors:
                selectors[role] = self.stated.selectors[role]
            elif own := selectors_for(reading.cast.get(role, ()), self.survey, self.groups):
                selectors[role] = own
        reasons = {key: why for key, why in reading.reasons.items() if key in selectors or key not in ROLES}
        return GuessedRoles(Roles(player, reading.need, selectors), reasons, tuple(reading.doubts), is_strip)

    def _with_sense(self, *kinds: str) -> list[Piece]:
        return [piece for piece in self.survey.pieces if self.senses[piece].kind in kinds]

    def _set_aside(self, pieces: list[Piece]) -> None:
        self.senses.update(dict.fromkeys(pieces, Sense("taken")))

    def _give_named(self, *roles: str) -> None:
        for role in roles:
            if role not in self.stated.selectors:
                pieces = self._with_sense(role)
                self.reading.give(role, pieces, reason_for(pieces, self.senses))

    def _solid(self) -> Bools:
        cast, covered = self.reading.cast, self.survey.covered
        solid = covered(piece for role in ("solid", "one-way", "breakable") for piece in cast.get(role, ()))
        if cast.get("floor"):
            solid[:-1] |= ~covered(cast["floor"])[:-1]
        return solid

    def _actors(self) -> list[Piece]:
        """What stands in the open: the ends, and things that are about as small as the player."""
        cast = self.reading.cast
        found = [piece for role in ("start", "goal", "enemy", "collectible") for piece in cast.get(role, ())]
        found += (*self._with_sense("enemy", "collectible", "key"), *self.blocking.markers)
        found += (piece for piece in self._with_sense("") if piece.thing and (piece.names or piece.tile))
        return [p for p in dict.fromkeys(found) if not p.thing or max(p.thing.box[2:]) <= 4]

    def _find_terrain_and_ends(self) -> None:
        survey, reading = self.survey, self.reading
        ends: dict[str, End | None] = {}
        for role in ("start", "goal"):
            if role in self.stated.selectors:
                ends[role] = End(reading.cast[role], "")
            else:
                taken = [piece for end in ends.values() if end for piece in end.pieces]
                ends[role] = named_end(survey, self.groups, role, taken)
        named = [piece for end in ends.values() if end for piece in end.pieces]
        self._set_aside(named)
        self.blocking = blocking = find_blocking(survey, self.senses, [*self._actors(), *named])
        if blocking.is_floor:
            reading.give(
                "floor", [*blocking.open, *blocking.markers], "things stand in it, with nothing around"
            )
            blocking = blocking._replace(
                solid=[p for p in blocking.solid if p.layer != blocking.open[0].layer]
            )
        reading.give("solid", blocking.solid, blocking.reason)
        self._give_named("one-way", "climbable", "deadly", "breakable")
        if not self._solid().any():
            reading.doubts.append("Nothing was found that blocks. State `solid`.")
        elif not blocking.is_sure:
            reading.doubts.append(
                "Nothing states what blocks, so it was judged by shape. Check `solid` or `floor`."
            )
        markers = [*blocking.markers, *self._lone_tiles()]
        self._give_ends(
            complete_ends(survey, self.groups, self.senses, markers, (ends["start"], ends["goal"]))
        )

    def _lone_tiles(self) -> list[Piece]:
        """The tiles of layers that hold a few in each map, as layers of markers do."""
        layers = by_layer(self.survey.tiles).values()
        few = [own for own in layers if len(feet_of(own)) <= 4 * len(self.survey.maps)]
        return [piece for own in few for piece in own if self.senses[piece].kind in ("", "door")]

    def _give_ends(self, ends: Ends) -> None:
        reading = self.reading
        for role, end in zip(("start", "goal"), ends, strict=True):
            if end and role not in self.stated.selectors:
                reading.give(role, end.pieces, end.reason)
                self._set_aside(end.pieces)
                if not end.is_sure:
                    reading.unsure[role] = end.pieces
        if ends[1] and self.stated.need is None:
            reading.need = "all" if ends[1].needs_all else "any"
            reading.reasons["need"] = "no goal is the one exit" if ends[1].needs_all else "any exit will do"

    def _view(self) -> View:
        if self.stated.view or self.stated.jump_height:
            return self.stated.view or "side"
        things = [*self._actors(), *(piece for piece in self._with_sense("deadly") if piece.thing)]
        is_floor = bool(self.reading.cast.get("floor"))
        view, self.reading.reasons["view"], is_sure = find_view(self.survey, self._solid(), things, is_floor)
        if not is_sure:
            self.reading.doubts.append(f"The maps may not be seen from the {view}. Check `view`.")
        return view

    def _prefer_floor(self, view: View) -> None:
        """Where one layer shows all, name its floors if they are fewer than its walls."""
        reading, floor = self.reading, [*self.blocking.open, *self.blocking.markers]
        walls = [piece for piece in reading.cast.get("solid", ()) if floor and piece.layer == floor[0].layer]
        if view == "top" and len(floor) < len(walls) and self.survey.covered(floor + walls)[:-1].all():
            reading.cast["solid"] = [piece for piece in reading.cast["solid"] if piece not in walls]
            reading.give("floor", floor, "it lies between the walls")

    def _find_water(self, view: View) -> None:
        """From the top, water stops a walker and a bridge does not. From the side it is the reverse."""
        feet = feet_of(self._actors())
        for pieces in by_layer(self._with_sense("water" if view == "top" else "bridge")).values():
            if share(self.survey.covered(pieces)[feet]) < 0.2 and (view == "top" or not pieces[0].thing):
                self.reading.give(
                    "solid", pieces, "water stops a walker" if view == "top" else "a bridge bears"
                )
        if view == "side" and self._with_sense("water"):
            self.reading.doubts.append("Water was read as open space. If it kills, add it to `deadly`.")

    def _find_locks(self) -> None:
        """Keys and locks come as a pair. Without locks, a key is one more thing to gather."""
        reading, keys = self.reading, self._with_sense("key")
        doors = [
            piece for piece in self._with_sense("door") if any(map(_is_shut, (*piece.names, piece.layer)))
        ]
        locks = self._with_sense("lock") or doors
        if "key" in self.stated.selectors or "lock" in self.stated.selectors:
            self._give_named("key", "lock")
        elif keys and locks:
            reading.give("key", keys, reason_for(keys, self.senses))
            reading.give("lock", locks, reason_for(locks, self.senses))
        elif "collectible" not in self.stated.selectors:
            reading.give("collectible", keys, reason_for(keys, self.senses))

    def _side_player(self, is_open: bool) -> Player:
        reading, stated, actors = self.reading, self.stated, self._actors()
        if is_open:
            unknown = self._unknown_blocks()
            if mending.find_climbing(reading, unknown, actors, stated):
                self._explain_jump("the maps are won without a jump")
                return player_of(stated, 0, 0)
            mending.find_passages(reading, unknown, stated)
            if not self.blocking.is_stated:
                mending.find_footing(reading, self.senses, actors, stated)
        if stated.jump_height is not None and stated.jump_distance is not None:
            return player_of(stated, *USUAL)
        fit = fit_jump(reading.trial(), stated)
        self._explain_jump("the least that wins the maps" if fit.wins else "a usual jump, as none wins a map")
        return fit.player

    def _explain_jump(self, reason: str) -> None:
        for key in ("jump_height", "jump_distance"):
            if getattr(self.stated, key) is None:
                self.reading.reasons[key] = reason

    def _unknown_blocks(self) -> list[Piece]:
        """The solid tiles that are signs and not art, and that have no name: each may stand for anything."""
        solid = [piece for piece in self.reading.cast.get("solid", ()) if not piece.thing and not piece.names]
        if self.blocking.is_stated:
            return [piece for piece in solid if self.senses[piece].origin == "layer"]
        return solid if self.survey.is_plain or len(solid) <= 8 else []

    def _check_markers(self, player: Player, runs_one_way: bool) -> None:
        """Any text has a character that occurs once. Keep the ends only if something more speaks for them."""
        reading, survey = self.reading, self.survey
        start, goal = (reading.unsure.get(role) for role in ("start", "goal"))
        is_hoard = reading.need == "all" and self.stated.need is None
        is_likely = bool(start and goal and initial_of(start[0]) > 0 > initial_of(goal[0]))
        if is_hoard:
            trial = reading.trial()
            is_won = trial.wins(player) >= len(trial.places) / 2
            is_climbed = player.view == "side" and not player.jump_height
            is_likely = is_won and (
                is_climbed or not runs_one_way or (len(survey.maps) > 2 and not is_long(survey))
            )
        elif start and goal and len(survey.maps) > 2:
            is_likely = True
        for role in ("start", "goal") if runs_one_way else ("goal",) * is_hoard:
            if not is_likely and role in reading.unsure:
                self.senses.update(dict.fromkeys(reading.drop(role), Sense("")))
        if not reading.cast.get("goal"):
            reading.need = self.stated.need or "any"
            reading.reasons.pop("need", None)

    def _find_loose_things(self, view: View) -> None:
        """Of a text's other markers, those that stand are enemies, and those that float are gathered."""
        solid = self._solid()
        for piece in self.blocking.markers if self.survey.is_plain else ():
            stands = view == "side" and share(solid[self.survey.beside[DOWN, piece.cells]]) > 0.5
            role = "enemy" if stands else "collectible"
            if self.senses[piece].kind == "" and role not in self.stated.selectors:
                self.reading.give(role, [piece], "it stands alone" if stands else "it lies alone in the open")


def _is_shut(name: str) -> bool:
    return bool(words_in(name) & {"door", "gate"})
