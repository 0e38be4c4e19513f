"""New text in the layout of the file that it was read from, so that a small edit gives a small diff."""

import codecs
import logging
import os
from pathlib import Path

from levelgraph.base.decoding import decode
from levelgraph.base.errors import InputError
from levelgraph.base.files import read_bytes
from levelgraph.formats.layout.in_json import json_like
from levelgraph.formats.layout.in_xml import without_added_ids, xml_like

_log = logging.getLogger(__name__)

_JSON = {".tmj": "layers", ".json": "layers", ".world": "maps", ".ldtk": "defs", ".ldtkl": "layerInstances"}
"""An entry by which each kind of file is known."""


def like_original(text: str, path: Path, original: Path) -> str:
    """The `text` for `path`, laid out as `original` is, if that is a file of its kind."""
    try:
        data = read_bytes(original) if original.is_file() else b""
        old = decode(data, original, None)
    except InputError:
        return text
    extension, is_replacing = path.suffix.lower(), os.path.realpath(path) == os.path.realpath(original)
    if extension == original.suffix.lower() == ".tmx":
        text = xml_like(without_added_ids(text, old) if is_replacing else text, old)
        if text.count("<!--") < old.count("<!--"):
            _log.warning("%s: could not keep XML comments.", path)
    elif extension in _JSON and f'"{_JSON[extension]}"' in old:
        # LDtk's setting says whether a project is one line, however it was last saved.
        is_overruled = extension.startswith(".ldtk") and "\n" in text.strip() and "\n" not in old.strip()
        text = text if is_overruled else json_like(text, old)
    if not is_replacing:
        return text
    mark = "\ufeff" if data.startswith(codecs.BOM_UTF8) else ""
    return mark + (text.replace("\n", "\r\n") if 2 * data.count(b"\r\n") > data.count(b"\n") else text)
