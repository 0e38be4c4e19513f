"""The text of a grammar of places."""

import string
from collections import Counter

from generators.from_places.model import Frame, Leg, PainterModel, Production, Prop, Region
from generators.from_places.plans.model import PlanGrammar
from generators.from_places.storage.maps import (
    Entry,
    blank_entry,
    editor_entry,
    filled,
    layer_entry,
    member_entry,
    rows_entry,
)
from generators.from_places.storage.plans import plans_entry
from grammar.storage import rules_entry
from levelgraph.base.documents import format_json
from levelgraph.base.files import PathLike
from levelgraph.formats.game_file import stored_game
from levelgraph.model.game import Game
from levelgraph.model.places import TERRAIN_LETTERS

FORMAT = "levelgraph-places"
VERSION = 2

LETTERS = f"{TERRAIN_LETTERS}~"
"""Of each terrain, and last of the outside."""
NODES = f"{string.ascii_letters}{string.digits}."
NEEDS = ".x"


def grammar_text(grammar: PainterModel, game: Game, plans: PlanGrammar | None, path: PathLike | None) -> str:
    """A painter alone is written as version 1, which is all that it needs."""
    words = stack_words(grammar)
    rules = {
        symbol: [_production(grammar.productions[number], grammar, words) for number in numbers]
        for symbol, numbers in grammar.rules.items()
    }
    for symbol in (grammar.start, Prop.symbol):
        for number, entry in enumerate(rules.get(symbol, ())):
            entry["id"] = number
    parts = [
        [
            part.layer,
            part.tile,
            " ".join(sorted(part.roles)),
            part.material,
            *(() if part.shape is None else (part.shape, *part.offset)),
        ]
        for part in grammar.parts[1:]
    ]
    return format_json(
        {
            "format": FORMAT,
            "version": VERSION if plans else 1,
            **(rules_entry(plans.grammar) if plans else {"start": grammar.start}),
            "boldness": grammar.boldness,
            "manners": grammar.manners._asdict(),
            **({"plans": plans_entry(plans, words), "painter": rules} if plans else {"rules": rules}),
            "stacks": dict(zip(words[1:], grammar.stacks[1:], strict=True)),
            "parts": parts,
            "shapes": [
                member_entry(each.member) | filled({"stretches": each.stretches}) for each in grammar.shapes
            ],
            "layers": list(map(layer_entry, grammar.layers)),
            "neighbours": " ".join(
                f"{first}{'|/'[down]}{second}" for down, first, second in sorted(grammar.neighbours)
            ),
            "editor": editor_entry(grammar.frames[0].blank, path),
            "game": stored_game(game, path),
        }
    )


def stack_words(grammar: PainterModel) -> list[str]:
    """A stack is its terrain's letter, with a number unless it is the first of that terrain."""
    counts, words = Counter[int](), []
    for terrain in grammar.terrains.tolist():
        words.append(f"{LETTERS[terrain]}{counts[terrain] or ''}")
        counts[terrain] += 1
    return words


def _production(production: Production, grammar: PainterModel, words: list[str]) -> Entry:
    head: Entry = {"name": production.name, "weight": production.weight}
    if isinstance(production, Leg):
        return head | filled(
            {"to": production.to, "challenge": production.challenge, "then": production.rest}
        )
    if isinstance(production, Region):
        return head | _region(production, words)
    return head | (_prop(production, words) if isinstance(production, Prop) else _frame(production))


def _region(region: Region, words: list[str]) -> Entry:
    entry = {
        "from": [region.frame, *region.corner],
        "challenge": region.challenge,
        "cells": rows_entry(region.cells, words),
        "nodes": rows_entry(region.nodes, list(NODES), "") if region.nodes.max() >= 0 else [],
        "reach": " ".join(NODES[one] + NODES[other] for one, other in region.reach),
        "way": " ".join(f"{x},{y}" for x, y in region.way),
        "props": " ".join(f"{prop}@{x},{y}" for x, y, prop in region.props),
    }
    return filled(entry)


def _prop(prop: Prop, words: list[str]) -> Entry:
    entry = {
        "tiles": " ".join(f"{part}@{x},{y}" for x, y, part in prop.tiles),
        "objects": list(map(member_entry, prop.members)),
        "corner": prop.corner,
        "footing": rows_entry(prop.footing, list(LETTERS), ""),
        "needs": rows_entry(prop.needs.astype(int), list(NEEDS), ""),
        "grounds": " ".join(words[stack] for stack in sorted(prop.grounds)),
        "reached": prop.is_reached,
        "home": prop.home,
        "heights": prop.heights,
    }
    return filled(entry)


def _frame(frame: Frame) -> Entry:
    backdrops = [
        {
            "on": number,
            "tiles": layer.tiles[1:],
            "cells": rows_entry(layer.cells, list(map(str, range(len(layer.tiles))))),
        }
        for number, layer in frame.backdrops.items()
    ]
    entry = {
        **{key: getattr(frame, key) for key in ("start", "route", "detour", "reached", "locks", "shapes")},
        "cast": " ".join(f"{prop}*{count}" for prop, count in frame.cast.items()),
        "terrain": rows_entry(frame.terrain, list(LETTERS), ""),
        "numbers": frame.layers,
        "backdrops": backdrops,
        "fixtures": list(map(member_entry, frame.fixtures)),
        "anchors": [anchor._asdict() for anchor in frame.anchors],
    }
    return filled(entry) | blank_entry(frame.blank)
