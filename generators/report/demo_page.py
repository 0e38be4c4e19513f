"""The page that `levelgraph demo` writes."""

from generators.from_grammar.generator import StripGenerator
from generators.from_grammar.phrases import counted
from generators.generator import learned
from generators.report.derivations import Derived
from generators.report.overlays import level_entry
from generators.report.pages import page
from generators.report.rulebook import open_rulebook
from generators.report.rules_tab import rules_tab
from generators.report.tabs import generated_entries, levels_tab
from levelgraph.corpora import Corpus

_FIGURES = {
    "productions": "productions",
    "recursive": "of them recursive",
    "with_alternatives": "rules with alternatives",
    "largest_production": "nodes in the largest production",
    "bits_before": "bits for the corpus as it is",
    "bits_after": "bits with the grammar",
}
_MOST_ORIGINALS = 10


def demo_page(corpus: Corpus, generator: StripGenerator, derived: Derived) -> str:
    game, summary = corpus.game, learned(generator.induction).summary()
    entries = generated_entries(derived.levels, game, derived.derivations)
    entries += (
        level_entry(level, game, level.name, origin="original") for level in corpus.levels[:_MOST_ORIGINALS]
    )
    sources = counted(len(corpus), "level") if len(corpus) > 1 else "one level"
    lead = (
        f"A graph grammar was learned from {sources} of the game {game.name}, "
        f"and {len(derived.levels)} new ones were derived from it alone."
    )
    figures = {words: summary[key] for key, words in _FIGURES.items()}
    tabs = levels_tab(entries), rules_tab(open_rulebook(generator), figures)
    return page("From levels to a grammar, and back", lead, tabs, game)
