"""Reading a corpus whose parts may be of different games."""

import os

from levelgraph.api.corpora import load_corpus
from levelgraph.base.files import PathLike
from levelgraph.formats.game_finding import GameLike
from levelgraph.model.corpus import Corpus
from levelgraph.segments import blend


def load_games(*sources: PathLike, game: GameLike | None = None) -> Corpus:
    """As `load_corpus`, but folders and names of different games give their blend, in the order named.

    Single files count as one part, since one level may be too little to tell its game.
    """
    if game is not None or len(sources) < 2:
        return load_corpus(*sources, game=game)
    files = [source for source in sources if os.path.isfile(source)]  # noqa: PTH113  It never raises.
    parts = [files if source in files else [source] for source in sources if source not in files[1:]]
    games: dict[str, Corpus] = {}
    for corpus in (load_corpus(*part) for part in parts or [files]):
        earlier = games.get(corpus.game.name, ())
        games[corpus.game.name] = Corpus((*earlier, *corpus), corpus.game)
    return blend(games.values()) if len(games) > 1 else games.popitem()[1]
