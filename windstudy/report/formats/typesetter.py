"""The process that `pdf.py` starts: it reads a page and then its pictures, and writes the PDF.

The page comes with a blank of the right size for each picture. So it is laid out, and its first
sheets painted, while the caller is still drawing the later pictures.
"""

import gc
import io
import os
import pickle
import signal
import sys
from collections.abc import Callable, Collection
from contextlib import redirect_stdout
from functools import partial
from typing import Any, BinaryIO

NO_PANGO_STATUS = 3


def _typeset(html: str, faces: str, blanks: Collection[str], svg: Callable[[str], str]) -> Any:
    from weasyprint import CSS, HTML
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    fonts = FontConfiguration()
    sheets = [CSS(string=faces, font_config=fonts)]

    def draw(blank: str, *place: Any) -> None:
        class Fetcher(URLFetcher):
            def fetch(self, url: str, headers: object = None) -> Any:
                return URLFetcherResponse(url, svg(blank), {"Content-Type": "image/svg+xml"})

        loaded: dict[str, Any] = {}
        HTML(string='<img src="data:,">', url_fetcher=Fetcher()).render(fonts, cache=loaded)
        loaded["data:,"].draw(*place)

    images: dict[str, Any] = {}  # by URL
    page = HTML(string=html, url_fetcher=URLFetcher(allowed_protocols={"data"}))
    document = page.render(fonts, stylesheets=sheets, cache=images)
    for blank in images.keys() & blanks:
        images[blank].draw = partial(draw, blank)
    return document.write_pdf()


def _svg(source: BinaryIO, received: dict[str, str], blank: str) -> str:
    while blank not in received:
        received.update(pickle.load(source))
    return received[blank]


def _main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the caller decides what Ctrl-C means
    gc.disable()  # a page is millions of small objects that all live to the end
    try:
        with redirect_stdout(io.StringIO()):  # WeasyPrint prints advice of its own
            import weasyprint  # noqa: F401
    except (ImportError, OSError):
        sys.exit(NO_PANGO_STATUS)
    source = sys.stdin.buffer
    html, faces, blanks = pickle.load(source)
    written = _typeset(html, faces, blanks, partial(_svg, source, {}))
    source.read()  # pictures that a template hides
    sys.stdout.buffer.write(written)
    sys.stdout.flush()
    os._exit(0)  # without freeing those objects one by one


if __name__ == "__main__":
    _main()
