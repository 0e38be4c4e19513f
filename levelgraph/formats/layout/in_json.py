"""JSON in the layout of an older text, or else much as LDtk lays it out."""

import json
import re
from typing import Any, NamedTuple

_WIDTH = 90
_NUMBERS_IN_A_LINE = 35
_GAP = re.compile(r"[\s,:]*")
_INDENT = re.compile(r"\n([ \t]*)")
_NUMBER = re.compile(r"[^\s,\[\]]+")


def _plain_number(text: str) -> float:
    """Editors differ on whether 1 is written as 1.0."""
    number = float(text)
    return int(number) if number.is_integer() and abs(number) < 1 << 53 else number


_DECODER = json.JSONDecoder(parse_float=_plain_number)
_meaning = json.JSONEncoder(sort_keys=True, check_circular=False).encode
_minified = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False).encode
# No string holds a bare line end, so this one shows where the commas are.
_marked = json.JSONEncoder(ensure_ascii=False, separators=(",\n", ": "), check_circular=False).encode


def json_text(value: Any, *, minified: bool) -> str:
    """A file's text: one line, or indented with tabs."""
    return _encodable(_minified(value) if minified else _indented(value, "", "\t")) + "\n"


def json_like(text: str, old: str) -> str:
    """The value of `text`, spelt as in `old` wherever the two agree. Other parts follow their neighbours."""
    try:
        before, body = _DECODER.decode(old), old.strip()
        step = found[1] if (found := _INDENT.search(body)) else None
        spelt = _spelt(_DECODER.decode(text), _Part("", "", before, body), "", step)
    except (ValueError, RecursionError):
        return text
    return _encodable(spelt) + old[len(old.rstrip()) :]


def _encodable(text: str) -> str:
    # UTF-8 cannot hold a lone surrogate, and Python escapes one as JSON does.
    return text.encode(errors="backslashreplace").decode()


def _indented(value: Any, indent: str, step: str) -> str:
    flat = _marked(value).replace(',\n"', ', "').replace("\n", "")
    if not value or not isinstance(value, dict | list | tuple):
        return flat
    if len(flat) <= _WIDTH:
        return f"{{ {flat[1:-1]} }}" if isinstance(value, dict) else flat
    inner = indent + step
    if isinstance(value, dict):
        lines = [f"{_minified(key)}: {_indented(item, inner, step)}" for key, item in value.items()]
    elif _are_numbers(value):
        starts = range(0, len(value), _NUMBERS_IN_A_LINE)
        lines = [_minified(value[at : at + _NUMBERS_IN_A_LINE])[1:-1] for at in starts]
    else:
        lines = [_indented(item, inner, step) for item in value]
    return f"{flat[0]}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{flat[-1]}"


def _are_numbers(values: Any) -> bool:
    return set(map(type, values)) <= {int, float}


class _Part(NamedTuple):
    """A member of an old table or list."""

    gap: str
    """The comma and the blanks before it."""
    label: str
    """Its key and colon, in a table."""
    value: Any
    text: str
    key: str = ""


def _spelt(value: Any, old: _Part, indent: str, step: str | None) -> str:
    """`step` is one level of indentation, or None in a file of one line."""
    if value == old.value and _meaning(value) == _meaning(old.value):  # Python takes true for 1.
        return old.text
    if not (isinstance(value, dict | list) and type(value) is type(old.value) and value and old.value):
        return _minified(value) if step is None else _indented(value, indent, step)
    if isinstance(value, list) and len(value) == len(old.value) and _are_numbers([*value, *old.value]):
        numbers = iter(zip(value, old.value, strict=True))
        return _NUMBER.sub(lambda found: _number(*next(numbers), found[0]), old.text)
    parts, ending = _parts(old.text)
    comma = parts[-1].gap if len(parts) > 1 else f",{parts[0].gap}"
    pieces: list[str] = []
    for item, part in _members(value, parts) if isinstance(value, dict) else _elements(value, parts):
        gap = parts[0].gap if not pieces else part.gap if "," in part.gap else comma
        inner = gap.rpartition("\n")[2] if "\n" in gap else indent
        pieces.append(gap + part.label + _spelt(item, part, inner.strip(","), step))
    return old.text[0] + "".join(pieces) + ending


def _number(new: float, old: float, text: str) -> str:
    return text if new == old else _minified(new)


def _parts(text: str) -> tuple[list[_Part], str]:
    """The members of a table or list, and what follows the last."""

    def past_gap(at: int) -> int:
        found = _GAP.match(text, at)
        return found.end() if found else at

    parts, at = [], 1
    while (start := past_gap(at)) < len(text) - 1:
        key, begin = "", start
        if text[0] == "{":
            key, end = _DECODER.raw_decode(text, start)
            begin = past_gap(end)
        value, end = _DECODER.raw_decode(text, begin)
        parts.append(_Part(text[at:start], text[start:begin], value, text[begin:end], key))
        at = end
    return parts, text[at:]


def _members(table: dict[str, Any], parts: list[_Part]) -> list[tuple[Any, _Part]]:
    """Each value with its old part, in the old order. New keys come last."""
    known, colon = {part.key: part for part in parts}, parts[0].label.rpartition('"')[2]
    new = [key for key in table if key not in known]
    return [(table[key], part) for key, part in known.items() if key in table] + [
        (table[key], _Part("", _minified(key) + colon, None, "null")) for key in new
    ]


def _elements(values: list[Any], parts: list[_Part]) -> list[tuple[Any, _Part]]:
    """Each value with an old part that equals it, or else the one that stood in its place."""
    places = {_meaning(part.value): at for at, part in enumerate(parts)}
    is_grid, pairs, at = _are_numbers(values), [], -1
    for value in values:
        following = (at + 1) % len(parts) if is_grid else min(at + 1, len(parts) - 1)
        at = (
            following
            if is_grid or value == parts[following].value
            else places.get(_meaning(value), following)
        )
        pairs.append((value, parts[at]))
    return pairs
