"""The part of a grammar of places that says what the graph grammar's labels stand for."""

from collections.abc import Sequence

import numpy as np

from generators.from_places.model import Cell, PainterModel
from generators.from_places.plans.model import LOOP, Area, Classes, Example, PlanGrammar, Way, parts_of_label
from generators.from_places.storage.maps import Entry, filled, numbers_in, parse_rows, rows_entry
from grammar.storage import parse_rules
from levelgraph.base.documents import Field
from levelgraph.model.places import SOLID


def plans_entry(plans: PlanGrammar, words: list[str]) -> Entry:
    return {
        "sizes": plans.classes.sizes,
        "far": plans.classes.far,
        "flips": plans.flips,
        "examples": [
            {
                "areas": list(map(_area_entry, example.areas)),
                "props": " ".join(f"{prop}@{x},{y}" for x, y, prop in example.props),
                "cells": rows_entry(example.stacks, words),
            }
            for example in plans.examples
        ],
    }


def _area_entry(area: Area) -> Entry:
    way = {"parent": area.parent, "way": str(area.way)} if area.parent >= 0 else {}
    return filled(
        {
            "label": area.label,
            **way,
            "port": area.port,
            "floor": _runs(area.cells),
            "passage": _runs(area.passage),
        }
    )


def _runs(cells: Sequence[Cell]) -> str:
    runs: list[list[int]] = []
    for x, y in cells:
        if runs and runs[-1][1] == y and runs[-1][0] + runs[-1][2] == x:
            runs[-1][2] += 1
        else:
            runs.append([x, y, 1])
    return " ".join(f"{x},{y}+{length}" for x, y, length in runs)


def parse_plans(
    root: Field, painter: PainterModel, words: dict[str, int], props: dict[int, int]
) -> PlanGrammar:
    """`words` and `props` give the numbers of the stacks' names and of the props' ids."""
    entry = root.get("plans")
    examples = tuple(
        _example(own, frame, painter, words, props)
        for frame, own in enumerate(entry.get("examples").elements(len(painter.frames)))
    )
    if not any(example.areas for example in examples):
        entry.get("examples").fail("no example has an area", "Restore them, or learn the grammar again.")
    flips = [tuple(flip.of(bool) for flip in own.elements(2)) for own in entry.get("flips").elements()]
    if (
        not flips
        or any(flips[0])
        or len(set(flips)) < len(flips)
        or (painter.roles.player.view == "side" and any(y for _, y in flips))
    ):
        entry.get("flips").fail("these are not the mirrorings of a map", "Start with [false, false].")
    sizes = {
        kind: tuple(sorted(bound.number(0) for bound in own.elements()))[:2]
        for kind, own in entry.get("sizes").entries()
    }
    return PlanGrammar(
        parse_rules(root, may_end_rules=True),
        examples,
        Classes(sizes, entry.get("far").number(0)),
        tuple((x, y) for x, y in flips),
    )


def _example(
    entry: Field, frame: int, painter: PainterModel, words: dict[str, int], props: dict[int, int]
) -> Example:
    stacks, terrain = parse_rows(entry.get("cells"), words), painter.frames[frame].terrain
    if stacks.shape != terrain.shape or not stacks.all():
        entry.get("cells").fail("these rows do not fill their map")
    inside = (0, stacks.shape[1] - 1), (0, len(stacks) - 1)
    placed = tuple(
        (x, y, props[prop]) for prop, x, y in numbers_in(entry, "props", (0, 10**9), *inside) if prop in props
    )
    areas, is_taken = list[Area](), np.zeros(stacks.shape, bool)
    for number, own in enumerate(entry.get("areas").elements()):
        cells, passage = (
            tuple(
                (x + step, y)
                for x, y, length in numbers_in(own, key, *inside, (1, stacks.shape[1]))
                for step in range(length)
            )
            for key in ("floor", "passage")
        )
        kind, size, holds = parts_of_label(own.get("label").of(str))
        parent = own.get("parent").whole(0, number - 1) if number else -1
        x, y = (
            value.whole(*limits) for value, limits in zip(own.get("port").elements(2), inside, strict=True)
        )
        is_floor = all(x <= inside[0][1] and terrain[y, x] < SOLID for x, y in (*cells, *passage))
        if (
            not is_floor
            or any(is_taken[y, x] for x, y in cells)
            or bool(cells) == (kind == LOOP)
            or not (areas[parent].cells if number else cells)
        ):
            own.fail("this is no area of its map", "Restore it, or learn the grammar again.")
        for cell in cells:
            is_taken[cell[::-1]] = True
        areas.append(
            Area(kind, size, holds, parent, Way.parse(own.get("way", "").of(str)), (x, y), cells, passage)
        )
    return Example(tuple(areas), stacks, placed)
