"""Saying what is unsure in a reading, and where it fails on the maps that it came from."""

from collections import Counter
from collections.abc import Iterator

from levelgraph.base.text import first_few
from levelgraph.drafting.roles.reading import Reading
from levelgraph.drafting.roles.survey import Piece
from levelgraph.drafting.roles.trials import places_of
from levelgraph.model.places import place_of
from levelgraph.model.roles import Roles
from levelgraph.play.places.ends import start_of
from levelgraph.play.places.outcomes import play


def doubts_about(reading: Reading, roles: Roles, *, is_guessed: bool) -> list[str]:
    """`is_guessed` is False if the terrain was stated, so that only play can fail."""
    if not is_guessed:
        return list(_failures(reading, roles))
    return [*_guesses(reading), *_failures(reading, roles), *_outlines(reading), *_unread(reading)]


def _guesses(reading: Reading) -> Iterator[str]:
    if missing := [role for role in ("start", "goal") if not reading.cast.get(role)]:
        aim = "must reach their openings" if "goal" in missing else "starts at one of their openings"
        yield (
            f"No {' or '.join(missing)} was found in most maps, so the player {aim}. "
            f"State `{'` and `'.join(missing)}` if the game has any."
        )
    parts = [
        f"{first_few(list(dict.fromkeys(_name(p, role) for p in own)))} as `{role}`"
        for role, own in reading.unsure.items()
    ]
    if parts:
        yield f"Only their use in the maps suggests {'; '.join(parts)}. Correct any that is wrong."


def _name(piece: Piece, role: str) -> str:
    return piece.layer if role == "solid" and not piece.names else piece.label


def _failures(reading: Reading, roles: Roles) -> Iterator[str]:
    maps, cast, player = reading.survey.maps, reading.cast, roles.player
    ends = [role for role in ("start", "goal") if cast.get(role)]
    lacking, walled, lost = [], [], []
    for found, place in zip(maps, places_of(reading.survey, cast, range(len(maps))), strict=True):
        is_paired = roles.pairing or roles.key_opens
        if not all(map(place.having, ends)):
            lacking.append(found.name)
        elif "start" in ends and start_of(place, player)[0] is None:
            walled.append(found.name)
        elif not play(place_of(found, roles) if is_paired else place, Roles(player, roles.need)).won:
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
        fix = f"`pairing`, {fix}" if roles.pairing else fix
        yield (
            f"Read so, the player cannot {aim} in {len(lost)} of {len(maps)} maps ({first_few(lost)}). "
            f"Correct {fix}, unless the game has other ways to move."
        )


def _outlines(reading: Reading) -> Iterator[str]:
    things = [piece.thing for piece in reading.cast.get("solid", ()) if piece.thing and len(piece.cells) > 4]
    if layers := sorted({thing.layer for thing in things if not thing.is_rectangle}):
        yield (
            f"Shapes in {first_few(layers)} that are not rectangles block the whole box around them. "
            "If that is too much, name a layer of tiles in `solid` instead."
        )


def _unread(reading: Reading) -> Iterator[str]:
    cast = {piece for pieces in reading.cast.values() for piece in pieces}
    left = [piece for piece in reading.survey.objects if piece not in cast]
    kinds = Counter(p.label for p in left if reading.senses[p].kind not in ("note", "scenery", "plant"))
    if names := [name for name, _ in kinds.most_common() if name]:
        yield (
            f"These objects have no role, so play ignores them: {first_few(names)}. "
            "Add any that matter to a role, such as `enemy` or `solid`."
        )
