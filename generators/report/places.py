"""A place as the page shows and plays it: its roles, its verdict, its graph and what wins."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from generators.report.wording import one_line
from levelgraph.drawing.paintings import Painting, spots_in
from levelgraph.drawing.sheet import Mark, Stroke, Text
from levelgraph.model.arrays import Bytes, Ints32
from levelgraph.model.places import TERRAIN_LETTERS, Place
from levelgraph.model.roles import Roles
from levelgraph.play.places.ends import cells_in, taking_cells
from levelgraph.play.places.locks import locks_of
from levelgraph.play.places.moves import Cell, footholds, moves_of
from levelgraph.play.places.outcomes import Outcome, play, room_task
from levelgraph.play.places.rooms import openings


def place_facts(
    place: Place, roles: Roles, painting: Painting | None, cluster_radius: float | None, *, judged: bool
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Its verdict, and the bulk of its data. Without a `cluster_radius` it gets no graph."""
    outcome = play(place, roles)
    bulk: dict[str, Any] = {
        "terrain": _spelled(place.terrain, TERRAIN_LETTERS),
        "spots": _spots(place, painting),
    }
    bulk["play"] = None if outcome.start is None else bulk | _play_rules(place, roles, outcome.start)
    if not judged:
        return {}, bulk
    reached, goals = outcome.steps >= 0, place.having("goal")
    bulk |= {
        "reach": _spelled(
            reached.astype(np.uint8) + (reached & footholds(place.terrain, roles.player)), ".as"
        ),
        "path": outcome.way,
        "missed": [goals[number].box.foot for number in outcome.missed] if roles.need == "all" else [],
    }
    if cluster_radius is not None:
        from levelgraph.drawing.place_marks import graph_marks  # They need much of scipy, unlike a strip.
        from levelgraph.graphs.place_graph import place_graph

        bulk["marks"] = list(map(_mark, graph_marks(place_graph(place, roles.player, cluster_radius))[0]))
    verdict = {"verdict": _in_words(outcome), "stuckAt": outcome.stuck_at}
    if outcome.problem:
        verdict["problem"] = one_line(f"{outcome.problem.capitalize()}. {outcome.fix}")
    return verdict, bulk


def _in_words(outcome: Outcome) -> str:
    if outcome.stuck_at is None:
        return "completable"
    if outcome.problem:
        return "cannot be played"
    if not outcome.certain:
        return "no win found"
    return "stuck at {}, {}".format(*outcome.stuck_at) + f" ({int(100 * outcome.progress)}% of the way)"


def _spelled(grid: Bytes | Ints32, letters: str) -> list[str]:
    return list(map("".join, np.array(list(letters))[grid].tolist()))


def _spots(place: Place, painting: Painting | None) -> list[dict[str, Any]]:
    found, (height, width) = [], place.terrain.shape
    doors = {goal.box for goal in place.having("goal")}
    for number, (role, spot) in enumerate(spots_in(place)):
        (x, y), cells = spot.box.foot, cells_in(spot.box, place.terrain)
        if 0 <= x < width and 0 <= y < height and (x, y) not in cells:
            cells.append((x, y))
        # The page's own player takes the place of the start's picture, unless that is a door.
        is_door = spot.box in doors and not (painting and number in painting.bare)
        found.append(
            {
                "role": role,
                "name": one_line(spot.name),
                "foot": (x, y),
                "cells": cells,
                "isImplied": not spot.name,
                "isPlayer": role == "start" and not is_door,
            }
        )
    return found


def _play_rules(place: Place, roles: Roles, start: Cell) -> dict[str, Any]:
    """What play-place.js takes, beside the terrain and the spots."""
    player, spots, goals = roles.player, spots_in(place), place.having("goal")
    targets: Sequence[Sequence[Cell]] = [taking_cells(goal.box, place.terrain, player) for goal in goals]
    need: str = roles.need
    if not goals:
        targets, need = room_task(place, player, openings(place, roles))
    shut = [
        (at, set(cells_in(spot.box, place.terrain)))
        for at, (role, spot) in enumerate(spots)
        if role == "lock"
    ]
    keys = [(at, spot) for at, (role, spot) in enumerate(spots) if role == "key"]
    _, spans, tall = moves_of(player)
    return {
        "kind": "place",
        "view": player.view,
        "spans": spans.tolist(),
        "tall": tall,
        "start": start,
        "need": need,
        "targets": [[cell] for cell in targets[0]] if need == "most" else targets,
        "goals": [number for number, (role, _) in enumerate(spots) if role == "goal"],
        "isMarked": any(goal.name for goal in goals),
        "locks": [
            {
                "cells": cells,
                "spots": [number for number, own in shut if own.issubset(cells)],
                "keys": [number for number, key in keys if key.tags & lock.tags],
            }
            for lock, cells in locks_of(place)
        ],
        "lasting": [number for number, key in keys if key.opens_all],
        "pairs": {str(number): one_line(key.pair) for number, key in keys if key.pair},
    }


def _mark(mark: Mark) -> tuple[Any, ...]:
    """As `drawMarks` takes it."""
    if isinstance(mark, Text):
        return "text", mark.colour, mark.size, (mark.x, mark.y), mark.text
    if isinstance(mark, Stroke):
        return "line", mark.colour, mark.width, [round(float(at)) for point in mark.points for at in point]
    numbers = [round(float(number), 1) for number in mark.numbers]
    if mark.kind == "box":
        x, y, width, height, _ = numbers
        numbers = [x, y, x + width, y, x + width, y + height, x, y + height]
    return (
        ("disc", mark.paint, numbers[2], numbers[:2])
        if mark.kind == "disc"
        else ("area", mark.paint, 1, numbers)
    )
