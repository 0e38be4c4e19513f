"""The file that holds an n-gram model."""

from typing import NamedTuple

from levelgraph.base import limits
from levelgraph.base.documents import Field, format_json
from levelgraph.base.files import PathLike
from levelgraph.formats.game_file import parse_game, stored_game
from levelgraph.graphs.priors.graph import Priors, Run
from levelgraph.model.game import Game

FORMAT = "levelgraph-ngram"
VERSION = 1
_MOST_COUNT = 10**12


class Model(NamedTuple):
    priors: Priors
    """Strongly connected, with a cycle."""
    game: Game
    length: int


def model_json(model: Model, path: PathLike) -> str:
    priors = model.priors

    def rows(counts: dict[Run, int]) -> list[list[int]]:
        return [[*priors.encode(run).tolist(), count] for run, count in counts.items()]

    return format_json(
        {
            "format": FORMAT,
            "version": VERSION,
            "n": priors.n,
            "length": model.length,
            "game": stored_game(model.game, path),
            "slices": priors.slices,
            "priors": rows(dict(priors.prior_counts)),
            "ngrams": rows(dict(priors.ngram_counts)),
        }
    )


def parse_model(root: Field) -> Model:
    root.require_format(FORMAT, VERSION)
    root.allow("format", "version", "n", "length", "game", "slices", "priors", "ngrams")
    n, game = root.get("n").whole(2, limits.N.most), parse_game(root.get("game"))
    entries = root.get("slices").elements()
    slices = [entry.of(str) for entry in entries]
    for entry, tiles in zip(entries, slices, strict=True):
        if not tiles or len(tiles) != len(slices[0]):
            entry.fail(f"this slice has {len(tiles)} tiles", "Give all slices one length, of at least 1.")
        if unknown := [tile for tile in tiles if tile not in game.tiles]:
            entry.fail(f"{unknown[0]!r} is not a tile of the game {game.name}")

    def counts(key: str, size: int, priors: dict[Run, int] | None = None) -> dict[Run, int]:
        found: dict[Run, int] = {}
        for row in root.get(key).elements():
            *ids, count = row.elements(size + 1)
            run = tuple(slices[number.whole(0, len(slices) - 1)] for number in ids)
            if run in found:
                row.fail("these slices are listed twice")
            if priors is not None and not (run[:-1] in priors and run[1:] in priors):
                row.fail("this n-gram joins priors that are not listed")
            found[run] = count.whole(1, _MOST_COUNT)
        return found

    prior_counts = counts("priors", n - 1)
    priors = Priors(n, prior_counts, counts("ngrams", n, prior_counts))
    if not priors.ngram_counts or len(priors.components) > 1:
        root.get("ngrams").fail("the prior graph is not strongly connected")
    return Model(priors, game, root.get("length").whole(1))
