"""How near levels keep to a corpus's style, and how much of it they copy."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from levelgraph.base.compiling import kernel
from levelgraph.metrics.metric import Metric
from levelgraph.metrics.style import Style
from levelgraph.metrics.words import Words, among, words
from levelgraph.model.arrays import Floats, Ints
from levelgraph.model.batch import LevelBatch, Tiles, shared

SET = "style"

_PATTERN = 3
_WINDOW = 8

_Keys = NDArray[np.uint64]


@kernel
def _patterns(tiles: Tiles, background: int, base: np.uint64) -> _Keys:
    """A number for each square of tiles that is not all background. It is exact for up to 137 tiles."""
    keys, count = np.empty(tiles.size, np.uint64), 0
    for index in range(tiles.shape[0] - _PATTERN + 1):
        for lane in range(tiles.shape[1] - _PATTERN + 1):
            key, busy = np.uint64(0), False
            for along in range(_PATTERN):
                for across in range(_PATTERN):
                    tile = tiles[index + along, lane + across]
                    key, busy = key * base + np.uint64(tile), busy | (tile != background)
            keys[count] = key
            count += busy
    return keys[:count]


@kernel
def _divergences(
    tiles: Tiles, lengths: Ints, background: int, base: np.uint64, known: _Keys, shares: Floats
) -> Floats:
    bits, counts = np.ones(len(tiles)), np.zeros(len(known))
    for level in range(len(tiles)):
        keys = _patterns(tiles[level, : lengths[level]], background, base)
        places = np.searchsorted(known, keys)
        for at in range(len(keys)):
            if places[at] < len(known) and known[places[at]] == keys[at]:
                counts[places[at]] += 1
        # Patterns on one side only add half their share, so start from 1 and correct for the common ones.
        for place in places:
            if place < len(known) and counts[place]:
                own, other = counts[place] / len(keys), shares[place]
                bits[level] += (
                    own * np.log2(own / (own + other)) + other * np.log2(other / (own + other))
                ) / 2
                counts[place] = 0
    return np.maximum(bits, 0)


@shared
def _corpus_patterns(style: Style) -> tuple[int, np.uint64, _Keys, Floats]:
    game = style.corpus.game
    coding = list(game.tiles).index(game.background), np.uint64(len(game.tiles) | 1)
    grids = style.grids(game.breadth_of(style.corpus.levels[0]))
    known, counts = np.unique(
        np.concatenate([_patterns(grid, *coding) for grid in grids]), return_counts=True
    )
    return *coding, known, counts / max(counts.sum(), 1)


def pattern_divergence(batch: LevelBatch, style: Style) -> Floats:
    return _divergences(batch.tiles, batch.lengths, *_corpus_patterns(style))


@shared
def _corpus_text(style: Style, breadth: int) -> tuple[Words, Ints, Ints, Ints]:
    """The different slices; the corpus in their numbers, with -1 before each level; and where each occurs."""
    grids = style.grids(breadth)
    known, numbers = np.unique(words(np.concatenate(grids)), return_inverse=True)
    text = np.insert(numbers, np.cumsum([0, *map(len, grids[:-1])]), -1)
    places = np.argsort(text, kind="stable")
    return known, text, places, np.searchsorted(text[places], np.arange(len(known) + 1))


@kernel
def _runs(numbers: Ints, text: Ints, places: Ints, first: Ints) -> Ints:
    longest, ending_at = np.zeros(numbers.shape, np.int64), np.zeros(len(text), np.int64)
    for level in range(len(numbers)):
        before = -1
        for index, number in enumerate(numbers[level]):
            if number >= 0:
                best = 0
                # Backwards, so that the place before still holds the run of the slice before.
                for place in places[first[number] : first[number + 1]][::-1]:
                    ending_at[place] = ending_at[place - 1] + 1 if 0 <= before == text[place - 1] else 1
                    best = max(best, ending_at[place])
                longest[level, index] = best
            before = number
    return longest


@shared
def copied_runs(batch: LevelBatch, style: Style) -> Ints:
    """For each [level, slice], the most slices ending there that also stand in a row in the corpus."""
    known, *text = _corpus_text(style, batch.tiles.shape[2])
    slices = words(batch.tiles)
    return _runs(np.where(among(slices, known) & batch.inside, np.searchsorted(known, slices), -1), *text)


def longest_copy(batch: LevelBatch, style: Style) -> Floats:
    longest: Floats = copied_runs(batch, style).max(axis=1).astype(np.float64)
    return longest


def novelty(batch: LevelBatch, style: Style) -> Floats:
    shares, runs = np.zeros(len(batch)), copied_runs(batch, style)
    for alike, tiles in batch.by_length():
        length = tiles.shape[1]
        window = min(_WINDOW, length)
        changes = (tiles[:, 1:] != tiles[:, :-1]).any(axis=2)
        busy = sliding_window_view(changes, window - 1, axis=1).sum(axis=2) > 0
        busy |= ~busy.any(axis=1, keepdims=True)
        shares[alike] = (busy & (runs[alike, window - 1 : length] < window)).sum(axis=1) / busy.sum(axis=1)
    return shares


METRICS = (
    Metric(
        SET,
        "pattern_divergence",
        "How unlike the corpus's its tile patterns are",
        pattern_divergence,
        needs_corpus=True,
    ),
    Metric(SET, "longest_copy", "The most slices in a row from the corpus", longest_copy, (0, 100), True),
    Metric(SET, "novelty", "The share of stretches that the corpus lacks", novelty, needs_corpus=True),
)
