"""The workbench as its users meet it: a command, a server, and a page in Chromium."""

import http.client
import json
import shutil
import socket
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from workbench_user import Designer, serving

from levelgraph.base.bundled import DATA


@pytest.fixture
def page(browser):
    context, faults = browser.new_context(viewport={"width": 1280, "height": 800}), []
    page = context.new_page()
    page.on("pageerror", lambda error: faults.append(error.stack))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    own = ("http://127.0.0.1:", "data:")
    page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
    yield page
    context.close()
    assert not faults


@pytest.mark.parametrize(
    ("corpus", "goal", "extension"), [("cliffs", "Flag", ".tmx"), ("keep", "Stairs", ".ldtk")]
)
def test_a_designer_checks_generates_edits_and_keeps(page, run, tmp_path, corpus, goal, extension):
    with serving(corpus, "-o", tmp_path, "--seed", 1) as address:
        designer = Designer(page, address)
        all_won = designer.text(".score .completable")
        designer.field(f"Role of {goal}").select_option("collectible")
        designer.settle()
        assert "collectible" in designer.field(f"Role of {goal}").input_value()
        designer.press("Undo")
        assert designer.field(f"Role of {goal}").input_value() == "goal"
        designer.field("Seen from").select_option("side")
        designer.settle()
        designer.field("Jump height").fill("0")
        page.keyboard.press("Tab")
        designer.settle()
        assert designer.text(".score .stuck") != all_won
        while page.get_by_role("button", name="Undo").is_enabled():
            designer.press("Undo")
        assert designer.text(".score .completable") == all_won
        designer.press("Save the game file")

        designer.step("generate")
        assert page.locator("#generate figure .completable").count() == 6
        assert "% with " in designer.text(".nearest")
        designer.press("Play")
        page.wait_for_selector(".play-canvas")
        designer.press("Close")
        designer.press("Edit map-1")
        page.wait_for_selector("#edit .stage")

        first = designer.design()["rows"]
        width, height = len(first[0]), len(first)
        designer.drag((0, 0), (width // 3, height - 1))
        designer.press("Lock")
        designer.drag((1, 1), (width - 2, height - 2))
        designer.press("Reroll the box")
        rerolled = designer.design()["rows"]
        assert rerolled != first
        assert [row[: width // 3 + 1] for row in rerolled] == [row[: width // 3 + 1] for row in first]

        level = designer.design()
        way = [tuple(cell) for cell in level["path"]]
        free = [(x, y) for y in range(height) for x in range(width // 3 + 4, width) if rerolled[y][x] == "."]
        x, y = max(free, key=lambda cell: min(abs(cell[0] - u) + abs(cell[1] - v) for u, v in way))
        designer.press("Paint")
        designer.drag((x, y))
        assert designer.design()["rows"][y][x] == "#"
        designer.press("Undo")
        assert designer.design()["rows"] == rerolled
        designer.press("Redo")

        designer.press("Select")
        designer.drag((0, 0))
        designer.press("Unlock")
        designer.press("Ban")
        assert "banned" in designer.text("aside")
        designer.press("Start")
        x, y = next((x, y) for x, y in way[2:] if rerolled[y][x] == ".")
        designer.drag((x, y))
        edited = designer.design()["rows"]
        assert edited[y][x] == "S"

        page.reload()
        designer.settle()
        assert designer.design()["rows"] == edited
        assert designer.text(".viewer .verdict") == "completable"

        designer.step("keep")
        designer.field("File name of map-1").fill("../mine")
        designer.press("Save map-1")
        assert "cannot name a file" in page.inner_text(".message.failed")
        designer.field("File name of map-1").fill("mine")
        designer.press("Save map-1")
    saved = tmp_path / "maps" / f"mine{extension}"
    assert run("check", saved, "--game", tmp_path / "game.toml").exit_code == 0


def ask(address, path, method="GET", body=None, **headers):
    connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=60)
    connection.request(method, path, body, {name.replace("_", "-"): value for name, value in headers.items()})
    response = connection.getresponse()
    return response.status, response.read()


def test_only_its_own_page_is_answered_and_names_stay_text(page, tmp_path):
    maps, name = shutil.copytree(DATA / "levels/cliffs", tmp_path / "maps"), "<img src=x onerror=alert(1)>"
    first = maps / "01-gull-landing.tmx"
    first.write_text(first.read_text().replace('name="Sky"', f'name="{name.replace("<", "&lt;")}"'))
    with serving(first, "--game", "cliffs", "-o", tmp_path / "out") as address:
        query = f"?{urlsplit(address).query}"
        assert name in Designer(page, address).text("aside")
        assert not page.locator("img").count()
        for path in ("/", "/status", "/assets/workbench/main.js"):
            assert ask(address, path + query)[0] == 200
            assert ask(address, path)[0] == ask(address, f"{path}?token=%C3%A9")[0] == 403
            assert ask(address, path + query, Host="elsewhere.invalid")[0] == 403
            assert ask(address, path + query, Origin="http://elsewhere.invalid")[0] == 403
        assert ask(address, f"/assets/workbench/../app.py{query}")[0] == 404
        assert ask(address, f"/do/look{query}", "POST", Content_Length="2000000")[0] == 413
        assert ask(address, f"/do/look{query}", "POST", Transfer_Encoding="chunked")[0] == 411
        assert ask(address, f"/do/look{query}", "POST", "{")[0] == 400
        status, body = ask(address, f"/do/take{query}", "POST", '{"input": "../other"}')
        assert (status, "not allowed" in json.loads(body)["error"]) == (400, True)
    assert not (tmp_path / "out").exists()


def test_a_busy_port_and_a_bad_game_are_bad_input(run, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = run("workbench", "cliffs", "--no-browser", "--port", taken.getsockname()[1])
    assert (result.exit_code, "--port" in result.stderr) == (2, True)
    words = "workbench", "cliffs", "--no-browser", "--game", "clifs", "-o", tmp_path
    ended = subprocess.run(
        [sys.executable, "-m", "levelgraph", *words], capture_output=True, text=True, timeout=120
    )
    assert (ended.returncode, "Did you mean 'cliffs'?" in ended.stderr) == (2, True)
