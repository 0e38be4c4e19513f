"""Fitting the jump to the least that wins the maps."""

from dataclasses import replace
from typing import NamedTuple

from levelgraph.drafting.roles.trials import Trial
from levelgraph.drafting.roles.values import StatedRoles
from levelgraph.model.jump_arcs import JUMP_DISTANCE, JUMP_HEIGHT
from levelgraph.model.roles import Player

HIGHEST, WIDEST = 7, 8
MODEST = 3, 4
"""The jump with which readings are compared."""
USUAL = JUMP_HEIGHT, JUMP_DISTANCE
"""The jump where the maps say nothing of it."""

# The share of the maps that one more cell must win. A lone map that needs more has likely some other help.
_HEIGHT_COST, _DISTANCE_COST = 0.035, 0.0125


class Fit(NamedTuple):
    player: Player
    worth: float
    """The share of the maps that it wins, less the cost of its size."""
    wins: int
    is_least: bool = False
    """Whether no smaller jump was tried, so that the maps hardly tell of it."""


def player_of(stated: StatedRoles, height: int, distance: int) -> Player:
    """A side view's player with this jump, unless another is stated."""
    height = height if stated.jump_height is None else stated.jump_height
    distance = distance * bool(height) if stated.jump_distance is None else stated.jump_distance
    return Player("side", height, distance, stated.player_height or 1)


def fit_jump(trial: Trial, stated: StatedRoles) -> Fit:
    """Of two jumps that do as well, the lower is taken: maps made for it are safe under either."""
    sizes = [(height, distance) for height in range(1, HIGHEST + 1) for distance in range(1, WIDEST + 1)]
    # No game's jump is far higher than it is wide, or the reverse.
    sizes = [(height, distance) for height, distance in sizes if height - 1 <= distance <= 2 * height + 2]
    players = list(dict.fromkeys(player_of(stated, *size) for size in sizes))
    wins = dict.fromkeys(players, 0)
    for number in range(len(trial.places)):
        for player in _winners(trial, number, players):
            wins[player] += 1
    most = max(wins.values())
    if not most:
        return Fit(player_of(stated, *USUAL), -1, 0)
    # A room's opening may be meant as a drop, so it says half as much as a goal.
    weight = 1 if any(place.having("goal") for place in trial.places) else 0.5
    best = max(players, key=lambda player: weight * wins[player] / most - _cost(player))
    return Fit(best, wins[best] / len(trial.places) - _cost(best), wins[best], best == players[0])


def _cost(player: Player) -> float:
    return _HEIGHT_COST * player.jump_height + _DISTANCE_COST * player.jump_distance


def _winners(trial: Trial, number: int, players: list[Player]) -> list[Player]:
    """A greater jump wins whatever a lesser one does, so few need to be tried."""
    greatest = replace(players[-1], jump_distance=max(player.jump_distance for player in players))
    if not trial.is_won(number, greatest):
        return []
    won: list[Player] = []
    for height in sorted({player.jump_height for player in players}):
        known = min((player.jump_distance for player in won), default=greatest.jump_distance + 1)
        for player in reversed(players):
            if player.jump_height == height:
                if player.jump_distance < known and not trial.does_as_well(number, player, greatest):
                    break
                won.append(player)
    return won
