"""A reading of the maps, while it is being worked out."""

from copy import copy

from levelgraph.drafting.roles.senses import Sense, reason_for, sense_of_piece
from levelgraph.drafting.roles.survey import Cast, Piece, Survey, feet_of
from levelgraph.drafting.roles.trials import Need, Trial
from levelgraph.drafting.roles.values import StatedRoles
from levelgraph.model.arrays import Bools
from levelgraph.model.roles import TERRAIN_ROLES

_LARGEST_ACTOR = 4


class Reading:
    def __init__(self, survey: Survey, stated: StatedRoles) -> None:
        self.survey, self.stated = survey, stated
        self.cast = survey.matching(stated.selectors)
        self.unsure: Cast = {}
        """The part of the cast that nothing in the files vouches for."""
        self.need: Need = stated.need or "any"
        self.reasons: dict[str, str] = {}
        self.doubts: list[str] = []
        self.jump_doubt = ""
        self.markers: list[Piece] = []
        """The tiles that stand alone in the open."""
        self.senses = {piece: sense_of_piece(piece) for piece in survey.pieces}
        # A map with lifts or springs says nothing of the jump.
        aided = set(survey.map_of[feet_of(self.with_sense("machine"))].tolist())
        aided = aided if len(aided) <= 2 * len(survey.maps) / 3 else set()
        self._unaided = [number for number in range(len(survey.maps)) if number not in aided]
        self.set_aside([piece for pieces in self.cast.values() for piece in pieces])

    def with_sense(self, *kinds: str) -> list[Piece]:
        return [piece for piece in self.survey.pieces if self.senses[piece].kind in kinds]

    def set_aside(self, pieces: list[Piece]) -> None:
        """Keep pieces from any role that their names suggest."""
        self.senses.update(dict.fromkeys(pieces, Sense("taken")))

    def actors(self) -> list[Piece]:
        """What stands in the open: the ends, and things that are about as small as the player."""
        found = [
            piece for role in ("start", "goal", "enemy", "collectible") for piece in self.cast.get(role, ())
        ]
        found += (*self.with_sense("enemy", "collectible", "key"), *self.markers)
        found += (piece for piece in self.with_sense("") if piece.thing and (piece.names or piece.tile))
        return [p for p in dict.fromkeys(found) if not p.thing or max(p.thing.box[2:]) <= _LARGEST_ACTOR]

    def solid(self) -> Bools:
        """The cells that bear, so far."""
        cast, covered = self.cast, self.survey.covered
        solid = covered(piece for role in ("solid", "one-way", "breakable") for piece in cast.get(role, ()))
        if cast.get("floor"):
            solid[:-1] |= ~covered(cast["floor"])[:-1]
        return solid

    def give(self, role: str, pieces: list[Piece], reason: str) -> None:
        """Add pieces to a role. Those that become other terrain, or an end, are no longer solid."""
        if not pieces:
            return
        if role in (*TERRAIN_ROLES, "start", "goal") and "solid" in self.cast:
            moved = set(pieces)
            self.cast["solid"] = [piece for piece in self.cast["solid"] if piece not in moved]
        self.cast[role] = list(dict.fromkeys([*self.cast.get(role, ()), *pieces]))
        earlier = self.reasons.get(role, "")
        self.reasons[role] = reason if earlier in reason else f"{earlier}; {reason}"

    def give_for_sense(self, role: str, pieces: list[Piece]) -> None:
        if role not in self.stated.selectors:
            self.give(role, pieces, reason_for(pieces, self.senses))

    def give_named(self, *roles: str) -> None:
        for role in roles:
            self.give_for_sense(role, self.with_sense(role))

    def drop(self, role: str) -> list[Piece]:
        self.reasons.pop(role, None)
        self.unsure.pop(role, None)
        return self.cast.pop(role, [])

    def supposing(self, role: str, pieces: list[Piece], reason: str) -> "Reading":
        """A copy in which the pieces play the role, as a guess."""
        tried = copy(self)
        tried.cast, tried.reasons = dict(self.cast), dict(self.reasons)
        tried.unsure = self.unsure | {role: [*self.unsure.get(role, ()), *pieces]}
        tried.give(role, pieces, reason)
        return tried

    def adopt(self, other: "Reading") -> None:
        self.cast, self.reasons, self.unsure = other.cast, other.reasons, other.unsure

    def trial(self) -> Trial:
        return Trial(self.survey, self.cast, self.need, self._unaided)
