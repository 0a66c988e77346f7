"""The HTML in a real browser, served from this machine."""

import json
import re
import shutil
import subprocess
import threading
from functools import partial
from html import unescape
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from tests.report.test_templates import page_of

BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
FRAMES = """<!DOCTYPE html><link rel="icon" href="data:,">
<iframe src="report.html" width="1280"></iframe>
<iframe src="report.html" width="360"></iframe>
<iframe src="prying.html"></iframe>
<script>
onload = () => document.title = JSON.stringify([0, 1].map(i => {
  const page = frames[i].document, root = page.documentElement;
  const shown = [...page.querySelectorAll("svg")].filter(svg => svg.clientWidth);
  return {
    overflow: root.scrollWidth - root.clientWidth,
    requests: frames[i].performance.getEntriesByType("resource").length,
    hiddenPanels: page.querySelectorAll(".panel").length - shown.length,
    leastScale: Math.min(...shown.map(svg => svg.clientWidth / svg.viewBox.baseVal.width)),
    strayWords: shown.flatMap(svg => [...svg.querySelectorAll("text")].filter(text => {
      const word = text.getBoundingClientRect(), frame = svg.getBoundingClientRect();
      return word.left < frame.left - 3 || word.right > frame.right + 3;
    })).length,
    scripts: page.scripts.length,
  };
}));
</script>"""


@pytest.mark.skipif(BROWSER is None, reason="Chromium is not installed")
def test_the_page_asks_for_nothing_logs_nothing_and_fits_a_phone(crowded, tmp_path):
    (tmp_path / "index.html").write_text(FRAMES, "utf-8")
    (tmp_path / "report.html").write_bytes(crowded[1]["report.html"])
    prying = page_of({"closing.html": '<img src="pixel.png">'})
    (tmp_path / "prying.html").write_text(prying, "utf-8")
    asked = []

    class Handler(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            asked.append(self.path)

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        command = [
            *(BROWSER, "--headless", "--no-sandbox", "--disable-gpu", "--no-proxy-server"),
            *("--disable-background-networking", f"--user-data-dir={tmp_path / 'profile'}"),
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            *("--enable-logging=stderr", "--dump-dom", f"http://127.0.0.1:{server.server_port}/"),
        ]
        try:
            ran = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120)
        finally:
            server.shutdown()

    assert set(asked) == {"/", "/report.html", "/prying.html"}
    # The template that asks for a picture shows both that it is stopped and that errors are seen.
    logged = [line for line in ran.stderr.splitlines() if "CONSOLE" in line]
    assert logged
    assert all("pixel.png" in line for line in logged)
    for frame in json.loads(unescape(re.search(r"<title>(.*)</title>", ran.stdout)[1])):
        assert frame.pop("leastScale") > 0.9
        assert frame == dict.fromkeys(
            ("overflow", "requests", "hiddenPanels", "strayWords", "scripts"), 0
        )
