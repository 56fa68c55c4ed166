"""A real server on the loopback address, and a real browser that uses its page."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from types import SimpleNamespace

from playwright.sync_api import expect, sync_playwright

FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
FLAGS += ["--disable-component-update", "--disable-sync"]
LAPTOP = {"width": 1366, "height": 768}
PATIENCE, PATIENCE_TO_COMPILE = 60_000, 600_000  # ms
expect.set_options(timeout=PATIENCE)


@contextmanager
def served(folder):
    """The server keeps its temporary files in `folder`."""
    command = [sys.executable, "-m", "salmon_bayes", "app", "--no-browser"]
    process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=os.environ | {"TMPDIR": str(folder)})
    try:
        url, port = re.search(r"(http://127.0.0.1:(\d+)/)", process.stderr.readline()).groups()
        yield SimpleNamespace(url=url, port=int(port), process=process, folder=folder)
    finally:
        process.terminate()
        printed = process.communicate(timeout=30)[1]
    assert "Traceback" not in printed, printed


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        path = shutil.which("chromium")
        assert path, "Install Chromium, and put it on PATH."
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


class User:
    """Finds things by their labels and words, as a person does."""

    def __init__(self, context, url):
        self.page, self.errors, self.requests = context.new_page(), [], []
        self.page.set_default_timeout(PATIENCE)
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("request", lambda request: self.requests.append(request.url))
        # Playwright starts to catch file dialogs some time after their first listener, and a key press can outrun it.
        self.page.on("filechooser", lambda chooser: None)
        self.page.goto(url)
        self.step = self.page.locator(".tab-pane.active")
        self.sees("From your counts to catch advice")

    def sees(self, words, timeout=None):
        expect(self.step).to_contain_text(words, use_inner_text=True, timeout=timeout)

    def drop(self, *paths, on="A spreadsheet"):
        self.step.get_by_label(on).set_input_files(paths)

    def go(self, step):
        self.page.get_by_role("tab", name=step).click()

    def press(self, button):
        self.step.get_by_role("button", name=button).click()

    def unfold(self, summary):
        self.step.locator("summary", has_text=summary).click()

    def field(self, label, group=None):
        within = self.step.get_by_role("group", name=group) if group else self.step
        return within.get_by_label(label, exact=True)

    def download(self, link, folder):
        with self.page.expect_download() as download:
            self.step.get_by_role("link", name=link).click()
        path = folder / download.value.suggested_filename
        download.value.save_as(path)
        return path

    def standing(self, label):
        """What the line above the steps says."""
        return self.page.get_by_role("region", name="The river now").locator(f"dt:text-is('{label}') + dd")
