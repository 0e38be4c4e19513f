"""A damaged file is refused with the package's own error, or it loads and can be used."""

import json
import os
import random
import subprocess
import sys

import fuzzing
import pytest
from mutating import mutated
from using import USES

from levelgraph import LevelgraphError

ROUNDS = int(os.environ.get("LEVELGRAPH_FUZZ_ROUNDS", 20))


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    fuzzing.lay_out_stored(folder := tmp_path_factory.mktemp("samples"))
    return folder


@pytest.mark.parametrize("name", USES)
def test_damage_is_refused_or_harmless(samples, tmp_path, caplog, name):
    USES[name](samples / name, tmp_path)
    data, path, refused = (samples / name).read_bytes(), samples / f"damaged-{name}", 0
    for seed in range(ROUNDS):
        path.write_bytes(mutated(data, random.Random(seed)))
        try:
            USES[name](path, tmp_path)
        except LevelgraphError:
            refused += 1
        except Exception as error:
            error.add_note(f"The file is {path}, from seed {seed}.")
            raise
    # A damaged run is done again, with a notice.
    assert refused or "is damaged" in caplog.text


def test_no_reshaped_file_leads_a_kernel_out_of_its_arrays(tmp_path):
    command = [sys.executable, fuzzing.__file__, tmp_path, str(max(1, ROUNDS // 5))]
    done = subprocess.run(
        command, env=os.environ | {"NUMBA_BOUNDSCHECK": "1"}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout[-200:] + done.stderr
    rounds = [line.split() for line in done.stdout.splitlines()]
    assert {name for name, *_ in rounds} == set(fuzzing.STORED)
    assert {outcome for *_, outcome in rounds} == {"used", "refused"}


@pytest.mark.parametrize(("width", "height"), [(2, 2), (15, 6), (16, 5)])
def test_a_cropped_map_in_a_grammar_of_places_is_refused(samples, run, tmp_path, width, height):
    grammar = json.loads((samples / "grammar-of-places.json").read_text("utf-8"))
    frame = grammar["rules"]["map"][0]
    frame |= {"size": [width, height], "terrain": [row[:width] for row in frame["terrain"][:height]]}
    frame["start"] = [0, 0]
    (path := tmp_path / "cropped.json").write_text(json.dumps(grammar))
    result = run("generate", path, "-o", tmp_path / "out")
    assert (result.exit_code, "reaches beyond the map" in result.stderr) == (2, True)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    ("name", "edits", "is_usable"),
    [
        (
            "grammar-of-levels.json",
            {'["stretch 4 X@0", {"rule": "onward': '["stretch 70000 X@0", {"rule": "onward'},
            True,
        ),
        ("grammar-of-places.json", {'"start": [1, 3]': '"start": [16, 3]'}, False),
        ("ngram.json", {'"start": 1,': f'"start": {10**30},'}, False),
        (
            "c780656/ldtk/derivation.json",
            {'pxWid\\":128': 'pxWid\\":70000', 'pxHei\\":72': 'pxHei\\":70000'},
            False,
        ),
    ],
)
def test_a_huge_number_is_refused_or_harmless(samples, name, edits, is_usable):
    text = (samples / name).read_text("utf-8")
    for old, new in edits.items():
        assert old in text
        text = text.replace(old, new, 1)
    assert fuzzing.is_usable(samples, name, text.encode()) == is_usable
