"""Step 3: changing a design, outside its locks."""

from dataclasses import replace

import numpy as np

from generators.from_places.generator import map_in
from generators.workbench.desk import Desk, Done, free_name
from generators.workbench.work import Box, Design, Step, Work
from generators.workbench.work_file import parse_box
from levelgraph.base.documents import Field
from levelgraph.base.errors import RequestError
from levelgraph.model.arrays import Bools
from levelgraph.model.level import Level
from levelgraph.model.maps import Map
from levelgraph.model.places import TERRAIN_NAMES

_UNLOCK = "Unlock the box first."


def design_in(work: Work, asked: Field) -> Design:
    if (name := asked.get("design").of(str)) not in work.designs:
        raise RequestError(f"no map named {name!r} is being edited", fix="Reload the page.")
    return work.designs[name]


def cell_in(level: Level, entry: Field) -> tuple[int, int]:
    x, y = entry.elements(2)
    return x.whole(0, level.width - 1), y.whole(0, level.height - 1)


def unlocked(level: Level, step: Step) -> Bools:
    return ~_cells(level, *step.locks)


def take(desk: Desk, work: Work, asked: Field) -> Done:
    """Edit a card of the gallery, or a copy of an input. One that is being edited already is only shown."""
    if asked.has("input"):
        name = original = asked.get("input").one_of(desk.names)
        stored = desk.put(desk.input(work, name))
    else:
        cards = {card.name: card.map for card in work.gallery}
        name, original = asked.get("card").one_of(cards), ""
        stored = cards[name]
    known = (design for design in work.designs.values() if design.steps[0].map == stored)
    new = Design(free_name(name, work.designs), (Step("open", stored),), original=original)
    return Done(work.having(next(known, new)))


def choose(desk: Desk, work: Work, asked: Field) -> Done:
    return Done(work.having(design_in(work, asked)))


def discard(desk: Desk, work: Work, asked: Field) -> Done:
    gone = design_in(work, asked)
    designs = {name: design for name, design in work.designs.items() if design is not gone}
    current = work.current if work.current in designs else next(reversed(designs), "")
    return Done(replace(work, designs=designs, current=current))


def undo(desk: Desk, work: Work, asked: Field) -> Done:
    design = design_in(work, asked)
    return Done(work.having(replace(design, at=max(design.at - 1, 0))))


def redo(desk: Desk, work: Work, asked: Field) -> Done:
    design = design_in(work, asked)
    return Done(work.having(replace(design, at=min(design.at + 1, len(design.steps) - 1))))


def lock(desk: Desk, work: Work, asked: Field) -> Done:
    design = design_in(work, asked)
    locks = tuple(dict.fromkeys((*design.now.locks, parse_box(asked.get("box")))))
    return Done(work.having(design.after(Step("lock", design.now.map, locks))))


def unlock(desk: Desk, work: Work, asked: Field) -> Done:
    """Remove each lock that the box touches."""
    design, box = design_in(work, asked), parse_box(asked.get("box"))
    level = desk.level(work, design.now.map)
    locks = tuple(each for each in design.now.locks if not (_cells(level, each) & _cells(level, box)).any())
    return Done(work.having(design.after(Step("unlock", design.now.map, locks))))


def reroll(desk: Desk, work: Work, asked: Field) -> Done:
    design = design_in(work, asked)
    level = desk.level(work, design.now.map)
    wanted = _cells(level, parse_box(asked.get("box"))) & unlocked(level, design.now)
    if not wanted.any():
        raise RequestError("all of those cells are locked", fix=_UNLOCK)
    with desk.generator(work) as generator:
        new = generator.reroll(level, wanted, seed=desk.rng)
    return _edited(desk, work, design, "reroll", _restored(map_in(new), level, design.now))


def paint(desk: Desk, work: Work, asked: Field) -> Done:
    design, terrain = design_in(work, asked), TERRAIN_NAMES.index(asked.get("terrain").one_of(TERRAIN_NAMES))
    level = desk.level(work, design.now.map)
    free, stroke = (
        unlocked(level, design.now),
        (cell_in(level, each) for each in asked.get("cells").elements()),
    )
    if not (cells := {(x, y): terrain for x, y in stroke if free[y, x]}):
        raise RequestError("all of those cells are locked", fix=_UNLOCK)
    with desk.generator(work) as generator:
        new = generator.paint(level, cells, seed=desk.rng)
    return _edited(desk, work, design, "paint", _restored(map_in(new), level, design.now))


def move(desk: Desk, work: Work, asked: Field) -> Done:
    design, role = design_in(work, asked), asked.get("role").one_of(("start", "goal"))
    level = desk.level(work, design.now.map)
    with desk.generator(work) as generator:
        new = generator.moved(
            level, "start" if role == "start" else "goal", cell_in(level, asked.get("cell"))
        )
    return _edited(desk, work, design, f"move the {role}", map_in(new))


def mend(desk: Desk, work: Work, asked: Field) -> Done:
    design = design_in(work, asked)
    with desk.generator(work) as generator:
        new = generator.infill(desk.level(work, design.now.map), seed=desk.rng)
    return _edited(desk, work, design, "mend", map_in(new))


def _edited(desk: Desk, work: Work, design: Design, words: str, new: Map) -> Done:
    old, locks = desk.store.get(design.now.map), design.now.locks
    if any(_contents(new, box) != _contents(old, box) for box in locks):
        raise RequestError("that would change what is locked", fix=_UNLOCK)
    stored = desk.store.put(new)
    return Done(work if stored == design.now.map else work.having(design.after(Step(words, stored, locks))))


def _cells(level: Level, *boxes: Box) -> Bools:
    cells = np.zeros((level.height, level.width), bool)
    for x, y, width, height in boxes:
        cells[y : y + height, x : x + width] = True
    return cells


def _restored(new: Map, level: Level, step: Step) -> Map:
    """With the old tiles in the locks. Dressing reaches a little beyond the cells that it was given."""
    if not step.locks:
        return new
    free, old = unlocked(level, step), {layer.name: layer.rows() for layer in map_in(level).tile_layers}
    layers = (
        layer.filled(np.where(free, layer.rows(), old.get(layer.name, "")).tolist())
        if layer.kind == "tiles"
        else layer
        for layer in new.layers
    )
    return replace(new, layers=tuple(layers))


def _contents(found: Map, box: Box) -> set[object]:
    """The tiles in a box, and the objects that lie wholly in it."""
    left, top, width, height = box
    contents: set[object] = {
        (layer.name, x, y, tile)
        for layer in found.tile_layers
        for y, row in enumerate(layer.cells[top : top + height, left : left + width].tolist())
        for x, number in enumerate(row)
        if (tile := layer.tiles[number])
    }
    for thing in found.objects:
        columns, rows = thing.box.columns, thing.box.rows
        if left <= columns[0] <= columns[-1] < left + width and top <= rows[0] <= rows[-1] < top + height:
            contents.add((thing.kind, columns, rows))
    return contents
