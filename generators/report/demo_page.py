"""The page that `levelgraph demo` writes."""

from generators.base.generator import learned
from generators.from_grammar.phrases import counted
from generators.models.grammars import GrammarGenerator
from generators.report.derivations import Derived
from generators.report.pages import page
from generators.report.rulebook import open_rulebook
from generators.report.rules_tab import rules_tab
from generators.report.showcase import Showcase
from generators.report.tabs import generated_entries, levels_tab
from levelgraph.model.corpus import Corpus

_FIGURES = {
    "productions": "productions",
    "recursive": "of them recursive",
    "with_alternatives": "rules with alternatives",
    "largest_production": "nodes in the largest production",
    "bits_before": "bits for the corpus as it is",
    "bits_after": "bits with the grammar",
}
_MOST_ORIGINALS = 10


def demo_page(corpus: Corpus, generator: GrammarGenerator, derived: Derived, failure: str = "") -> str:
    """The originals that are shown are those nearest to the new levels, and then the first ones."""
    game, summary = corpus.game, learned(generator.induction).summary()
    showcase, nearest = Showcase(game), {name for name, _ in derived.levels.nearest}
    entries = generated_entries(derived.levels, showcase, derived.derivations)
    originals = sorted(corpus, key=lambda level: level.name not in nearest)[:_MOST_ORIGINALS]
    entries += (showcase.entry(level, level.name, origin="original") for level in originals)
    sources, count = counted(len(corpus), "level") if len(corpus) > 1 else "one level", len(derived.levels)
    made = f", and {count} new {'one was' if count == 1 else 'ones were'} derived from it alone" * bool(count)
    lead = f"A graph grammar was learned from {sources} of the game {game.name}{made}."
    figures = {words: summary[key] for key, words in _FIGURES.items()}
    tabs = levels_tab(entries), rules_tab(open_rulebook(generator), figures)
    return page("From levels to a grammar, and back", lead, tabs, game, showcase.looks(), failure)
