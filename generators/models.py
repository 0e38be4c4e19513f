"""Opening a saved model of any kind."""

import generators
from generators.generator import Generator
from levelgraph.documents import read_json
from levelgraph.files import PathLike

_CLASSES = {"levelgraph-grammar": "GrammarGenerator", "levelgraph-ngram": "NgramGenerator"}


def load_model(path: PathLike) -> Generator:
    """Load whichever generator a file holds. No code in the file is run."""
    root = read_json(path)
    kind = root.value.get("format") if isinstance(root.value, dict) else None
    if not isinstance(kind, str) or kind not in _CLASSES:
        root.fail(
            "this is not a saved model", "Name a file that `levelgraph induce` or `levelgraph ngram` wrote."
        )
    generator: type[Generator] = getattr(generators, _CLASSES[kind])
    return generator.load(path)
