"""Saying where a reading fails on the maps that it came from."""

from collections import Counter
from collections.abc import Iterator, Mapping

from levelgraph.drafting.roles.reading import Reading
from levelgraph.drafting.roles.senses import Sense
from levelgraph.drafting.roles.survey import Piece
from levelgraph.drafting.roles.trials import places_of
from levelgraph.model.roles import Player, Roles
from levelgraph.play.ends import start_of
from levelgraph.play.outcomes import play
from levelgraph.text import first_few


def guesses(reading: Reading) -> Iterator[str]:
    parts = {
        role: first_few(
            list(dict.fromkeys(piece.layer if role == "solid" else piece.label for piece in pieces))
        )
        for role, pieces in reading.unsure.items()
    }
    if parts:
        listed = "; ".join(f"{names} as `{role}`" for role, names in parts.items())
        yield f"These were guessed from how they are used, and no name confirms it: {listed}. Correct any that is wrong."


def failures(reading: Reading, player: Player) -> Iterator[str]:
    maps, cast = reading.survey.maps, reading.cast
    ends = [role for role in ("start", "goal") if cast.get(role)]
    lacking, walled, lost = [], [], []
    for found, place in zip(maps, places_of(reading.survey, cast, range(len(maps))), strict=True):
        if not all(map(place.having, ends)):
            lacking.append(found.name)
        elif "start" in ends and start_of(place, player)[0] is None:
            walled.append(found.name)
        elif not play(place, Roles(player, reading.need)).won:
            lost.append(found.name)
    if walled:
        yield f"The start is inside a wall or off the map in {first_few(walled)}. Correct `solid` or `start`."
    if lacking:
        yield (
            f"The {' or the '.join(ends)} is missing from {first_few(lacking)}. "
            f"Correct `{'` or `'.join(ends)}`, or leave out what is no level."
        )
    if lost:
        aim = "reach the goal" if "goal" in ends else "get around"
        fix = "`solid`, `climbable` or the jump" if player.view == "side" else "`solid` or `view`"
        yield (
            f"Read so, the player cannot {aim} in {len(lost)} of {len(maps)} maps ({first_few(lost)}). "
            f"Correct {fix}, unless the game has other ways to move."
        )


def outlines(reading: Reading) -> Iterator[str]:
    things = [piece.thing for piece in reading.cast.get("solid", ()) if piece.thing and len(piece.cells) > 4]
    if layers := sorted({thing.layer for thing in things if not thing.is_rectangle}):
        yield (
            f"Shapes in {first_few(layers)} that are not rectangles block the whole box around them. "
            "If that is too much, name a layer of tiles in `solid` instead."
        )


def unread(reading: Reading, senses: Mapping[Piece, Sense]) -> Iterator[str]:
    """The objects that got no role though they may have one."""
    cast = {piece for role, pieces in reading.cast.items() for piece in pieces if role != "floor"}
    left = [piece for piece in reading.survey.objects if piece not in cast]
    kinds = Counter(piece.label for piece in left if senses[piece].kind not in ("note", "scenery", "plant"))
    if names := [name for name, _ in kinds.most_common() if name]:
        yield (
            f"These objects have no role, so play ignores them: {first_few(names)}. "
            "Add any that matter to a role, such as `enemy` or `solid`."
        )
