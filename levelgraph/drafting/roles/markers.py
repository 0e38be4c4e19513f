"""Tiles that stand for things, and whether the ends that were guessed hold up."""

from levelgraph.drafting.roles.ends import initial_of
from levelgraph.drafting.roles.reading import Reading
from levelgraph.drafting.roles.senses import Sense
from levelgraph.drafting.roles.survey import DOWN, LEFT, RIGHT, Piece, by_layer, feet_of, share
from levelgraph.drafting.roles.views import is_long
from levelgraph.model.roles import Player, View


def lone_tiles(reading: Reading) -> list[Piece]:
    """Those of layers that hold a few in each map, and those that stand apart once in each of many maps."""
    survey, solid = reading.survey, reading.solid()
    return [
        piece
        for own in by_layer(survey.tiles).values()
        for is_few in [len(feet_of(own)) <= 4 * len(survey.maps)]
        for piece in own
        if reading.senses[piece].kind in ("", "door") and piece not in reading.markers
        if is_few
        or (
            2 < len(piece.cells) == len(survey.maps)
            and solid[piece.cells].all()
            and not solid[survey.beside[[LEFT, RIGHT]][:, piece.cells]].any()
        )
    ]


def check_ends(reading: Reading, player: Player, runs_one_way: bool) -> None:
    """Drop the ends that may be chance: any text has a character that occurs once."""
    survey, cast = reading.survey, reading.cast
    start, goal = (reading.unsure.get(role) for role in ("start", "goal"))
    dropped: tuple[str, ...] = ()
    if cast.get("goal") and not cast.get("start"):
        dropped = () if _is_won(reading, player) else ("goal",)
    elif survey.is_plain and goal and len(feet_of(goal)) > len(survey.maps):
        is_climbed = player.view == "side" and not player.jump_height
        is_arena = not runs_one_way or (len(survey.maps) > 2 and not is_long(survey))
        is_likely = is_climbed or (is_arena and not cast.get("void"))
        if not (is_likely and _is_won(reading, player)):
            dropped = ("start", "goal") if runs_one_way else ("goal",)
    elif runs_one_way:
        are_initials = start and goal and initial_of(start[0]) > 0 > initial_of(goal[0])
        dropped = () if are_initials or (start and goal and len(survey.maps) > 2) else ("start", "goal")
    elif survey.is_plain and start and goal:
        # A map of many rooms has several things that occur once, and they tend to be in reach.
        is_chance = bool(cast.get("void")) or not _is_won(reading, player)
        if is_chance and not initial_of(start[0]) > 0 > initial_of(goal[0]):
            stands = share(reading.solid()[survey.beside[DOWN, feet_of(start)]]) > 0.5
            is_start = initial_of(start[0]) > 0 and (stands or player.view == "top")
            dropped = ("goal",) if is_start else ("start", "goal")
    for role in dropped:
        if role not in reading.stated.selectors:
            reading.senses.update(dict.fromkeys(reading.drop(role), Sense("")))
    if not cast.get("goal"):
        reading.need = reading.stated.need or "any"
        reading.reasons.pop("need", None)


def _is_won(reading: Reading, player: Player) -> bool:
    trial = reading.trial()
    return trial.wins(player) >= len(trial.places) / 2


def give_remaining_markers(reading: Reading, view: View) -> None:
    """Of a text's other markers, those that stand are enemies, and the rest are gathered."""
    solid = reading.solid()
    for piece in reading.markers:
        stands = view == "side" and share(solid[reading.survey.beside[DOWN, piece.cells]]) > 0.5
        role, reason = (
            ("enemy", "it stands alone") if stands else ("collectible", "it lies alone in the open")
        )
        is_spare = not reading.senses[piece].kind and piece not in reading.cast.get("one-way", ())
        if is_spare and role not in reading.stated.selectors:
            reading.give(role, [piece], reason)
