"""The draft of a game of strips, whose play runs from edge to edge."""

import logging
import os
import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from levelgraph.base.documents import Field
from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike
from levelgraph.drafting.legends import read_legends
from levelgraph.drafting.tiles import tiles_of_maps, tiles_of_text
from levelgraph.drafting.toml_text import Plan, toml_text
from levelgraph.formats.drawn_paths import PATH_MARK, erase_paths, looks_like_path
from levelgraph.formats.editors.files import merged_template
from levelgraph.formats.editors.maps import Map
from levelgraph.formats.editors.translation import levels_of_map
from levelgraph.formats.game_file import parse_game
from levelgraph.model.game import Game
from levelgraph.model.jump_arcs import JUMP_DISTANCE, JUMP_HEIGHT, LONGEST_JUMP, jump_arcs
from levelgraph.model.level import Level
from levelgraph.play.verdicts import Verdict, verdict_of

_log = logging.getLogger(__name__)


class StripDraft(NamedTuple):
    game: Game
    levels: tuple[Level, ...]
    verdicts: tuple[Verdict, ...]
    plan: Plan


def require_one_kind(texts: Sequence[Level], maps: int) -> None:
    if maps and texts:
        fix = "Name only the maps or only the text levels, or give --game a game that has the tiles of both."
        raise InputError("this text level is among an editor's maps", file=texts[0].source, fix=fix)


def draft_strips(
    found: Sequence[Level | Map],
    name: str | None = None,
    direction: str | None = None,
    jump: tuple[int | None, int | None] = (None, None),
    legends: Iterable[PathLike] = (),
) -> StripDraft:
    maps, texts = (
        [one for one in found if isinstance(one, Map)],
        [one for one in found if isinstance(one, Level)],
    )
    legend = read_legends(legends)
    require_one_kind(texts, len(maps))
    if PATH_MARK not in legend.tags and looks_like_path(texts):
        found = texts = erase_paths(texts, tiles_of_text(texts, legend).background)
    if maps and legend.tags and not legend.jumps:
        raise InputError("a legend names characters, and maps have none", fix="Leave --legend out.")
    if direction not in (None, "right", "up"):
        raise InputError(f"{direction!r} is not a direction", fix="Use right or up.")
    if any(size is not None and not 1 <= size <= LONGEST_JUMP for size in jump):
        raise InputError(
            "a jump is out of range", fix=f"Give a height and a distance from 1 to {LONGEST_JUMP}."
        )
    unknown = sorted(set("".join(row for level in texts for row in level.rows)).difference(legend.tags))
    if legend.lists_tiles and unknown:
        _log.warning("The legend lacks %s. Those roles are guessed.", ", ".join(map(repr, unknown)))
    height, distance = jump[0] or JUMP_HEIGHT, jump[1] or JUMP_DISTANCE
    jumps = jump_arcs(height, distance)
    note = f"{'' if all(jump) else 'guess: '}walls of {height} tiles and gaps of {max(height, distance)}."
    if legend.jumps and not any(jump):
        jumps, note = legend.jumps, "The arcs of the jump file."
    shapes = [(len(cells[0]), len(cells)) for one in maps for cells in one.levels.values()]
    wide, high = map(sum, zip(*shapes or [(level.width, level.height) for level in texts], strict=True))
    plan = Plan(
        name or (maps[0].path.stem if maps else Path(texts[0].source).resolve().parent.name),
        tiles_of_maps(maps) if maps else tiles_of_text(texts, legend),
        direction == "up" if direction else high > wide,
        jumps,
        note,
    )
    plans = [plan, replace(plan, wraps=True)] if plan.vertical else [plan]
    if maps:
        first = maps[0].path
        folder, template = os.path.realpath(first.parent), merged_template(maps)
        plans = [
            replace(one, extension=first.suffix.lower(), folder=folder, template=template, walled=walled)
            for one in plans
            for walled in (False, True)
        ]
    # Edges are taken to wrap, or rooms to be closed, only if more levels can then be completed.
    drafts = (_tried(one, found) for one in plans)
    return max(drafts, key=lambda draft: sum(verdict.completable for verdict in draft.verdicts))


def _tried(plan: Plan, found: Sequence[Level | Map]) -> StripDraft:
    game = parse_game(Field(tomllib.loads(toml_text(plan)), ""))
    levels = [
        level for one in found for level in (levels_of_map(one, game) if isinstance(one, Map) else [one])
    ]
    verdicts = [verdict_of(level, game) for level in levels] if game.is_playable else []
    return StripDraft(game, tuple(levels), tuple(verdicts), plan)
