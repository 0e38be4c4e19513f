"""Description lengths with and without mining: python benchmarks/with_mining.py CORPUS [MORE]

Unseen levels are those of the corpus MORE whose names CORPUS lacks. Without MORE, the last level of CORPUS
is parsed by the grammar of the others. The corpus decides between strips and places.
"""

import sys

import data

from generators import GrammarGenerator, explain
from levelgraph import Corpus


def main(source, more=None):
    corpus = seen = data.load(source)
    if more:
        unseen = [level for level in data.load(more) if level.name not in {each.name for each in corpus}]
    else:
        seen, unseen = Corpus(corpus.levels[:-1], corpus.game), corpus.levels[-1:]
    print("mining", "productions", "bits", f"bits of {len(unseen)} unseen", sep="\t")
    for name, max_size in (("off", 1), ("on", None)):
        whole = GrammarGenerator(max_size=max_size).fit(corpus)
        reader = whole if seen is corpus else GrammarGenerator(max_size=max_size).fit(seen)
        summary, parsed = whole.induction.summary(), sum(explain(reader, level).bits for level in unseen)
        print(name, summary["productions"], round(summary["bits_after"]), round(parsed), sep="\t", flush=True)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*sys.argv[1:])
