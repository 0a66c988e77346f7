"""Sets up .venv with the pinned dependencies, then makes a first report or runs the tests.

python3 bootstrap.py         writes reports/horns-rev-as-built/
python3 bootstrap.py test    runs the tests; further arguments go to pytest
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def python(*arguments: str) -> None:
    if status := subprocess.call([str(PYTHON), *arguments], cwd=ROOT):
        sys.exit(status)


def install(extras: str) -> None:
    """Once, and again only when the dependencies change."""
    lists = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    stamp = VENV / f"installed-{hashlib.sha256(lists + extras.encode()).hexdigest()[:12]}"
    if stamp.exists():
        return
    print("Installing into .venv ...", file=sys.stderr)
    if not PYTHON.exists():
        venv.create(VENV, with_pip=True)
    python("-m", "pip", "install", "-q", "-c", "constraints.txt", "-e", f".{extras}")
    stamp.touch()


def main(arguments: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("windstudy needs Python 3.11 or later.")
    if not arguments:
        install("")
        python("-m", "windstudy", "run", "studies/horns-rev-as-built.yaml")
    elif arguments[0] == "test":
        install("[dev]")
        in_order = "--dist", "loadfile", "--no-loadscope-reorder"  # that of tests/conftest.py
        python("-m", "pytest", "-n", "2", *in_order, "-m", "not slow", *arguments[1:])
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    main(sys.argv[1:])
