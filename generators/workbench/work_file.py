"""Work as JSON."""

from typing import Any

from generators.workbench.work import Box, Card, Design, Settings, Step, Weight, Work
from levelgraph.base.documents import Field

_MOST_CARDS, _LONGEST_SIDE = 48, 1000


def work_entries(work: Work) -> dict[str, Any]:
    return vars(work) | {
        "settings": vars(work.settings),
        "designs": [vars(design) for design in work.designs.values()],
    }


def parse_work(root: Field) -> Work:
    designs = {design.name: design for design in map(_design, root.get("designs").elements())}
    return Work(
        corrections=tuple(
            {key: value.value for key, value in each.entries()} for each in root.get("corrections").elements()
        ),
        settings=parse_settings(root.get("settings")),
        weights={key: _weight(*each.elements(2)) for key, each in root.get("weights").entries()},
        gallery=tuple(_card(*each.elements(4)) for each in root.get("gallery").elements()),
        made=root.get("made").whole(0),
        designs=designs,
        current=root.get("current").one_of(("", *designs)),
        written={name: digest.of(str) for name, digest in root.get("written").entries()},
    )


def parse_settings(table: Field) -> Settings:
    width, height = (
        table.get(side).whole(1, _LONGEST_SIDE) if table.has(side) else None for side in ("width", "height")
    )
    count, boldness = table.get("count").whole(1, _MOST_CARDS), table.get("boldness").number(0, 1)
    return Settings(count, width, height, boldness, table.get("require").of(str))


def parse_box(entry: Field) -> Box:
    x, y, width, height = entry.elements(4)
    return x.whole(0), y.whole(0), width.whole(1), height.whole(1)


def _weight(factor: Field, words: Field) -> Weight:
    return Weight(factor.number(0, 1000), words.of(str))


def _card(name: Field, found: Field, nearest: Field, share: Field) -> Card:
    return Card(name.of(str), _id(found), nearest.of(str), share.number(0))


def _step(words: Field, found: Field, locks: Field) -> Step:
    return Step(words.of(str), _id(found), tuple(map(parse_box, locks.elements())))


def _design(table: Field) -> Design:
    steps = tuple(_step(*each.elements(3)) for each in table.get("steps").elements())
    texts = {key: table.get(key).of(str) for key in ("name", "original", "file", "saved")}
    return Design(steps=steps, at=table.get("at").whole(0, len(steps) - 1), **texts)


def _id(entry: Field) -> str:
    if not entry.of(str).isalnum():
        entry.fail("this is not the id of a map")
    return entry.of(str)
