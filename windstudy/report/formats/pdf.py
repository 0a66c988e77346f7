"""The page as a PDF. WeasyPrint runs in a second process, while this one makes the other files."""

import gc
import io
import logging
import os
import pickle
import re
import subprocess
import sys
from base64 import b64decode, b64encode
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stdout, suppress
from logging.handlers import BufferingHandler
from typing import Self

_NO_PANGO = (
    "No PDF was written, because WeasyPrint cannot load the Pango library. Install it (Debian or "
    "Ubuntu: apt install libpango-1.0-0 libpangoft2-1.0-0; macOS: brew install pango; Windows: "
    "pacman -S mingw-w64-x86_64-pango in MSYS2) and run `windstudy report` on the output folder, "
    "or print report.html from a browser."
)
_STAND_IN = "■"
_NO_FONT = (
    f"The PDF has {_STAND_IN} for letters that no font on this machine has. Install a font for "
    "them, such as Noto Sans, and make the report again. The HTML keeps them."
)


class Typesetter:
    """Makes one PDF. Open it early: WeasyPrint takes a second to load."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", __file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            start_new_session=True,  # the caller decides what Ctrl-C means
        )
        self._thread = ThreadPoolExecutor(1)

    def start(self, html: str, font_rules: str) -> None:
        """The page may open only data: URLs."""
        job = pickle.dumps((html, font_rules))
        self._ended = self._thread.submit(self._process.communicate, job)

    def finish(self) -> tuple[bytes | None, list[str]]:
        """The PDF, unless WeasyPrint's system libraries are missing, and messages for the user."""
        written, complaint = self._ended.result()
        if self._process.returncode:
            last = complaint.decode(errors="replace").strip().rpartition("\n")[2]
            raise RuntimeError(f"WeasyPrint failed: {last or 'its process was killed'}")
        pdf, messages = pickle.loads(written)
        return pdf, messages

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._thread.shutdown()
        with suppress(OSError), self._process:  # closes the pipes
            pass


def _typeset() -> tuple[bytes | None, list[str]]:
    try:
        from weasyprint import CSS, HTML
        from weasyprint.text.fonts import FontConfiguration
        from weasyprint.urls import URLFetcher
    except (ImportError, OSError):
        return None, [_NO_PANGO]
    html, font_rules = pickle.load(sys.stdin.buffer)
    logging.getLogger("weasyprint").addHandler(log := BufferingHandler(sys.maxsize))

    def written(html: str) -> bytes:
        fonts = FontConfiguration()
        page = HTML(string=html, url_fetcher=URLFetcher(allowed_protocols={"data"}))
        sheets = [CSS(string=font_rules, font_config=fonts)]
        return bytes(page.write_pdf(font_config=fonts, stylesheets=sheets))

    pdf = written(html)
    complaints = "\n".join(record.getMessage() for record in log.buffer)
    if missing := {int(code, 16) for code in re.findall(r"\.notdef.*\(U\+(\w+)\)", complaints)}:
        # One missing letter garbles all the text that a reader copies or searches.
        return written(_without(missing, html)), [_NO_FONT]
    return pdf, []


def _without(letters: set[int], html: str) -> str:
    swaps = dict.fromkeys(letters, _STAND_IN)

    def in_figure(encoded: re.Match[str]) -> str:
        svg = b64decode(encoded[0]).decode(errors="ignore")
        return b64encode(svg.translate(swaps).encode()).decode()

    start = max(html.find("<body"), 0)  # the file's properties need no font
    head, body = html[:start], html[start:].translate(swaps)
    body = re.sub(r"(?<=image/svg\+xml;base64,)[\w+/=]+", in_figure, body)
    return head + body.replace("</section>", f'<p class="note">{_NO_FONT}</p></section>', 1)


if __name__ == "__main__":
    gc.disable()  # a page is millions of small objects that all live to the end
    with redirect_stdout(io.StringIO()):  # WeasyPrint prints advice of its own
        answer = _typeset()
    pickle.dump(answer, sys.stdout.buffer)
    sys.stdout.flush()
    os._exit(0)  # without freeing those objects one by one
