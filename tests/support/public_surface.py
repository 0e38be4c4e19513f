"""Record what a release offers to programs: its names, signatures and commands.

To record the release that is unpacked in FOLDER:

    python tests/support/public_surface.py FOLDER tests/fixtures/released/COMMIT.json
"""

import dataclasses
import dis
import importlib
import inspect
import json
import re
import sys
import tomllib
from functools import cached_property
from importlib.metadata import EntryPoint
from itertools import pairwise
from pathlib import Path

import click

FORMAT, VERSION = "levelgraph-public-surface", 1
MODULES = ("levelgraph", "levelgraph.segments", "grammar", "generators")
_PACKAGES = ("levelgraph", "grammar", "generators")
_PROTOCOLS = ("__bool__", "__call__", "__contains__", "__getitem__", "__iter__", "__len__")


def exported():
    """Each public value, by its dotted name."""
    modules = map(importlib.import_module, MODULES)
    return {f"{each.__name__}.{name}": getattr(each, name) for each in modules for name in each.__all__}


def is_ours(value):
    return (getattr(value, "__module__", None) or "").partition(".")[0] in _PACKAGES


def surface(root):
    """The surface of the packages that Python imports, which must be those in the folder `root`."""
    for package in map(importlib.import_module, _PACKAGES):
        assert Path(package.__file__).resolve().parents[1] == root.resolve(), package.__file__
    names = {name: describe(value) for name, value in exported().items()}
    return {"format": FORMAT, "version": VERSION, "names": names, "commands": _all_commands(root)}


def describe(value):
    if inspect.isclass(value):
        return _class(value)
    if callable(value) and is_ours(value):
        return {"kind": "function", "parameters": _parameters(value)}
    return {"kind": "value"}


def _text(value):
    """A default, in words that are the same in every run."""
    if inspect.isroutine(value) or inspect.isclass(value):
        return value.__qualname__
    if isinstance(value, set | frozenset):
        return repr(sorted(value))
    if dataclasses.is_dataclass(value):
        fields = {field.name: _text(getattr(value, field.name)) for field in dataclasses.fields(value)}
        return f"{type(value).__name__}({fields})"
    return re.sub(r" at 0x\w+", "", repr(value))


def _parameters(function, skipped=0):
    """They are listed in the order of their positions. A required one has no default."""
    try:
        parameters = list(inspect.signature(function).parameters.values())[skipped:]
    except ValueError:  # An exception with the built-in constructor.
        return [{"name": "args", "kind": "var_positional"}]
    return [
        {"name": each.name, "kind": each.kind.name.lower()}
        | ({} if each.default is each.empty else {"default": _text(each.default)})
        for each in parameters
    ]


def _class(cls):
    members = {}
    for owner in filter(is_ours, reversed(cls.__mro__)):
        assigned = (name for each in vars(owner).values() for name in _assigned(each))
        members |= {name: {"kind": "attribute"} for name in (*inspect.get_annotations(owner), *assigned)}
        members |= {name: _member(cls, name, value) for name, value in vars(owner).items() if _public(name)}
    return {
        "kind": "class",
        "bases": [base.__name__ for base in cls.__mro__[1:-1] if not is_ours(base) or _is_error(base)],
        "parameters": _parameters(cls),
        "members": {name: members[name] for name in sorted(members) if _public(name)},
    }


def _is_error(cls):
    return issubclass(cls, BaseException)


def _public(name):
    return not name.startswith("_") or name in _PROTOCOLS


def _assigned(method):
    """The attributes that a method sets on `self`."""
    if not inspect.isfunction(method):
        return []
    steps = list(dis.get_instructions(method))
    return [
        step.argval
        for before, step in pairwise(steps)
        if step.opname == "STORE_ATTR" and "self" in (before.argval, _last(before.argval))
    ]


def _last(operand):
    return operand[-1] if isinstance(operand, tuple) and operand else None


def _member(cls, name, value):
    if isinstance(value, classmethod | staticmethod):
        return {"kind": "class method", "parameters": _parameters(getattr(cls, name))}
    if inspect.isfunction(value):
        return {"kind": "method", "parameters": _parameters(value, skipped=1)}
    return {"kind": "property" if isinstance(value, property | cached_property) else "attribute"}


def _all_commands(root):
    """The installed entry points may be another version's, so they are read from pyproject.toml."""
    from levelgraph.cli import main
    from levelgraph.commands.options import with_reading_options

    group = "levelgraph.commands"
    declared = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]["entry-points"][group]
    commands = {"levelgraph": describe_command(main)}
    waiting = [
        (f"levelgraph {name}", with_reading_options(EntryPoint(name, target, group).load()))
        for name, target in declared.items()
    ]
    for name, command in waiting:
        commands[name] = describe_command(command)
        if isinstance(command, click.Group):
            context = click.Context(command)
            for inner in command.list_commands(context):
                waiting.append((f"{name} {inner}", command.get_command(context, inner)))
    return commands


def describe_command(command):
    entry = {"arguments": [], "flags": []}
    for each in command.get_params(click.Context(command, **command.context_settings)):
        is_flag = isinstance(each, click.Option)
        default = each.to_info_dict()["default"]
        entry["flags" if is_flag else "arguments"].append(
            {
                "spellings": sorted([*each.opts, *each.secondary_opts]),
                "values": 0 if is_flag and (each.is_flag or each.count) else each.nargs,
                "repeats": each.multiple,
                "required": each.required,
                "default": _text(default),
                "choices": list(map(str, each.type.choices)) if isinstance(each.type, click.Choice) else None,
            }
        )
    return entry


if __name__ == "__main__":
    folder, output = map(Path, sys.argv[1:])
    sys.path.insert(0, str(folder.resolve()))
    recorded = surface(folder)
    sections = [
        f'"{key}": {{\n'
        + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in recorded[key].items())
        + "\n}"
        for key in ("names", "commands")
    ]
    output.parent.mkdir(parents=True, exist_ok=True)
    output.write_text(
        f'{{"format": "{FORMAT}", "version": {VERSION},\n' + ",\n".join(sections) + "}\n", "utf-8"
    )
