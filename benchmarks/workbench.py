"""Time the workbench's edits on a map of 64 x 32: python benchmarks/workbench.py [CORPUS...]

Each time runs in Chromium, from the release of the key or the mouse to the frame after the new map is drawn.
The target is 0.5 s. By default the corpora are the bundled cliffs and keep. It needs `chromium` on the
path, and the Python package playwright.
"""

import random
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

sys.path.append(str(Path(__file__).parents[1] / "tests/support"))

from workbench_user import Designer, serving

WIDTH, HEIGHT, TRIALS = 64, 32, 12
STOPWATCH = """import("workbench/bench.js").then(({ bench }) => {
  let start;
  const begin = (event) => (start = event.timeStamp);
  for (const kind of ["pointerup", "keydown"]) addEventListener(kind, begin, true);
  bench.addEventListener("change", () => {
    const shown = new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    globalThis.lap = shown.then(() => performance.now() - start);
  });
})"""


def measure(page: Page, address: str) -> dict[str, list[float | None]]:
    """Seconds for each trial, or None for one that changed nothing."""
    designer, chance = Designer(page, address), random.Random(1)
    designer.step("generate")
    for name, value in {"How many": 1, "Width": WIDTH, "Height": HEIGHT}.items():
        designer.field(name).fill(str(value))
    designer.press("Generate")
    page.click("#generate .thumbnail")
    page.wait_for_selector("#edit .stage")
    page.evaluate(STOPWATCH)
    level = designer.design()
    times: dict[str, list[float | None]] = {"reroll of 16 x 12": [], "stroke of 8 cells": []}
    for name, laps in times.items():
        designer.press("Select" if "reroll" in name else "Paint")
        for _ in range(TRIALS):
            # Along the player's way, where the map has something in it and a reroll must keep it won.
            x, y = chance.choice(level["path"])
            left, top = min(max(x - 8, 0), WIDTH - 16), min(max(y - 6, 0), HEIGHT - 12)
            if "reroll" in name:
                designer.drag((left, top), (left + 15, top + 11))
                page.keyboard.press("r")
                designer.settle()
            else:
                designer.drag((left + 4, y), (left + 11, y))
            seconds, is_changed = page.evaluate("lap") / 1000, designer.design() != level
            laps.append(seconds if is_changed else None)
            if is_changed:
                designer.press("Undo")
    return times


def main() -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        for corpus in sys.argv[1:] or ("cliffs", "keep"):
            with (
                tempfile.TemporaryDirectory() as folder,
                serving(corpus, "-o", folder, "--seed", 1) as address,
            ):
                page = browser.new_page(viewport={"width": 1360, "height": 820})
                for name, laps in measure(page, address).items():
                    done = [lap for lap in laps if lap is not None]
                    figures = (
                        f"median {statistics.median(done):.2f} s, worst {max(done):.2f} s" if done else ""
                    )
                    print(f"{corpus}, {name}: {len(done)} of {len(laps)} changed the map; {figures}")
                page.close()


if __name__ == "__main__":
    main()
