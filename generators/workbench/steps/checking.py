"""Step 1: the game's roles and its player."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from generators.from_places.generator import map_in
from generators.report.wording import one_line
from generators.workbench.desk import Desk, Done
from generators.workbench.work import MOST_STEPS, Work
from levelgraph.base.documents import Field
from levelgraph.base.errors import RequestError
from levelgraph.formats.role_file import stated_values
from levelgraph.model.game import Game, Role
from levelgraph.model.jump_arcs import jump_arcs
from levelgraph.model.maps import Map
from levelgraph.model.roles import ROLES, Selector
from levelgraph.model.things import Thing, literal, object_thing, tile_thing
from levelgraph.play.places.of_levels import roles_of

_SIZES = "jump_height", "jump_distance", "player_height"


def game_facts(desk: Desk, game: Game) -> dict[str, Any]:
    """What the page shows of the game. One that lists its tiles has no layers, and always the same view."""
    roles, things = roles_of(game), desk.things.counts
    player = roles.player
    facts: dict[str, Any] = {"view": player.view, "need": roles.need} if game.roles else {}
    if player.view == "side":
        facts |= {"jump_height": player.jump_height, "jump_distance": player.jump_distance}
        facts |= {"player_height": player.height}
    groups: dict[str, dict[Selector, str]] = {}
    if game.roles is None or game.characters:
        groups["Tiles"] = {thing.selector: _words(thing, game) for thing in things}
    else:
        groups["Layers"] = {Selector(literal(thing.layer)): thing.layer for thing in things}
        groups["Objects"] = {thing.selector: thing.name for thing in things if thing.name}
    return {
        "name": game.name,
        "player": facts,
        "roles": _choices(game),
        "groups": {
            title: [_row(desk, game, *pair) for pair in own.items()] for title, own in groups.items() if own
        },
    }


def pick(desk: Desk, work: Work, asked: Field) -> Done:
    """What is in a cell of an input, the topmost first, each with where else in that map it is."""
    found = map_in(desk.input(work, asked.get("input").one_of(desk.names)))
    x, y = asked.get("x").whole(0, found.width - 1), asked.get("y").whole(0, found.height - 1)
    tiles = ((layer, layer.tiles[layer.cells[y, x]]) for layer in found.tile_layers)
    here = [tile_thing(found, layer, tile) for layer, tile in tiles if tile]
    here += (object_thing(one) for one in found.objects if x in one.box.columns and y in one.box.rows)
    game = desk.corpus(work).game
    named = {thing.selector: _words(thing, game) for thing in reversed(here)}
    return Done(work, [_row(desk, game, *pair) for pair in named.items()])


def find(desk: Desk, work: Work, asked: Field) -> Done:
    """The boxes in an input that a selector matches."""
    found = map_in(desk.input(work, asked.get("input").one_of(desk.names)))
    return Done(work, _boxes(found, _selector(asked)))


def set_role(desk: Desk, work: Work, asked: Field) -> Done:
    game, target = desk.corpus(work).game, _selector(asked)
    role = asked.get("role").one_of(_choices(game)) if asked.has("role") else None
    if game.roles is None:
        tiles = dict(game.definition["tiles"])
        for thing in desk.things.chosen(target):
            tiles[thing.tile] = tiles[thing.tile] | {"roles": [role] if role else []}
        return _corrected(work, {"tiles": tiles})
    selectors = desk.things.assigned(game.roles, target, role).selectors
    return _corrected(work, {name: list(map(_entry, own)) for name, own in selectors.items()})


def set_player(desk: Desk, work: Work, asked: Field) -> Done:
    game = desk.corpus(work).game
    values = stated_values(asked.get("player").allow("view", "need", *_SIZES))
    del values["selectors"]
    if game.roles is not None:
        return _corrected(work, values)
    if game.movement is None:
        raise RequestError("this game's player only walks", fix="Give it a [movement] in its game file.")
    player, movement = roles_of(game).player, dict(game.definition["movement"])
    movement["height"] = values.get("player_height", player.height)
    if "jump_height" in values or "jump_distance" in values:
        jump = (
            values.get("jump_height", player.jump_height),
            values.get("jump_distance", player.jump_distance),
        )
        movement["jumps"] = [list(map(list, arc)) for arc in jump_arcs(*jump)] if jump[0] else []
    return _corrected(work, {"movement": movement})


def undo_correction(desk: Desk, work: Work, asked: Field) -> Done:
    return Done(replace(work, corrections=work.corrections[:-1]))


def _corrected(work: Work, entries: dict[str, Any]) -> Done:
    return Done(replace(work, corrections=(*work.corrections, {**work.corrected, **entries})[-MOST_STEPS:]))


def _choices(game: Game) -> list[str]:
    return list(ROLES) if game.roles else [role.value for role in Role]


def _selector(asked: Field) -> Selector:
    table = Field({ROLES[0]: [asked.get("selector").value]}, "")
    selector: Selector = stated_values(table)["selectors"][ROLES[0]][0]
    return selector


def _entry(selector: Selector) -> dict[str, Any]:
    stated = {key: value for key, value in asdict(selector).items() if value is not None}
    return stated | ({"tiles": list(selector.tiles)} if selector.tiles is not None else {})


def _words(thing: Thing, game: Game) -> str:
    if game.roles is None:
        return f"{thing.tile}  {game.tiles[thing.tile].name}"
    if game.characters:
        return f"Tile {thing.tile}"
    what = f"Tile {thing.tile.rpartition(':')[2]}" if thing.tile else "Shapes"
    return thing.name or f"{what} on {thing.layer}"


def _row(desk: Desk, game: Game, selector: Selector, words: str) -> dict[str, Any]:
    """Its `roles` are each mix of roles that something which it matches has."""
    chosen, roles = desk.things.chosen(selector), game.roles
    played = {one.roles(roles) if roles else game.tiles[one.tile].roles for one in chosen}
    return {
        "words": one_line(words),
        "selector": _entry(selector),
        "roles": sorted(sorted(map(str, each)) for each in played),
    }


def _boxes(found: Map, selector: Selector) -> list[list[int]]:
    cells = np.zeros((found.height, found.width), bool)
    for layer in found.tile_layers:
        fitting = [bool(tile) and tile_thing(found, layer, tile).fits(selector) for tile in layer.tiles]
        cells |= np.array(fitting)[layer.cells]
    for each in found.objects:
        if object_thing(each).fits(selector):
            cells[each.box.cells()] = True
    edges = np.argwhere(np.diff(cells, prepend=False, append=False)).reshape(-1, 4).tolist()
    return [[left, y, right - left, 1] for y, left, _, right in edges]
