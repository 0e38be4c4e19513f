"""The whole main job at once: a grammar, new levels, and a page that shows both."""

import contextlib
from pathlib import Path
from typing import NamedTuple

from generators.base.batches import Batch, batch_of_game
from generators.base.generator import Seed
from generators.models.grammars import GrammarGenerator, grammar_text
from generators.report.demo_page import demo_page
from generators.report.derivations import Derived, derive_batch
from levelgraph.api.inputs import CorpusLike, as_corpus
from levelgraph.base.errors import InputError, RequestError
from levelgraph.base.files import PathLike, subfolder, write_files
from levelgraph.base.reprs import short_repr
from levelgraph.drafting.oddities import report_odd_spots
from levelgraph.formats.extensions import output_extension
from levelgraph.formats.levels import level_files, plan_files

_LEVELS = 10


class Demo(NamedTuple):
    """What `run_demo` made.

    Parameters
    ----------
    generator : GrammarGenerator
    levels : Batch
    grammar_file, level_files, report_file
        The paths that were written.

    Examples
    --------
    >>> Demo(GrammarGenerator(), Batch(), Path("grammar.json"), [], Path("report.html"))
    <Demo levels=0, report_file='report.html'>
    """

    generator: GrammarGenerator
    levels: Batch
    grammar_file: Path
    level_files: list[Path]
    report_file: Path

    def __repr__(self) -> str:
        return short_repr(self, levels=len(self.levels), report_file=str(self.report_file))


def run_demo(
    folder: PathLike,
    corpus: CorpusLike = "meadows",
    *,
    seed: Seed = None,
    checked: bool = True,
    size: tuple[int, int] | None = None,
) -> Demo:
    """Learn a grammar, generate levels, and write `grammar.json`, `levels/` and `report.html`, all or none.

    Parameters
    ----------
    folder : path
    corpus : Corpus, list of levels, path or corpus name
    seed, checked, size
        As for `Generator.sample`, but a game that does not say how it is played is not checked.

    Returns
    -------
    Demo

    Raises
    ------
    InputError
        If the corpus cannot be read, or an output would replace one of its files.
    RequestError
        If no level can be made. The grammar and the page are still written.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     demo = run_demo(folder, seed=1)
    >>> len(demo.levels), demo.report_file.name
    (10, 'report.html')
    """
    corpus, levels_folder = as_corpus(corpus, places=True), subfolder(folder, "levels")
    report_odd_spots(corpus.levels, corpus.game)
    generator, failure = GrammarGenerator().fit(corpus), None
    try:
        derived = derive_batch(generator, _LEVELS, seed, checked, size)
    except RequestError as error:
        derived = Derived(Batch((), 0), [])
        failure = RequestError(error.cause, fix=_advice(generator, seed, checked, size))
    levels = batch_of_game(derived.levels, generator.game)
    texts = level_files(levels, levels_folder, corpus.game) if levels else {}
    demo = Demo(generator, levels, Path(folder, "grammar.json"), list(texts), Path(folder, "report.html"))
    for path in (demo.grammar_file, *texts, demo.report_file):
        for level in corpus:
            output_extension(path, (path.suffix,), level.source)
    report = demo_page(
        corpus, generator, derived, f"No level could be generated: {failure}" if failure else ""
    )
    grammar = grammar_text(generator, demo.grammar_file)
    write_files(
        {demo.grammar_file: grammar, **texts, **plan_files(levels, levels_folder), demo.report_file: report}
    )
    if failure:
        written = f"The grammar is in {demo.grammar_file}, and {demo.report_file} shows it with the corpus."
        raise RequestError(failure.cause, fix=f"{failure.fix} {written}")
    return demo


def _advice(generator: GrammarGenerator, seed: Seed, checked: bool, size: tuple[int, int] | None) -> str:
    """Flags are advised only once they have been seen to give a level."""
    length, breadth = 2 * generator.usual_length, generator.breadth
    sizes = (
        [size, None] if size else [None, (breadth, length) if generator.game.vertical else (length, breadth)]
    )
    tries = dict.fromkeys((is_checked, each) for is_checked in (checked, False) for each in sizes)
    for is_checked, other in list(tries)[1:]:
        with contextlib.suppress(RequestError, InputError):
            derive_batch(generator, 1, seed, is_checked, other)
            flags = ["--unchecked"] * (is_checked != checked)
            flags += ["--size {}x{}".format(*other)] if other and other != size else []
            steps = ["leave out --size"] * bool(size and not other) + [f"pass {' '.join(flags)}"] * bool(
                flags
            )
            mend = " If the corpus's own levels are stuck too, correct its game file." * (
                is_checked != checked
            )
            return f"To get levels, {' and '.join(steps)}.{mend}"
    return "Learn from more levels, or larger ones."
