"""Options and output that several commands share."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from levelgraph.base.file_options import reading_files
from levelgraph.base.projects import forcing

_Command = TypeVar("_Command", bound=Callable[..., Any])

game_option = click.option(
    "--game",
    metavar="NAME|FILE",
    help="A built-in game or a game file. By default a named corpus brings its game, text levels are "
    "recognised by their tiles, and the game of other maps is guessed.",
)
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON value, and nothing else, on standard output."
)
tileset_option = click.option(
    "--tileset",
    metavar="DIR|FILE",
    help="Draw with your own tiles: a folder of PNG files named after the game's tiles, or the TOML "
    "file of a sheet. Tiles that it lacks get the built-in pictures.",
)
seed_option = click.option(
    "--seed",
    type=click.IntRange(min=0),
    metavar="N",
    help="The same seed gives the same output. By default each run differs.",
)


def _force(ctx: click.Context, _: click.Parameter, value: bool) -> None:
    ctx.find_root().with_resource(forcing(value))


force_option = click.option(
    "--force",
    is_flag=True,
    expose_value=False,
    callback=_force,
    help="Replace an LDtk project or a Tiled world even by one that lacks its levels.",
)


def _size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"\s*([0-9]{1,9})\s*[xX*\N{MULTIPLICATION SIGN}]\s*([0-9]{1,9})\s*", text)
    if not match:
        raise ValueError(f"{text!r} is not a size. Write it as 64x16.")
    return int(match[1]), int(match[2])


size_option = click.option(
    "--size",
    type=_size,
    metavar="WxH",
    help="Columns and rows, such as 64x16. Only a grammar of places can change both. By default sizes "
    "are like the corpus's.",
)


def output_option(metavar: str, description: str, *, required: bool = True) -> Callable[[_Command], _Command]:
    path = click.Path(path_type=Path, readable=False)
    return click.option("-o", "--output", type=path, metavar=metavar, required=required, help=description)


def with_reading_options(command: click.Command) -> click.Command:
    """Give --encoding to each command whose arguments are files, and --fit-rows unless they are graphs."""
    if isinstance(command, click.Group):
        for subcommand in command.commands.values():
            with_reading_options(subcommand)
    takes = {one.human_readable_name for one in command.params if isinstance(one, click.Argument)}
    if takes <= {"NAME"} or _ENCODING in command.params:
        return command
    command.params += [_ENCODING] if takes == {"GRAPH..."} else [_ENCODING, _FIT_ROWS]
    return command


def _apply(ctx: click.Context, option: click.Parameter, value: Any) -> None:
    if value and not ctx.resilient_parsing:
        # On the root, because a command's own context is not closed after a usage error.
        ctx.find_root().with_resource(reading_files(**{str(option.name): value}))


_ENCODING = click.Option(
    ["--encoding"],
    metavar="NAME",
    expose_value=False,
    callback=_apply,
    help="The code page of every file that is not Unicode, such as cp1252. By default such a file is "
    "read if only one reading makes sense.",
)
_FIT_ROWS = click.Option(
    ["--fit-rows"],
    is_flag=True,
    expose_value=False,
    callback=_apply,
    help="Pad or trim each row of a text level, at its right end, to the length that most rows have.",
)


def print_json(value: Any) -> None:
    click.echo(json.dumps(value))
