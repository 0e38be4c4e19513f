"""A draft as commented TOML."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from levelgraph.drafting.guesses import Guess
from levelgraph.drafting.tiles import Tiles
from levelgraph.formats.editors.maps import Template, relative_path
from levelgraph.formats.editors.translation import stack_text
from levelgraph.formats.game_file import FORMAT, VERSION
from levelgraph.formats.role_file import toml_value
from levelgraph.model.game import Offset, Role


@dataclass(frozen=True)
class Plan:
    """Everything that the draft of a game of strips says."""

    name: str
    tiles: Tiles
    vertical: bool
    jumps: Sequence[Sequence[Offset]]
    jumps_note: str
    extension: str = ""
    folder: str = "."
    template: Template | None = None
    walled: bool = False
    wraps: bool = False

    @property
    def floor(self) -> str | None:
        floors = (char for char, guess in self.tiles.guesses.items() if guess.roles == (Role.SOLID,))
        return next(floors, None)

    def summary(self) -> str:
        guesses, way = self.tiles.guesses, "upward" if self.vertical else "to the right"
        parts = [f"empty: {self.tiles.background!r}"]
        for role in Role:
            if chars := [char for char, guess in guesses.items() if role in guess.roles]:
                parts.append(f"{role}: {' '.join(chars) if len(chars) <= 12 else f'{len(chars)} tiles'}")
        first = f"{len(guesses)} tiles, whose roles are guesses. It is seen from the side, and played {way}."
        return f"{first}\n  Guessed {'; '.join(parts)}"

    def text(self, folder: Path) -> str:
        """The game file, to be saved in `folder`."""
        return toml_text(replace(self, folder=relative_path(self.folder, folder)))


def one_line(text: str) -> str:
    return " ".join("".join(char if char.isprintable() else " " for char in text).split()) or "unnamed"


def _tile(char: str, guess: Guess) -> str:
    entry: dict[str, Any] = {"name": one_line(guess.name), "kind": one_line(guess.kind), "roles": guess.roles}
    entry |= {
        "look": guess.look,
        "colour": guess.colour if re.fullmatch("#[0-9a-fA-F]{6}", guess.colour) else "",
    }
    if entry["kind"] == entry["name"]:
        del entry["kind"]
    pairs = ", ".join(f"{key} = {toml_value(value)}" for key, value in entry.items() if value)
    return f"{toml_value(char)} = {{ {pairs} }}  # guess: {one_line(guess.reason)}"


def toml_text(plan: Plan) -> str:
    lines = [
        "# A draft by `levelgraph game init`. Correct each line marked as a guess, then try the result with",
        "# `levelgraph check CORPUS --game THIS_FILE --path`.",
        f'format = "{FORMAT}"\nversion = {VERSION}\nname = {toml_value(one_line(plan.name))}',
        f'direction = "{"up" if plan.vertical else "right"}"  # guess: "right" or "up"',
        f"wraps = {toml_value(plan.wraps)}  # guess: true if the left and right edges meet",
        f"background = {toml_value(plan.tiles.background)}",
        f"\n# Roles: {', '.join(Role)}.",
        "# Neighbours of one kind make one element, such as a platform.\n[tiles]",
        *(_tile(char, guess) for char, guess in plan.tiles.guesses.items()),
        f"\n# {plan.jumps_note}\n# Each arc lists [dx, dy] from the take-off tile. y grows downward.",
        "[movement]\njumps = [",
        *(f"    {toml_value(arc)}," for arc in plan.jumps),
        "]\nfalls = [[0, 1], [1, 1]]",
    ]
    if plan.floor:
        lines += [
            "\n# Play runs from the column `start` to the far edge. The rest pads a segment.",
            f"[course]\nstart = 1\nfloor = {toml_value(plan.floor)}",
            'before = ["floor", "floor"]\nafter = ["floor", "floor"]',
        ]
    return "\n".join(lines + (_editor(plan) if plan.extension else [])) + "\n"


def _editor(plan: Plan) -> list[str]:
    lines = [
        "\n# How levels are read from maps and written as maps.",
        f'[editor]\nformat = "{plan.extension[1:]}"',
    ]
    if plan.template:
        lines.append(
            f"folder = {toml_value(plan.folder)}  # Where the template's paths start, from this file"
        )
    if plan.floor:
        lines += [
            "# For closed rooms: their ends are cut off on reading, and closed with this tile on writing.",
            f"{'' if plan.walled else '# '}wall = {toml_value(plan.floor)}  # guess",
        ]
    if plan.tiles.start:
        lines.append(f"start = {stack_text(plan.tiles.start)}  # guess: put once, where play starts")
    lines.append("\n# What each tile is on each layer.")
    lines += (f"tiles.{toml_value(char)} = {stack_text(stack)}" for char, stack in plan.tiles.stacks.items())
    if plan.template:
        template = json.dumps(plan.template, separators=(",", ":")).replace("'", "\\u0027")
        lines += ["\n# The map without its cells. There is nothing to edit here.", f"template = '{template}'"]
    return lines
