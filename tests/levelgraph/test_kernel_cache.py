"""Compiled kernels on disk, after an upgrade."""

import subprocess
import sys

KERNEL = """
from levelgraph.base.compiling import kernel
from {home} import Pair

@kernel
def total(pair):
    return pair.left + pair.right

print(total(Pair(1, 2)), len(total.stats.cache_hits))
"""


def test_a_kernel_whose_types_have_moved_is_compiled_again_and_kept(tmp_path):
    def run():
        return subprocess.check_output([sys.executable, "sums.py"], cwd=tmp_path, text=True).split()

    (tmp_path / "old.py").write_text(
        "from collections import namedtuple\nPair = namedtuple('Pair', 'left right')"
    )
    (tmp_path / "sums.py").write_text(KERNEL.format(home="old"))
    assert run() == ["3", "0"]
    (tmp_path / "old.py").rename(tmp_path / "moved.py")
    (tmp_path / "sums.py").write_text(KERNEL.format(home="moved"))
    assert [run(), run()] == [["3", "0"], ["3", "1"]]
