"""No file runs code or leads outside the output folder, and no mishap damages an earlier output."""

import io
import json
import os
import shutil
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from using import lay_out

import generators
import levelgraph

resource = pytest.importorskip("resource")

GENERATE = ("generate", "ngram.json", "--count", "3", "--length", "80", "-o", "out", "--seed")
ENTITIES = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    lay_out(folder := tmp_path_factory.mktemp("samples"))
    return folder


@pytest.fixture(autouse=True)
def _among_samples(samples, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(samples, tmp_path / "here"))


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def program(*words, before="", **streams):
    code = f"import os, pathlib, signal\n{before}\nfrom levelgraph.cli import main\nmain()"
    return subprocess.run([sys.executable, "-c", code, *words], stderr=subprocess.PIPE, text=True, **streams)


class MakesAFolder:
    def __reduce__(self):
        return os.mkdir, ("ran",)


def test_a_pickle_in_a_model_is_not_run(run):
    np.save(stream := io.BytesIO(), np.array([MakesAFolder()]), allow_pickle=True)
    with zipfile.ZipFile("lstm.model", "a") as archive:
        archive.writestr("extra.npy", stream.getvalue())
    assert run("generate", "lstm.model", "-o", "out").exit_code == 2
    assert not Path("ran").exists()
    np.load(io.BytesIO(stream.getvalue()), allow_pickle=True)
    assert Path("ran").exists()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("entities", [f'<!ENTITY e0 "x">{ENTITIES}', '<!ENTITY e12 SYSTEM "level.txt">'])
@pytest.mark.parametrize(("name", "tag"), [("a.tmx", "map"), ("a.graphml", "graphml")])
def test_entities_are_not_expanded(run, name, tag, entities, encoding):
    Path(name).write_text(f"<!DOCTYPE {tag} [{entities}]><{tag}>&e12;</{tag}>", encoding)
    result = run("convert", name, "out.txt") if tag == "map" else run("mine", name)
    assert (result.exit_code, "entit" in result.output) == (2, True)


def test_names_inside_files_choose_no_path(run, tmp_path):
    name = "../../escaped"
    Path("map.ldtk").write_text(Path("map.ldtk").read_text().replace("Cave", name).replace("Rock", name))
    archive = json.loads(Path("archive.json").read_text())
    archive["algorithm"] = archive["game"]["name"] = archive["axes"][0]["name"] = name
    Path("archive.json").write_text(json.dumps(archive))
    text = Path("experiment.toml").read_text().replace("corpora.field", f'corpora."{name}"')
    text = text.replace("[searches.gram-elites]\niterations = 5\nbins = 4\n", "")
    text = text.replace("[generators.ngram]", f'[generators."{name}"]\ngenerator = "ngram"')
    Path("experiment.toml").write_text(f"keep_levels = true\n{text}")
    before = contents(tmp_path)
    corpus = levelgraph.load_corpus("map.ldtk")
    levelgraph.write_levels(corpus.levels, "out", corpus.game)
    generators.write_elites(generators.Elites.load("archive.json"), "out")
    assert run("experiment", "experiment.toml", "-o", "out", "--jobs", 1).exit_code == 0
    shutil.rmtree("out")
    assert contents(tmp_path) == before


def test_a_link_to_a_file_is_replaced_and_not_followed(run):
    Path("out").mkdir()
    Path("out/level-001.txt").symlink_to("../level.txt")
    before = Path("level.txt").read_bytes()
    assert run(*GENERATE, 1).exit_code == 0
    assert Path("level.txt").read_bytes() == before != Path("out/level-001.txt").read_bytes()


@pytest.mark.parametrize(
    ("command", "link"),
    [
        ("demo", "levels"),
        ("elites meadows --iterations 1", "levels"),
        *(("experiment experiment.toml", link) for link in ("runs", "models", "levels")),
    ],
)
def test_a_link_out_of_the_output_folder_is_refused(run, command, link):
    for folder in ("out", "elsewhere"):
        Path(folder).mkdir()
    Path("out", link).symlink_to("../elsewhere")
    result = run(*command.split(), "-o", "out")
    assert (result.exit_code, "leads out of the output folder" in result.output) == (2, True)
    assert not contents("elsewhere")


def test_a_full_disk_leaves_the_earlier_output(run):
    run(*GENERATE, 1)
    before, old = contents("out"), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (500, old[1]))
    try:
        result = run(*GENERATE, 2)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, old)
    assert (result.exit_code, "cannot write it" in result.output) == (2, True)
    assert contents("out") == before != {}


@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
def test_a_stop_in_the_middle_of_a_file_leaves_the_earlier_output(stop):
    Path("out").mkdir()
    Path("out/level.txt").write_text("earlier")
    half = f"lambda path, data: (write(path, data[:9]), os.kill(os.getpid(), signal.{stop}))"
    before = f"write = pathlib.Path.write_bytes\npathlib.Path.write_bytes = {half}"
    before += "\nsignal.signal(signal.SIGINT, signal.default_int_handler)"
    result = program("convert", "level.txt", "out/level.txt", before=before)
    assert Path("out/level.txt").read_text() == "earlier"
    if stop == "SIGINT":
        assert (result.stderr.strip(), len(contents("out"))) == ("Aborted!", 1)
    else:
        assert result.returncode == -signal.SIGKILL


def test_ctrl_c_in_compiled_code_gives_no_traceback(run, monkeypatch):
    def interrupted(*_, **__):
        raise SystemError("returned a result with an exception set") from KeyboardInterrupt()

    monkeypatch.setattr(generators, "load_model", interrupted)
    assert run(*GENERATE, 1).output.strip() == "Aborted!"


def test_a_closed_pipe_is_no_error_to_report():
    reading, writing = os.pipe()
    os.close(reading)
    result = program("corpus", "list", stdout=writing)
    os.close(writing)
    assert result.stderr == ""


def test_a_full_disk_under_standard_output_gets_one_message():
    before = "import resource\nresource.setrlimit(resource.RLIMIT_FSIZE, (10, 10))"
    with Path("list").open("w") as stream:
        result = program(
            "corpus", "list", before=f"import sys\nsys.dont_write_bytecode = True\n{before}", stdout=stream
        )
    assert (result.returncode, result.stderr.count("\n"), result.stderr[:6]) == (2, 1, "Error:")
