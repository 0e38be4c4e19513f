"""Opening a saved model of any kind."""

from typing import TYPE_CHECKING

import generators
from generators.generator import Generator
from levelgraph.documents import read_json
from levelgraph.files import PathLike

if TYPE_CHECKING:
    from generators.from_graphs.generator import GraphGenerator

_CLASSES = {"levelgraph-grammar": "GrammarGenerator", "levelgraph-ngram": "NgramGenerator"}
_GRAMMAR_SECTIONS = {"graphs": "GraphGenerator", "priors": "PriorGrammarGenerator"}
"""A grammar derives levels, unless its file has one of these."""


def load_model(path: PathLike) -> "Generator | GraphGenerator":
    """Load whichever generator a file holds. No code in the file is run."""
    root = read_json(path)
    kind = root.value.get("format") if isinstance(root.value, dict) else None
    if not isinstance(kind, str) or kind not in _CLASSES:
        root.fail(
            "this is not a saved model", "Name a file that `levelgraph induce` or `levelgraph ngram` wrote."
        )
    name = _CLASSES[kind]
    if name == "GrammarGenerator":
        name = next((own for section, own in _GRAMMAR_SECTIONS.items() if root.has(section)), name)
    generator: type[Generator | GraphGenerator] = getattr(generators, name)
    return generator.load(path)
