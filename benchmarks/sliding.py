"""Prints the median seconds from a slider's move in the editor to the frame that shows its result.

The time is taken within Chromium, at 1280 × 800, and ends after that frame has been laid out and painted. Each move
is to a new value, so nothing is remembered from the move before.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from statistics import median

from playwright.sync_api import sync_playwright

ROUNDS = 21
MOVE = """(slider) => new Promise((done) => {
    const results = document.getElementById("results");
    const outline = () => [...document.querySelectorAll(".now path")].map((path) => path.getAttribute("d")).join();
    const before = outline();
    const watching = new MutationObserver(() => {
        if (results.dataset.state === "working") return;
        watching.disconnect();
        // A task that is queued within a frame runs once that frame is painted.
        requestAnimationFrame(() => setTimeout(() => {
            const seconds = (performance.now() - start) / 1000;
            done(results.dataset.state === "current" && outline() !== before ? seconds : null);
        }));
    });
    watching.observe(results, { attributeFilter: ["data-state"] });
    const start = performance.now();
    slider.stepUp();
    slider.dispatchEvent(new Event("input"));
})"""

design, key = sys.argv[1:]
command = [sys.executable, "-m", "camkit", "edit", design, "--no-browser"]
scratch = tempfile.TemporaryDirectory()  # where the editor leaves the unsaved text
options = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "env": os.environ | {"TMPDIR": scratch.name}}
with scratch, subprocess.Popen(command, text=True, **options) as server:
    try:
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1280, "height": 800})
            page.goto(re.search(r"http://\S+", server.stdout.readline())[0])
            page.wait_for_selector("#results[data-state=current]")
            page.wait_for_timeout(3000)  # while its processes load the other kinds
            slider = page.get_by_label(f"{key}, slider")
            seconds = [slider.evaluate(MOVE) for _ in range(ROUNDS)]
    finally:
        server.terminate()
assert None not in seconds, "a move gave no new picture"
print(median(seconds))
