"""Stopping the workbench in the middle of an action, as a command and in a notebook."""

import http.client
import json
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path
from urllib.parse import urlsplit

import pytest

import levelgraph
from generators.workbench import store
from generators.workbench.bench import Bench
from levelgraph.base.documents import Field

# It would take many minutes.
LONG = {"settings": {"count": 48, "width": 600, "height": 600, "boldness": 0.9, "require": ""}}
CALL = "generators.serve_workbench('cliffs', output='out', browser=False)"
COMMAND = ["-m", "levelgraph", "workbench", "cliffs", "-o", "out", "--no-browser"]
CELL = f"""
import asyncio, generators, threading

async def cell():
    {CALL}
    await asyncio.sleep(0)

asyncio.run(cell())
# A notebook lives on, so the action must not.
for thread in set(threading.enumerate()) - {{threading.current_thread()}}:
    thread.join()
"""
THREAD = f"import generators, threading\nthreading.Thread(target=lambda: {CALL}).start()"


class Served:
    def __init__(self, words):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        self.process = subprocess.Popen([sys.executable, *words], text=True, **pipes)
        self.address = urlsplit(self.process.stdout.readline().strip())

    def send(self, path, body=None, **headers):
        connection = http.client.HTTPConnection(self.address.netloc, timeout=300)
        method = "GET" if body is None else "POST"
        connection.request(method, f"/{path}?{self.address.query}", body and json.dumps(body), headers)
        return connection

    def ask(self, path, body=None):
        return json.load(self.send(path, body).getresponse())

    def take_a_map(self):
        while not self.ask("status")["isWarm"]:
            time.sleep(0.1)
        return self.ask("do/take", {"input": "01-gull-landing"})["state"]["current"]


@pytest.fixture
def serve(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    started = []
    yield lambda words: started.append(Served(words)) or started[-1]
    for served in started:
        served.process.kill()
        served.process.communicate()


def files():
    return {path: path.read_bytes() for path in Path("out").rglob("*") if path.is_file()}


@pytest.mark.parametrize("words", [COMMAND, ["-c", CELL]], ids=["command", "notebook"])
def test_ctrl_c_drops_the_action_quietly_and_keeps_the_work(serve, words):
    served = serve(words)
    assert served.take_a_map()
    before, action = files(), served.send("do/generate", LONG)
    unfinished = served.send("do/look", {"known": []}, **{"Content-Length": "99"})
    served.ask("status")
    served.process.send_signal(signal.SIGINT)
    assert "has stopped" in json.load(action.getresponse())["error"]
    _, said = served.process.communicate(timeout=120)
    unfinished.close()
    assert [line for line in said.splitlines() if not line.startswith("Compiling")] == []
    assert (served.process.returncode, files()) == (0, before)


def test_another_thread_can_serve(serve):
    assert serve(["-c", THREAD + "\nthreading.Event().wait()"]).take_a_map() == "01-gull-landing"


def test_closing_waits_for_a_save_and_allows_no_other(tmp_path, monkeypatch):
    bench, events = Bench(["cliffs"], None, tmp_path, 1), []
    closing = threading.Thread(target=lambda: (bench.close(), events.append("closed")))

    def write_files(contents):
        closing.start()
        closing.join(0.2)
        events.append("saved")

    monkeypatch.setattr(store, "write_files", write_files)
    bench.perform("take", Field({"input": "01-gull-landing"}, ""))
    closing.join()
    assert events == ["saved", "closed"]
    with pytest.raises(levelgraph.RequestError, match="has stopped"):
        bench.perform("discard", Field({"design": "01-gull-landing"}, ""))
