"""The custom classes of a Tiled project: their members' types and defaults, which maps do not repeat."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

from levelgraph.base.documents import Field
from levelgraph.formats.tiled.properties import plain_value, text_of, typed_member
from levelgraph.formats.tiled.vocabulary import MEMBERS, Table, without

_MOST_MEMBERS = 1000
"""Of one property, with those of the classes inside it. Classes that nest may multiply."""


class Classes:
    def __init__(self, types: Iterable[Field] = ()) -> None:
        """`types` are the entries of a project's `propertyTypes`."""
        self._members: dict[tuple[str, str], dict[str, Table]] = {}
        for entry in types:
            if entry.get("type", "enum").value == "class":
                members = {
                    each.get("name").of(str): _respelled(each.value)
                    for each in entry.get("members", []).elements()
                }
                # Before version 1.9 a class served only as a property's value.
                for use in entry.get("useAs", ["property"]).elements():
                    self._members.setdefault((use.of(str), entry.get("name").of(str)), members)

    def typed(self, value: Any) -> Any:
        """A document whose class properties list their members with types, as the XML does."""
        if isinstance(value, list):
            return list(map(self.typed, value))
        if not isinstance(value, dict):
            return value
        table = dict(value)
        for key, item in value.items():
            if key == "properties" and isinstance(item, list):
                table[key] = list(map(self._typed_property, item))
            elif key not in ("data", "chunks"):
                table[key] = self.typed(item)
        return table

    def _typed_property(self, entry: Table) -> Table:
        value, kind = entry.get("value"), entry.get("type")
        if isinstance(value, dict) and (known := self._members_of(entry)):
            members = (
                known[name] | {"value": item} if name in known else typed_member(name, item)
                for name, item in value.items()
            )
            return without(entry, "value") | {MEMBERS: list(map(self._typed_property, members))}
        if kind == "list" and isinstance(value, list):
            return entry | {"value": list(map(self._typed_property, value))}
        if kind in ("int", "object") and isinstance(value, float) and value.is_integer():
            return entry | {"value": int(value)}
        return entry

    def _members_of(self, entry: Table) -> dict[str, Table]:
        return self._members.get(("property", entry.get("propertytype", "")), {})

    def default_texts(self, use: str, name: str) -> dict[str, str]:
        """What selectors see on each "object" or "tile" of a class, unless it says otherwise."""
        members = [each for each in self._members.get((use, name), {}).values() if not _is_unset(each)]
        texts = {each["name"]: text_of(plain_value(each)) for each in members}
        return texts | self.member_texts({"properties": members})

    def member_texts(self, table: Mapping[str, Any]) -> dict[str, str]:
        """The members of its class properties, set or default, under names such as `body.mass`."""
        entries = (entry for entry in table.get("properties") or () if self._members_of(entry))
        pairs = (self._flat(entry, plain_value(entry), str(entry["name"]), ()) for entry in entries)
        return {name: text for each in pairs for name, text in islice(each, _MOST_MEMBERS) if text}

    def _flat(
        self, entry: Table, value: Any, path: str, around: tuple[str, ...]
    ) -> Iterator[tuple[str, str]]:
        if not isinstance(value, dict):
            yield path, "" if _is_unset(entry | {"value": value}) else text_of(value)
            return
        yield path, ""  # It counts towards the most, even if nothing is inside.
        if (own := entry.get("propertytype", "")) not in around:
            for name, member in self._members_of(entry).items():
                default = member.get("value", "")
                given = _merged(default, value.get(name, default))
                yield from self._flat(member, given, f"{path}.{name}", (*around, own))


def _respelled(member: Table) -> Table:
    """A project writes `propertyType` where a map writes `propertytype`."""
    return {key.lower(): value for key, value in member.items()}


def _is_unset(member: Table) -> bool:
    """An empty text or reference is no value that things could have in common."""
    return not member.get("value") if member.get("type") == "object" else member.get("value", "") == ""


def _merged(default: Any, given: Any) -> Any:
    if not (isinstance(default, dict) and isinstance(given, dict)):
        return given
    return default | {name: _merged(default.get(name), item) for name, item in given.items()}
