"""What Tiled's XML calls the things in its JSON."""

from typing import Any

Table = dict[str, Any]
"""An object in Tiled's JSON."""

SAVE_AGAIN = "Save it again in Tiled."

LAYERS = {"layer": "tilelayer", "objectgroup": "objectgroup", "imagelayer": "imagelayer", "group": "group"}
LISTS = {"tileset": "tilesets", "tile": "tiles", "object": "objects"}
LISTS |= {"wangcolor": "colors", "wangtile": "wangtiles"}
WRAPPED = {
    "properties": ("properties", "property"),
    "animation": ("animation", "frame"),
    "wangsets": ("wangsets", "wangset"),
    "terraintypes": ("terrains", "terrain"),
}
"""For an element that only holds a list: the list's key, and its items' tag."""
SINGLE = (
    "editorsettings",
    "chunksize",
    "export",
    "tileoffset",
    "grid",
    "transformations",
    "text",
    "objectgroup",
)
IMAGE = {"source": "image", "width": "imagewidth", "height": "imageheight", "trans": "transparentcolor"}
MARKS = ("point", "ellipse", "capsule")
OUTLINES = ("polygon", "polyline")
SHAPES = (*MARKS, *OUTLINES, "text")

UNKNOWN = "$xml"
"""The text of the child elements that we do not know."""
ATTRIBUTES = "$attributes"
"""Attributes that the JSON has no place for, by the tag of the child that has them, or "" for the element."""
FIRST_ID = "$firstgid"
"""A shared tileset's first global id in the first map that lists it."""
MEMBERS = "$members"
"""A class property's members with their types, from the XML or from the project."""


def without(table: Any, *keys: str) -> Table:
    return {key: value for key, value in table.items() if key not in keys}
