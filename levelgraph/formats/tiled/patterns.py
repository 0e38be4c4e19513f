"""The regular expressions of worlds, which Tiled reads as Perl does."""

import re

from levelgraph.base.documents import Field

_SETS = {"digit": "0-9", "alpha": "A-Za-z", "alnum": "A-Za-z0-9", "lower": "a-z", "upper": "A-Z"}
_SETS |= {"xdigit": "0-9A-Fa-f", "word": r"\w", "space": r"\s"}
_PERL = re.compile(
    r"\\Q(?P<quoted>.*?)(?:\\E|$)|\\k[<{'](?P<earlier>\w+)[>}']|\\."
    r"|\(\?[<'](?P<group>\w+)[>']|\[:(?P<set>\w+):\]"
)


def compiled(pattern: Field) -> re.Pattern[str]:
    try:
        expression = re.compile(_PERL.sub(_in_python, pattern.of(str)))
    except re.error as error:
        pattern.fail(f"this regular expression cannot be read ({error.msg})", "Correct or simplify it.")
    if expression.groups < 2:
        fix = r"Capture a map's x and y, as in map_(\d+)_(\d+)."
        pattern.fail(f"this regular expression has {expression.groups} group(s), and needs 2", fix)
    return expression


def _in_python(part: re.Match[str]) -> str:
    if part["quoted"] is not None:
        return re.escape(part["quoted"])
    if part["earlier"]:
        return f"(?P={part['earlier']})"
    if part["group"]:
        return f"(?P<{part['group']}>"
    if part["set"]:
        return _SETS.get(part["set"], part[0])
    return r"\Z" if part[0] == r"\z" else part[0]


def coordinate(text: str | None) -> int:
    """As in Tiled, a capture that is no number counts as 0."""
    return int(text) if text and re.fullmatch(r"\s*[-+]?[0-9]+\s*", text) else 0
