"""The draft of a game of places: what a user states, what is guessed, and both as a short commented file."""

import textwrap
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from levelgraph.base.documents import Field, read_toml
from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike
from levelgraph.base.text import first_few
from levelgraph.drafting.roles import GuessedRoles, StatedRoles, guess_roles
from levelgraph.drafting.strips import require_one_kind
from levelgraph.drafting.toml_text import one_line
from levelgraph.formats.drawn_paths import PATH_MARK, erase_paths, looks_like_path
from levelgraph.formats.editors.files import extensions_like
from levelgraph.formats.editors.maps import relative_path
from levelgraph.formats.extensions import split_source
from levelgraph.formats.game_file import FORMAT, PAIRING_VERSION, PLACES_VERSION, parse_game
from levelgraph.formats.game_finding import characters_of
from levelgraph.formats.levels import level_of
from levelgraph.formats.role_file import (
    ROLE_KEYS,
    VIEWS,
    pairing_text,
    selector_text,
    stated_values,
    toml_value,
)
from levelgraph.formats.strip_games import map_entries
from levelgraph.model.game import Game
from levelgraph.model.jump_arcs import LONGEST_JUMP
from levelgraph.model.level import Level
from levelgraph.model.maps import TEXT_LAYER, Map, text_map
from levelgraph.model.roles import ROLES, SPOT_ROLES, TERRAIN_ROLES, Roles, Selector
from levelgraph.sources.unmatched import require_matches

_WIDTH = 110
_LEGEND = f"""\
# Each role lists selectors. One matches when all of its keys do: layer, tiles, object and property.
# Roles: {", ".join(ROLES)}."""


@dataclass(frozen=True)
class PlacePlan:
    """Everything that the draft of a game of places says."""

    name: str
    levels: tuple[Level, ...]
    stated: StatedRoles
    guessed: GuessedRoles

    def game(self) -> Game:
        return parse_game(Field(tomllib.loads(self.text(None)), ""))

    def text(self, folder: Path | None) -> str:
        """The game file, to be saved in `folder`."""
        roles, player = self.guessed.roles, self.guessed.roles.player
        pairing = self._pairing()
        version = PAIRING_VERSION if pairing else PLACES_VERSION
        lines = [
            "# A draft by `levelgraph game init`. Correct each line marked as a guess, then try it with",
            "# `levelgraph check CORPUS --game THIS_FILE --path`.",
            f'format = "{FORMAT}"\nversion = {version}\nname = {toml_value(one_line(self.name))}',
        ]
        if maps := map_entries([level.map.source for level in self.levels if level.map]):
            paths = maps if folder is None else [relative_path(path, folder) for path in maps]
            lines.append(_listed("maps", list(map(toml_value, paths)), "  # From this file"))
        if characters := characters_of([level for level in self.levels if not level.map]):
            lines.append(f"characters = {toml_value(characters)}  # One with no role is empty space")
        settings: dict[str, Any] = {"view": player.view}
        if player.view == "side":
            settings |= {"jump_height": player.jump_height, "jump_distance": player.jump_distance}
            settings |= {"player_height": player.height}
        lines.append("")
        for key, value in (settings | {"need": roles.need}).items():
            is_guess = getattr(self.stated, key) is None and key in self.guessed.reasons
            note = self._guess(key) if is_guess else ""
            lines.append(f"{key} = {toml_value(value)}{note}")
        lines += ["", _LEGEND]
        for role in ROLES:
            if selectors := roles.selectors.get(role):
                note = "" if role in self.stated.selectors else self._guess(role)
                lines.append(_listed(role, list(map(selector_text, selectors)), note))
        return "\n".join(lines + pairing) + "\n"

    def _pairing(self) -> list[str]:
        roles, values = self.guessed.roles, {}
        if roles.pairing is not None:
            values["pairing"] = list(map(pairing_text, roles.pairing)) or [toml_value("any")]
        if roles.key_opens:
            values["key_opens"] = [toml_value(roles.key_opens)]
        lines = []
        for key, own in values.items():
            note = self._guess(key) if getattr(self.stated, key) is None else ""
            lines.append(_listed(key, own, note) if len(own) > 1 else f"{key} = {own[0]}{note}")
        return lines

    def _guess(self, key: str) -> str:
        reason = self.guessed.reasons.get(key)
        return f"  # guess: {one_line(reason)}" if reason else "  # guess"

    def summary(self) -> str:
        roles, player = self.guessed.roles, self.guessed.roles.player
        moves = "seen from the top"
        if player.view == "side":
            jump = f"a jump {player.jump_height} high and {player.jump_distance} wide"
            moves = f"seen from the side, with {jump if player.jump_height else 'no jump'}"
        goal = {"any": "Any one goal wins", "all": "All goals must be reached"}[roles.need]
        lines = [f"a game {moves}. {goal if roles.selectors.get('goal') else 'It has no goal'}."]
        given = [role for role in ROLES if self.stated.selectors.get(role)]
        if given:
            lines.append(f"  Stated: {', '.join(given)}")
        for group in (TERRAIN_ROLES, SPOT_ROLES[:4], SPOT_ROLES[4:]):
            parts = [
                f"{role}: {one_line(first_few(list(map(_in_words, selectors))))}"
                for role in group
                if role not in given and (selectors := roles.selectors.get(role))
            ]
            lines += [f"  Guessed {'; '.join(parts)}"] if parts else []
        if reason := self.guessed.reasons.get("pairing"):
            lines.append(f"  Guessed how keys pair with locks: {reason}")
        return "\n".join(lines)


def _in_words(selector: Selector) -> str:
    tiles = selector.tiles or ()
    listed = " ".join(tiles)
    few = f"{len(tiles)} tiles" if len(listed) > 30 else f"tile{'s' * (len(tiles) > 1)} {listed}"
    what = " with ".join(filter(None, (selector.object, few if tiles else "", selector.property)))
    if selector.layer is None:
        return what
    return f"{what} on {selector.layer}" if what else f"layer {selector.layer}"


def _listed(key: str, values: Sequence[str], note: str) -> str:
    line = f"{key} = [{', '.join(values)}]"
    if len(values) == 1 or len(line) <= _WIDTH:
        return line + note
    return f"{key} = [{note}\n" + textwrap.indent("".join(f"{value},\n" for value in values), "    ") + "]"


def stated_roles(
    file: PathLike | None, view: str | None, jump_height: int | None, jump_distance: int | None
) -> StatedRoles:
    """What a file of roles, or the file of a game of places, states. The other arguments take its place."""
    values: dict[str, Any] = {}
    if file is not None:
        root = read_toml(file)
        if root.has("tiles"):
            root.fail("this game lists tiles, and states no roles", "Name it as --game, with no `game init`.")
        if root.has("format"):
            root.require_format(FORMAT, PAIRING_VERSION)
        values = stated_values(root.allow(*ROLE_KEYS, "format", "version", "name", "maps", "characters"))
    if view not in (None, *VIEWS):
        raise InputError(f"{view!r} is not a view", fix="Use side or top.")
    if any(size is not None and not 0 <= size <= LONGEST_JUMP for size in (jump_height, jump_distance)):
        raise InputError(
            "a jump is out of range", fix=f"Give a height and a distance from 0 to {LONGEST_JUMP}."
        )
    given = {"view": view, "jump_height": jump_height, "jump_distance": jump_distance}
    return StatedRoles(**values | {key: value for key, value in given.items() if value is not None})


def plan_places(
    found: Sequence[Level | Map], name: str | None, stated: StatedRoles, file: PathLike | None
) -> PlacePlan | None:
    """The plan, or None for levels that run one way, seen from the side. `stated` comes from `file`."""
    read = [one.map or one if isinstance(one, Level) else one for one in found]
    texts = [one for one in read if isinstance(one, Level)]
    maps = [one for one in read if isinstance(one, Map)]
    require_one_kind(texts, len(maps))
    _require_one_editor(maps)
    own = Roles(selectors=stated.selectors)
    has_path = not own.of_tile(TEXT_LAYER, PATH_MARK, {}) and looks_like_path(texts)
    background = characters_of(texts).replace(PATH_MARK, "")[:1]
    rows = [[row.replace(PATH_MARK, background) if has_path else row for row in one.rows] for one in texts]
    seen = maps or [text_map(own, level.name, level.source) for own, level in zip(rows, texts, strict=True)]
    require_matches(seen, own, file)
    guessed = guess_roles(seen, stated)
    if file is not None or stated.view == "top" or stated.jump_height == 0:
        guessed = replace(guessed, is_strip=False)
    if guessed.is_strip and guessed.roles.player.view == "side":
        return None
    levels = [level_of(one, guessed.roles) for one in maps] or (
        erase_paths(texts, background) if has_path else texts
    )
    first = split_source(seen[0].source)[0]
    return PlacePlan(
        name or (first.stem if maps else first.resolve().parent.name), tuple(levels), stated, guessed
    )


def _require_one_editor(maps: Sequence[Map]) -> None:
    for one in maps:
        if one.extension not in extensions_like(maps[0].extension):
            cause = f"this map is not from the same editor as {maps[0].source}"
            raise InputError(cause, file=one.source, fix="Name the maps of one editor.")
