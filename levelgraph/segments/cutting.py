"""Cutting square segments from any corpus."""

from levelgraph.api.inputs import CorpusLike, as_corpus
from levelgraph.model.batch import LevelBatch
from levelgraph.model.segments import segments_of


def cut_segments(corpus: CorpusLike, size: int = 16, stride: int = 1) -> LevelBatch:
    """The square windows of a corpus that have ground and no void, in the order of the levels.

    Windows slide along rows of rooms if the player goes sideways, and along shafts if the player goes up
    or down. A room that is too low is padded at the top. Each part of a blend is cut as its own game is.

    Parameters
    ----------
    corpus : Corpus, folder, corpus name, or list of levels
    size : int
        The tiles along each side, at least 2.
    stride : int
        Every `stride`-th window is taken.

    Returns
    -------
    LevelBatch

    Raises
    ------
    RequestError
        If the corpus has no such window.

    Examples
    --------
    >>> cut_segments("meadows", stride=16).tiles.shape[1:]
    (16, 16)
    """
    return segments_of(as_corpus(corpus), size, stride)
