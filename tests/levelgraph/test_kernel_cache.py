"""Compiled kernels on disk, after an upgrade or an accident."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import levelgraph

FILES = {
    "sums.py": """
import parts, units
from levelgraph.base.compiling import kernel
from parts import doubled
from shapes import Pair

@kernel
def total(pair):
    '''Of both.'''
    return doubled(pair.left) + pair.right + units.OFFSET

print(total(Pair(left=1, right=20)), len(total.stats.cache_hits))
""",
    "parts.py": """
from levelgraph.base.compiling import helper
from units import FACTOR, TABLE

@helper
def doubled(number, more=0):
    return number * FACTOR + TABLE[1] + more
""",
    "units.py": "import numpy as np\nFACTOR = 2\nOFFSET = 300\nTABLE = np.array([0, 4000])\nUNUSED = 1\n",
    "shapes.py": "from collections import namedtuple\nPair = namedtuple('Pair', 'left right')\n",
}
FIRST, KEPT = ["4322", "0"], ["4322", "1"]

DIGESTS = """
import importlib, pathlib
from levelgraph.base import compiling, kernel_digest

for path in pathlib.Path().glob("[gl]*/**/*.py"):
    if "base.compiling import" in path.read_text("utf-8"):
        importlib.import_module(".".join(path.with_suffix("").parts))
print(*sorted(map(kernel_digest.digest_of, compiling._announcer.kernels)))
"""


class Program:
    def __init__(self, folder):
        self.folder = folder
        for name, text in FILES.items():
            (folder / name).write_text(text)

    def run(self, **variables):
        own = {"NUMBA_CACHE_DIR": str(self.folder / "cache"), "NUMBA_BOUNDSCHECK": "0"}
        command, variables = [sys.executable, "-B", "sums.py"], os.environ | own | variables
        done = subprocess.run(command, cwd=self.folder, env=variables, text=True, capture_output=True)
        assert done.returncode == 0, done.stderr
        self.said = done.stderr
        return done.stdout.split()

    def edit(self, name, old, new):
        text = (self.folder / name).read_text()
        assert old in text
        (self.folder / name).write_text(text.replace(old, new))

    @property
    def stored(self):
        return [path for path in (self.folder / "cache").rglob("*") if path.is_file()]


@pytest.fixture
def program(tmp_path):
    program = Program(tmp_path)
    assert program.run() == FIRST
    return program


def test_a_change_to_whatever_a_kernel_uses_gives_the_new_result(program):
    files = program.stored
    for name, old, new, result in (
        ("units.py", "FACTOR = 2", "FACTOR = 3", "4323"),
        ("units.py", "OFFSET = 300", "OFFSET = 500", "4523"),
        ("units.py", "4000", "6000", "6523"),
        ("parts.py", "number * FACTOR", "number + FACTOR", "6524"),
        ("parts.py", "more=0", "more=1", "6525"),
        ("shapes.py", "'left right'", "'right left'", "6525"),
    ):
        program.edit(name, old, new)
        assert program.run() == [result, "0"], new
    assert program.stored == files


def test_other_changes_compile_nothing(program):
    program.edit("units.py", "UNUSED = 1", "UNUSED = 2")
    program.edit("parts.py", "@helper", "# A remark\n@helper")
    program.edit("sums.py", "@kernel", "def other(): ...\n\n@kernel")
    program.edit("sums.py", "Of both.", "Of the two.")
    assert program.run() == KEPT


def test_a_kernel_whose_types_have_moved_is_compiled_again_and_kept(program):
    (program.folder / "shapes.py").rename(program.folder / "moved.py")
    program.edit("sums.py", "from shapes", "from moved")
    assert [program.run(), program.run()] == [FIRST, KEPT]


def test_code_that_checks_bounds_is_kept_apart(program):
    assert [program.run(NUMBA_BOUNDSCHECK="1"), program.run()] == [FIRST, KEPT]


def test_damaged_code_is_compiled_again_and_kept(program):
    for damage in (lambda data: data[:40], lambda data: data.replace(b"\x7fELF", b"\x7fELG") + b"."):
        for path in program.stored:
            path.write_bytes(damage(path.read_bytes()))
        assert program.run() == FIRST
    assert program.run() == KEPT


def test_code_that_cannot_be_saved_still_runs(program):
    for path in program.stored:
        path.unlink()
        path.mkdir()
    assert program.run() == FIRST
    assert "set NUMBA_CACHE_DIR" in program.said


def test_each_of_our_kernels_has_the_same_digest_in_every_process():
    def digests(seed):
        root, variables = Path(levelgraph.__file__).parents[1], os.environ | {"PYTHONHASHSEED": seed}
        return subprocess.check_output([sys.executable, "-c", DIGESTS], cwd=root, env=variables).split()

    first = digests("1")
    assert len(set(first)) == len(first) > 30
    assert digests("2") == first
