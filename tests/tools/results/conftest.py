"""Results made without the program, and a headless browser to look at its pages."""

import base64
import json
import os
import re
import shutil
import subprocess
from types import SimpleNamespace

import h5py
import numpy as np
import pytest

# The unit, SI unit and factor of a quantity, on 2 MVA and 10 kV.
UNITS = {
    "p": ("pu", "W", 2e6),
    "f": ("Hz", "Hz", 1.0),
    "va": ("pu", "V", 1e4 * np.sqrt(2 / 3)),
}


@pytest.fixture
def result(tmp_path):
    """`result("a.h5", time, {"inv.p": values})` writes a result, with h5py alone."""

    def write(name, time, signals, events=(), **attributes):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        with h5py.File(path, "w", track_order=True) as file:
            file.attrs.update({"format": 1, "status": "complete", "base_frequency": 60.0})
            file.attrs.update(attributes)
            file["time"] = np.asarray(time, float)
            root = file.create_group("signals", track_order=True)
            for signal, values in signals.items():
                owner, quantity = signal.replace("/", "%2F").rsplit(".", 1)
                group = root.get(owner) or root.create_group(owner, track_order=True)
                group[quantity] = np.broadcast_to(values, len(time)).astype(float)
                unit, si_unit, to_si = UNITS.get(quantity, ("pu", "pu", 1.0))
                group[quantity].attrs.update(unit=unit, si_unit=si_unit, to_si=to_si)
            file["events/at"] = np.array([at for at, _ in events], float)
            file["events/text"] = np.array([text for _, text in events], h5py.string_dtype())
            file["events/warning"] = np.zeros(len(events), "u1")
        return path

    return write


class Browser:
    """Chromium, driven by the DevTools protocol over its standard input and output."""

    def __init__(self, profile):
        flags = [
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-dev-shm-usage",
            "--disable-background-networking",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--remote-debugging-pipe",
            "--window-size=1300,1400",
            f"--user-data-dir={profile}",
        ]
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec chromium "$@" 3<&0 4>&1 >/dev/null 2>&1', "sh", *flags],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self.unread, self.events, self.session = b"", [], {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Network"):
            self.call(f"{domain}.enable")

    def receive(self):
        while b"\0" not in self.unread:
            more = os.read(self.process.stdout.fileno(), 1 << 20)
            assert more, "Chromium has ended"
            self.unread += more
        message, self.unread = self.unread.split(b"\0", 1)
        self.events.append(json.loads(message))
        return self.events[-1]

    def call(self, method, **params):
        message = {"id": 1, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        self.process.stdin.flush()
        while "id" not in (reply := self.receive()):
            pass
        assert "result" in reply, reply
        return reply["result"]

    def seen(self, method):
        return [event["params"] for event in self.events if event.get("method") == method]

    def open(self, page):
        """Loads a page, which must draw every part with no error and ask for no other file."""
        self.events.clear()
        self.call("Page.navigate", url=page.as_uri())
        while not self.seen("Page.loadEventFired"):
            self.receive()
        assert self.texts(".broken") == []
        assert self.seen("Runtime.consoleAPICalled") == []
        requests = self.seen("Network.requestWillBeSent")
        assert [request["request"]["url"] for request in requests] == [page.as_uri()]

    def evaluate(self, script):
        reply = self.call("Runtime.evaluate", expression=script, returnByValue=True)
        assert "exceptionDetails" not in reply, reply
        assert self.seen("Runtime.exceptionThrown") == []
        return reply["result"].get("value")

    def texts(self, selector):
        return self.evaluate(
            f"[...document.querySelectorAll('{selector}')].map(e => e.textContent)"
        )

    def charts(self, expression):
        """The value of `expression` for each `chart` of the page."""
        return self.evaluate(
            f"[...document.querySelectorAll('figure')].map(({{chart}}) => {expression})"
        )

    def mouse(self, kind, x, y, **more):
        """A mouse event at the point (x, y) of the first chart, in its own coordinates."""
        left, top = self.charts(f"chart.pixel({x}, {y})")[0]
        corner = self.charts("chart.holder.getBoundingClientRect().toJSON()")[0]
        place = {"x": corner["x"] + left, "y": corner["y"] + top}
        self.call("Input.dispatchMouseEvent", type=f"mouse{kind}", **place, **more)

    def close(self):
        self.process.communicate(b'{"id": 1, "method": "Browser.close"}\0', timeout=30)


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    if not shutil.which("chromium"):
        pytest.skip("chromium is not installed")
    running = Browser(tmp_path_factory.mktemp("profile"))
    yield running
    running.close()


@pytest.fixture
def drawn(gridwave, tmp_path):
    """Plots its arguments, and returns the page's `curves` by name, `events` and `warnings`."""

    def unpack(text, kind):
        return np.frombuffer(base64.b64decode(text + "=="), kind).astype(float)

    def plot(*arguments):
        warnings = gridwave("plot", *arguments, "-o", "drawn.html").stderr
        page = (tmp_path / "drawn.html").read_text(encoding="utf-8")
        figure = json.loads(re.search('<script type="application/json">(.*?)</script>', page)[1])
        curves = {
            curve["name"]: SimpleNamespace(
                panel=panel["title"],
                unit=panel["unit"],
                time=unpack(figure["axes"][curve["axis"]], "f8"),
                values=unpack(curve["values"], "f4") + curve["offset"],
            )
            for panel in figure["panels"]
            for curve in panel["curves"]
        }
        events = {event["text"]: event["time"] for event in figure["events"]}
        return SimpleNamespace(curves=curves, events=events, warnings=warnings)

    return plot
