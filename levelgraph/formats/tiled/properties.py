"""Custom properties, which nest in classes and lists."""

import json
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from levelgraph.formats.tiled.vocabulary import MEMBERS, Table, without

_MEMBER_TYPES = {bool: "bool", int: "int", float: "float", dict: "class", list: "list"}


def nested(entries: Iterable[Table], change: Callable[[Table], Table]) -> list[Table]:
    """The properties, with `change` applied in order to each plain one whose type is known."""

    def changed(entry: Table) -> Table:
        if MEMBERS in entry:
            return entry | {MEMBERS: nested(entry[MEMBERS], change)}
        if isinstance(entry.get("value"), list | dict):
            return entry | {"value": inside(entry["value"])}
        return change(entry)

    def inside(value: Any) -> Any:
        if isinstance(value, dict):
            return {name: inside(member) for name, member in value.items()}
        if isinstance(value, list):
            return [changed(item) if isinstance(item, dict) else item for item in value]
        return value

    return list(map(changed, entries))


def plain_value(entry: Table) -> Any:
    """A property's value as Tiled's JSON has it."""
    if MEMBERS in entry:
        return {member["name"]: plain_value(member) for member in entry[MEMBERS]}
    if entry.get("type") == "list":
        return [
            without(item, MEMBERS) | {"type": item.get("type", "string"), "value": plain_value(item)}
            for item in entry["value"]
        ]
    return entry.get("value", "")


def class_of(table: Mapping[str, Any]) -> str:
    """That of an object or a tile. Version 1.9 wrote `class`, and all others `type`."""
    return str(table.get("class") or table.get("type") or "")


def typed_member(name: str, value: Any) -> Table:
    """A member of a class that is not known, with the type that its value suggests."""
    return {"name": name, "type": _MEMBER_TYPES.get(type(value), "string"), "value": value}


def text_of(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value)


def texts_of(table: Mapping[str, Any]) -> dict[str, str]:
    """An object's or a tile's properties as selectors see them."""
    texts = {str(entry["name"]): text_of(plain_value(entry)) for entry in table.get("properties") or ()}
    return texts | ({"class": class_of(table)} if class_of(table) else {})


def unknown_classes(table: Mapping[str, Any]) -> set[str]:
    """The classes of its properties whose members lack types, though one might be a reference."""

    def has_id(value: Any) -> bool:
        return (
            any(map(has_id, value.values())) if isinstance(value, dict) else type(value) is int and value > 0
        )

    entries = table.get("properties") or ()
    return {
        str(entry.get("propertytype", ""))
        for entry in entries
        if isinstance(entry.get("value"), dict) and has_id(entry["value"])
    }


def references_of(table: Mapping[str, Any]) -> tuple[str, ...]:
    found: list[str] = []

    def note(old: str) -> int:
        found.append(old)
        return 0

    retargeted(table, note)
    return tuple(found)


def retargeted(table: Mapping[str, Any], target: Callable[[str], int]) -> Table:
    """The table, with `target` of each object id that its own properties point at."""

    def change(entry: Table) -> Table:
        is_set = entry.get("type") == "object" and entry.get("value") not in (0, "0", "", None)
        return entry | {"value": target(str(entry["value"]).removesuffix(".0"))} if is_set else entry

    return (
        {**table, "properties": nested(table["properties"], change)} if table.get("properties") else {**table}
    )
