"""Tiled's numbers for objects, whose ids in a map may be any text."""

import itertools

from levelgraph.formats.tiled.properties import retargeted
from levelgraph.formats.tiled.vocabulary import Table
from levelgraph.model.maps import Map, MapObject


class ObjectIds:
    """An id that is a number stays, for the first object that has it."""

    def __init__(self, found: Map) -> None:
        self._is_original = bool(found.source)
        kept = [int(thing.id) for thing in found.objects if _is_number(thing.id)]
        stated = found.native.get("nextobjectid", 1) if self._is_original else 1
        fresh = itertools.count(max(stated, max(kept, default=0) + 1))
        self._by_id = {"": 0}
        self.numbers: list[int] = []
        """One for each object."""
        for thing in found.objects:
            stays = _is_number(thing.id) and thing.id not in self._by_id
            self.numbers.append(int(thing.id) if stays else next(fresh))
            self._by_id.setdefault(thing.id, self.numbers[-1])
        self.next_free = next(fresh)

    def pointing(self, table: Table, thing: MapObject) -> Table:
        """The object's table with its `references`. Only an original map keeps those that lead nowhere."""
        targets = (
            self._by_id.get(each, int(each) if self._is_original and _is_number(each) else 0)
            for each in thing.references
        )
        return retargeted(table, lambda _: next(targets, 0))


def _is_number(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 10 and text[0] != "0"
