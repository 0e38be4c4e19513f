"""Playing a sample of the maps under a reading, to see whether it makes sense."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from levelgraph.drafting.roles.survey import Cast, Survey
from levelgraph.model.maps import Box
from levelgraph.model.pairing import is_switch
from levelgraph.model.places import Place, Spot, terrain_of
from levelgraph.model.roles import ROLES, Player, Roles
from levelgraph.play.places.moves import footholds
from levelgraph.play.places.outcomes import play

Need = Literal["any", "all"]

_MOST_MAPS = 30
_MOST_CELLS = 100_000
_EXPLORED = 0.5


def places_of(survey: Survey, cast: Cast, numbers: Sequence[int]) -> list[Place]:
    """What `place_of` gives, without enemies, collectibles and pairs, and without matching any selector."""
    covered = {role: survey.covered(cast.get(role, ())) for role in ROLES}
    terrain = terrain_of(covered, has_floor=bool(cast.get("floor")))
    spots: dict[int, dict[str, list[Spot]]] = {number: {} for number in numbers}
    for role in ("start", "goal", "key", "lock"):
        for piece in cast.get(role, ()):
            for foot in piece.feet:
                if (number := int(survey.map_of[foot])) in spots:
                    box = piece.thing.box if piece.thing else Box(*survey.position(foot), 1, 1)
                    spot = Spot(box, piece.label, opens_all=role == "key" and is_switch(piece.as_object))
                    spots[number].setdefault(role, []).append(spot)
    return [
        Place(survey.grid(terrain, number), {role: tuple(own) for role, own in spots[number].items()})
        for number in numbers
    ]


def _sample(survey: Survey, numbers: list[int]) -> list[int]:
    """Maps from all over the corpus, as many as are quickly played."""
    wanted = max(1, min(len(numbers), _MOST_MAPS, len(survey.maps) * _MOST_CELLS // max(1, survey.outside)))
    return [numbers[int(at)] for at in np.linspace(0, len(numbers) - 1, wanted).round()]


class Trial:
    """The sample, under one reading. If there are starts and goals, only maps that have both are played."""

    def __init__(self, survey: Survey, cast: Cast, need: Need, numbers: list[int]) -> None:
        places = places_of(survey, cast, _sample(survey, numbers))
        ends = [role for role in ("start", "goal") if cast.get(role)]
        self.places = [place for place in places if all(map(place.having, ends))]
        self._need = need
        self._outcomes: dict[tuple[int, Player], tuple[bool, int]] = {}

    def _play(self, number: int, player: Player) -> tuple[bool, int]:
        """Whether the map is won, and how many places to stand are reached."""
        if (number, player) not in self._outcomes:
            place = self.places[number]
            outcome = play(place, Roles(player, self._need))
            reached = np.count_nonzero(footholds(place.terrain, player) & (outcome.steps >= 0))
            self._outcomes[number, player] = outcome.won, int(reached)
        return self._outcomes[number, player]

    def is_won(self, number: int, player: Player) -> bool:
        return self._play(number, player)[0]

    def does_as_well(self, number: int, player: Player, strongest: Player) -> bool:
        """A map with no goal is there to be explored, so most of what can be reached must be."""
        won, reached = self._play(number, player)
        has_goal = bool(self.places[number].having("goal"))
        return won and (has_goal or reached >= _EXPLORED * self._play(number, strongest)[1])

    def reached(self, player: Player) -> int:
        return sum(self._play(number, player)[1] for number in range(len(self.places)))

    def wins(self, player: Player) -> int:
        return sum(self.is_won(number, player) for number in range(len(self.places)))
