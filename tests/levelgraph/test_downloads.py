"""Every download here comes from a loopback server that the test starts."""

import hashlib
import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pooch
import pytest

from levelgraph import InputError, load_corpus
from levelgraph.sources import catalogue, downloads
from levelgraph.sources.catalogue import named_corpus
from levelgraph.sources.downloads import base_url, fetch_corpus, file_url

FILES = {"a-1.txt": b"----\r\nXXXX\r\n", "a-2.txt": b"-o--\nXXXX\n", "a-10.txt": b"--E-\nXXXX\n"}
REMOTE = "/owner/game/abc123/Some%20Levels/"
MANIFEST = """
format = "levelgraph-corpora"
version = 1
[corpora.tiny]
game = "mario"
description = "Three levels"
credit = "Somebody"
licence = "MIT"
[corpora.tiny.download]
repository = "owner/game"
commit = "abc123"
folder = "Some Levels"
[corpora.tiny.download.sha256]
""" + "".join(f'"{name}" = "{hashlib.sha256(content).hexdigest()}"\n' for name, content in FILES.items())


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path.removeprefix(REMOTE)
        self.server.asked.append(name)
        if name not in self.server.files:
            self.send_error(404)
            return
        content = self.server.files[name]
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content[:3] if name in self.server.cut_short else content)

    def log_message(self, *words):
        pass


@pytest.fixture(autouse=True)
def server(monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.asked, server.cut_short = dict(FILES), [], set()
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("LEVELGRAPH_MIRROR", f"http://127.0.0.1:{server.server_port}/")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield server
        server.shutdown()


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("LEVELGRAPH_CACHE", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)
    return tmp_path / "cache"


@pytest.fixture
def tiny(tmp_path, cache, monkeypatch):
    """Make `tiny` the only corpus, and give the folder that it will have."""
    (tmp_path / "manifest.toml").write_text(MANIFEST)
    monkeypatch.setattr(catalogue, "MANIFEST", tmp_path / "manifest.toml")
    return cache / "tiny"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def assert_failed_cleanly(result, cache, cause):
    assert (result.exit_code, result.stdout) == (1, "")
    [message] = [line for line in result.stderr.splitlines() if not line.startswith("Downloading")]
    assert cause in message
    assert "again" in message
    assert list(cache.iterdir()) == []


def test_fetch_prints_the_folder_and_the_name_then_works(run, tiny):
    result = run("corpus", "fetch", "tiny")
    assert (result.exit_code, result.stdout) == (0, f"{tiny}\n")
    assert result.stderr.splitlines()[2:] == ["Downloading 3/3: a-10.txt", "Credit: Somebody. Licence: MIT."]
    assert contents(tiny) == FILES
    assert list(tiny.parent.iterdir()) == [tiny]
    assert [level.name for level in load_corpus("tiny")] == ["a-1", "a-2", "a-10"]
    assert json.loads(run("corpus", "list", "--json").stdout)[0]["present"]


def test_a_second_fetch_downloads_nothing(run, tiny, server):
    first, second = (json.loads(run("corpus", "fetch", "tiny", "--json").stdout) for _ in range(2))
    assert first.items() >= {"name": "tiny", "folder": str(tiny), "files": 3, "downloaded": 3}.items()
    assert second == first | {"downloaded": 0}
    assert server.asked == list(FILES)


@pytest.mark.parametrize("harm", [lambda path: path.write_text("----\nXX-X\n"), lambda path: path.unlink()])
def test_a_harmed_file_is_refused_and_then_fetched_again(harm, tiny, server):
    harm(fetch_corpus("tiny") / "a-2.txt")
    with pytest.raises(InputError, match=r"a-2\.txt: .* missing or damaged.*levelgraph corpus fetch tiny"):
        load_corpus("tiny")
    assert contents(fetch_corpus("tiny")) == FILES
    assert server.asked == [*FILES, "a-2.txt"]


def test_other_files_in_the_folder_stay_and_are_not_loaded(tiny):
    tiny.mkdir(parents=True)
    (tiny / "mine.txt").write_bytes(b"--\nXX\n")
    assert contents(fetch_corpus("tiny")) == FILES | {"mine.txt": b"--\nXX\n"}
    assert len(load_corpus("tiny")) == 3


def test_a_wrong_checksum(run, tiny, server, cache):
    server.files["a-10.txt"] = b"----\nXXXX\n"
    cause = "a-10.txt: the file that arrived has the wrong checksum"
    assert_failed_cleanly(run("corpus", "fetch", "tiny"), cache, cause)


def test_a_file_that_the_server_lacks(run, tiny, server, cache):
    del server.files["a-2.txt"]
    assert_failed_cleanly(run("corpus", "fetch", "tiny", "--json"), cache, "a-2.txt: the server answered 404")


def test_a_download_that_breaks_off_succeeds_the_next_time(run, tiny, server, cache):
    server.cut_short.add("a-10.txt")
    assert_failed_cleanly(run("corpus", "fetch", "tiny"), cache, "the download broke off")
    server.cut_short.clear()
    assert contents(fetch_corpus("tiny")) == FILES


@pytest.mark.parametrize(("listens", "cause"), [(False, "cannot reach the server"), (True, "did not answer")])
def test_a_server_that_is_down_or_silent(listens, cause, run, tiny, cache, monkeypatch):
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if listens:
            port.listen()
            monkeypatch.setattr(downloads, "TIMEOUT_SECONDS", 0.05)
        monkeypatch.setenv("LEVELGRAPH_MIRROR", f"http://127.0.0.1:{port.getsockname()[1]}")
        assert_failed_cleanly(run("corpus", "fetch", "tiny"), cache, cause)


def test_an_interrupt(run, tiny, cache, monkeypatch):
    retrieve = pooch.retrieve

    def interrupt_the_last(url, *words, **options):
        if url.endswith("a-10.txt"):
            raise KeyboardInterrupt
        return retrieve(url, *words, **options)

    monkeypatch.setattr(pooch, "retrieve", interrupt_the_last)
    assert_failed_cleanly(run("corpus", "fetch", "tiny"), cache, "interrupted")


def test_a_failed_repair_changes_nothing(run, tiny, server):
    fetch_corpus("tiny")
    for name in ("a-1.txt", "a-2.txt"):
        (tiny / name).write_text("damaged")
    before = contents(tiny)
    del server.files["a-2.txt"]
    assert run("corpus", "fetch", "tiny").exit_code == 1
    assert contents(tiny) == before


def test_a_fetch_that_another_overtakes_still_succeeds(tiny):
    def overtake(number, total, name):
        if number == total:
            fetch_corpus("tiny")

    assert contents(fetch_corpus("tiny", progress=overtake)) == FILES


def test_a_cache_that_cannot_be_written(run, tiny, cache):
    cache.write_text("a file")
    result = run("corpus", "fetch", "tiny")
    assert result.exit_code == 2
    assert "LEVELGRAPH_CACHE" in result.stderr
    assert cache.read_text() == "a file"


@pytest.mark.parametrize("mirror", ["levels", "http://", "http://[", "http://127.0.0.1:port"])
def test_a_mirror_that_is_no_web_address(mirror, monkeypatch):
    monkeypatch.setenv("LEVELGRAPH_MIRROR", mirror)
    with pytest.raises(InputError, match=r"LEVELGRAPH_MIRROR is .* not a web address"):
        base_url()


def test_without_a_mirror_the_address_is_githubs(monkeypatch):
    monkeypatch.delenv("LEVELGRAPH_MIRROR")
    assert file_url(base_url(), named_corpus("mario").download, "mario-1-1.txt") == (
        "https://raw.githubusercontent.com/TheVGLC/TheVGLC/0e86a8f31f20ecad4eaa5741ff061af88767f7fb"
        "/Super%20Mario%20Bros/Processed/mario-1-1.txt"
    )


def test_a_bundled_corpus_needs_no_download(run, server):
    assert run("corpus", "fetch", "meadows").stdout == f"{named_corpus('meadows').folder}\n"
    assert server.asked == []


def test_an_unfetched_name_is_not_downloaded_silently(run, server):
    result = run("check", "mario-overworld")
    assert result.exit_code == 2
    assert "Run `levelgraph corpus fetch mario-overworld`." in result.stderr
    assert server.asked == []


def test_an_unknown_name_gets_a_suggestion(run):
    result = run("corpus", "fetch", "icaros")
    assert result.exit_code == 2
    assert "Did you mean 'icarus'?" in result.stderr
