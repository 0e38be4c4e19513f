"""Levels of one game as the page's modules take them. Nothing here knows of HTML."""

import base64
import json
import zlib
from typing import Any

import numpy as np

from generators.report.atlas import atlas_of, sheets_of
from generators.report.overlays import level_entry
from generators.report.places import place_facts
from generators.report.play import play_rules
from generators.report.wording import one_line
from levelgraph.drawing.art import has_art
from levelgraph.drawing.paintings import Painter, Painting
from levelgraph.drawing.tiles import Picture
from levelgraph.model.game import Game
from levelgraph.model.level import Level
from levelgraph.model.maps import Map
from levelgraph.play.places.of_levels import place_of_level, roles_for
from levelgraph.play.verdicts import is_played_as_place


class Showcase:
    """Make each level's `entry`, and then take the `looks` that they share."""

    def __init__(self, game: Game, *, graphs: bool = True) -> None:
        self.game, self._graphs = game, graphs
        self._painter = Painter()
        self._waiting: list[tuple[dict[str, Any], dict[str, Any], Painting | None]] = []

    def entry(self, level: Level, name: str, *, origin: str = "", judged: bool = True) -> dict[str, Any]:
        """Unless it is `judged`, it has only what drawing and playing it take."""
        game = self.game
        entry: dict[str, Any] = {"name": one_line(name), "origin": origin, "rows": level.rows}
        if game.dungeon is not None or not is_played_as_place(game):
            return level_entry(level, game, name, origin=origin) if judged else entry
        place, roles = place_of_level(level, game), roles_for(level, game)
        painting = None
        if level.map and shows_own_art(level.map, game):
            painting = self._painter.paint(level.map, place, roles)
        radius = game.cluster_radius if self._graphs else None
        verdict, bulk = place_facts(place, roles, painting, radius, judged=judged)
        entry |= verdict
        self._waiting.append((entry, bulk, painting))
        return entry

    def complete(self) -> int:
        """Complete the entries: all maps so far decide which layers only help. Gives the count of sprites."""
        for entry, bulk, painting in self._waiting:
            text = json.dumps(bulk | {"art": painting and self._art(painting)}, separators=(",", ":"))
            entry["packed"] = base64.b64encode(zlib.compress(text.encode())).decode()
        self._waiting.clear()
        return len(self._painter.images)

    def looks(self) -> dict[str, Any]:
        """What `loadGame` takes. It completes the entries, and serves later ones that add no sprite."""
        self.complete()
        game, (sheets, sprites) = self.game, sheets_of(self._painter.images)
        return {
            "atlas": atlas_of(game),
            "background": game.background,
            "vertical": game.vertical,
            "rules": play_rules(game),
            "sheets": sheets,
            "sprites": sprites,
        }

    def _art(self, painting: Painting) -> dict[str, Any]:
        numbers, xs, ys, tags = self._painter.rows_of(painting).T
        return {
            "cell": painting.cell,
            "background": painting.background,
            "helpers": list(map(one_line, self._painter.helper_layers(painting))),
            "numbers": numbers.tolist(),
            # The steps from one sprite to the next repeat, and so pack well.
            "across": np.diff(xs, prepend=0).tolist(),
            "down": np.diff(ys, prepend=0).tolist(),
            "tags": tags.tolist(),
        }


def shows_own_art(found: Map, game: Game) -> bool:
    """Text and grids of numbers have none, and a tileset that the user gave takes its place."""
    if any(isinstance(tile.look, Picture) for tile in game.tiles.values()):
        return False
    return found.extension.lower() not in (".txt", ".csv") or has_art(found)
