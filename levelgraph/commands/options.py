"""Options and output that several commands share."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

_Command = TypeVar("_Command", bound=Callable[..., Any])

game_option = click.option(
    "--game", metavar="NAME|FILE", help="A built-in game or a TOML file. By default the tiles decide."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON value and nothing else.")
tileset_option = click.option(
    "--tileset", metavar="DIR|FILE", help="Your own tile pictures: a folder of PNGs, or a sheet's TOML file."
)
seed_option = click.option(
    "--seed", type=click.IntRange(min=0), metavar="N", help="The same seed gives the same output."
)


def output_option(metavar: str, description: str, *, required: bool = True) -> Callable[[_Command], _Command]:
    path = click.Path(path_type=Path, readable=False)
    return click.option("-o", "--output", type=path, metavar=metavar, required=required, help=description)


def print_json(value: Any) -> None:
    click.echo(json.dumps(value))
