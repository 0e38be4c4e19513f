"""Reprs that fit on a line, however large the value."""

import reprlib

_SHORT = reprlib.Repr()
_SHORT.maxstring = _SHORT.maxother = 70


def short_repr(value: object, /, *names: str, **shown: object) -> str:
    """The class, with the attributes `names` and then whatever is `shown`."""
    entries = {name: getattr(value, name) for name in names} | shown
    listed = ", ".join(f"{name}={_SHORT.repr(entry)}" for name, entry in entries.items())
    return f"<{type(value).__name__} {listed}>"
