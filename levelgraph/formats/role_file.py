"""Roles as TOML: the keys that a file of roles and a game of places have in common."""

import json
import unicodedata
from typing import Any

from levelgraph.base.documents import Field
from levelgraph.model.jump_arcs import JUMP_DISTANCE, JUMP_HEIGHT, LONGEST_JUMP
from levelgraph.model.roles import ROLES, Pairing, Player, Roles, Selector

VIEWS = ("side", "top")
PAIRING_KEYS = ("pairing", "key_opens")
ROLE_KEYS = ("view", "jump_height", "jump_distance", "player_height", "need", *PAIRING_KEYS, *ROLES)
_SELECTOR_KEYS = ("layer", "tiles", "object", "property")
_TALLEST_PLAYER = 8


def stated_values(root: Field) -> dict[str, Any]:
    """What a table states: a value for each of its settings, and its roles under `selectors`."""
    values: dict[str, Any] = {}
    for key, choices in (("view", VIEWS), ("need", ("any", "all")), ("key_opens", ("one", "all"))):
        if root.has(key):
            values[key] = root.get(key).one_of(choices)
    for key in filter(root.has, ("jump_height", "jump_distance")):
        values[key] = root.get(key).whole(0, LONGEST_JUMP)
    if root.has("player_height"):
        values["player_height"] = root.get("player_height").whole(1, _TALLEST_PLAYER)
    if root.has("pairing"):
        stated = root.get("pairing")
        values["pairing"] = () if stated.value == "any" else tuple(map(_pairing, _listed(stated)))
    selectors = {role: tuple(map(_selector, _listed(root.get(role)))) for role in filter(root.has, ROLES)}
    return values | {"selectors": selectors}


def parse_roles(root: Field) -> Roles:
    values = stated_values(root)
    view = values.get("view", "side")
    height = values.get("jump_height", JUMP_HEIGHT if view == "side" else 0)
    distance = values.get("jump_distance", JUMP_DISTANCE if height else 0)
    player = Player(view, height, distance, values.get("player_height", 1))
    return Roles(player, values.get("need", "any"), values["selectors"], *map(values.get, PAIRING_KEYS))


def _listed(field: Field) -> list[Field]:
    """A list's values. One value needs no brackets."""
    return field.elements() if isinstance(field.value, list) else [field]


def _pairing(rule: Field) -> Pairing:
    if rule.value in ("reference", "class"):
        return Pairing(rule.value)
    if not isinstance(rule.value, dict) or not rule.value:
        fix = (
            'Write "reference", "class", { property = "colour" }, { key = SELECTOR, lock = SELECTOR }, '
            'a list of these, or "any" alone.'
        )
        rule.fail("this is not a way to pair keys with locks", fix)
    if rule.has("property"):
        names = rule.allow("property").get("property")
        fields = tuple(name.of(str) for name in _listed(names))
        if len(fields) not in (1, 2) or any(not name or "=" in name for name in fields):
            names.fail("this names no property", "Give one name with no value, or a key's and then a lock's.")
        return Pairing("property", fields)
    rule.allow("key", "lock", "name", "property")
    keys, locks = (tuple(map(_selector, _listed(rule.get(role)))) for role in ("key", "lock"))
    return Pairing("selectors", keys=keys, locks=locks, name=rule.get("name", "").of(str))


def _selector(table: Field) -> Selector:
    if not isinstance(table.value, dict) or not table.value:
        fix = 'Write one as { layer = "Ground" }, { tiles = ["#"] } or { object = "Door" }.'
        table.fail("this is not a selector", fix)
    table.allow(*_SELECTOR_KEYS)
    texts = {key: table.get(key).of(str) for key in ("layer", "object", "property") if table.has(key)}
    if not set(texts.get("property", "=")) & set("=*"):
        table.get("property").fail(
            "a property needs a value", f'Write "{texts["property"]}=VALUE", with * for any value.'
        )
    tiles = tuple(map(_tile, _listed(table.get("tiles")))) if table.has("tiles") else None
    return Selector(tiles=tiles, **texts)


def _tile(field: Field) -> str:
    name = str(field.value) if type(field.value) is int else field.of(str)
    # Text levels are read with each accent joined to its letter.
    composed = unicodedata.normalize("NFC", name)
    return composed if len(composed) == 1 else name


def toml_value(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def selector_text(selector: Selector) -> str:
    """A selector as a file states it.

    >>> selector_text(Selector(layer="Walls", tiles=("1",)))
    '{ layer = "Walls", tiles = ["1"] }'
    """
    pairs = ((key, getattr(selector, key)) for key in _SELECTOR_KEYS)
    return f"{{ {', '.join(f'{key} = {toml_value(value)}' for key, value in pairs if value is not None)} }}"


def pairing_text(rule: Pairing) -> str:
    """A rule as a file states it.

    >>> pairing_text(Pairing("property", ("colour",)))
    '{ property = "colour" }'
    """

    def listed(texts: list[str]) -> str:
        return texts[0] if len(texts) == 1 else f"[{', '.join(texts)}]"

    if rule.by == "property":
        return f"{{ property = {listed(list(map(toml_value, rule.fields)))} }}"
    if rule.by != "selectors":
        return toml_value(rule.by)
    keys, locks = (listed(list(map(selector_text, own))) for own in (rule.keys, rule.locks))
    name = f"name = {toml_value(rule.name)}, " if rule.name else ""
    return f"{{ {name}key = {keys}, lock = {locks} }}"
