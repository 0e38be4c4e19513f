"""The frame of the offline page: its templates, its data, and the styles and modules in assets/."""

import base64
from collections.abc import Mapping, Sequence
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from generators.report.wording import one_line
from levelgraph.drawing.tiles import tile_symbols
from levelgraph.model.game import Game

_STYLES = ("page.css", "viewer.css", "rules.css", "play.css")
_PREFIX = "levelgraph/"
"""Modules import one another by this, so that a server need only map it to their folder."""


class Tab(NamedTuple):
    name: str
    """Its address in the page, and what main.js mounts in it."""
    title: str
    about: str
    data: Any = None
    """What its module gets."""
    figures: Mapping[str, float] | None = None
    content: Mapping[str, Any] | None = None
    """What the template of its name gets, if it has one."""


def page(
    title: str,
    lead: str,
    tabs: Sequence[Tab],
    game: Game | None,
    looks: Mapping[str, Any] | None = None,
    failure: str = "",
) -> str:
    """A whole page that needs no other file. One that shows levels needs the `looks` of their `Showcase`."""
    folder = files(__package__) / "assets"
    scripts = sorted((file.name, file.read_bytes()) for file in folder.iterdir() if file.name.endswith(".js"))
    return (
        _environment()
        .get_template("page.html")
        .render(
            title=title,
            lead=lead,
            failure=failure,
            tabs=tabs,
            data={"tabs": {tab.name: tab.data for tab in tabs}, "game": looks},
            symbols=Markup(tile_symbols(game)) if game else "",
            styles=[Markup((folder / name).read_text("utf-8")) for name in _STYLES],
            modules={_PREFIX + name: data_url("text/javascript", code) for name, code in scripts},
        )
    )


def data_url(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=lambda value: one_line(value) if type(value) is str else value,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment
