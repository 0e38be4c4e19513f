"""Opening a saved model of any kind."""

from typing import TYPE_CHECKING

import generators
from generators.base.generator import Generator
from generators.neural.storage import is_model_file, read_model
from levelgraph.base.documents import read_json
from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike

if TYPE_CHECKING:
    from generators.from_graphs.generator import GraphGenerator

_CLASSES = {"levelgraph-grammar": "GrammarGenerator", "levelgraph-ngram": "NgramGenerator"}
_CLASSES["levelgraph-places"] = "GrammarGenerator"
_GRAMMAR_SECTIONS = {"graphs": "GraphGenerator", "priors": "PriorGrammarGenerator"}
"""A grammar derives levels, unless its file has one of these."""
_NEURAL_KINDS = {
    "lstm": "LstmGenerator",
    "vae": "VaeGenerator",
}


def load_model(path: PathLike) -> "Generator | GraphGenerator":
    """Load whichever generator a file holds. No code in the file is run.

    Parameters
    ----------
    path : path
        A file that a generator's `save` wrote, or `levelgraph induce`, `ngram` or `train`.

    Returns
    -------
    Generator or GraphGenerator

    Raises
    ------
    InputError
        If the file is no saved model, is damaged, or comes from a later release.

    Examples
    --------
    >>> import tempfile
    >>> from generators import NgramGenerator
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     NgramGenerator(3).fit("meadows").save(f"{folder}/model.json")
    ...     load_model(f"{folder}/model.json")
    NgramGenerator(n=3)
    """
    name = _neural_class(path) if is_model_file(path) else _json_class(path)
    generator: type[Generator | GraphGenerator] = getattr(generators, name)
    return generator.load(path)


def _neural_class(path: PathLike) -> str:
    kind = read_model(path).kind
    if kind not in _NEURAL_KINDS:
        raise InputError(
            f"this release knows no model of the kind {kind!r}", file=path, fix="Upgrade levelgraph."
        )
    return _NEURAL_KINDS[kind]


def _json_class(path: PathLike) -> str:
    root = read_json(path)
    kind = root.value.get("format") if isinstance(root.value, dict) else None
    if not isinstance(kind, str) or kind not in _CLASSES:
        root.fail(
            "this is not a saved model", "Name a file that `levelgraph induce`, `ngram` or `train` wrote."
        )
    name = _CLASSES[kind]
    if name == "GrammarGenerator":
        name = next((own for section, own in _GRAMMAR_SECTIONS.items() if root.has(section)), name)
    return name
