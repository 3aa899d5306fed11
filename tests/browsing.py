"""The editor as a user starts it, and a tab of it as a user works it."""

import json
import os
import re
import signal
import subprocess
import sys
from urllib.parse import urlsplit

PATIENCE = 60_000  # ms; nothing here is a test of speed


class Server:
    def __init__(self, folder, *arguments):
        command = [sys.executable, "-m", "camkit", "edit", *map(str, arguments), "--port", "0", "--no-browser"]
        self.folder, self.scratch = folder, folder.with_name(f"{folder.name}-temporary")
        self.scratch.mkdir(exist_ok=True)
        self.process = subprocess.Popen(
            command,
            cwd=folder,
            env=os.environ | {"TMPDIR": str(self.scratch)},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
        )
        first_line = self.process.stdout.readline()
        assert first_line, self.process.stderr.read()
        self.address = re.search(r"http://\S+", first_line)[0]
        self.host, self.token = urlsplit(self.address).netloc, self.address.partition("token=")[2]

    def stop(self):
        """What it printed on its standard error."""
        if self.process.poll() is None:
            self.process.send_signal(signal.SIGTERM)
        return "" if self.process.stderr.closed else self.process.communicate(timeout=60)[1]


class Tab:
    """`faults` gathers each error in the console, and each request to anywhere but the editor."""

    def __init__(self, browser, server, size=(1280, 800)):
        self.server, self.faults = server, []
        self.page = page = browser.new_page(viewport={"width": size[0], "height": size[1]})
        page.set_default_timeout(PATIENCE)
        page.on("console", lambda message: message.type == "error" and self.faults.append(message.text))
        page.on("pageerror", lambda error: self.faults.append(error.stack or error))
        page.on("request", self._note)
        page.on("websocket", self._note)
        page.goto(server.address)

    def _note(self, request):
        if urlsplit(request.url).netloc != self.server.host or self.server.token not in request.url:
            self.faults.append(request.url)

    def settled(self, state="current"):
        """Waits for the answer to the last change, which must be of that sort."""
        self.page.wait_for_selector("#work:not([hidden]) #results:not([data-state=working])")
        assert self.page.get_attribute("#results", "data-state") == state, self.page.text_content("#refusal")
        return self

    def field(self, key):
        return self.page.locator(f"[id={json.dumps('key:' + key)}]")

    def control(self, name):
        return self.page.locator(f"[id={json.dumps(name)}]")

    @property
    def text(self):
        return self.page.input_value("#text")

    def replace(self, old, new):
        assert self.text.count(old) == 1, self.text
        self.page.fill("#text", self.text.replace(old, new))

    def drag(self, label, x, y):
        # In one step, since the handles are made anew whenever the picture is.
        find = "(own) => [...document.querySelectorAll(own)].at(-1)?.getBoundingClientRect().toJSON()"
        box = self.page.wait_for_function(find, arg=f".handle:enabled[aria-label={json.dumps(label)}]").json_value()
        left, top = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        self.page.mouse.move(left, top)
        self.page.mouse.down()
        self.page.mouse.move(left + x, top + y, steps=3)
        self.page.mouse.up()

    def save(self):
        self.page.click("#save")
        self.page.wait_for_function("document.getElementById('saved').textContent === 'Saved'")

    def notice(self, words):
        self.page.locator("#notice:not([hidden])", has_text=words).wait_for()
        return self.page.inner_text("#notice-body")
