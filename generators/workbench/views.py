"""The work as the page shows it. Levels and sprites are sent only to a page that lacks them."""

import itertools
from typing import Any

import numpy as np

from generators.report.showcase import Showcase
from generators.report.wording import one_line
from generators.workbench.desk import Desk
from generators.workbench.steps.checking import game_facts
from generators.workbench.steps.keeping import extension_of, original_of
from generators.workbench.work import Design, Work
from levelgraph.model.corpus import Corpus
from levelgraph.model.places import EMPTY, TERRAIN_NAMES
from levelgraph.play.places.of_levels import place_of_level

_editions = itertools.count()


class View:
    """It serves one state of the game. Its keys are its own, so that a page mixes up no two."""

    def __init__(self, desk: Desk, corpus: Corpus) -> None:
        self.corpus, self._desk, self._edition = corpus, desk, next(_editions)
        self._showcase = Showcase(corpus.game, graphs=False)
        self._inputs = {
            f"{self._edition}#{number}": self._showcase.entry(level, name)
            for number, (level, name) in enumerate(zip(corpus, desk.names, strict=True))
        }
        self._made: dict[str, dict[str, Any]] = {}
        places = [place_of_level(level, corpus.game) for level in corpus]
        terrains = {EMPTY}.union(*(np.unique(place.terrain).tolist() for place in places))
        self._game = game_facts(desk, corpus.game) | {
            "terrains": [TERRAIN_NAMES[code] for code in sorted(terrains)],
            "ends": [
                role for role in ("start", "goal") if any(s.name for one in places for s in one.having(role))
            ],
            "counted": [
                role for role in ("enemy", "collectible", "key") if any(one.having(role) for one in places)
            ],
            "extension": extension_of(corpus.levels[0], corpus.game),
        }

    def of(self, work: Work, known: set[str]) -> dict[str, Any]:
        """`known` has the keys of the levels and the looks that the page holds."""
        shown = {card.map for card in work.gallery} | {design.now.map for design in work.designs.values()}
        self._made = {
            self._key(stored): self._made.get(self._key(stored))
            or self._showcase.entry(self._desk.level(work, stored), "")
            for stored in sorted(shown)
        }
        looks, levels = f"{self._edition}/{self._showcase.complete()}", self._inputs | self._made
        state = {
            "output": str(self._desk.output),
            "game": self._game,
            "isCorrected": bool(work.corrections),
            "inputs": [
                {"name": name, "level": key} for name, key in zip(self._desk.names, self._inputs, strict=True)
            ],
            "settings": vars(work.settings),
            "weights": [{"key": key} | weight._asdict() for key, weight in work.weights.items()],
            "gallery": [
                {
                    "name": name,
                    "level": self._key(stored),
                    "nearest": {"name": one_line(nearest), "share": share},
                }
                for name, stored, nearest, share in work.gallery
            ],
            "designs": list(map(self._design, work.designs.values())),
            "current": work.current,
        }
        return {
            "state": state,
            "keys": [looks, *levels],
            "looks": None if looks in known else self._showcase.looks(),
            "levels": {key: entry for key, entry in levels.items() if key not in known},
        }

    def _key(self, stored: str) -> str:
        return f"{self._edition}:{stored}"

    def _design(self, design: Design) -> dict[str, Any]:
        return {
            "name": design.name,
            "level": self._key(design.now.map),
            "locks": design.now.locks,
            "undo": design.now.words if design.at else None,
            "redo": next((step.words for step in design.steps[design.at + 1 :]), None),
            "file": design.file,
            "isSaved": design.saved == design.now.map,
            "hasOriginal": original_of(self._desk, design) is not None,
        }
