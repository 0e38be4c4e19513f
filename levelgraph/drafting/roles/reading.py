"""A reading of the maps, while it is being worked out."""

from dataclasses import dataclass, field, replace

from levelgraph.drafting.roles.survey import Cast, Piece, Survey
from levelgraph.drafting.roles.trials import Need, Trial
from levelgraph.model.roles import TERRAIN_ROLES


@dataclass
class Reading:
    survey: Survey
    cast: Cast = field(default_factory=dict)
    need: Need = "any"
    reasons: dict[str, str] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)
    unsure: Cast = field(default_factory=dict)
    """The part of the cast that nothing in the files vouches for."""
    aided: frozenset[int] = frozenset()
    """The maps with lifts or springs, which say nothing of the jump."""

    def give(self, role: str, pieces: list[Piece], reason: str) -> None:
        """Add pieces to a role. Those that get another kind of terrain are no longer solid."""
        if not pieces:
            return
        if role in (*TERRAIN_ROLES, "start", "goal") and "solid" in self.cast:
            moved = set(pieces)
            self.cast["solid"] = [piece for piece in self.cast["solid"] if piece not in moved]
        self.cast[role] = list(dict.fromkeys([*self.cast.get(role, ()), *pieces]))
        earlier = self.reasons.get(role, "")
        self.reasons[role] = reason if earlier in reason else f"{earlier}; {reason}"

    def drop(self, role: str) -> list[Piece]:
        self.reasons.pop(role, None)
        self.unsure.pop(role, None)
        return self.cast.pop(role, [])

    def supposing(self, role: str, pieces: list[Piece], reason: str) -> "Reading":
        """A copy in which the pieces play the role, as a guess."""
        tried = replace(self, cast=dict(self.cast), reasons=dict(self.reasons), unsure=dict(self.unsure))
        tried.give(role, pieces, reason)
        tried.unsure[role] = [*self.unsure.get(role, ()), *pieces]
        return tried

    def adopt(self, other: "Reading") -> None:
        self.cast, self.reasons, self.unsure = other.cast, other.reasons, other.unsure

    def trial(self) -> Trial:
        numbers = [number for number in range(len(self.survey.maps)) if number not in self.aided]
        return Trial(self.survey, self.cast, self.need, numbers)
