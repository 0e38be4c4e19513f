import json
import shutil
import sys

import pytest

from levelgraph import InputError, load_corpus
from levelgraph.sources import catalogue
from levelgraph.sources.catalogue import cache_folder, corpus_files, list_corpora, named_corpus

DOWNLOADABLE = {
    "mario": ("mario", 15),
    "mario-overworld": ("mario", 8),
    "icarus": ("icarus", 6),
    "megaman": ("megaman", 10),
    "zelda-graphs": (None, 18),
    "castlevania": ("castlevania", 6),
    "ninja-gaiden": ("ninja-gaiden", 7),
    "dungeongrams": ("dungeongrams", 44),
}


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("LEVELGRAPH_CACHE", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)
    return tmp_path / "cache"


def test_list_as_json(run, cache):
    result = run("corpus", "list", "--json")
    meadows, towers, crypts, cliffs, keep, *others = json.loads(result.stdout)
    assert meadows.items() >= {"name": "meadows", "files": 10, "bundled": True, "present": True}.items()
    assert [(entry["name"], entry["files"]) for entry in (towers, crypts)] == [("towers", 6), ("crypts", 16)]
    assert [(entry["game"], entry["files"]) for entry in (cliffs, keep)] == [("cliffs", 8), ("keep", 1)]
    assert {entry["name"]: (entry["game"], entry["files"]) for entry in others} == DOWNLOADABLE
    assert not any(entry["present"] or entry["bundled"] or entry["folder"] for entry in others)
    assert not cache.exists()


def test_list_gives_each_corpus_a_line_and_its_credit(run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    result = run("corpus", "list")
    lines = result.stdout.split("\n\n")[0].splitlines()[1:]
    assert lines[0].split()[:4] == ["meadows", "mario", "10", "bundled"]
    assert lines[5].split()[:4] == ["mario", "mario", "15", "no"]
    for line, corpus in zip(lines, list_corpora(), strict=True):
        assert corpus.credit in result.stdout
        assert corpus.licence in line
    assert "levelgraph corpus fetch NAME" in result.stderr


def test_every_bundled_folder_is_listed():
    bundled = {corpus.folder for corpus in list_corpora() if corpus.download is None}
    assert bundled == set((catalogue.DATA / "levels").iterdir())


@pytest.mark.parametrize("name", DOWNLOADABLE)
def test_the_checksums_are_those_of_the_real_files(name, data, cache):
    shutil.copytree(data / name, cache / name)
    assert named_corpus(name).lacking() == []
    real = {path.name for path in (data / name).iterdir()} - {"MM_tileTypes.txt"}
    assert {path.name for path in corpus_files(name)} == real


@pytest.mark.parametrize("name", [name for name, (game, _) in DOWNLOADABLE.items() if game])
def test_a_fetched_name_loads_as_its_folder_does(name, data, cache):
    shutil.copytree(data / name, cache / name)
    assert load_corpus(name) == load_corpus(data / name)


def test_the_cache_may_be_given_from_home_or_from_here(monkeypatch, tmp_path):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    monkeypatch.setenv("LEVELGRAPH_CACHE", "~/levels")
    assert cache_folder() == tmp_path / "home" / "levels"
    monkeypatch.setenv("LEVELGRAPH_CACHE", "levels")
    assert cache_folder() == tmp_path / "levels"


@pytest.mark.skipif(sys.platform != "linux", reason="other systems keep the user's cache elsewhere")
def test_the_default_is_the_users_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("LEVELGRAPH_CACHE", "")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert cache_folder() == tmp_path / "levelgraph"


@pytest.mark.parametrize(
    ("sound", "faulty", "message"),
    [
        ("version = 1", "version = 2", "Upgrade levelgraph"),
        ("levelgraph-corpora", "levelgraph-game", "not a levelgraph-corpora file"),
        ('game = "mario"', 'game = "maro"', "corpora.meadows.game: .* Did you mean 'mario'"),
        ("licence =", "license =", "Did you mean 'licence'"),
        ('"mario-1-1.txt" = "', '"mario-1-1.txt" = "0', "not a SHA-256"),
        ('"mario-1-1.txt"', '"world/1.txt"', "not a plain name"),
    ],
)
def test_a_faulty_manifest_is_refused(sound, faulty, message, tmp_path, monkeypatch):
    text = catalogue.MANIFEST.read_text(encoding="utf-8").replace(sound, faulty, 1)
    (tmp_path / "manifest.toml").write_text(text, encoding="utf-8")
    monkeypatch.setattr(catalogue, "MANIFEST", tmp_path / "manifest.toml")
    with pytest.raises(InputError, match=message):
        list_corpora()
