"""Joining the props and objects that make sense only together."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import networkx as nx

from generators.from_places.learning.mining import Found
from generators.from_places.learning.sheets import Sheet, Sheets
from generators.from_places.model import Cell
from levelgraph.model.places import EMPTY

_NEARLY_ALWAYS = 0.75
_Link = tuple[Found, Found]
_ENDS = frozenset(("start", "goal"))


def cells_of(found: Found) -> set[Cell]:
    boxes = (member.thing.box for member in found.members)
    return {(x, y) for x, y, _ in found.tiles} | {
        (x, y) for box in boxes for x in box.columns for y in box.rows
    }


class Grouper:
    def __init__(self, sheets: Sheets, props: Sequence[list[Found]], side: int) -> None:
        self._sheets, self._side = sheets, side
        self._all = [
            [*own, *(Found([*sheet.emblems.get(member.thing, ())], [member]) for member in sheet.members)]
            for sheet, own in zip(sheets, props, strict=True)
        ]
        self.singles: list[list[Found]] = [[] for _ in self._all]
        """For each map, one collectible of each formation, so that a designer can also have it alone."""
        self._cells = {found: cells_of(found) for own in self._all for found in own}

    def grouped(self) -> list[list[Found]]:
        links = [link for own in self._all for link in self._named(own)]
        for sheet, own in zip(self._sheets, self._all, strict=True):
            of = {found.members[0].thing: found for found in own if found.members}
            links += ((of[one], of[other]) for one, other in sheet.partners if one in of and other in of)
        links += self._shown()
        for own, singles in zip(self._all, self.singles, strict=True):
            links += self._formations(own, singles)
        if self._sheets.roles.player.view == "side":
            links += self._flanked()
            for sheet, own in zip(self._sheets, self._all, strict=True):
                links += self._hanging(sheet, own)
        sets: nx.utils.UnionFind[Found] = nx.utils.UnionFind()
        for link in links:
            sets.union(*link)
        result = []
        for own in self._all:
            joined: dict[Found, Found] = {}
            for found in own:
                whole = joined.setdefault(sets[found], Found())
                whole.tiles += found.tiles
                whole.members += found.members
            result.append(list(joined.values()))
        return result

    def _roles(self, found: Found) -> frozenset[str]:
        of_tiles = (self._sheets.parts[part].roles for *_, part in found.tiles)
        of_objects = (self._sheets.roles.of_object(member.thing) for member in found.members)
        return frozenset[str]().union(*of_tiles, *of_objects)

    def _sort(self, found: Found) -> str | int:
        return found.members[0].thing.kind if found.members else self._sheets.parts[found.tiles[0][2]].layer

    def _named(self, own: list[Found]) -> Iterator[_Link]:
        """Objects that name one another in their fields, or that come in twos with a tag of their own."""
        things = [(found, found.members[0].thing) for found in own if found.members]
        things = [(found, thing) for found, thing in things if self._roles(found).isdisjoint(_ENDS)]
        by_name = defaultdict(list)
        tags: dict[tuple[str, str], dict[str, list[Found]]] = defaultdict(lambda: defaultdict(list))
        for found, thing in things:
            by_name[thing.name].append(found)
        for found, thing in things:
            for key, value in thing.properties.items():
                if key != "class" and value and value != thing.name and len(by_name.get(value, ())) == 1:
                    yield found, by_name[value][0]
                tags[thing.kind, key][value].append(found)
        for values in tags.values():
            if len(values) > 2 and all(len(pair) == 2 for pair in values.values()):
                yield from ((one, other) for one, other in values.values())

    def _shown(self) -> Iterator[_Link]:
        """An object and the tiles that nearly always show it, such as a goal and its flag."""
        meetings, uses = defaultdict(list), Counter[object]()
        for own in self._all:
            looks = {found: tuple(part for *_, part in found.tiles) for found in own if not found.members}
            uses.update(looks.values())
            at = {cell: found for found in looks for cell in self._cells[found]}
            for found in own:
                if found.members and self._roles(found):
                    for other in dict.fromkeys(at[cell] for cell in sorted(self._cells[found]) if cell in at):
                        meetings[self._sort(found), looks[other]].append((found, other))
        kinds = Counter(self._sort(found) for own in self._all for found in own)
        for (kind, look), links in meetings.items():
            if len(links) >= max(2, _NEARLY_ALWAYS * uses[look], 0.2 * kinds[kind]):
                yield from links

    def _formations(self, own: list[Found], singles: list[Found]) -> Iterator[_Link]:
        """Collectibles in a row, a ring or an arc, unless they are so many that they follow the terrain."""
        is_many = self._sheets.roles.need == "all"
        at = {
            min(self._cells[found]): found
            for found in own
            if (played := self._roles(found) - {"floor"}) == {"collectible"}
            or (is_many and played == {"goal"})
        }
        near = nx.Graph(
            ((x, y), (x + dx, y + dy))
            for x, y in at
            for dx in range(-2, 3)
            for dy in range(3)
            if (x + dx, y + dy) in at
        )
        for cells in map(sorted, nx.connected_components(near)):
            xs, ys = zip(*cells, strict=True)
            if max(max(xs) - min(xs), max(ys) - min(ys)) < 0.75 * self._side:
                singles += [at[cells[0]]] * (len(cells) > 1)
                yield from pairwise(at[cell] for cell in cells)

    def _flanked(self) -> Iterator[_Link]:
        """A walker and the marks on both sides of it at which it turns."""
        flanks: dict[tuple[object, object], list[tuple[Found, Found, Found]]] = defaultdict(list)
        counts = Counter[object]()
        for own in self._all:
            rows = defaultdict(list)
            for found in own:
                if len(self._cells[found]) == 1 and self._roles(found).isdisjoint(_ENDS):
                    ((x, y),) = self._cells[found]
                    counts[self._sort(found)] += 1
                    for near in (y - 1, y, y + 1) if found.members else (y,):
                        rows[near].append((x, y == near, found))
            for row in rows.values():
                for sorts, trio in self._between(sorted(row, key=lambda entry: entry[0])):
                    flanks[sorts].append(trio)
        walkers: dict[object, list[tuple[Found, Found, Found]]] = defaultdict(list)
        for (walker, mark), trios in flanks.items():
            if len(trios) >= _NEARLY_ALWAYS * counts[walker]:
                walkers[mark] += trios
        for mark, trios in walkers.items():
            if (
                len(trios) > 2
                and len({end for _, *ends in trios for end in ends}) >= _NEARLY_ALWAYS * counts[mark]
            ):
                yield from (link for trio in trios for link in pairwise(trio))

    def _between(
        self, row: list[tuple[int, bool, Found]]
    ) -> Iterator[tuple[tuple[object, object], tuple[Found, Found, Found]]]:
        for at, (x, is_own_row, found) in enumerate(row):
            if is_own_row:
                before = {self._sort(other): other for far, _, other in row[:at] if 0 < x - far <= self._side}
                after = {
                    self._sort(other): other for far, _, other in row[:at:-1] if 0 < far - x <= self._side
                }
                for mark in before:
                    if mark in after and mark != self._sort(found):
                        yield (self._sort(found), mark), (found, before[mark], after[mark])

    def _hanging(self, sheet: Sheet, own: Iterable[Found]) -> Iterator[_Link]:
        """Scenery that touches no terrain rests on what it touches most, as leaves do on a trunk."""
        terrain = sheet.place.terrain
        scenery = [found for found in own if not found.members and not self._roles(found)]
        at = defaultdict(list)
        for found in scenery:
            for cell in self._cells[found]:
                at[cell].append(found)
        lowest = {found: max(y for _, y in self._cells[found]) for found in scenery}
        for found in scenery:
            near = [(x, y + down) for x, y in sorted(self._cells[found]) for down in (0, 1)]
            if not any(y == len(terrain) or terrain[y, x] != EMPTY for x, y in near):
                met = Counter(
                    other for cell in near for other in at.get(cell, ()) if lowest[other] > lowest[found]
                )
                yield from ((found, other) for other, _ in met.most_common(1))
