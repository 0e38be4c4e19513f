"""Time a grammar of places by the size of a map: python benchmarks/places_speed.py [CORPUS]

By default the corpus is the bundled cliffs. Times are CPU seconds a map.
"""

import sys
import time

import data

import generators

SIZES = {(64, 16): 20, (128, 32): 4, (300, 100): 2}
"""With how many maps of each."""


def main(source: str = "cliffs") -> None:
    model = generators.GrammarGenerator(kind="places").fit(data.load(source))
    model.sample(seed=0)
    for (width, height), count in SIZES.items():
        start = time.process_time()
        batch = model.sample(count, size=(width, height), seed=1)
        seconds = (time.process_time() - start) / len(batch)
        print(
            f"{width} x {height}: {seconds:.2f} s, {1e6 * seconds / width / height:.0f} µs a cell", flush=True
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
