"""The steps that give the terrain's roles, and keys and locks."""

from levelgraph.drafting.roles.pairs import switches_for
from levelgraph.drafting.roles.reading import Reading
from levelgraph.drafting.roles.structure import Blocking
from levelgraph.drafting.roles.survey import Piece, by_layer, feet_of, share
from levelgraph.drafting.roles.words import PAVING_WORDS, sense_of, words_in
from levelgraph.model.pairing import DOOR_WORDS, is_switched_door
from levelgraph.model.roles import View


def give_terrain(reading: Reading, blocking: Blocking) -> None:
    reading.markers = list(blocking.markers)
    reading.give("solid", blocking.solid, blocking.reason)
    reading.give("void", [blocking.void] if blocking.void else [], "it fills whole screens around the rooms")
    if blocking.is_floor:
        _give_floor(reading, blocking, "things stand in it, with nothing around")
    reading.give_named("one-way", "climbable", "deadly", "breakable")
    if not reading.solid().any():
        reading.doubts.append("Nothing was found that blocks. State `solid`.")
    elif not blocking.is_sure:
        reading.doubts.append(
            "Nothing states what blocks, so it was judged by shape. Check `solid` or `floor`."
        )


def _give_floor(reading: Reading, blocking: Blocking, reason: str) -> None:
    layer = blocking.open[0].layer
    reading.cast["solid"] = [piece for piece in blocking.solid if piece.thing or piece.layer != layer]
    reading.give("floor", [*blocking.open, *blocking.markers], reason)


def prefer_floor(reading: Reading, blocking: Blocking) -> None:
    """Where one layer shows all of a floor plan, name its floors if they are fewer than its walls."""
    floor = [*blocking.open, *blocking.markers]
    is_whole = reading.survey.covered(floor + blocking.solid)[:-1].all()
    if blocking.open and is_whole and not blocking.void and len(floor) < len(blocking.solid):
        _give_floor(reading, blocking, "it lies between the walls")


def open_paving(reading: Reading) -> None:
    """From the top, a `carpet` in a layer of terrain is walked over, even if nothing stands on it."""
    paving = {
        piece
        for piece in reading.with_sense("ground")
        for name in piece.names
        if words_in(name) & PAVING_WORDS and sense_of(name) in ("", "ground", "plant")
    }
    if walls := [piece for piece in reading.cast.get("solid", ()) if piece not in paving]:
        reading.cast["solid"] = walls


def give_water(reading: Reading, view: View) -> None:
    """From the top, water stops a walker and a bridge does not. From the side it is the reverse."""
    feet = feet_of(reading.actors())
    kind, reason = ("water", "water stops a walker") if view == "top" else ("bridge", "a bridge bears")
    for pieces in by_layer(reading.with_sense(kind)).values():
        if share(reading.survey.covered(pieces)[feet]) < 0.2 and (view == "top" or not pieces[0].thing):
            reading.give("solid", pieces, reason)
    if view == "side" and reading.with_sense("water"):
        reading.doubts.append("Water was read as open space. If it kills, add it to `deadly`.")


def give_locks(reading: Reading) -> None:
    """Keys and locks come as a pair. Without locks, a key is one more thing to gather."""
    stated, keys = reading.stated.selectors, reading.with_sense("key")
    doors = [
        piece
        for piece in reading.with_sense("door")
        if any(words_in(name) & DOOR_WORDS for name in (*piece.names, piece.layer))
    ]
    locks = reading.with_sense("lock") or doors
    if (keys or stated.get("key")) and (locks or stated.get("lock")):
        reading.give_for_sense("key", keys)
        reading.give_for_sense("lock", locks)
    else:
        reading.give_for_sense("collectible", keys)
    if "key" not in stated:
        _give_switches(reading, doors)


def _give_switches(reading: Reading, doors: list[Piece]) -> None:
    """Buttons and levers are keys where doors go with them."""
    is_stated = "lock" in reading.stated.selectors
    # The name of a `SwitchDoor` is first read as that of a switch.
    named = (piece for piece in reading.with_sense("note") if is_switched_door(piece.as_object))
    shut = [*reading.cast.get("lock", ())]
    if not is_stated:
        shut += [*reading.with_sense("lock"), *doors, *named]
    has_keys = bool(reading.cast.get("key"))
    switches, opened = switches_for(list(dict.fromkeys(shut)), reading.survey, has_keys=has_keys)
    reading.give("key", switches, "doors go with these switches")
    reading.give("lock", [] if is_stated else opened, "switches go with these doors")
