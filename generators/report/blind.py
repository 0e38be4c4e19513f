"""A blind test: can a player tell generated levels from real ones?"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from generators.base.generator import Seed
from generators.report.pages import Tab, page
from generators.report.showcase import Showcase
from levelgraph.base.errors import RequestError, require_at_least
from levelgraph.model.corpus import Corpus
from levelgraph.model.game import Game
from levelgraph.model.level import Level
from levelgraph.play.verdicts import is_played_as_place, verdict_of

LEVELS = 4
_LEAD = "Any of these levels may have been made by a person, and any by a computer."
_ABOUT = "Your answers stay on this computer until you pass the file on."


def blind_page(generated: Corpus, real: Corpus, game: Game, count: int, seed: Seed) -> str:
    """Half of the levels are generated, rounded up. The page shuffles them anew for each player."""
    require_at_least("count", count, 2)
    rng, showcase = np.random.default_rng(seed), Showcase(game)
    playable = game.is_playable or is_played_as_place(game)

    def drawn(corpus: Corpus) -> Iterator[Level]:
        levels = list(dict.fromkeys(corpus))
        shuffled = (levels[index] for index in rng.permutation(len(levels)))
        return (level for level in shuffled if not game.is_playable or verdict_of(level, game).completable)

    originals, known, chosen = drawn(real), set(real), []
    new = (level for level in drawn(generated) if level not in known)
    for source, levels, wanted in (("generated", new, count - count // 2), ("real", originals, count // 2)):
        found = list(islice(levels, wanted))
        if len(found) < wanted:
            cause = f"the test needs {wanted} {source} level(s), and {len(found)} can be used"
            fix = "Lower --count, or give more levels that are completable and on one side only."
            raise RequestError(cause, fix=fix)
        chosen += [(source, level) for level in found]
    practice = list(islice(originals, int(playable)))

    shown = [*(level for _, level in chosen), *practice]
    names = [level.name for level in shown]
    if not is_played_as_place(game):
        # Neither a level's breadth nor the decorations that a generator scatters may give it away.
        plain = str.maketrans({adornment.tile: game.background for adornment in game.adornments})
        alike = Corpus(tuple(shown), game).aligned()
        shown = [Level(row.translate(plain) for row in level.rows) for level in alike]
    entries = [showcase.entry(level, name, judged=False) for level, name in zip(shown, names, strict=True)]
    for entry, (source, _) in zip(entries, chosen, strict=False):
        entry["source"] = source
    data = {"levels": entries[:count], "practice": entries[-1] if practice else None}
    return page("Person or computer?", _LEAD, [Tab("blind", "Test", _ABOUT, data)], game, showcase.looks())
