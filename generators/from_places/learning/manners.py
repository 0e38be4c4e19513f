"""What a corpus asks of its player, and how alike its own maps are. New maps keep within both."""

import statistics
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace

from generators.from_places.model import Manners
from levelgraph.metrics.likeness import Outlines, Scenes
from levelgraph.model.places import Place
from levelgraph.model.roles import Roles
from levelgraph.play.places.outcomes import play

_NEARLY_ALL = 0.9
_SAMPLE = 12


def manners_of(places: Sequence[Place], won: Sequence[Place], roles: Roles, side: int) -> Manners:
    terrains = [place.terrain for place in places[:: -(-len(places) // (2 * _SAMPLE))]]
    shared, borrowed = [0.0], [0.0]
    for at in range(0, len(terrains), -(-len(terrains) // _SAMPLE)) if len(terrains) > 1 else ():
        others = terrains[:at] + terrains[at + 1 :]
        shared.append(Outlines(("", other) for other in others).nearest(terrains[at]).share)
        borrowed.append(Scenes(others, side).borrowed(terrains[at]))
    return Manners(_least_jump(won, roles), *(round(statistics.median(own), 3) for own in (shared, borrowed)))


def _least_jump(won: Sequence[Place], roles: Roles) -> int:
    """A game's stated jump is often more than its maps need, and more than a person can do at will."""
    player = roles.player
    if not won or player.view == "top" or not player.jump_height:
        return player.jump_distance

    def is_enough(distance: int) -> bool:
        weaker = replace(roles, player=replace(player, jump_distance=distance))
        return sum(play(place, weaker).won for place in won) >= _NEARLY_ALL * len(won)

    return bisect_left(range(player.jump_distance), True, min(1, player.jump_distance), key=is_enough)
