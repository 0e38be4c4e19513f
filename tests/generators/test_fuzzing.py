"""A damaged file is refused with the package's own error, or it loads and can be used."""

import os
import random

import pytest
from mutating import mutated
from using import USES, lay_out

from levelgraph import LevelgraphError

ROUNDS = int(os.environ.get("LEVELGRAPH_FUZZ_ROUNDS", 20))


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    lay_out(folder := tmp_path_factory.mktemp("samples"))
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
