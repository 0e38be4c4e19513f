"""The steps of a guess, in order."""

from collections.abc import Sequence

from levelgraph.drafting.roles.values import GuessedRoles, StatedRoles
from levelgraph.model.maps import Map
from levelgraph.model.roles import Player, Roles, Selector


def guess_roles(maps: Sequence[Map], stated: StatedRoles = StatedRoles()) -> GuessedRoles:  # noqa: B008
    """Work out what `stated` leaves open."""
    selectors = dict(stated.selectors) or {"solid": (Selector(layer=maps[0].tile_layers[0].name),)}
    height = 4 if stated.jump_height is None else stated.jump_height
    distance = 5 if stated.jump_distance is None else stated.jump_distance
    player = Player(stated.view or "side", height, distance, stated.player_height or 1)
    is_strip = not stated.selectors and all(each.extension in (".txt", ".csv") for each in maps)
    return GuessedRoles(Roles(player, stated.need or "any", selectors), is_strip=is_strip)
