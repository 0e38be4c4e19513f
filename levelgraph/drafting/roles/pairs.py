"""Guessing how keys pair with locks, and whether buttons and levers are keys."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from levelgraph.drafting.roles.looks import hues_of
from levelgraph.drafting.roles.reading import Reading
from levelgraph.drafting.roles.survey import Piece, Survey
from levelgraph.model.maps import MapObject
from levelgraph.model.pairing import BY_CLASS, BY_REFERENCE, PLAIN, evident_rules, is_switch, marks_of
from levelgraph.model.places import place_of
from levelgraph.model.roles import Pairing, Roles, Selector
from levelgraph.play.places.locks import locks_of
from levelgraph.play.places.outcomes import play

_MOSTLY = 0.75
_REASONS = {
    "reference": "one names the other",
    "property": "keys and locks share its values",
    "class": "their names go together",
    "selectors": "these come in the same maps",
}
_Sides = tuple[list[MapObject], list[MapObject]]


def switches_for(doors: list[Piece], survey: Survey, *, has_keys: bool) -> tuple[list[Piece], list[Piece]]:
    """The buttons and levers that doors go with, and those doors."""
    switches = [piece for piece in survey.pieces if is_switch(piece.as_object)]
    tied = Counter[str]()
    for keys, locks in _by_map(survey, switches, doors):
        tied.update(thing.kind for thing in _joined(keys, locks, evident_rules(keys, locks)))
    counts = Counter(one.kind for sides in _by_map(survey, switches, doors) for side in sides for one in side)
    own = [piece for piece in switches if tied[piece.as_object.kind]]
    opened = [door for door in doors if tied[kind := door.as_object.kind] >= _MOSTLY * counts[kind]]
    if own and opened:
        return own, opened
    # With nothing else to open them, it is enough that doors come in the maps that have switches.
    with_switch, with_door = survey.counts(switches) > 0, survey.counts(doors) > 0
    together = (with_switch & with_door).sum() >= max(1, _MOSTLY * (with_switch | with_door).sum())
    return (switches, doors) if together and not has_keys else ([], [])


def with_pairing(roles: Roles, reading: Reading) -> Roles:
    """The roles with the stated pairing, or else a guess. Plain keys need none."""
    stated, survey = reading.stated, reading.survey
    roles = replace(roles, pairing=stated.pairing, key_opens=stated.key_opens)
    keys, locks = reading.cast.get("key", []), reading.cast.get("lock", [])
    if not keys or not locks:
        return roles
    if roles.pairing is None:
        sides = _by_map(survey, keys, locks)
        shown = Counter(rule for own in sides for rule in evident_rules(*own))
        if rules := _needed(shown, sides) or _by_kind(survey, keys, locks, roles):
            reading.reasons["pairing"] = "; ".join(dict.fromkeys(_REASONS[rule.by] for rule in rules))
            roles = replace(roles, pairing=rules)
        elif shown:
            reading.reasons["pairing"] = "no key has the marks of a lock"
            roles = replace(roles, pairing=())
        if rules and rules[0].by == "selectors":
            reading.doubts.append(
                "Only their use in the maps pairs the keys with the locks. Check `pairing`."
            )
    if roles.pairing and roles.key_opens is None and _lacks_keys(survey, roles):
        reading.reasons["key_opens"] = "a map has more locks of a pair than keys"
        roles = replace(roles, key_opens="all")
    return roles


def _by_map(survey: Survey, keys: list[Piece], locks: list[Piece]) -> list[_Sides]:
    sides: list[_Sides] = [([], []) for _ in survey.maps]
    for side, pieces in enumerate((keys, locks)):
        for piece in pieces:
            for number in set(survey.map_of[piece.feet].tolist()):
                sides[number][side].append(piece.as_object)
    return sides


def _joined(keys: list[MapObject], locks: list[MapObject], rules: Sequence[Pairing]) -> Iterator[MapObject]:
    """Those to which the rules give a partner."""
    tags = [mark.tags - PLAIN for mark in marks_of(keys, locks, rules)]
    shared = frozenset[str]().union(*tags[: len(keys)]) & frozenset[str]().union(*tags[len(keys) :])
    return (thing for thing, own in zip(keys + locks, tags, strict=True) if own & shared)


def _needed(shown: Counter[Pairing], sides: list[_Sides]) -> tuple[Pairing, ...]:
    """The rules that each give more keys and locks a partner than those before."""
    rules: tuple[Pairing, ...] = ()
    most = 0
    for rule in sorted(shown, key=lambda rule: (rule != BY_REFERENCE, rule == BY_CLASS, -shown[rule])):
        joined = sum(len(list(_joined(*own, (*rules, rule)))) for own in sides)
        if joined > most:
            rules, most = (*rules, rule), joined
    return rules


def _by_kind(survey: Survey, keys: list[Piece], locks: list[Piece], roles: Roles) -> tuple[Pairing, ...]:
    """Each kind of key with the kind of lock that comes in its maps, looks like it, or has its turn."""
    own, others = _kinds(keys), _kinds(locks)
    if len(own) < 2 or len(own) != len(others):
        return ()
    has_key, has_lock = (np.array([survey.counts(kind) > 0 for kind in k.values()]) for k in (own, others))
    hues = [hues_of(survey, [kind[0] for kind in kinds.values()]) for kinds in (own, others)]
    apart = (has_key[:, None] != has_lock).sum(2)
    rows, columns = linear_sum_assignment(apart + 0.4 * np.not_equal.outer(*hues) - 0.1 * np.eye(len(own)))
    # A tileset keeps colours in one order, but the order of classes says nothing.
    is_told = not any(piece.thing for piece in keys) or len(np.unique(has_key, axis=0)) == len(own)
    if not is_told or (has_lock[columns] & ~has_key).any():
        return ()
    names = [hue if hues[0].count(hue) == 1 else "" for hue in hues[0]]
    rules = tuple(
        Pairing("selectors", keys=(list(own)[row],), locks=(list(others)[column],), name=names[row])
        for row, column in zip(rows, columns, strict=True)
    )
    tried = replace(roles, pairing=rules, key_opens=roles.key_opens or "all")
    for found in (survey.maps[number] for number in np.flatnonzero(survey.counts(locks)).tolist()):
        if not play(place_of(found, tried), tried).won and play(place_of(found, roles), roles).won:
            return ()
    return rules


def _kinds(pieces: list[Piece]) -> dict[Selector, list[Piece]]:
    kinds: dict[Selector, list[Piece]] = {}
    for piece in sorted(pieces, key=lambda piece: (len(piece.tile), piece.tile.casefold())):
        if piece.tile:
            kinds.setdefault(Selector(tiles=(piece.tile,)), []).append(piece)
        elif piece.names:
            kinds.setdefault(Selector(object=piece.label), []).append(piece)
    return kinds


def _lacks_keys(survey: Survey, roles: Roles) -> bool:
    """Whether a map has keys of some pair, but too few if each is used up."""
    for place in (place_of(found, roles) for found in survey.maps):
        keys = Counter(key.pair for key in place.having("key") if key.pair and not key.opens_all)
        locks = Counter(lock.pair for lock, _ in locks_of(place))
        if any(count < locks[pair] for pair, count in keys.items()):
            return True
    return False
