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

from tests.report.reading import number, plain
from tests.report.test_templates import page_of
from tests.support import T, conclude, fixed, small, study_from
from windstudy.analysis.designs import layout_of
from windstudy.economics.appraisal import Appraiser
from windstudy.farm.layout import listed_layout
from windstudy.report.naming import design_name
from windstudy.report.render import render
from windstudy.spec.design import Fixed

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
    hiddenPanels: page.querySelectorAll(".panel:not([hidden])").length - shown.length,
    leastScale: Math.min(...shown.map(svg => svg.clientWidth / svg.viewBox.baseVal.width)),
    strayWords: shown.flatMap(svg => [...svg.querySelectorAll("text")].filter(text => {
      const word = text.getBoundingClientRect(), frame = svg.getBoundingClientRect();
      return word.left < frame.left - 3 || word.right > frame.right + 3;
    })).length,
    scripts: page.querySelectorAll("script:not(#explorer script)").length,
  };
}));
</script>"""


pytestmark = pytest.mark.skipif(BROWSER is None, reason="Chromium is not installed")


def browse(folder):
    """What index.html writes into its title, the paths asked for, and the console's lines."""
    asked = []

    class Handler(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            asked.append(self.path)

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        command = [
            *(BROWSER, "--headless", "--no-sandbox", "--disable-gpu", "--no-proxy-server"),
            *("--disable-background-networking", f"--user-data-dir={folder / 'profile'}"),
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            *("--enable-logging=stderr", "--dump-dom", f"http://127.0.0.1:{server.server_port}/"),
        ]
        try:
            ran = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120)
        finally:
            server.shutdown()

    logged = [line for line in ran.stderr.splitlines() if "CONSOLE" in line]
    return json.loads(unescape(re.search(r"<title>(.*)</title>", ran.stdout)[1])), asked, logged


def test_the_page_asks_for_nothing_logs_nothing_and_fits_a_phone(crowded, tmp_path):
    (tmp_path / "index.html").write_text(FRAMES, "utf-8")
    (tmp_path / "report.html").write_bytes(crowded[1]["report.html"])
    prying = page_of({"closing.html": '<img src="pixel.png">'})
    (tmp_path / "prying.html").write_text(prying, "utf-8")
    seen, asked, logged = browse(tmp_path)
    assert set(asked) == {"/", "/report.html", "/prying.html"}
    # The template that asks for a picture shows both that it is stopped and that errors are seen.
    assert logged
    assert all("pixel.png" in line for line in logged)
    for frame in seen:
        assert frame.pop("leastScale") > 0.9
        assert frame == dict.fromkeys(
            ("overflow", "requests", "hiddenPanels", "strayWords", "scripts"), 0
        )


MOVES = """<!DOCTYPE html><link rel="icon" href="data:,">
<iframe src="report.html"></iframe><iframe src="report.html" sandbox="allow-same-origin"></iframe>
<script>
onload = () => {
  const [page, still] = [0, 1].map(i => frames[i].document), root = page.getElementById("explorer");
  const shown = %s.map(([stop, percents]) => {
    [stop, ...percents].forEach((value, i) => root.querySelectorAll("input")[i].value = value);
    root.querySelector("input").dispatchEvent(new Event("input", {bubbles: true}));
    const maps = [...root.querySelectorAll(".panel")].filter(map => map.clientWidth);
    const best = root.querySelector("tr.best").cells;
    return [best[0].textContent, maps.map(map => map.textContent.match(/Design\\s\\w/)[0]),
            root.dataset.build, best[3].textContent];
  });
  const stranger = page.body.dataset.ran ?? null;
  document.title = JSON.stringify([shown, still.getElementById("explorer").hidden, stranger]);
};
</script>"""
FARMS = [[(0, 0)], [(0, 0), (0, 400)], [(0, 0), (400, 0)], [(0, 0), (400, 0), (0, 400), (400, 400)]]


def decided(percents, criterion, **keys):
    winds = [{"speed": 8, "rose": {"W": 1}}, {"speed": 8, "rose": {"N": 1}}, {"speed": 5.5}]
    study = small(
        site={"boundary": {"rectangle": [0, 0, 400, 400]}},
        turbines=[T | {"price": "3.4 M"}],
        scenarios=[
            {"probability": p / 100, "wind": w} for p, w in zip(percents, winds, strict=True)
        ],
        uncertainty={"energy": {"power curve": "8%"}},
        economics={"discount_rate": "6%", "energy_price": 60, "other_investment": {"grid": "1 M"}},
        design={"kind": "free", "count": {"to": 4}},
        criterion=criterion,
        **keys,
    )
    return study_from(study)


def test_the_controls_choose_as_the_python_rule_does(tmp_path):
    """Derived: each setting is also written as a study of its own, and decided in Python."""
    (tmp_path / "own").mkdir()
    script = "<script>document.body.dataset.ran = 1</script>"
    (tmp_path / "own/closing.html").write_text(script, "utf-8")
    study = decided((45, 35, 20), {"objective": "npv"}, report={"templates": str(tmp_path / "own")})
    layouts = [listed_layout(study, Fixed.model_validate(fixed(*farm))) for farm in FARMS]
    results = conclude(study, layouts)
    attitudes = results.comparisons[0].attitudes
    fleet = Appraiser(study).fleet
    candidates = [layout_of(fleet, results.designs[index]) for index in attitudes.designs]
    tolerances = [each or "neutral" for each in attitudes.tolerances]
    moves, wanted = [], []
    for percents in ((45, 35, 20), (100, 0, 0), (0, 99, 1), (10, 10, 80)):
        again = decided(percents, {"rule": "utility", "risk_tolerance": tolerances})
        theirs = conclude(again, candidates)
        keys = [layout.key() for layout in candidates]
        for stop, decision in enumerate(theirs.decisions):
            pick = keys.index(layout_of(fleet, theirs.designs[decision.design]).key())
            name = design_name(results, attitudes.designs[pick])
            moves.append([stop, percents])
            wanted.append([name, [plain(name)], str(decision.build).lower(), decision.value / 1e6])
    (tmp_path / "report.html").write_bytes(render(results, ["html"]).files["report.html"])
    (tmp_path / "index.html").write_text(MOVES % json.dumps(moves), "utf-8")

    (shown, hidden_without_scripts, stranger), *_ = browse(tmp_path)
    assert [each[:3] for each in shown] == [each[:3] for each in wanted]
    values = [float(number(each[3])) for each in shown]
    assert values == pytest.approx([each[3] for each in wanted], abs=0.0051)
    assert len({each[0] for each in shown}) > 2
    assert {each[2] for each in shown} == {"true", "false"}
    assert hidden_without_scripts
    assert stranger is None
