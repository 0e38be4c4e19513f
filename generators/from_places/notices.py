"""Telling the designer which fields of new maps still speak of the inputs."""

import logging
import re
from collections.abc import Collection, Iterable
from pathlib import PurePosixPath

from generators.from_places.model import PainterModel
from levelgraph.base.text import first_few
from levelgraph.formats.extensions import MAPS
from levelgraph.formats.positions import texts_of_map
from levelgraph.model.maps import Map

_log = logging.getLogger(__name__)

_NUMBER = r"-?\d+(?:\.\d+)?"
_PAIR = re.compile(rf"(?<![\w.,-])(?<!, ){_NUMBER}(?:, ?| ){_NUMBER}(?![\w.]|, ?-?\d)")
"""Two numbers, but not the three of a colour."""
_LIST = re.compile(rf"{_NUMBER}, ?{_NUMBER}(?:[,; ]+{_NUMBER}, ?{_NUMBER}){{2,}}")
_AXIS = re.compile(r"(?:^|[\W_])[xyXY]\d?$|[a-z][XY]\d?$|^[xyXY][\W_]")
_NO_POSITION = re.compile("speed|vel|scale|size|flip|force|accel|dir|parallax|offset", re.IGNORECASE)
_DESTINATION = re.compile("map|level|room|scene|stage", re.IGNORECASE)


def report_fields(grammar: PainterModel, maps: Iterable[Map]) -> None:
    """Call it once for a batch."""
    names = {frame.name for frame in grammar.frames}
    texts, emptied = set(), set()
    for found in maps:
        owners = [("the map", texts_of_map(found)), *((each.kind, each.properties) for each in found.objects)]
        texts |= {
            f"`{key}` of {owner}"
            for owner, fields in owners
            for key, text in fields.items()
            if key not in ("class", "tags") and _may_be_stale(key, text, names)
        }
        emptied |= {thing.kind for thing in found.objects if "" in thing.references}
    if emptied:
        _log.warning(
            "References of %s led to another map, or to nothing that the new one has. They are left empty.",
            first_few(sorted(emptied)),
        )
    if texts:
        _log.warning(
            "These fields may hold positions or another map's name, and are copied unchanged: %s.",
            first_few(sorted(texts)),
        )


def _may_be_stale(key: str, text: str, names: Collection[str]) -> bool:
    if '"cx":' in text or '"entityIid":' in text:
        return False  # LDtk's points and references do follow.
    if re.fullmatch(_NUMBER, text):
        is_position = _AXIS.search(key) and not _NO_POSITION.search(key)
        return bool(is_position or (text in names and _DESTINATION.search(key)))
    words = [PurePosixPath(word) for word in re.split(r"[\s,;:\"\[\]]+", text) if word]
    return bool(
        ((_PAIR.search(text) or _LIST.search(text)) and not _NO_POSITION.search(key))
        or text in names
        or any(word.suffix.lower() in MAPS or (word.stem in names and word.suffix) for word in words)
        or (len(words) == 1 and _DESTINATION.search(key) and text not in ("true", "false", "null"))
    )
