"""One offline page for whatever the package reads or makes."""

import logging
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import numpy as np

from generators.base.generator import Generator, Seed
from generators.base.induced import Induced
from generators.elites.folder import ARCHIVE
from generators.elites.result import FORMAT as ARCHIVE_FORMAT
from generators.elites.result import Elites
from generators.from_grammar.generator import StripGenerator
from generators.from_graphs.generator import GraphGenerator
from generators.from_ngram.generator import NgramGenerator, walked_priors
from generators.models.grammars import PLACES_FORMAT, GrammarGenerator
from generators.models.loading import load_model
from generators.neural.storage import is_model_file
from generators.report import blind as blind_test
from generators.report.derivations import derive_batch, derive_levels
from generators.report.pages import Tab, page
from generators.report.rulebook import open_rulebook
from generators.report.rules_tab import rules_tab
from generators.report.showcase import Showcase
from generators.report.tabs import archive_tab, generated_entries, levels_tab, priors_tab
from grammar.model import Grammar
from grammar.storage import parse_grammar
from levelgraph.api.corpora import load_corpus
from levelgraph.api.inputs import CorpusLike
from levelgraph.api.priors import analyse_priors
from levelgraph.base.documents import read_json
from levelgraph.base.errors import InputError, RequestError, require_at_least
from levelgraph.base.files import PathLike, write_file
from levelgraph.drawing.tilesets import with_tileset
from levelgraph.formats.editors.files import is_map
from levelgraph.formats.extensions import extension_of, output_extension
from levelgraph.formats.game_finding import GameLike, game_of_graph
from levelgraph.formats.graph_reading import read_graph
from levelgraph.graphs.attributes import LEVEL_FORMAT
from levelgraph.graphs.platforms.rendering import graph_to_level
from levelgraph.graphs.priors.analysis import PriorAnalysis
from levelgraph.model.corpus import Corpus
from levelgraph.model.game import Game
from levelgraph.model.level import Level

_log = logging.getLogger(__name__)

_Subject: TypeAlias = Corpus | Generator | GraphGenerator | Grammar | Elites
Viewable: TypeAlias = _Subject | Level | PathLike | Sequence[Level | PathLike]

_PAGES = (".html", ".htm")
_SAMPLES = 6


def write_page(
    source: Viewable,
    path: PathLike,
    *,
    game: GameLike | None = None,
    tileset: PathLike | None = None,
    blind: CorpusLike | None = None,
    count: int | None = None,
    n: int | None = None,
    seed: Seed = None,
) -> None:
    """Write one HTML file, which needs no server and no network, to see and play levels in.

    Parameters
    ----------
    source : levels, Corpus, generator, Grammar or Elites, or the path of one
    path : path
        It ends in .html or .htm.
    game : Game, built-in name or TOML file, optional
        The game of the levels. By default it is recognised.
    tileset : path, optional
        Art for the tiles, as for `levelgraph.with_tileset`.
    blind : Corpus, list of levels, path or corpus name, optional
        Real levels. The page is then a test in which levels from both sides are played, ranked and
        guessed at.
    count : int, optional
        How many new levels a generator shows, or how many levels a blind test takes.
    n : int, optional
        The n of the prior graph that comes with levels.
    seed : int or numpy.random.Generator, optional
        The same seed gives the same result.

    Raises
    ------
    InputError
        If the source cannot be read, or an option does not suit it.

    Notes
    -----
    Several strips of one breadth also get their prior graph, coloured by component. An n-gram model shows its
    own, which is already pruned. An elite that cannot be completed as it stands is judged and played as a
    padded segment. In a blind test's answers, text that starts like a formula gets a `'` before it.

    In play, a place's shut lock can be stood on, unlike in `check`. A dungeon's turns are exactly those of
    `check`, so a verdict's `moves` win it. The clock starts with the first key, and stops without the focus.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_page(Level(["--o-", "XXXX"]), f"{folder}/level.html", game="mario")
    ...     pathlib.Path(folder, "level.html").read_text("utf-8")[:15]
    '<!DOCTYPE html>'
    """
    extension_of(path, _PAGES)
    if count is not None:
        require_at_least("count", count, 1)
    sources = source if isinstance(source, list | tuple) else [source]
    paths = [each for each in sources if isinstance(each, str | os.PathLike)]
    real = blind if blind is None or isinstance(blind, Corpus) else _real_levels(blind, game)
    subject = _opened(sources[0] if len(sources) == 1 else source, real.game if real else game)
    for each in (*paths, *(level.source for level in real or ())):
        output_extension(path, _PAGES, each)
    if n is not None and (real or not isinstance(subject, Corpus)):
        raise InputError("only a page of levels has a prior graph to choose n for", fix="Leave out -n.")
    if count is not None and not real and not isinstance(subject, Generator):
        raise InputError("only a model's page and a blind test have a count", fix="Leave out --count.")
    title = Path(os.path.abspath(paths[0])).name if len(paths) == len(sources) == 1 else ""  # noqa: PTH100

    if isinstance(subject, GraphGenerator | Grammar):
        if real or tileset:
            raise InputError("this grammar makes graphs, not levels", fix="Leave out --blind and --tileset.")
        tabs = [rules_tab(open_rulebook(subject))]
        write_file(path, page(title or "Grammar", "A grammar of graphs.", tabs, None))
        return
    shown = with_tileset(subject.game, tileset) if tileset else subject.game
    if real:
        count = count or blind_test.LEVELS
        write_file(
            path, blind_test.blind_page(_levels_of(subject, real.game, count, seed), real, shown, count, seed)
        )
        return
    showcase, failure = Showcase(shown), ""
    if isinstance(subject, Corpus):
        kind = f"{len(subject):,} level{'s' * (len(subject) > 1)}"
        tabs = _corpus_tabs(replace(subject, game=shown), showcase, n)
    elif isinstance(subject, Elites):
        kind, tabs = f"The {subject.algorithm} archive", [archive_tab(subject)]
    else:
        kind, (tabs, failure) = "A model", _model_tabs(subject, showcase, count or _SAMPLES, seed)
    lead = f"{kind} of the game {shown.name}."
    write_file(path, page(title or "Levelgraph", lead, tabs, shown, showcase.looks(), failure))


def _real_levels(given: CorpusLike, game: GameLike | None) -> Corpus:
    sources = [given] if isinstance(given, Level | str | os.PathLike) else given
    return load_corpus(*(Level(one) if isinstance(one, np.ndarray) else one for one in sources), game=game)


def _opened(source: Viewable, game: GameLike | None) -> _Subject:
    if isinstance(source, _Subject):
        return source
    if not isinstance(source, str | os.PathLike):
        return load_corpus(*([source] if isinstance(source, Level) else source), game=game)
    if os.path.isfile(Path(source, ARCHIVE)):  # noqa: PTH113  Unlike Path.is_file, it never raises.
        return Elites.load(Path(source, ARCHIVE))
    if os.path.isfile(source):  # noqa: PTH113
        if is_model_file(source):
            return load_model(source)
        root = (
            read_json(source).value if Path(source).suffix.lower() == ".json" and not is_map(source) else None
        )
        if isinstance(root, dict):
            if root.get("format") == ARCHIVE_FORMAT:
                return Elites.load(source)
            if isinstance(root.get("graph"), dict) and root["graph"].get("format") == LEVEL_FORMAT:
                graph = read_graph(source)
                level = Level(graph_to_level(graph).rows, source=str(source))
                return Corpus((level,), game_of_graph(graph, level, game, source))
            is_bare = root.get("format") != PLACES_FORMAT and root.keys().isdisjoint(
                ("levels", "graphs", "priors")
            )
            if "rules" in root and is_bare:
                return parse_grammar(read_json(source))
            if "format" in root:
                return load_model(source)
    return load_corpus(source, game=game)


def _levels_of(subject: Corpus | Generator | Elites, game: Game, count: int, seed: Seed) -> Corpus:
    if isinstance(subject, Generator):
        levels = subject.sample(count, seed=seed, checked=subject.game.is_playable)
        named = (replace(level, source=f"level-{number:03}") for number, level in enumerate(levels, start=1))
        return load_corpus(*named, game=game)
    return load_corpus(*subject.levels, game=game)


def _corpus_tabs(corpus: Corpus, showcase: Showcase, n: int | None) -> list[Tab]:
    game = corpus.game
    tabs = [levels_tab([showcase.entry(level, level.name) for level in corpus])]
    are_even_strips = game.roles is None and len(set(map(game.breadth_of, corpus))) == 1
    if (
        n is None
        and len(corpus) > 1
        and are_even_strips
        and max(map(game.length_of, corpus)) >= game.search.n > 1
    ):
        n = game.search.n
    return tabs if n is None else [*tabs, priors_tab(analyse_priors(corpus, n))]


def _model_tabs(model: Generator, showcase: Showcase, count: int, seed: Seed) -> tuple[list[Tab], str]:
    """The tabs, and why there are no levels among them, if so."""
    tabs, game = [], showcase.game
    if isinstance(model, GrammarGenerator | StripGenerator):
        tabs.append(rules_tab(replace(open_rulebook(model), game=game)))
    elif isinstance(model, Induced):
        tabs.append(rules_tab(open_rulebook(model)))
    elif isinstance(model, NgramGenerator):
        priors = walked_priors(model)
        tabs.append(priors_tab(PriorAnalysis(game, priors, priors, (), (), "")))
    try:
        if isinstance(model, GrammarGenerator):
            levels, derivations = derive_batch(model, count, seed)
        elif isinstance(model, StripGenerator):
            levels, derivations = derive_levels(model, count, seed)
        else:
            levels, derivations = model.sample(count, seed=seed, checked=game.is_playable), []
    except RequestError as error:
        if not tabs:
            raise
        _log.warning("The page shows no levels: %s.", error.cause)
        return tabs, f"No level could be generated: {error.cause}."
    return [levels_tab(generated_entries(levels, showcase, derivations)), *tabs], ""
