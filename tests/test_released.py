"""A program that was written against a release keeps working."""

import json
from pathlib import Path

import click
import pytest
from breaks import breaks_of_command, breaks_of_name
from public_surface import FORMAT, VERSION, describe, describe_command, surface

ROOT = Path(__file__).parents[1]
RELEASES = sorted((ROOT / "tests/fixtures/released").glob("*.json"))
CORRECTED = {
    # The released default trained only on the jumps that the reported metric passes.
    "generators.LstmGenerator: the default of hard_jumps changed from False to True",
    "levelgraph train lstm: --hard-jumps has the default True, not False",
}
"""Defaults that gave a wrong result. Every call that worked still works."""


@pytest.fixture(scope="module")
def today():
    return surface(ROOT)


def test_a_release_is_recorded():
    assert RELEASES


@pytest.mark.parametrize("path", RELEASES, ids=lambda path: path.stem)
@pytest.mark.parametrize(("part", "breaks"), [("names", breaks_of_name), ("commands", breaks_of_command)])
def test_nothing_that_was_released_is_broken(path, part, breaks, today):
    released = json.loads(path.read_text("utf-8"))
    assert (released["format"], released["version"]) == (FORMAT, VERSION)
    assert released[part]
    found = [
        each for name, old in released[part].items() for each in breaks(name, old, today[part].get(name))
    ]
    assert set(found) <= CORRECTED, "\n".join(found)


def _ours(value):
    value.__module__ = "levelgraph"
    return describe(value)


@pytest.mark.parametrize(
    ("changed", "expected"),
    [
        (lambda a, b=1, d=0, *, e=0, c=2: 0, []),
        (lambda a, b=1: 0, ["f: c is gone"]),
        (lambda a, d=0, b=1, *, c=2: 0, ["f: b is no longer at position 1"]),
        (lambda a, *, b=1, c=2: 0, ["f: b is no longer at position 1"]),
        (lambda a, /, b=1, *, c=2: 0, ["f: a can no longer be given by name"]),
        (lambda a, b=1, *, c=2, d: 0, ["f: d is new and required"]),
        (lambda a, b=3, *, c=2: 0, ["f: the default of b changed from 1 to 3"]),
        (lambda a, b=1, *, c: 0, ["f: the default of c changed from 2 to required"]),
    ],
)
def test_a_changed_signature_is_noticed(changed, expected):
    assert list(breaks_of_name("f", _ours(lambda a, b=1, *, c=2: 0), _ours(changed))) == expected


def test_a_changed_class_is_noticed():
    class Old(ValueError):  # noqa: N818
        def __init__(self):
            self.size = 1

        def area(self): ...

    class New(Exception):  # noqa: N818
        def __init__(self): ...

        @property
        def area(self): ...

    assert list(breaks_of_name("C", _ours(Old), _ours(New))) == [
        "C is no longer a ValueError",
        "C.area changed from method to property",
        "C.size is gone",
    ]
    assert list(breaks_of_name("C", _ours(Old), None)) == ["C is gone"]


def _command(spellings=("-k", "--kind"), choices="ab", more=(), **settings):
    flag = click.Option(spellings, type=click.Choice(list(choices)), **settings)
    return describe_command(click.Command("c", params=[flag, *more]))


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"choices": "abc", "more": [click.Option(["--new"])]}, None),
        ({"spellings": ["--kind"]}, "c: -k is gone"),
        ({"choices": "a"}, "c: -k lost the choice b"),
        ({"default": "a"}, "c: -k has the default 'a', not None"),
        ({"required": True}, "c: -k is now required"),
        ({"nargs": 2}, "c: -k takes 2 values, not 1"),
        ({"more": [click.Argument(["path"])]}, "c: path is new and required"),
    ],
)
def test_a_changed_command_is_noticed(change, expected):
    found = list(breaks_of_command("c", _command(), _command(**change)))
    assert expected in found if expected else not found
