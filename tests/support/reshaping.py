"""Seeded edits that leave a file well formed, and so get past its parser to its arrays.

Each changes a tree of JSON's values in place. `mutating` has the cruder damage.
"""

import json
import re

_NUMBER = re.compile(r"-?[0-9]+")


def places_in(root):
    """Lists of (parent, key), one for each kind of place. So a long list counts no more than a short one."""
    kinds = {}

    def walk(parent, kind):
        for key in parent if isinstance(parent, dict) else range(len(parent)):
            own = (*kind, key if isinstance(key, str) and key.islower() else "")
            kinds.setdefault(own, []).append((parent, key))
            if isinstance(parent[key], dict | list):
                walk(parent[key], own)

    walk(root, ())
    return list(kinds.values())


def reshape(root, rng):
    edits = [_crop_together, _crop, _flood, _shorten, _renumber, _renumber, _renumber_text, _inside_text]
    rng.shuffle(edits)
    return any(edit(root, rng) for edit in edits)


def _chosen(root, rng, fits):
    """One place that fits, or now and then all of its kind."""
    kinds = [own for alike in places_in(root) if (own := [(p, key) for p, key in alike if fits(p[key])])]
    alike = rng.choice(kinds) if kinds else []
    return alike if rng.random() < 0.3 else rng.sample(alike, min(1, len(alike)))


def _is_grid(value):
    rows = value if isinstance(value, list) else []
    return bool(rows) and type(rows[0]) in (str, list) and all(type(row) is type(rows[0]) for row in rows)


def _cells(row):
    return row.split() if isinstance(row, str) and " " in row else list(row)


def _row(cells, like):
    return cells if isinstance(like, list) else (" " if " " in like else "").join(cells)


def _resized(grid, width, height):
    return [_row((_cells(row) * width)[:width], row) for row in (grid * height)[:height]]


def _side(rng, old):
    return rng.choice([1, 1, 2, 3, 4, max(1, old - 1), old, old, old + 1, 2 * old])


def _crop(root, rng):
    chosen = _chosen(root, rng, _is_grid)
    for parent, key in chosen:
        grid = parent[key]
        parent[key] = _resized(grid, _side(rng, len(_cells(grid[0]))), _side(rng, len(grid)))
    return chosen


def _crop_together(root, rng):
    """All the grids of one shape in a table get another, and so does the size that it states."""
    chosen = _chosen(root, rng, lambda one: isinstance(one, dict) and any(map(_is_grid, one.values())))
    seed = rng.random()
    for table in (parent[key] for parent, key in chosen):
        own = type(rng)(seed)
        grid = own.choice(list(filter(_is_grid, table.values())))
        old = [len(_cells(grid[0])), len(grid)]
        new = [_side(own, side) for side in old]
        for parent, key in (place for alike in places_in(table) for place in alike):
            if parent[key] == old:
                parent[key] = new
            elif _is_grid(found := parent[key]) and [len(_cells(found[0])), len(found)] == old:
                parent[key] = _resized(found, *new)
    return chosen


def _flood(root, rng):
    """A grid, or its top, becomes all one of its cells."""
    chosen = _chosen(root, rng, lambda one: _is_grid(one) and all(map(_cells, one)))
    for grid in (parent[key] for parent, key in chosen):
        cell = rng.choice(_cells(rng.choice(grid)))
        for y in range(rng.choice([1, len(grid)])):
            grid[y] = _row([cell] * len(_cells(grid[y])), grid[y])
    return chosen


def _shorten(root, rng):
    chosen = _chosen(root, rng, lambda one: one and isinstance(one, list | dict))
    for parent, key in chosen:
        entries = list(parent[key].items() if isinstance(parent[key], dict) else parent[key])
        kept = rng.choice([[], entries[:-1], entries[1:], entries[::-1], [rng.choice(entries)]])
        parent[key] = type(parent[key])(kept)
    return chosen


def _near_an_end(root, rng, old):
    """A number that may just miss a list of the file, or is as large as a check may allow."""
    lengths = [len(p[key]) for (p, key), *_ in places_in(root) if isinstance(p[key], list | dict | str)]
    length = rng.choice([1, *lengths])
    return rng.choice(
        [0, 0, -1, old + 1, old - 1, -old, length, length - 1, -length - 1, 64, 128, 256, 70_000]
    )


def _renumber(root, rng):
    chosen = _chosen(root, rng, lambda one: type(one) in (int, float))
    new = _near_an_end(root, rng, chosen[0][0][chosen[0][1]]) if chosen else 0
    for parent, key in chosen:
        parent[key] = new
    return chosen


def _renumber_text(root, rng):
    chosen = _chosen(root, rng, lambda one: isinstance(one, str) and _NUMBER.search(one))[:8]
    for parent, key in chosen:
        old = rng.choice(list(_NUMBER.finditer(parent[key])))
        new = _near_an_end(root, rng, int(old[0]))
        parent[key] = f"{old.string[: old.start()]}{new}{old.string[old.end() :]}"
    return chosen


def _inside_text(root, rng):
    """An editor's own JSON is stored as text."""
    chosen = _chosen(root, rng, lambda one: isinstance(one, str) and one.startswith('{"'))[:1]
    for parent, key in chosen:
        reshape(inner := json.loads(parent[key]), rng)
        parent[key] = json.dumps(inner)
    return chosen
