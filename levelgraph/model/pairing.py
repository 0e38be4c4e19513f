"""Which keys go with which locks: by the rules that a game states, or else by those that a map shows.

A key or lock that is a tile is given here as an object with that tile and its properties.
"""

import colorsys
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count, product
from typing import NamedTuple

from levelgraph.model.maps import MapObject
from levelgraph.model.roles import Pairing

Things = Sequence[MapObject]

PLAIN = frozenset({""})
"""The tags of keys and locks that no rule pairs. Any such key opens any such lock."""
BY_REFERENCE, BY_CLASS = Pairing("reference"), Pairing("class")
DOOR_WORDS = frozenset({"door", "gate"})

_SWITCHES = frozenset({"button", "lever", "switch"})
_FILLERS = DOOR_WORDS | _SWITCHES | {"key", "card", "keycard", "lock", "locked", "the", "to", "of", "for"}
_HUES = {"red": 15, "orange": 45, "yellow": 70, "green": 165, "cyan": 190, "blue": 260, "purple": 335}
_COLOURS = frozenset({*_HUES, "pink", "violet", "magenta", "white", "black", "gold", "silver", "bronze"})
_COLOUR_FIELDS = frozenset({"colour", "color"})
_PAIR_FIELDS = _COLOUR_FIELDS | _FILLERS | {"channel", "pair", "code", "link", "needs", "requires", "opens"}
_NO_VALUES = frozenset({"", "null", "none", "true", "false"})


class Mark(NamedTuple):
    """A key opens the locks with which it shares a tag."""

    tags: frozenset[str] = PLAIN
    name: str = ""
    """What a person would call it, if anything tells."""
    is_exact: bool = False
    """Whether it is a key that single locks are tied to, so that it serves them all."""


def marks_of(keys: Things, locks: Things, rules: Sequence[Pairing]) -> list[Mark]:
    """For the keys and then the locks. The first rule that says anything of one counts."""
    said = [_marks_by(rule, keys, locks) for rule in rules]
    return [
        next((marks[at] for marks in said if marks[at].tags != PLAIN), Mark())
        for at in range(len(keys) + len(locks))
    ]


def evident_rules(keys: Things, locks: Things) -> tuple[Pairing, ...]:
    """The rules for which both a key and a lock carry marks."""

    def is_evident(rule: Pairing) -> bool:
        marks = _marks_by(rule, keys, locks)
        # Editors number copies, so `Key2` need not be meant for `Door2`.
        told = [mark.tags != PLAIN and not (rule == BY_CLASS and mark.name.isdigit()) for mark in marks]
        return any(told[: len(keys)]) and any(told[len(keys) :])

    return tuple(filter(is_evident, (BY_REFERENCE, *_field_rules(keys, locks), BY_CLASS)))


def pair_names(things: Things, marks: Sequence[Mark]) -> list[str]:
    """A short name for each of `marks_of`. Those that tags join have one name, which no others have."""
    groups: list[frozenset[str]] = []
    for tags in dict.fromkeys(mark.tags for mark in marks if mark.tags != PLAIN):
        groups = [own for own in groups if not own & tags] + [tags.union(*(g for g in groups if g & tags))]
    names = [""] * len(marks)
    for members in sorted([at for at, mark in enumerate(marks) if mark.tags & own] for own in groups):
        told = (*(marks[at].name for at in members), *(colour_of(things[at]) for at in members), "pair")
        base = "-".join(re.findall(r"\w+", next(filter(None, told)))) or "pair"
        name = next(own for n in count(1) if (own := f"{base}-{n}" if n > 1 else base) not in names)
        for at in members:
            names[at] = name
    return names


def is_switch(thing: MapObject) -> bool:
    """Whether it is called a button, a lever or a switch."""
    return _nouns(thing)[-1] in _SWITCHES


def is_switched_door(thing: MapObject) -> bool:
    """Whether it is called after its switch, as a `LeverGate` is. A `GateLever` is the switch."""
    return not is_switch(thing) and not _SWITCHES.isdisjoint(_nouns(thing))


def colour_of(thing: MapObject) -> str:
    """The colour that its fields or names state, or nothing."""
    words = (
        word for text in (*map(_spoken, _fields(thing).values()), *_names(thing)) for word in _words(text)
    )
    return next((word for word in words if word in _COLOURS), "")


def hue_name(red: float, green: float, blue: float) -> str:
    """The plain name of a colour, or nothing for a grey.

    >>> hue_name(200, 30, 40), hue_name(20, 60, 220), hue_name(90, 90, 95)
    ('red', 'blue', '')
    """
    hue, saturation, _ = colorsys.rgb_to_hsv(red, green, blue)
    return next((name for name, end in _HUES.items() if 360 * hue < end), "red") if saturation > 0.25 else ""


def _spoken(value: str) -> str:
    is_code = re.fullmatch("#([0-9a-f]{2}){3,4}", value)
    return (hue_name(*bytes.fromhex(value[-6:])) or value) if is_code else value


def _words(text: str) -> list[str]:
    return [word.lower() for word in re.findall(r"[A-Z]?[^\W\dA-Z_]+|[A-Z]+(?![a-z])|\d+", text)]


def _names(thing: MapObject) -> list[str]:
    own = thing.type or thing.properties.get("class"), thing.name, thing.properties.get("image")
    return [name for name in own if name]


def _nouns(thing: MapObject) -> list[str]:
    """The words for switches and doors in the first of its names that has any."""
    nouns = ([word for word in _words(name) if word in _SWITCHES | DOOR_WORDS] for name in _names(thing))
    return next(filter(None, nouns), [""])


def _fields(thing: MapObject) -> dict[str, str]:
    """Those whose values could tell one pair from another."""
    return {
        name: value.casefold()
        for name, value in thing.properties.items()
        if name not in ("class", "image", "tags")
        and value.casefold() not in _NO_VALUES
        and value not in thing.references
        and value[0] not in "[{"
    }


def _field_rules(keys: Things, locks: Things) -> Iterator[Pairing]:
    """At most one: a colour on both, or fields that speak of keys and doors and share a value."""
    sides: list[dict[str, set[str]]] = [{}, {}]
    for values, things in zip(sides, (keys, locks), strict=True):
        for name, value in (entry for thing in things for entry in _fields(thing).items()):
            values.setdefault(name, set()).add(value)
    ranked = []
    for own, other in product(*sides):
        shared, words = sides[0][own] & sides[1][other], [set(_words(name)) for name in (own, other)]
        is_colour = all(each & _COLOUR_FIELDS for each in words)
        if is_colour or shared & _COLOURS or (shared and all(each & _PAIR_FIELDS for each in words)):
            ranked.append((-len(shared), own != other, own, other))
    if ranked:
        yield Pairing("property", tuple(dict.fromkeys(min(ranked)[2:])))


def _marks_by(rule: Pairing, keys: Things, locks: Things) -> list[Mark]:
    if rule.by == "reference":
        return _by_reference(keys, locks)
    if rule.by == "class":
        return [Mark(frozenset({name}), name) for name in _by_class(keys, locks)]
    if rule.by == "property":
        values = (
            next((text for name in fields if (text := thing.properties.get(name, "").casefold())), "")
            for things, fields in ((keys, rule.fields), (locks, rule.fields[::-1]))
            for thing in things
        )
        return [Mark() if own in ("null", "none") else Mark(frozenset({own}), _spoken(own)) for own in values]
    return [
        Mark(frozenset({rule.name or repr(rule)}), rule.name)
        if any(each.matches(one.layer, one.tile, (one.type, one.name), one.properties) for each in selectors)
        else Mark()
        for things, selectors in ((keys, rule.keys), (locks, rule.locks))
        for one in things
    ]


def _by_class(keys: Things, locks: Things) -> list[str]:
    """A colour in each one's names, or else the words that some keys and some locks have, but not all."""
    words = [set().union(*map(_words, _names(thing))) - _FILLERS for thing in (*keys, *locks)]
    shared = set().union(*words[: len(keys)]) & set().union(*words[len(keys) :])
    telling = {word for word in shared if not all(word in own for own in words)}
    spelt = {word for word in telling if not word.isdigit()}
    return ["-".join(sorted(own & _COLOURS or own & spelt or own & telling)) for own in words]


def _by_reference(keys: Things, locks: Things) -> list[Mark]:
    """One points at the other, or has its name or class in a field."""
    things = [*keys, *locks]
    tags: list[set[str]] = [set() for _ in things]
    exact, names = set(), [""] * len(things)
    values = [set(_fields(thing).values()) for thing in things]
    uses = Counter(key.name for key in keys)
    for key, lock in product(range(len(keys)), range(len(keys), len(things))):
        for source, target in ((key, lock), (lock, key)):
            other = things[target]
            if other.id and other.id in things[source].references:
                tag = f"#{lock}"
                exact.add(key)
            elif named := values[source] & {other.name.casefold(), other.type.casefold()}:
                names[key] = names[lock] = tag = min(named)
                if tag != other.type.casefold() and (target == lock or uses[other.name] == 1):
                    exact.add(key)
            else:
                continue
            tags[key].add(tag)
            tags[lock].add(tag)
    return [Mark(frozenset(own), names[at], at in exact) if own else Mark() for at, own in enumerate(tags)]
