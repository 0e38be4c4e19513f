"""JSON and TOML documents, read so that every error names its file and its place."""

import json
import math
import re
import tomllib
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, NoReturn, TypeVar

from levelgraph.base.errors import InputError, suggest
from levelgraph.base.files import PathLike, read_text

_T = TypeVar("_T", str, int, bool)
_REQUIRED: Any = object()
_TYPE_NAMES = {str: "text", int: "a whole number", bool: "true or false", list: "a list", dict: "a table"}
# Strings and comments are matched only to be passed over.
_TOML_SPACE = re.compile(
    r'"""(?:\\.|[^\\])*?(?:"{3,5}|\Z)|"(?:\\.|[^"\\\n])*"?|#[^\n]*'
    r"|'''.*?(?:'{3,5}|\Z)|'[^'\n]*'?|(?P<space>[\xa0\u2000-\u200b\u202f\u205f\u3000\ufeff])",
    re.DOTALL,
)


@dataclass(frozen=True, slots=True)
class Field:
    """A value in a document, which knows where it stands."""

    value: Any
    file: str
    place: str = ""

    def fail(self, cause: str, fix: str = "Correct it, or make the file again.") -> NoReturn:
        raise InputError(cause, file=self.file, place=self.place, fix=fix)

    def get(self, key: str, default: Any = _REQUIRED) -> "Field":
        """The entry `key` of a table. Without a default it must be there."""
        if key not in self._expect(dict) and default is _REQUIRED:
            self.fail(f"{key!r} is missing", "Add it, or make the file again.")
        return Field(self.value.get(key, default), self.file, f"{self.place}.{key}" if self.place else key)

    def has(self, key: str) -> bool:
        return self._expect(dict).get(key) is not None

    def entries(self) -> list[tuple[str, "Field"]]:
        """The keys and values of a table."""
        return [(key, self.get(key)) for key in self._expect(dict)]

    def elements(self, count: int | None = None) -> list["Field"]:
        """The values of a list, which must number `count` if that is given."""
        values = self._expect(list)
        if count is not None and len(values) != count:
            self.fail(f"expected {count} values, found {len(values)}")
        return [Field(value, self.file, f"{self.place}[{index}]") for index, value in enumerate(values)]

    def allow(self, *keys: str) -> "Field":
        """Refuse a table that holds any other key: it is probably misspelt."""
        for key in self._expect(dict):
            if key not in keys:
                self.fail(f"unknown key {key!r}", suggest(key, keys))
        return self

    def of(self, kind: type[_T]) -> _T:
        value: _T = self._expect(kind)
        return value

    def one_of(self, choices: Iterable[str]) -> str:
        if self.of(str) not in choices:
            self.fail(f"{self.value!r} is not allowed here", suggest(self.value, choices))
        return self.of(str)

    def number(self, least: float = -math.inf, most: float = math.inf) -> float:
        if type(self.value) not in (int, float) or not abs(self.value) < 1e300:
            self.fail(f"expected a number, found {self._shown()}")
        if not least <= self.value <= most:
            allowed = f"at least {least}" if most == math.inf else f"from {least} to {most}"
            self.fail(f"{self.value} is out of range", f"Give a number that is {allowed}.")
        return float(self.value)

    def whole(self, least: float = -math.inf, most: float = math.inf) -> int:
        return int(self.value) if self.number(least, most).is_integer() else self.of(int)

    def require_format(self, name: str, version: int) -> None:
        """Refuse another kind of file, or one that a later release wrote."""
        found = self.value.get("format") if isinstance(self.value, dict) else None
        if found != name:
            what = f"it is a {found} file" if isinstance(found, str) else "it has no 'format' entry"
            self.fail(f"this is not a {name} file: {what}", "Check that you named the right file.")
        stored = self.get("version")
        if stored.whole(1) > version:
            stored.fail(
                f"the file has format version {stored.value}, and this release reads up to {version}",
                "Upgrade levelgraph.",
            )

    def _expect(self, kind: type) -> Any:
        if type(self.value) is not kind:
            self.fail(f"expected {_TYPE_NAMES[kind]}, found {self._shown()}")
        return self.value

    def _shown(self) -> str:
        shown = json.dumps(self.value, default=str)
        return shown if len(shown) <= 40 else f"{shown[:37]}..."


def read_json(path: PathLike, *, whole: bool = False) -> Field:
    """With `whole`, 16.0 is 16: scripts write an editor's numbers either way."""
    text = read_text(path)
    fix = "Mend the file there, or make it again."
    try:
        return Field(json.loads(text, parse_float=_whole_if_possible if whole else None), str(path))
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        cause = f"this is not valid JSON ({error.msg}{_odd_character(text, place)})"
        raise InputError(cause, file=path, place=place, fix=fix) from None
    except (RecursionError, ValueError):
        raise InputError("a value is too long or nested too deeply", file=path, fix=fix) from None


def _whole_if_possible(text: str) -> float:
    number = float(text)
    return int(number) if number.is_integer() and abs(number) < 1 << 53 else number


def _odd_character(text: str, place: str) -> str:
    """Name what stands at a syntax error if it only looks right, as a curly quote does."""
    if not (found := re.fullmatch(r"line (\d+), column (\d+)", place)):
        return ""
    line, column = (int(number) - 1 for number in found.groups())
    char = text.split("\n")[line][column : column + 1]
    return "" if char.isascii() else f", at a {unicodedata.name(char, 'control character').lower()}"


def _parse_toml(text: str) -> dict[str, Any]:
    """Text that is pasted from a web page has no-break spaces. Outside strings they are spaces."""
    plain = text if text.isascii() else _TOML_SPACE.sub(lambda part: " " if part["space"] else part[0], text)
    return tomllib.loads(plain)


def read_toml(path: PathLike) -> Field:
    text = read_text(path, _parse_toml)
    try:
        return Field(_parse_toml(text), str(path))
    except (RecursionError, ValueError) as error:
        # tomllib gives the place only as part of its message.
        reason, *place = re.split(r" \(at ([^()]*)\)$", str(error))
        cause = f"this is not valid TOML ({reason}{_odd_character(text, ''.join(place))})"
        raise InputError(cause, file=path, place="".join(place), fix="Mend the file there.") from None


def plain_number(value: Any) -> Any:
    """For `json.dumps`: settings may come as numpy's numbers, as they do from a grid search."""
    if not isinstance(value, Real):
        raise TypeError(f"a value of the type {type(value).__name__} cannot be written as JSON")
    return int(value) if isinstance(value, Integral) else float(value)


def format_json(value: Any, width: int = 110) -> str:
    """JSON for people to read: whatever fits on one line stays on one line."""

    def spell(value: Any, indent: str) -> str:
        flat = json.dumps(value, ensure_ascii=False, default=plain_number)
        if len(indent) + len(flat) <= width or not isinstance(value, dict | list | tuple):
            return flat
        inner = indent + "  "
        if isinstance(value, dict):
            keys = (spell(key if isinstance(key, str) else json.dumps(key), inner) for key in value)
            lines = [f"{key}: {spell(item, inner)}" for key, item in zip(keys, value.values(), strict=True)]
        else:
            lines = [spell(item, inner) for item in value]
        return f"{flat[0]}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{flat[-1]}"

    # UTF-8 cannot hold a lone surrogate, and Python escapes one as JSON does.
    return spell(value, "").encode(errors="backslashreplace").decode() + "\n"
