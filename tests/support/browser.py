"""Fixtures that open a written page in the headless Chromium found on PATH."""

import contextlib
import os
import re
import shutil
from pathlib import Path

import pytest

_NAMES = ("chromium", "chromium-browser", "google-chrome")
_OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
]
_ADDRESS_BAR = "WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup"
"""Each window would load these pages of Chromium's own, which takes as long as ours."""


def with_bot(page):
    """Give a page of levels the globals `bot`, and `session` for the level that was last started."""
    page.wait_for_selector(".viewer")
    page.add_script_tag(content=Path(__file__).with_name("play_bot.js").read_text(), type="module")
    page.wait_for_function("globalThis.bot")
    return page


@pytest.fixture(scope="session")
def browser():
    program = next(filter(None, map(shutil.which, _NAMES)), None)
    if program is None:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("no chromium on PATH: install it to test the pages")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        # A second --disable-features replaces Playwright's, so a first launch finds out what that lists.
        with playwright.chromium.launch(executable_path=program, args=_OFFLINE) as plain:
            command = plain.new_browser_cdp_session().send("SystemInfo.getInfo")["commandLine"]
        flags = [f"{flag},{_ADDRESS_BAR}" for flag in re.findall(r"--disable-features=\S+", command)[-1:]]
        chromium = playwright.chromium.launch(executable_path=program, args=_OFFLINE + flags)
        yield chromium
        chromium.close()


@pytest.fixture
def open_page(browser):
    with opening(browser) as open_file:
        yield open_file


@contextlib.contextmanager
def opening(browser):
    """Open an HTML file as a Playwright page; keywords go to `new_context`, such as `has_touch`.

    The test fails if the page logs an error, opens a dialog, or asks for anything but its own file.
    """
    contexts, faults = [], []

    def open_file(path, width=1280, height=800, **options):
        address = Path(path).resolve().as_uri()
        contexts.append(
            browser.new_context(viewport={"width": width, "height": height}, offline=True, **options)
        )
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(f"error: {error.stack or error}"))
        page.on(
            "console", lambda message: message.type == "error" and faults.append(f"console: {message.text}")
        )
        page.on("dialog", lambda dialog: (faults.append(f"dialog: {dialog.message}"), dialog.dismiss()))
        own = (address, "data:", "blob:")
        page.on(
            "request", lambda request: request.url.startswith(own) or faults.append(f"request: {request.url}")
        )
        page.goto(address)
        return page

    yield open_file
    for context in contexts:
        context.close()
    assert not faults
