"""Finding the corpus that a benchmark is given.

A public corpus is downloaded the first time, as by `levelgraph corpus fetch`. To use corpora that are on disk
already, set LEVELGRAPH_CACHE to the folder that holds them by name. Their checksums are still checked.
"""

import sys

import levelgraph
from levelgraph.sources.catalogue import corpus_names


def fetched(source: str) -> str:
    """The same name or path, ready for any command or function to read."""
    if source in corpus_names():
        try:
            levelgraph.fetch_corpus(source)
        except levelgraph.LevelgraphError as error:
            sys.exit(str(error))
    return source


def load(source: str) -> levelgraph.Corpus:
    """The levels of a corpus, by its name or its path."""
    return levelgraph.load_corpus(fetched(source))
