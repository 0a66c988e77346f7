"""The page as a PDF. WeasyPrint makes it in a second process, while this one draws the figures."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Self

from windstudy.report.fonts import font_rules
from windstudy.report.formats import typesetter

NO_PANGO = (
    "No PDF was written, because WeasyPrint cannot load the Pango library. Install it (Debian or "
    "Ubuntu: apt install libpango-1.0-0 libpangoft2-1.0-0; macOS: brew install pango; Windows: "
    "pacman -S mingw-w64-x86_64-pango in MSYS2) and run `windstudy report` on the output folder, "
    "or print report.html from a browser."
)


class Press:
    """Makes one PDF. Open it early: WeasyPrint takes a second to load."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", typesetter.__file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            start_new_session=True,  # out of reach of Ctrl-C while it starts
        )
        self._courier = ThreadPoolExecutor(1)  # a full pipe must not hold up the drawing

    def feed(self, html: str, pictures: Mapping[str, Callable[[], str]]) -> None:
        """`pictures` gives, for the URL of each blank in the page, the SVG that takes its place.

        The page may open only data: URLs.
        """
        self._courier.submit(self._send, (html, font_rules(inline=False), set(pictures)))
        for blank, picture in pictures.items():
            self._courier.submit(self._send, {blank: picture()})
        self._ended = self._courier.submit(self._process.communicate)

    def pdf(self) -> bytes | None:
        """None where WeasyPrint's system libraries are missing."""
        written, complaint = self._ended.result()
        if self._process.returncode == typesetter.NO_PANGO_STATUS:
            return None
        if self._process.returncode:
            last = complaint.decode(errors="replace").strip().rpartition("\n")[2]
            raise RuntimeError(f"WeasyPrint failed: {last or 'its process was killed'}")
        return written

    def _send(self, message: object) -> None:
        if pipe := self._process.stdin:
            with suppress(OSError):  # it has ended, and `pdf` tells why
                pipe.write(pickle.dumps(message))
                pipe.flush()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._courier.shutdown()
        with suppress(OSError), self._process:  # closes the pipes
            pass
