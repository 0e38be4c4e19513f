"""New slices, from a grammar, for a span of any level."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from generators.from_grammar.composer import Composer, slices_of
from generators.from_grammar.scenery import Scenery
from generators.from_grammar.scenes import Scenes
from generators.from_grammar.terminals import Stretch
from levelgraph.model.level import Level

_OFFERS_A_RULE = 25
_MOST_WORK = 2_000_000


def redraws(
    composer: Composer, level: Level, start: int, end: int, rng: np.random.Generator
) -> Iterator[list[str]]:
    """Parts that lead from a rule back to it, first from those rules whose frame is the one around the span.

    A span at either end of the level is first offered an opening or an ending.
    """
    grammar, game = composer.grammar, composer.setting.game
    scenery, scenes = Scenery(level, game), Scenes(grammar, game)
    margin = scenery.breadth // 2
    around = Counter(scenery.bands[max(0, start - margin) : start] + scenery.bands[end : end + margin])

    def likeness(rule: str) -> int:
        usual = max(grammar.rules[rule], key=grammar.probabilities.__getitem__)
        frames = (part.laid.terminal for part in scenes[usual].parts)
        first = next((frame for frame in frames if isinstance(frame, Stretch)), None)
        return around[first.bands] if first else 0

    for rule in sorted(composer.hubs, key=likeness, reverse=True):
        ends = (rule if start else grammar.start, rule if end < scenery.length else None)
        for entry, exit in dict.fromkeys((ends, (rule, rule))):
            for _ in range(_OFFERS_A_RULE):
                if composer.work > _MOST_WORK:
                    return
                if blocks := composer.part(entry, exit, end - start, rng):
                    yield slices_of(blocks)
