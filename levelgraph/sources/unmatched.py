"""Selectors that match nothing in a game's maps, and what to write instead."""

import logging
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

from levelgraph.base.errors import InputError, suggest
from levelgraph.base.files import PathLike
from levelgraph.base.text import first_few
from levelgraph.formats.role_file import selector_text
from levelgraph.model.maps import Map
from levelgraph.model.roles import TERRAIN_ROLES, Roles, Selector
from levelgraph.model.things import Thing, count_things

_log = logging.getLogger(__name__)


class Unmatched(NamedTuple):
    role: str
    selector: Selector
    is_vital: bool
    """Whether the maps are left with no start, no goal or no terrain."""
    cause: str
    fix: str


def unmatched(maps: Sequence[Map], roles: Roles) -> list[Unmatched]:
    """The selectors that match nothing in any of the maps."""
    things = list(count_things(maps))
    spare = {
        role: [one for one in selectors if not any(thing.fits(one) for thing in things)]
        for role, selectors in roles.selectors.items()
    }
    matched = {role for role, selectors in roles.selectors.items() if len(spare[role]) < len(selectors)}
    vital = {"start", "goal", "floor"} - matched | set(
        TERRAIN_ROLES if matched.isdisjoint(TERRAIN_ROLES) else ()
    )
    where = (maps[0].source or "the level") if len(maps) == 1 else f"the {len(maps)} levels"
    return [
        Unmatched(
            role,
            one,
            role in vital,
            f"{role} = {selector_text(one)} matches nothing in {where}",
            _fix(one, things),
        )
        for role, selectors in spare.items()
        for one in selectors
    ]


def require_matches(maps: Sequence[Map], roles: Roles, file: PathLike | None) -> None:
    """Refuse roles that give no start, no goal or no terrain. Other spare selectors get a notice."""
    found = unmatched(maps, roles)
    for one in found:
        if one.is_vital:
            raise InputError(one.cause, file=file, fix=one.fix)
    report(found)


def report(found: Iterable[Unmatched]) -> None:
    for one in found:
        _log.warning("%s. %s", one.cause, one.fix)


def _fix(selector: Selector, things: Sequence[Thing]) -> str:
    """Advice on the first of its keys that leaves nothing."""
    if selector.layer is not None:
        there = [thing for thing in things if thing.fits(Selector(layer=selector.layer))]
        if not there:
            return _choose("layer", selector.layer, (thing.layer for thing in things))
        things = there
    if selector.object is not None:
        there = [thing for thing in things if thing.fits(Selector(object=selector.object))]
        if not there:
            return _choose("object", selector.object, (name for thing in things for name in thing.names))
        things = there
    if selector.tiles is not None and not any(thing.fits(Selector(tiles=selector.tiles)) for thing in things):
        return _choose("tile", "", (thing.tile for thing in things))
    pairs = (f"{name}={value}"[:60] for thing in things for name, value in thing.properties)
    return _choose("property", selector.property or "", pairs)


def _choose(key: str, wanted: str, names: Iterable[str]) -> str:
    known = sorted(set(filter(None, names)))
    alike = [name for name in known if fnmatchcase(name.casefold(), wanted.casefold())]
    if not known:
        return f"There is no {key} to match: remove the selector, or use another key."
    advice = suggest(alike[0] if alike else wanted, known)
    if advice.startswith("Did"):
        return advice
    return f"Remove it, or name another {key}, such as {first_few(list(map(repr, known)))}."
