"""Reading a grammar of places. The kernels check no bounds, so every number is checked here."""

from collections.abc import Iterator
from typing import Literal, cast

import numpy as np

from generators.from_places.model import (
    CHALLENGES,
    OUTSIDE,
    Challenge,
    Frame,
    Leg,
    Manners,
    PainterModel,
    Part,
    Prop,
    Region,
    Shape,
)
from generators.from_places.plans.model import PlanGrammar
from generators.from_places.storage.maps import (
    LONGEST,
    layer_number,
    numbers_in,
    parse_anchor,
    parse_blank,
    parse_editor,
    parse_layer,
    parse_member,
    parse_rows,
)
from generators.from_places.storage.plans import parse_plans
from generators.from_places.storage.writing import FORMAT, LETTERS, NEEDS, NODES, VERSION
from levelgraph.base.documents import Field
from levelgraph.formats.game_file import parse_game
from levelgraph.model.arrays import Bytes
from levelgraph.model.game import Game
from levelgraph.model.maps import Layer
from levelgraph.model.roles import ROLES
from levelgraph.play.places.of_levels import roles_of

_LARGEST_REGION = 64
_NODE_NUMBERS = {letter: number for number, letter in enumerate(NODES[:-1])} | {NODES[-1]: -1}


def parse_places(root: Field) -> tuple[PainterModel, Game, PlanGrammar | None]:
    """Version 1 has no graph grammar, and its `rules` are the painter's."""
    root.require_format(FORMAT, VERSION)
    game, has_plans = parse_game(root.get("game")), root.get("version").value > 1
    reader = _Reader(root, root.get("painter" if has_plans else "rules"))
    painter = reader.grammar(game)
    return painter, game, parse_plans(root, painter, reader.words, reader.prop_ids) if has_plans else None


def _weight(entry: Field) -> float:
    entry.get("weight").number(0, 1e15)
    return cast(float, entry.value["weight"])


def _challenge(entry: Field) -> Challenge:
    return cast(Challenge, entry.get("challenge").one_of(CHALLENGES))


def _pair(entry: Field) -> tuple[int, int]:
    x, y = (value.whole(-LONGEST, LONGEST) for value in entry.elements(2))
    return x, y


def _cell(entry: Field, terrain: Bytes) -> tuple[int, int]:
    x, y = entry.elements(2)
    return x.whole(0, terrain.shape[1] - 1), y.whole(0, terrain.shape[0] - 1)


def _shares(entry: Field) -> tuple[float, float]:
    across, down = (value.number(0, 1) for value in entry.elements(2))
    return across, down


def _terrain(entry: Field, letters: str) -> Bytes:
    return parse_rows(entry, {letter: number for number, letter in enumerate(letters)}, spaced=False).astype(
        np.uint8
    )


class _Reader:
    def __init__(self, root: Field, rules: Field) -> None:
        self._listed = rules
        self._root, self._editor = root, parse_editor(root.get("editor"))
        self._layers = tuple(map(parse_layer, root.get("layers").elements()))
        self._shapes = tuple(map(self._shape, root.get("shapes").elements()))
        self._parts = (Part(-1, "", frozenset()), *map(self._part, root.get("parts").elements()))
        stacks = root.get("stacks").entries()
        self._stacks = (
            (),
            *(tuple(p.whole(1, len(self._parts) - 1) for p in own.elements()) for _, own in stacks),
        )
        self.words = {word: number for number, (word, _) in enumerate(stacks, start=1)} | {
            LETTERS[OUTSIDE]: 0
        }
        self._rules = {symbol: rule.elements() for symbol, rule in rules.entries()}
        self._frame_ids, self.prop_ids = (
            {entry.get("id").whole(0): number for number, entry in enumerate(self._rules.get(symbol, ()))}
            for symbol in (Frame.symbol, Prop.symbol)
        )

    def grammar(self, game: Game) -> PainterModel:
        rules, most = self._rules, len(self._parts) - 1
        frames = tuple(map(self._frame, rules.pop(Frame.symbol, ())))
        props = tuple(map(self._prop, rules.pop(Prop.symbol, ())))
        others = [(symbol, entry) for symbol, rule in rules.items() for entry in rule]
        regions = tuple(self._region(symbol, each, frames) for symbol, each in others if not each.has("to"))
        for what, own in ((f"production of {Frame.symbol!r}", frames), ("region", regions)):
            if not any(each.weight for each in own):
                self._listed.fail(f"no {what} is left", "Give one a weight above 0.")
        pairs = numbers_in(self._root, "neighbours", (0, most), (0, most))
        words = self._root.get("neighbours", "").value.split()
        return PainterModel(
            *(roles_of(game), self._layers, self._parts, self._stacks, self._shapes, frames),
            tuple(self._legs(others)),
            *(regions, props),
            neighbours=frozenset((int("/" in word), a, b) for word, (a, b) in zip(words, pairs, strict=True)),
            manners=Manners(
                self._root.get("manners").get("jump_distance").whole(0, roles_of(game).player.jump_distance),
                *(self._root.get("manners").get(key).number(0, 1) for key in ("shared", "borrowed")),
            ),
            boldness=self._root.get("boldness").number(0, 1),
        )

    def _legs(self, entries: list[tuple[str, Field]]) -> Iterator[Leg]:
        for symbol, entry in entries:
            if entry.has("to"):
                yield Leg(
                    symbol,
                    _weight(entry),
                    _shares(entry.get("to")),
                    _challenge(entry),
                    entry.get("then", "").of(str),
                )

    def _shape(self, entry: Field) -> Shape:
        stretches = cast(
            Literal["", "across", "down"], entry.get("stretches", "").one_of(("", "across", "down"))
        )
        return Shape(parse_member(entry, self._layers), stretches)

    def _part(self, entry: Field) -> Part:
        layer, tile, roles, material, *rest = entry.elements(4 if len(entry.elements()) < 5 else 7)
        if not set(played := roles.of(str).split()) <= set(ROLES):
            roles.fail("these are not all roles", f"Use any of: {', '.join(ROLES)}.")
        part = Part(
            layer_number(layer, self._layers, "objects" if rest else "tiles"),
            tile.of(str),
            frozenset(played),
            material.whole(0),
        )
        if not rest:
            return part
        shape = rest[0].whole(0, len(self._shapes) - 1)
        x, y = (value.whole(0, 0 if self._shapes[shape].stretches else LONGEST) for value in rest[1:])
        return part._replace(shape=shape, offset=(x, y))

    def _region(self, symbol: str, entry: Field, frames: tuple[Frame, ...]) -> Region:
        cells = parse_rows(entry.get("cells"), self.words)
        rows, columns = cells.shape
        if min(rows, columns) < 3 or max(rows, columns) > _LARGEST_REGION or not cells[1:-1, 1:-1].all():
            fix = f"Give 3 to {_LARGEST_REGION} rows and columns, with {LETTERS[OUTSIDE]} only on the rim."
            entry.get("cells").fail("this is no region with a rim", fix)
        nodes = np.full(cells.shape, -1, np.int32)
        if (
            entry.has("nodes")
            and (nodes := parse_rows(entry.get("nodes"), _NODE_NUMBERS, spaced=False)).shape != cells.shape
        ):
            entry.get("nodes").fail("these rows are not as large as the cells")
        known, edges = set(NODES[: nodes.max() + 1]), entry.get("reach", "").of(str).split()
        if not all(len(edge) == 2 and known.issuperset(edge) for edge in edges):
            entry.get("reach").fail("an edge is not two letters of the nodes")
        frame, x, y = (value.whole(-1, LONGEST) for value in entry.get("from").elements(3))
        if frame not in self._frame_ids:
            entry.get("from").fail(
                f"there is no map with the id {frame}", "Restore it, and give it the weight 0."
            )
        # A new map starts with a region at the place that it had, which must be a place in that map.
        height, width = frames[self._frame_ids[frame]].terrain.shape
        if x + columns - 1 > width or y + rows - 1 > height:
            entry.get("from").fail(
                f"this region reaches beyond the map with the id {frame}, which is {width}x{height}",
                "Restore that map's size and the region's place. For other sizes, generate with --size.",
            )
        inside = (1, columns - 2), (1, rows - 2)
        props = numbers_in(entry, "props", (0, 10**9), *inside)
        return Region(
            *(entry.get("name", "").of(str), symbol, _challenge(entry), _weight(entry), cells, nodes),
            reach=tuple((_NODE_NUMBERS[edge[0]], _NODE_NUMBERS[edge[1]]) for edge in edges),
            way=tuple((x, y) for x, y in numbers_in(entry, "way", *inside)),
            props=tuple((x, y, self.prop_ids[prop]) for prop, x, y in props if prop in self.prop_ids),
            frame=self._frame_ids[frame],
            corner=(x, y),
        )

    def _prop(self, entry: Field) -> Prop:
        anywhere = (-LONGEST, LONGEST)
        tiles = tuple(
            (x, y, part)
            for part, x, y in numbers_in(entry, "tiles", (1, len(self._parts) - 1), anywhere, anywhere)
        )
        members = tuple(parse_member(each, self._layers) for each in entry.get("objects", []).elements())
        footing, needs = _terrain(entry.get("footing"), LETTERS), _terrain(entry.get("needs"), NEEDS) > 0
        x, y = corner = _pair(entry.get("corner"))
        if needs.shape != footing.shape or not (0 <= -y < len(needs) and 0 <= -x < needs.shape[1]):
            entry.fail("the footing, what it needs and its corner do not fit together")
        if not (tiles or members) or any(self._parts[part].shape is not None for *_, part in tiles):
            entry.fail("a prop must be tiles or objects", "Restore them, or delete the prop.")
        words = entry.get("grounds", "").of(str).split()
        grounds = frozenset(self.words[word] for word in words if word in self.words)
        is_reached, home = entry.get("reached", False).of(bool), _shares(entry.get("home"))
        return Prop(
            entry.get("name", "").of(str),
            _weight(entry),
            tiles,
            members,
            corner,
            footing,
            needs,
            grounds,
            is_reached,
            home,
            _shares(entry.get("heights")),
        )

    def _frame(self, entry: Field) -> Frame:
        blank, terrain = parse_blank(entry, self._editor), _terrain(entry.get("terrain"), LETTERS[:OUTSIDE])
        numbers = entry.get("numbers").elements(len(blank.layers))
        backdrops = {}
        for each in entry.get("backdrops", []).elements():
            tiles = ("", *(tile.of(str) for tile in each.get("tiles").elements()))
            cells = parse_rows(each.get("cells"), {str(number): number for number in range(len(tiles))})
            backdrops[layer_number(each.get("on"), self._layers, "tiles")] = Layer("", "tiles", tiles, cells)
        if {terrain.shape, *(each.cells.shape for each in backdrops.values())} != {
            (blank.height, blank.width)
        }:
            entry.get("size").fail("this is not the size of the terrain and the backdrops")
        counts = numbers_in(entry, "cast", (0, 10**9), (1, terrain.size))
        return Frame(
            *(blank.name, _weight(entry), blank),
            layers=tuple(
                layer_number(n, self._layers, own.kind) for n, own in zip(numbers, blank.layers, strict=True)
            ),
            backdrops=backdrops,
            shapes={kind: count.whole(0) for kind, count in entry.get("shapes", {}).entries()},
            terrain=terrain,
            start=_cell(entry.get("start"), terrain) if entry.has("start") else None,
            reached=entry.get("reached").number(0, 1),
            cast={self.prop_ids[prop]: count for prop, count in counts if prop in self.prop_ids},
            route=entry.get("route").whole(0, 10**9),
            detour=entry.get("detour").whole(0, 10**9),
            locks=entry.get("locks").whole(0, 10**9),
            fixtures=tuple(parse_member(each, self._layers) for each in entry.get("fixtures", []).elements()),
            anchors=tuple(map(parse_anchor, entry.get("anchors", []).elements())),
        )
