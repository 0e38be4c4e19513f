import functools
import gc
import json
import logging
import os
import signal
from pathlib import Path

import pytest
from browser import browser, open_page  # noqa: F401  Fixtures.
from click.testing import CliRunner
from hypothesis import settings

import generators
from levelgraph.cli import main

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")
# Whichever test came first would find this notice in its output.
logging.getLogger("levelgraph.base.compiling").disabled = True
# A shell's background jobs ignore Ctrl-C, which some tests send.
signal.signal(signal.SIGINT, signal.default_int_handler)
# With the libraries loaded and Python's own threshold, collecting garbage takes an eighth of the time.
gc.set_threshold(100_000)


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(scope="session")
def shared():
    """The folder of real levels and expected values, which is not part of the project."""
    default = Path(__file__).parents[2] / "shared"
    folder = Path(os.environ.get("LEVELGRAPH_TEST_DATA", default))
    if not (folder / "data").is_dir():
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up(f"no test data in {folder}: set LEVELGRAPH_TEST_DATA")
    return folder


@pytest.fixture(scope="session")
def data(shared):
    return shared / "data"


@pytest.fixture(scope="session")
def expected(shared):
    """Read one of the files of expected values."""
    return lambda name: list(map(json.loads, (shared / "expected" / name).read_text().splitlines()))


@pytest.fixture(scope="session")
def run():
    """Run a command. An exception that escapes it fails the test."""
    return lambda *words: CliRunner().invoke(main, [str(word) for word in words], catch_exceptions=False)


@pytest.fixture(scope="session")
def grammar_of():
    """The default `GrammarGenerator` of a bundled corpus. Tests share it, so none may change it."""
    return functools.cache(lambda name: generators.GrammarGenerator().fit(name))
