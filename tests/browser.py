"""The scoring page in a headless Chromium, as a person would use it."""

import os
import shutil
from contextlib import contextmanager

CHROMIUM = os.environ.get("EPOCHAL_BROWSER") or next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)


@contextmanager
def launched():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-quic"])
        yield browser
        browser.close()


class Screen:
    """`faults` gathers each console error, and each request for anything but the page."""

    def __init__(self, browser, path, size=(1440, 900)):
        self.context = browser.new_context(viewport={"width": size[0], "height": size[1]}, offline=True)
        self.page, self.faults, address = self.context.new_page(), [], path.as_uri()
        self.page.on(
            "console", lambda message: message.type in ("error", "warning") and self.faults.append(message.text)
        )
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("request", lambda request: request.url != address and self.faults.append(request.url))
        self.page.goto(address)
        self._wait()

    def _wait(self):
        self.page.wait_for_selector("#loading", state="detached")

    def reload(self):
        self.page.reload()
        self._wait()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def text(self, element):
        return self.page.inner_text(f"#{element}")

    def drag(self, role, first, last, release=True):
        """Between two shares of the page's width."""
        canvas, lane = (self.page.locator(each).bounding_box() for each in ("#traces", f"#lane-{role}"))
        height = lane["y"] + lane["height"] / 2
        self.page.mouse.move(canvas["x"] + first * canvas["width"], height)
        self.page.mouse.down()
        self.page.mouse.move(canvas["x"] + last * canvas["width"], height, steps=3)
        if release:
            self.page.mouse.up()

    def save(self, path):
        with self.page.expect_download() as download:
            self.press("s")
        download.value.save_as(path)
        return path
