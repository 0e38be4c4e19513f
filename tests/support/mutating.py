"""Seeded damage to a file: to its values, its tokens, its lines or its bytes."""

import copy
import io
import json
import re
import zipfile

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
    # Each kind of place is as likely as another, however long its list is.
    kinds = {}

    def walk(parent, kind):
        for key in parent if isinstance(parent, dict) else range(len(parent)):
            own = (*kind, key if isinstance(key, str) and key.islower() else "")
            kinds.setdefault(own, []).append((parent, key))
            if isinstance(parent[key], dict | list):
                walk(parent[key], own)

    walk(root, ())
    alike = rng.choice(list(kinds.values()))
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
