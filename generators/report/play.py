"""A game's rules as the scripts that play its levels in a page need them.

A platformer's arcs and falls become smooth physics that can make each of those moves. Lengths are in
tiles and times in seconds.

Gravity is the strongest under which a runner can follow every arc, and a held jump falls slowly enough to
drift further than any of the game's falls. So the player can do somewhat more than `check` assumes. The
exception is an arc that comes down and rises again, since a jump here has only one top.
"""

import math
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from levelgraph.model.game import Dungeon, Game, Movement, Offset, Role

_LEAP_SECONDS = 0.8  # The time in which a runner covers the longest arc.
_RUN_SPEEDS = (6.0, 14.0)
_HEADROOM = 0.4  # How much higher a jump goes than the highest arc.
_GLIDE_MARGIN = 0.8
_QUICKEST_RISE = 0.3


class _Jump(NamedTuple):
    """A jump with the key held: a parabola, until the fall is as fast as `glide`."""

    height: float
    rise_seconds: float
    glide: float

    @property
    def gravity(self) -> float:
        return 2 * self.height / self.rise_seconds**2

    def window(self, height: float) -> tuple[float, float]:
        """From when to when the player is at least this high."""
        drop = self.height - height
        curved = min(drop, self.glide**2 / (2 * self.gravity))
        falling = math.sqrt(2 * curved / self.gravity) + (drop - curved) / self.glide
        return self.rise_seconds - math.sqrt(2 * drop / self.gravity), self.rise_seconds + falling

    def follows(self, arc: Sequence[Offset], run: float) -> bool:
        """Whether a runner who waits for each tile's height gets to each before falling below it."""
        time = 0.0
        for (last_x, _), (x, y) in pairwise([(0, 0), *arc]):
            first, last = self.window(-y)
            time = max(time + abs(x - last_x) / run, first)
            if time > last:
                return False
        return True


def play_rules(game: Game) -> dict[str, Any] | None:
    """The `rules` that play.js starts a strip with. None if its levels are places, or cannot be played."""
    if game.dungeon is not None:
        return _dungeon_rules(game, game.dungeon)
    if game.roles is not None or game.movement is None or game.course is None:
        return None
    return {
        "kind": "platformer",
        "background": game.background,
        "vertical": game.vertical,
        "wraps": game.wraps,
        "startColumn": game.course.start,
        "startTile": game.course.start_tile,
        "endTile": game.course.end_tile,
        "startReach": max(
            (abs(step[game.vertical]) for arc in game.movement.jumps for step in arc), default=0
        ),
        "tiles": {
            "deadly": sorted(game.tiles_with(Role.DEADLY, Role.VOID)),
            "solid": sorted(game.tiles_with(Role.SOLID)),
            "climbable": sorted(game.tiles_with(Role.CLIMBABLE)),
            "oneWay": sorted(game.tiles_with(Role.ONE_WAY)),
            "enemy": sorted(game.tiles_with(Role.ENEMY)),
            "coin": sorted(game.tiles_with(Role.COLLECTIBLE)),
            "goal": sorted(game.tiles_with(Role.GOAL)),
        },
        "physics": _physics(game.movement),
    }


def _physics(movement: Movement) -> dict[str, Any]:
    run = min(max(movement.jump_distance / _LEAP_SECONDS, _RUN_SPEEDS[0]), _RUN_SPEEDS[1])
    slope = min([1.0, *(dy / abs(dx) for dx, dy in movement.falls if dx)])
    jump = _Jump(max(movement.jump_height, 0) + _HEADROOM, _QUICKEST_RISE, run * slope * _GLIDE_MARGIN)
    while not all(jump.follows(arc, run) for arc in movement.jumps):
        jump = jump._replace(rise_seconds=jump.rise_seconds * 1.02)
    steps = {
        (abs(x - last_x), y - last_y)
        for arc in movement.jumps
        for (last_x, last_y), (x, y) in pairwise([(0, 0), *arc])
    } | {(abs(dx), dy) for dx, dy in movement.falls}
    return {
        "runSpeed": run,
        "gravity": jump.gravity,
        "jumpSpeed": jump.gravity * jump.rise_seconds,
        "jumpHeight": jump.height,
        "glideSpeed": jump.glide,
        "fallSpeed": 2 * run,
        "ceilingSeconds": max(map(_longest_level_stretch, movement.jumps), default=0) / run,
        # Steps that skip a tile, and so may pass between two corners.
        "squeezes": [[dx, dy] for dx, dy in sorted(steps) if dx + abs(dy) > 1],
    }


def _longest_level_stretch(arc: Sequence[Offset]) -> int:
    return max((len(list(steps)) for _, steps in groupby(arc, key=lambda step: step[1])), default=0)


def _dungeon_rules(game: Game, dungeon: Dungeon) -> dict[str, Any]:
    return {
        "kind": "dungeon",
        "background": game.background,
        # A tile that is listed twice plays its later part, as in the solver.
        "parts": {
            char: part
            for part, chars in (
                ("wall", game.tiles_with(Role.SOLID, Role.VOID)),
                ("spike", dungeon.spike),
                ("enemy", dungeon.enemy),
                ("switch", dungeon.switch),
                ("food", dungeon.food),
                ("player", dungeon.player),
                ("exit", dungeon.exit),
            )
            for char in sorted(chars)
        },
        "chaseRadius": dungeon.chase_radius,
        "enemyPace": dungeon.enemy_pace,
        "stamina": dungeon.stamina,
        "foodStamina": dungeon.food_stamina,
    }
