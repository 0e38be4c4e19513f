"""Finding where play starts and ends."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from levelgraph.drafting.roles.selecting import Groups
from levelgraph.drafting.roles.senses import Sense
from levelgraph.drafting.roles.survey import Piece, Survey, feet_of, share
from levelgraph.drafting.roles.words import GOAL_WORDS, START_WORDS, says, sense_of, words_in
from levelgraph.model.arrays import Floats

MOST = 0.5
"""The share of maps that must have a start or a goal which its name vouches for."""
NEARLY_ALL = 0.9
"""The same for one that is known only by how often it occurs."""

_OTHER_THINGS = ("note", "scenery", "enemy", "deadly", "machine", "collision", "wall", "ground", "plant")


class End(NamedTuple):
    pieces: list[Piece]
    reason: str
    is_sure: bool = True
    needs_all: bool = False


Ends = tuple[End | None, End | None]
"""A start and a goal."""


def named_end(survey: Survey, groups: Groups, role: str, taken: list[Piece]) -> End | None:
    """The "start" or "goal" that a name states, and that most maps have."""
    own, other = (START_WORDS, GOAL_WORDS) if role == "start" else (GOAL_WORDS, START_WORDS)
    ranked = []
    for selector, pieces in groups.items():
        name = _name_in(selector.object, selector.property, selector.layer)
        words = words_in(name)
        doubt = next((rank for rank, known in enumerate(own) if words & known), None)
        if doubt is None or sense_of(name) in _OTHER_THINGS or not set(taken).isdisjoint(pieces):
            continue
        # `PlayerExit` is a goal and `StartDoor` is a start.
        if words & other[0] and (role == "start" or doubt or "start" in words):
            continue
        counts = survey.counts(pieces)
        present = counts[counts > 0]
        if doubt and _has_keys(survey) and says(name, "door") and share(present == 1) < MOST:
            continue
        # A doubtful name that only half of the maps have would leave the others unplayable.
        if doubt and share(counts > 0) <= MOST:
            continue
        if share(counts > 0) >= MOST and np.median(present) <= (2 if role == "start" else 12):
            is_single = share(present == 1) >= MOST
            # A door that a key opens is the goal only if there is no other way out.
            is_lock = doubt and (says(name, "lock") or (words & {"door", "gate"} and _has_keys(survey)))
            rank = not is_single and role == "start", doubt, bool(is_lock), -len(present), not is_single
            ranked.append((rank, name, pieces))
    if not ranked:
        return None
    (_, doubt, *_), name, pieces = min(ranked, key=lambda each: each[0])
    return End(pieces, f"it is called {name}", not doubt or share(survey.counts(pieces) == 1) >= MOST)


def _has_keys(survey: Survey) -> bool:
    """Where there are keys, doors are for locking."""
    return share(survey.counts(piece for piece in survey.pieces if says(piece.label, "key")) > 0) > MOST


def _name_in(thing: str | None, field: str | None, layer: str | None) -> str:
    if thing is not None or field is None:
        return thing or layer or ""
    name, _, value = field.partition("=")
    return name if value.lower() in ("true", "1", "") else "" if value.endswith("*") else value


def _doorways(survey: Survey, groups: Groups) -> End | None:
    """Ways in and out, of which most maps have several."""
    found = [
        pieces
        for selector, pieces in groups.items()
        if says(
            selector.object or (selector.property or "").partition("=")[2] or selector.layer or "", "door"
        )
        and all(piece.thing for piece in pieces)
        and share(survey.counts(pieces) >= 2) > MOST
    ]
    return End(max(found, key=len), "the maps have doorways and no start", False, True) if found else None


def _singles(survey: Survey, senses: Mapping[Piece, Sense], markers: list[Piece]) -> list[list[Piece]]:
    """The kinds of object and of marker that nearly every map has just once, the most regular first."""
    kinds: dict[str, list[Piece]] = {}
    for piece in survey.objects:
        if (
            piece.thing
            and piece in senses
            and senses[piece].kind in ("", "door", "key")
            and max(piece.thing.box[2:]) <= 3
        ):
            kinds.setdefault(piece.thing.kind, []).append(piece)
    # In one or two maps, any object may occur once by chance.
    found = [*(kinds.values() if len(survey.maps) > 2 else ()), *([piece] for piece in markers)]
    regularity = [share(survey.counts(pieces) == 1) for pieces in found]
    order = sorted(range(len(found)), key=lambda number: -regularity[number])
    return [found[number] for number in order if regularity[number] >= NEARLY_ALL]


def _single_ends(survey: Survey, kinds: list[list[Piece]]) -> tuple[End, End] | None:
    """Two kinds that each map has once and far apart: a start and a goal."""
    kinds = kinds[:8]
    if len(kinds) < 2:
        return None
    regular = [share(survey.counts(kind) == 1) for kind in kinds]
    places = [_places(survey, kind) for kind in kinds]
    pairs = [(a, b) for b in range(len(kinds)) for a in range(b)]
    gaps = {(a, b): _gap(places[a], places[b]) for a, b in pairs}
    a, b = max(pairs, key=lambda pair: (regular[pair[0]] + regular[pair[1]], gaps[pair]))
    if gaps[a, b] < (0.6 if len(survey.maps) < 3 else 0.2):
        return None
    # Play mostly runs to the right or upward.
    across, down = np.nanmean(places[b] - places[a], axis=0)
    initials = [initial_of(kinds[a][0]), initial_of(kinds[b][0])]
    if initials[0] < initials[1] or (initials[0] == initials[1] and across < down):
        a, b = b, a
    reason = "each map has one"
    return End(kinds[a], reason, False), End(kinds[b], reason, False)


def initial_of(piece: Piece) -> int:
    """1 for a letter that stands for a start, and -1 for a goal's."""
    letter = piece.tile.lower()
    return int(any(word[0] == letter for word in START_WORDS[0])) - any(
        word[0] == letter for word in GOAL_WORDS[0]
    )


def _places(survey: Survey, pieces: list[Piece]) -> Floats:
    """Where each map has it, in lengths of the map's longer side."""
    places = np.full((len(survey.maps), 2), np.nan)
    for cell in feet_of(pieces):
        number = survey.map_of[cell]
        places[number] = np.divide(
            survey.position(cell), max(survey.maps[number].width, survey.maps[number].height)
        )
    return places


def _hoard(survey: Survey, kinds: list[list[Piece]]) -> End | None:
    """The commonest kind of thing to gather that nearly every map has."""
    found = [pieces for pieces in kinds if share(survey.counts(pieces) > 0) >= NEARLY_ALL]
    if not found:
        return None
    most = max(found, key=lambda pieces: len(feet_of(pieces)))
    return End(most, "each map has some, and no exit", is_sure=False, needs_all=True)


def _furthest(survey: Survey, kinds: list[list[Piece]], other: End) -> End | None:
    """The kind that each map has once, and furthest from the other end."""
    there = _places(survey, other.pieces)
    gaps = [_gap(_places(survey, kind), there) for kind in kinds]
    if max(gaps, default=0) < 0.2:
        return None
    return End(kinds[int(np.argmax(gaps))], "each map has one", is_sure=False)


def _gap(these: Floats, those: Floats) -> float:
    gaps = np.abs(these - those).sum(1)
    return float(np.nansum(gaps) / max(1, np.isfinite(gaps).sum()))


def complete_ends(
    survey: Survey, groups: Groups, senses: Mapping[Piece, Sense], markers: list[Piece], ends: Ends
) -> Ends:
    """Find by their numbers and places the ends that no name states. `markers` are tiles that stand alone."""
    start, goal = ends
    taken = {piece for end in ends if end for piece in end.pieces}
    markers = [piece for piece in markers if piece not in taken]
    kinds = [kind for kind in _singles(survey, senses, markers) if taken.isdisjoint(kind)]
    if start and not goal and not any(piece.thing for piece in start.pieces):
        # A layer for the player may hold a tile for each end.
        start, goal = _single_ends(survey, _singles(survey, {}, start.pieces)) or ends
    has_keys = _has_keys(survey)
    if not (start or has_keys) and (not goal or not goal.is_sure) and (doors := _doorways(survey, groups)):
        return doors, doors
    if has_keys and any(sense.kind in ("lock", "door") for sense in senses.values()):
        kinds = [kind for kind in kinds if senses[kind[0]].kind != "key"]
    if not start and not goal:
        start, goal = _single_ends(survey, kinds) or (None, None)
        if not start and len(kinds) == 1 and survey.is_plain and initial_of(kinds[0][0]) >= 0:
            start = End(kinds[0], "each map has one", is_sure=False)
    elif not start and goal:
        start = _furthest(survey, kinds, goal)
    elif start and not goal:
        goal = _furthest(survey, kinds, start)
    if start and not goal:
        items = [piece for piece in survey.pieces if senses[piece].kind == "collectible"]
        unused = [[piece] for piece in markers if piece not in start.pieces] if survey.is_plain else []
        goal = _hoard(survey, [[piece for piece in items if piece.thing] or items, *unused])
    return start, goal
