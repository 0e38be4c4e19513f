"""From a file's bytes to its text, however it was saved."""

import codecs
import contextlib
import os
import re
from collections.abc import Callable

from levelgraph.base.errors import InputError
from levelgraph.base.file_options import ENCODING

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Those of Windows, then of its console, then of East Asia.
_CODE_PAGES = (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258, 874, 437, 850, 866, 932, 936, 949, 950)
_DECLARATION = re.compile(rb"""<\?xml[^>]*?\sencoding\s*=\s*["']([\w.-]+)""")


def decode(data: bytes, path: str | os.PathLike[str], meaning: Callable[[str], object] | None) -> str:
    """The text, by the rules of `read_text`. `path` is for the error."""
    encoding = _encoding_of(data)
    try:
        return _decoded(data, encoding)
    except UnicodeDecodeError as error:
        failure = error
    cause, fix = "is not Unicode text", "If this is a text file, save it as UTF-8."
    if encoding == "utf-8-sig" and not data.startswith(codecs.BOM_UTF8) and b"\0" not in data:
        fix = "Name its code page, as in --encoding cp1252 (Western Windows), or save it as UTF-8."
        if (text := _as_declared(data)) is not None:
            return text
        if named := ENCODING.get():
            try:
                return _decoded(data, named)
            except UnicodeError:
                cause = f"is not Unicode text, and the file is not in {named}"
        elif meaning and (text := _in_any_code_page(data, meaning)) is not None:
            return text
    data = failure.object  # The error counts from after a UTF-8 mark.
    line = len(data[: failure.start + 1].splitlines())
    raise InputError(f"byte 0x{data[failure.start]:02X} {cause}", file=path, place=f"line {line}", fix=fix)


def _decoded(data: bytes, encoding: str) -> str:
    # DOS programs end a file with Ctrl-Z.
    return re.sub(r"(?<!\r)\r+\n|\r", "\n", data.decode(encoding)).removesuffix("\x1a")


def _as_declared(data: bytes) -> str | None:
    """The text of an XML file in the encoding that it declares, unless that is untrue."""
    if declared := _DECLARATION.match(data):
        with contextlib.suppress(LookupError, ValueError):
            text = _decoded(data, declared[1].decode())
            return text if text.startswith("<?xml") else None
    return None


def _in_any_code_page(data: bytes, meaning: Callable[[str], object]) -> str | None:
    chosen, agreed = None, None
    for page in _CODE_PAGES:
        try:
            text = _decoded(data, f"cp{page}")
            meant = meaning(text)
        except (ValueError, RecursionError):
            continue
        if meant is not None and chosen is None:
            chosen, agreed = text, meant
        elif meant is not None and meant != agreed:
            return None
    return chosen


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: plain characters have a zero in every other byte.
    if data[1::2].count(0) > len(data) // 4 and not data[::2].count(0):
        return "utf-16-le"
    if data[::2].count(0) > len(data) // 4 and not data[1::2].count(0):
        return "utf-16-be"
    return "utf-8-sig"
