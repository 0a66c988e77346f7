"""Writes reports/sample.pdf and the README's picture of it. The picture needs poppler's pdftoppm.

python -m docs.make_sample
"""

import subprocess
from io import BytesIO
from pathlib import Path

from PIL import Image
from pypdf import PdfReader

import windstudy
from windstudy.report.render import render
from windstudy.shipped import STUDIES

SAMPLE = Path(__file__).parent.parent / "reports" / "sample.pdf"
SHOWN = (
    "Return on equity (IRR)",
    "Debt service cover ratio by year",
    "Noise contours",
)  # words on the pages
GAP = 14  # pixels


def picture_of(words: str) -> Image.Image:
    pages = enumerate(PdfReader(SAMPLE).pages, start=1)
    number = str(next(number for number, page in pages if words in page.extract_text()))
    command = ["pdftoppm", "-png", "-r", "80", "-f", number, "-l", number, str(SAMPLE)]
    return Image.open(BytesIO(subprocess.run(command, check=True, capture_output=True).stdout))


def main() -> None:
    results = windstudy.run(windstudy.load(STUDIES / "onshore.yaml"))
    SAMPLE.write_bytes(render(results, ["pdf"]).files["report.pdf"])
    pages = [picture_of(words) for words in SHOWN]
    width, height = pages[0].size
    sheet = Image.new("RGB", (GAP + (width + GAP) * len(pages), height + 2 * GAP), "#d9e1e5")
    for place, page in enumerate(pages):
        sheet.paste(page, (GAP + place * (width + GAP), GAP))
    sheet.save(SAMPLE.with_suffix(".png"), optimize=True)


if __name__ == "__main__":
    main()
