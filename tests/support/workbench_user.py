"""A running `levelgraph workbench`, and a designer's hands on its page."""

import contextlib
import signal
import subprocess
import sys

PATIENCE_MS = 300_000  # The first run on a machine compiles.


@contextlib.contextmanager
def serving(*words):
    """Give the address that the command prints, and then stop it as Ctrl-C does."""
    command = [sys.executable, "-m", "levelgraph", "workbench", *map(str, words), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.send_signal(signal.SIGINT)
            try:
                server.wait(30)
            finally:
                server.kill()
    assert server.returncode == 0


class Designer:
    def __init__(self, page, address):
        self.page = page
        page.goto(address)
        self.settle()

    def settle(self):
        self.page.wait_for_selector(".step:not([hidden])", timeout=PATIENCE_MS)
        self.page.wait_for_selector('body[aria-busy="false"]', timeout=PATIENCE_MS)

    def step(self, name):
        self.page.click(f'.tabs a[href="#{name}"]')
        self.page.wait_for_selector(f"#{name}")
        self.settle()

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()
        self.settle()

    def field(self, name):
        return self.page.get_by_label(name, exact=True).locator("visible=true").first

    def text(self, selector):
        return self.page.locator(f".step:not([hidden]) {selector}").first.inner_text()

    def design(self):
        """The level on the easel, as the page has it."""
        script = "import('workbench/bench.js').then(({ bench }) => bench.levelOf(bench.design))"
        return self.page.evaluate(script)

    def pixel(self, x, y):
        """The middle of a cell, while the whole map is in view."""
        frame = self.page.locator(".stage:visible").bounding_box()
        width, height = map(int, self.text(".viewer .size:last-child").split("\N{MULTIPLICATION SIGN}"))
        side = min(frame["width"] / width, frame["height"] / height)
        return (
            frame["x"] + frame["width"] / 2 + (x + 0.5 - width / 2) * side,
            frame["y"] + frame["height"] / 2 + (y + 0.5 - height / 2) * side,
        )

    def drag(self, first, last=None):
        self.page.mouse.move(*self.pixel(*first))
        self.page.mouse.down()
        self.page.mouse.move(*self.pixel(*(last or first)))
        self.page.mouse.up()
        self.settle()
