"""Every public function and class has a docstring in the style of networkx."""

import inspect
import re

import pytest
from public_surface import exported, is_ours

PUBLIC = {name: value for name, value in exported().items() if callable(value) and is_ours(value)}
ONLY_RETURNED = {"Drawing"}
"""The classes with a constructor of their own that users never call."""


def _sections(text):
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}$", text, flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def _named(section):
    heads = (line.partition(":")[0] for line in section.splitlines() if line[:1].strip())
    return {name.strip(" *") for head in heads for name in head.split(",")}


def _is_constructed(cls):
    """A dataclass's constructor is generated, and users catch errors rather than make them."""
    if cls.__name__ in ONLY_RETURNED or issubclass(cls, BaseException) or getattr(cls, "_is_protocol", False):
        return False
    return "__init__" in vars(cls) and not cls.__init__.__code__.co_filename.startswith("<")


def faults(value):
    text = inspect.cleandoc(value.__doc__ or "")
    sections, is_class = _sections(text), inspect.isclass(value)
    found = [] if ">>>" in text else ["no example"]
    if not is_class or "Parameters" in sections or _is_constructed(value):
        named = _named(sections.get("Parameters", ""))
        found += [f"no parameter {name}" for name in inspect.signature(value).parameters if name not in named]
    returns = not is_class and inspect.signature(value).return_annotation not in (None, "None")
    if returns and not {"Returns", "Yields"} & set(sections):
        found.append("no Returns")
    return found


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_is_complete(name):
    found = faults(PUBLIC[name])
    assert not found, f"{name}: {', '.join(found)}"


def test_what_a_docstring_lacks_is_noticed():
    def area(width, height, depth) -> int:
        """Multiply.

        Parameters
        ----------
        width, height : int
            depth
        """

    class Box:
        def __init__(self, side): ...

    assert faults(area) == ["no example", "no parameter depth", "no Returns"]
    assert faults(Box) == ["no example", "no parameter side"]
