"""The whole main job at once: a grammar, new levels, and a page that shows both."""

from pathlib import Path
from typing import NamedTuple

from generators.generator import Batch, Seed
from generators.grammars import GrammarGenerator, grammar_text, strips_in
from generators.report.demo_page import demo_page
from generators.report.derivations import derive_levels
from levelgraph.corpora import CorpusLike, as_corpus
from levelgraph.files import PathLike, subfolder, write_files
from levelgraph.formats.extensions import output_extension
from levelgraph.formats.levels import level_files

_LEVELS = 10


class Demo(NamedTuple):
    """What `run_demo` made."""

    generator: GrammarGenerator
    levels: Batch
    grammar_file: Path
    level_files: list[Path]
    report_file: Path


def run_demo(folder: PathLike, corpus: CorpusLike = "meadows", *, seed: Seed = None) -> Demo:
    """Learn a grammar, generate levels, and write `grammar.json`, `levels/` and `report.html`, all or none.

    The levels are completable, unless the game does not say how it is played.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     demo = run_demo(folder, seed=1)
    >>> len(demo.levels), demo.report_file.name
    (10, 'report.html')
    """
    corpus, levels_folder = as_corpus(corpus), subfolder(folder, "levels")
    generator = GrammarGenerator().fit(corpus)
    derived = derive_levels(strips_in(generator), _LEVELS, seed)
    levels = derived.levels
    texts = level_files(levels, levels_folder, corpus.game)
    demo = Demo(generator, levels, Path(folder, "grammar.json"), list(texts), Path(folder, "report.html"))
    for path in (demo.grammar_file, *texts, demo.report_file):
        for level in corpus:
            output_extension(path, (path.suffix,), level.source)
    report = demo_page(corpus, strips_in(generator), derived)
    grammar = grammar_text(generator, demo.grammar_file)
    write_files({demo.grammar_file: grammar, **texts, demo.report_file: report})
    return demo
