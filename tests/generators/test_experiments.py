import csv
import json
import multiprocessing
import os
import statistics
import subprocess
import sys
import time
from concurrent.futures import BrokenExecutor, Future
from contextlib import ExitStack, closing

import pytest
from scipy import stats

import generators
import levelgraph
from generators.experiments import running, work
from generators.experiments.plan import plan
from generators.experiments.study import read_study, shipped_names
from generators.experiments.workers import LocalWorkers

HEAD = 'format = "levelgraph-experiment"\nversion = 1\n'
SEARCH = "[corpora.meadows]\n[searches.standard]\niterations = 200\n"
NGRAM = "[corpora.meadows]\n[generators.ngram]\ncount = 2\nlength = 30\n"


class InProcess:
    """Workers that need not import anything, and that note their jobs."""

    def __init__(self):
        self.jobs = []

    def capacity(self):
        return 2

    def submit(self, job, *arguments):
        self.jobs.append(arguments[1])
        future = Future()
        future.set_result(job(*arguments))
        return future

    def close(self):
        pass


@pytest.fixture
def jobs(monkeypatch):
    workers = InProcess()
    monkeypatch.setattr(running, "LocalWorkers", lambda _: workers)
    return workers.jobs


@pytest.fixture
def unpictured(monkeypatch):
    monkeypatch.setattr("generators.experiments.pictures.pictures", lambda *_: {})


@pytest.fixture
def study(tmp_path):
    def write(text):
        (tmp_path / "study.toml").write_text(HEAD + text)
        return tmp_path / "study.toml"

    return write


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def wait_for(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.parametrize("name", [name for name in shipped_names() if name.endswith("-quick")])
def test_quick_variants_run(name, run, jobs, tmp_path):
    result = run("experiment", name, "-o", tmp_path, "--seeds", 1, "--json")
    assert result.exit_code == 0, result.output
    conditions = plan(read_study(name), (), None)
    assert json.loads(result.stdout)["ran"] == len(rows(tmp_path / "runs.csv")) == len(conditions)
    assert list(tmp_path.glob("*.png"))


@pytest.mark.parametrize("name", [name for name in shipped_names() if not name.endswith("-quick")])
def test_full_studies_find_their_corpora_in_a_data_folder(name, data):
    assert f"{name}-quick" in shipped_names()
    assert {one.corpus for one in plan(read_study(name), (), data)} == set(read_study(name).corpora)


def test_tables_agree_with_separate_searches(study, jobs, unpictured, tmp_path):
    generators.run_experiment(study(f'seeds = [3, 5, 8]\nmetrics = ["density"]\n{SEARCH}'), tmp_path)
    found = [generators.search_elites("meadows", "standard", iterations=200, seed=seed) for seed in (3, 5, 8)]
    for row, one in zip(rows(tmp_path / "runs.csv"), found, strict=True):
        assert (int(row["seed"]), int(row["usable"])) == (one.seed, one.usable)
        densities = [level["density"] for level in levelgraph.measure(one.levels, "mario")]
        assert float(row["density"]) == pytest.approx(statistics.fmean(densities))
    summary = next(row for row in rows(tmp_path / "summary.csv") if row["measure"] == "usable")
    curves = rows(tmp_path / "curves.csv")
    for row, iteration in ((summary, 200), (curves[0], 0), (curves[77], 77)):
        interval = stats.ttest_1samp([one.curve[iteration] for one in found], 0).confidence_interval()
        assert (float(row["low"]), float(row["high"])) == pytest.approx(tuple(interval))
    bins = [elite.bin for one in found for elite in one.elites if elite.usable]
    shares = {(int(r["bin_1"]), int(r["bin_2"])): float(r["share"]) for r in rows(tmp_path / "shares.csv")}
    assert shares == {at: bins.count(at) / 3 for at in bins}


def test_only_what_is_new_or_damaged_is_run(study, jobs, unpictured, tmp_path):
    generators.run_experiment(study(f"seeds = 2\n{NGRAM}"), tmp_path)
    assert jobs == [work.learn, work.run, work.run]
    result = generators.run_experiment(study(f"seeds = 3\n{NGRAM}"), tmp_path)
    assert (result.ran, result.resumed, jobs[3:]) == (1, 2, [work.run])
    table = (tmp_path / "runs.csv").read_text()
    next((tmp_path / "runs").iterdir()).write_text('{"format": "levelgr')
    assert generators.run_experiment(tmp_path / "study.toml", tmp_path).ran == 1
    assert (tmp_path / "runs.csv").read_text() == table
    changed = generators.run_experiment(study(f"seeds = 3\n{NGRAM}checked = false"), tmp_path)
    assert (changed.ran, changed.resumed, jobs.count(work.learn)) == (3, 0, 1)


def test_parts_and_time_limits(study, jobs, unpictured, tmp_path):
    path = study(f"seeds = 4\n{SEARCH}[corpora.crypts]\n[searches.ngram]\niterations = 1")
    assert generators.run_experiment(path, tmp_path, only=["meadows", "ngram"], seeds=2).ran == 2
    result = generators.run_experiment(path, tmp_path, minutes=0)
    assert (result.ran, result.resumed, result.waiting) == (0, 2, 14)
    assert {(row["corpus"], row["method"]) for row in rows(tmp_path / "runs.csv")} == {("meadows", "ngram")}


def test_a_model_file_gives_its_own_levels(study, jobs, tmp_path):
    model = generators.NgramGenerator(3).fit("meadows")
    model.save(tmp_path / "mine.json")
    text = 'keep_levels = true\n[corpora.meadows]\n[generators.mine]\nmodel = "mine.json"\nlength = 30'
    generators.run_experiment(study(text), tmp_path)
    kept = levelgraph.load_corpus(tmp_path / "levels" / rows(tmp_path / "runs.csv")[0]["run"], game="mario")
    assert list(kept) == model.sample(10, length=30, seed=0)


def test_failures_are_reported_and_the_rest_go_on(study, run, jobs, tmp_path):
    result = run("experiment", study(f"seeds = 2\n{NGRAM}grid.n = [5000, 3]"), "-o", tmp_path)
    assert result.exit_code == 1
    assert "Failed: ngram, n = 5000 on meadows, seed 1" in result.stderr
    assert [row["n"] for row in rows(tmp_path / "runs.csv")] == ["3", "3"]
    assert [row["seed"] for row in rows(tmp_path / "failures.csv")] == ["0", "1"]


def test_names_stay_text(study, jobs, tmp_path):
    text = "[corpora.'=1+1']\nlevels = 'meadows'\n[searches.'@$\\x$']\nalgorithm = 'ngram'\niterations = 1\n"
    generators.run_experiment(
        study(f"{text}grid.behaviours = [['density'], ['density', 'size', 'time']]"), tmp_path
    )
    for name in ("runs", "summary", "curves", "shares", "costs"):
        assert {(row["corpus"], row["method"]) for row in rows(tmp_path / f"{name}.csv")} == {
            ("'=1+1", "'@$\\x$")
        }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"sedes = 2\n{SEARCH}", "'seeds'?"),
        (f"metrics = ['novelti']\n{SEARCH}", "metrics[0]: there is no metric named 'novelti'. Did you mean"),
        (f"{SEARCH}behaviours = ['lineraity']", "'linearity'?"),
        (f"{SEARCH}grid.behaviours = [['density'], ['lenency']]", "'leniency'?"),
        (f"{SEARCH}ranges.lenency = [0, 1]", "'leniency'?"),
        (f"{SEARCH}grid.bisn = [2]", "'bins'?"),
        (f"{SEARCH}grid.iterations = [2]", "in the grid too"),
        (f"{SEARCH}corpora = ['meadow']", "'meadows'?"),
        (f"{SEARCH}model = {{ generator = 'grammar' }}", "uses no model"),
        (f"{SEARCH}[searches.gram-elite]", "'gram-elites'?"),
        (f"{SEARCH}[searches.mine]\nalgoritm = 'ngram'", "'algorithm'?"),
        (f"{SEARCH}[searches.grammar]\nmodel = {{ generator = 'gramar' }}", "'grammar'?"),
        (f"{SEARCH}[searches.grammar]\nmodel = 'absent.json'", "absent.json: there is no such file"),
        (f"{SEARCH}[generators.grammar]\nboldnes = 1", "'boldness'?"),
        (f"{SEARCH}[corpora.tower]", "'towers'?"),
        (f"{NGRAM}n = 'three'", "expected a number"),
        (f"{NGRAM}require = ['lenency<0.1']", "'leniency'?"),
        (f"metrics = ['jump_entropy']\n{SEARCH}[corpora.crypts]", "has no jumps"),
        (f"seeds = [1, 1]\n{SEARCH}", "twice"),
        ("[corpora.meadows]", "nothing to run"),
    ],
)
def test_mistakes_are_refused_before_any_run(text, message, study, run, jobs, tmp_path):
    result = run("experiment", study(text), "-o", tmp_path / "out")
    assert (result.exit_code, jobs) == (2, [])
    assert message in result.stderr
    assert not (tmp_path / "out").exists()


def test_a_missing_extra_gives_its_install_command(run, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = run("experiment", "grammar-quick", "-o", tmp_path, "--scheduler", "unused")
    assert result.exit_code == 2
    assert 'pip install ".[cluster]"' in result.stderr


def test_local_workers_are_reused_and_replaced():
    with closing(LocalWorkers(1)) as workers:
        first = workers.submit(os.getpid).result()
        assert workers.submit(os.getpid).result() == first != os.getpid()
        assert workers.submit(os.getenv, "OMP_NUM_THREADS").result() == "1"
        with pytest.raises(BrokenExecutor):
            workers.submit(os._exit, 1).result()
        assert workers.submit(os.getpid).result() != first
        workers.submit(time.sleep, 600)
    assert not multiprocessing.active_children()


def test_killed_experiments_and_workers_change_nothing(study, jobs, unpictured, tmp_path):
    """The same study goes to a cluster that loses a worker, and to local processes that are killed."""
    import dask
    import distributed

    path = study(f"seeds = 12\nmetrics = ['novelty']\n{NGRAM}[searches.standard]\niterations = 500")
    local, remote, elsewhere = tmp_path / "local", tmp_path / "remote", tmp_path / "elsewhere"
    elsewhere.mkdir()
    with ExitStack() as stack:

        def start(*words):
            process = subprocess.Popen([sys.executable, *map(str, words)], cwd=elsewhere)
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        # The scheduler's HTTP server cannot be turned off, so it gets no routes and stays on loopback.
        config = {"distributed.scheduler.http.routes": []}
        stack.enter_context(dask.config.set(config))
        options = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
        cluster = stack.enter_context(
            distributed.LocalCluster(
                n_workers=0,
                host="127.0.0.1",
                protocol="tcp",
                dashboard_address=None,
                scheduler_kwargs=options,
            )
        )
        address = cluster.scheduler_address
        flags = ("--host", "127.0.0.1", "--nthreads", 1, "--no-nanny", "--no-dashboard")
        flags += ("--dashboard-address", "127.0.0.1:0", "--local-directory", elsewhere)
        flags += ("--preload", "generators.elites.loop")  # All three processes then import at once.
        workers = [
            start("-m", "distributed.cli.dask_worker", address, "--name", name, *flags) for name in "ab"
        ]

        experiment = start("-m", "levelgraph", "experiment", path, "-o", local, "--jobs", 1)
        wait_for(lambda: len(list(local.glob("runs/*.json"))) >= 3)
        experiment.kill()
        experiment.wait()
        saved = {file: file.stat().st_mtime_ns for file in local.glob("runs/*.json")}

        wait_for(lambda: len(cluster.scheduler.workers) == 2)

        def kill_a_busy_worker(done, _):
            busy = any(one.name == "a" and one.processing for one in list(cluster.scheduler.workers.values()))
            if done >= 4 and busy:
                workers[0].kill()

        result = generators.run_experiment(path, remote, scheduler=address, progress=kill_a_busy_worker)
        assert [worker.poll() is None for worker in workers] == [False, True]
    assert (result.ran, result.failures) == (24, ())

    resumed = generators.run_experiment(path, local)
    assert 3 <= resumed.resumed == len(saved) == 24 - resumed.ran < 24
    assert saved == {file: file.stat().st_mtime_ns for file in saved}
    for name in ("runs.csv", "summary.csv", "curves.csv", "shares.csv"):
        assert (local / name).read_bytes() == (remote / name).read_bytes()
