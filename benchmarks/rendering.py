"""The time that `windstudy report` takes with every format, with Python's start and imports.

windstudy run studies/*.yaml --out runs --format none
python benchmarks/rendering.py runs/*
"""

import sys
from pathlib import Path
from statistics import median

from pypdf import PdfReader
from runs import ROUNDS, command, seconds


def measure(folder: Path) -> str:
    rounds = [
        (command("report", folder), seconds("-c", "import matplotlib.figure, weasyprint"))
        for _ in range(ROUNDS)
    ]
    times, pages = [took for took, _ in rounds], len(PdfReader(folder / "report.pdf").pages)
    ratio = median(took / peer for took, peer in rounds)
    return f"| {folder.name} | {pages} | {median(times):.1f} | {max(times):.1f} | {ratio:.1f} |"


if __name__ == "__main__":
    print("| example | pages | median | slowest | times loading matplotlib and WeasyPrint |")
    for name in sys.argv[1:]:
        print(measure(Path(name)), flush=True)
