"""What all graph formats share: the format's name and version, and values made fit to write."""

import json
import re
from collections.abc import Mapping
from typing import Any

from levelgraph.base.documents import Field
from levelgraph.base.files import PathLike
from levelgraph.base.text import printable

FORMAT = "levelgraph-graph"
LEVEL_FORMAT = "levelgraph-level-graph"
VERSION = 1
AREAS = "areas"
"""The rule of reach of a place's graph, which is stored as a plain graph."""


def is_of_place(attributes: Mapping[str, Any]) -> bool:
    return attributes.get("reach") == AREAS and "terrain" in attributes


def plain(value: Any) -> Any:
    """A value in JSON's types. What has no counterpart there becomes its text."""
    if value is None or type(value) in (bool, int, float):
        return value
    if type(value) is str:
        return printable(value)
    if isinstance(value, Mapping):
        return plain_attributes(value)
    if isinstance(value, list | tuple):
        return list(map(plain, value))
    if isinstance(value, set | frozenset):
        return sorted(map(plain, value), key=repr)
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    return printable(str(value))


def plain_attributes(attributes: Mapping[Any, Any]) -> dict[str, Any]:
    return {printable(str(key)): plain(value) for key, value in attributes.items()}


def flat_attributes(attributes: Mapping[Any, Any]) -> dict[str, str | float]:
    """Attributes for a format that holds only text and numbers: lists and tables become JSON text."""
    return {
        key: json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value
        for key, value in plain_attributes(attributes).items()
        if value is not None
    }


def stamped(attributes: Mapping[Any, Any]) -> dict[Any, Any]:
    """A graph's attributes, led by the format and version of the file that will hold them."""
    stamp = {
        "format": LEVEL_FORMAT if attributes.get("format") == LEVEL_FORMAT else FORMAT,
        "version": VERSION,
    }
    return stamp | dict(attributes) | stamp


def require_known_version(attributes: Mapping[str, Any], path: PathLike) -> None:
    """Refuse a graph that a later release stamped. Other programs' graphs may use these keys as they like."""
    name, version = attributes.get("format"), str(attributes.get("version"))
    if name in (FORMAT, LEVEL_FORMAT) and re.fullmatch("[0-9]{1,9}", version):
        Field({"format": name, "version": int(version)}, str(path)).require_format(name, VERSION)
