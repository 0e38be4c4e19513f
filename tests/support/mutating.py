"""Seeded damage to a file: to its values, its tokens, its lines or its bytes."""

import copy
import io
import json
import re
import tomllib
import zipfile

import numpy as np
import tomli_w
from reshaping import places_in, reshape

NUMBERS = [0, 1, -1, 2, 3, 17, 0.5, 1e-320, 1e299, 10**7, 2**31, 2**63, 10**30, float("nan"), float("inf")]
TEXTS = ["", " ", "x", "../../x", "/", "\0", "\n", "\ud800", "é\U0001f344", '<"&\\', "$^$", "²", "x" * 300]
VALUES = [*NUMBERS, *TEXTS, None, True, False, [], {}, [[]], [0], [""], {"": {}}]
_TOKEN = re.compile(rb'"[^"\n]*"|-?[0-9.]+|\w+|\S')
_NUMBER = re.compile(rb"-?[0-9]+")


def mutated(data, rng):
    if data.startswith(b"PK") and rng.random() < 0.9:
        return _in_zip(data, rng)
    if data[:1] in (b"{", b"[") and rng.random() < 0.85:
        return _in_json(data, rng)
    return rng.choice([_token, _token, _token, _number, _number, _line, _bytes])(data, rng)


def reshaped(data, rng):
    """A JSON file, a TOML file or a neural model, still well formed, with other shapes or numbers."""
    if data.startswith(b"PK"):
        return _reshaped_model(data, rng)
    is_json = data.startswith(b"{")
    root = (json.loads if is_json else tomllib.loads)(data.decode())
    # A model holds its game, whose many keys would take most edits.
    game = {"game": root.pop("game")} if "game" in root and rng.random() < 0.75 else {}
    for _ in range(rng.choice([1, 1, 2])):
        reshape(root, rng)
    return (json.dumps if is_json else tomli_w.dumps)(root | game).encode()


def _reshaped_model(data, rng):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(result, "w") as new:
        members = {name: old.read(name) for name in old.namelist()}
        arrays = {name: np.load(io.BytesIO(members[name])) for name in members if name.endswith(".npy")}
        chance, array = rng.random(), arrays[rng.choice(list(arrays))]
        if chance < 0.3:
            members["model.json"] = reshaped(members["model.json"], rng)
        elif chance < 0.6:
            value = rng.choice([0, -1, array.max() + 1, len(array), np.iinfo(np.int32).max])
            array.flat[rng.choice([rng.randrange(array.size), slice(None)])] = value
        else:
            # Every axis of some multiple of one length shrinks, so that the layers still fit each other.
            side = rng.choice(array.shape)
            kept = rng.choice([0, 1, side - 1])
            for name, each in arrays.items():
                arrays[name] = each[tuple(slice(None if n % side else n // side * kept) for n in each.shape)]
        for name, each in arrays.items():
            np.save(stream := io.BytesIO(), each)
            members[name] = stream.getvalue()
        for name, content in members.items():
            new.writestr(name, content)
    return result.getvalue()


def _in_zip(data, rng):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(result, "w") as new:
        chosen = "model.json" if rng.random() < 0.7 else rng.choice(old.namelist())
        for name in old.namelist():
            content = old.read(name)
            if name == chosen == "model.json":
                content = mutated(content, rng)
            elif name == chosen:
                head = rng.choice([128, len(content)])  # An array's header, or all of it.
                content = mutated(content[:head], rng) + content[head:]
            new.writestr(name, content)
    return result.getvalue()


def _in_json(data, rng):
    root = json.loads(data)
    alike = rng.choice(places_in(root))
    (parent, key), (other, other_key) = rng.choice(alike), rng.choice(alike)
    value, chance = parent[key], rng.random()
    if chance < 0.15:
        del parent[key]
    elif chance < 0.25 and isinstance(parent, list):
        parent.insert(key, value)
    elif chance < 0.25:
        parent[rng.choice(TEXTS)] = parent.pop(key)
    elif chance < 0.4:
        parent[key] = copy.deepcopy(other[other_key])
    elif chance < 0.8 and isinstance(value, str):
        parent[key] = rng.choice([*TEXTS, *[_number(value.encode(), rng).decode()] * 8])
    elif chance < 0.8 and isinstance(value, int | float):
        parent[key] = rng.choice(NUMBERS)
    else:
        parent[key] = rng.choice(VALUES)
    return json.dumps(root).encode()


def _token(data, rng):
    tokens = list(_TOKEN.finditer(data))
    old = rng.choice(tokens)
    new = rng.choice([json.dumps(rng.choice(VALUES)).encode(), rng.choice(tokens)[0], b""])
    return data[: old.start()] + new + data[old.end() :]


def _number(data, rng):
    if not (numbers := list(_NUMBER.finditer(data))):
        return data + data
    old = rng.choice(numbers)
    return data[: old.start()] + str(rng.choice(NUMBERS)).encode() + data[old.end() :]


def _line(data, rng):
    lines = data.split(b"\n")
    at = rng.randrange(len(lines))
    lines[at : at + 1] = rng.choice([[], [lines[at]] * 2, [rng.choice(lines)]])
    return b"\n".join(lines)


def _bytes(data, rng):
    at = rng.randrange(len(data))
    flipped = bytes([data[at] ^ 1 << rng.randrange(8)])
    new = rng.choice([None, b"", flipped, flipped, rng.randbytes(3), b"\0", b"[" * 2000, b"9" * 5000])
    return data[:at] if new is None else data[:at] + new + data[at + 1 :]
