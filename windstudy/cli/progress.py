"""Progress on stderr: bars on a terminal, and an occasional line in a log."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from windstudy.cli.status import duration, shown, tell
from windstudy.runner.estimate import Status
from windstudy.spec.objectives import OBJECTIVES, Objective
from windstudy.spec.quantities import ENERGY, SHARE

_QUIET = 5.0  # seconds between lines in a log, at first


class Meter:
    """Shows how far one study's searches are."""

    def __init__(self, name: str, currency: str, bars: Progress) -> None:
        self._name, self._currency, self._bars = name, currency, bars
        self._bar = bars.add_task(shown(name), total=1, visible=False, text="")
        self._began = self._told = time.monotonic()
        self._tasks = self._recalled = 0
        self.has_begun = self.has_moved = False

    def __call__(self, status: Status) -> None:
        self.has_begun = True
        self.has_moved |= status.share > 0 or status.best is not None
        parts = [f"{status.share:.0%}", f"{status.ended} of {status.tasks} tasks done"]
        if status.goal and status.best is not None:
            parts.append(f"best {self._figure(status.goal.objective, status.best)}")
        if status.share < 1:
            parts.append(f"about {duration(status.seconds_left)} left")
        text, now = ", ".join(parts), time.monotonic()
        self._bars.update(self._bar, completed=status.share, visible=True, text=shown(text))
        # A long run's lines grow rarer.
        due = now - self._told > min(max(_QUIET, (now - self._began) / 20), 60)
        if status.recalled > self._recalled:
            earlier = f"{status.recalled} of {status.tasks} tasks finished earlier"
            tell(f"{self._name}: resuming, with {earlier}")
        elif self._bars.disable and (due or status.tasks > self._tasks):
            tell(f"{self._name}: searching, {text}")
            self._told = now
        self._tasks, self._recalled = status.tasks, status.recalled

    def close(self) -> None:
        self._bars.update(self._bar, visible=False)

    def _figure(self, objective: Objective, value: float) -> str:
        measure = OBJECTIVES[objective]
        if measure.is_money:
            return f"{measure.label} {value / 1e6:,.3f} M {self._currency}"
        if measure.unit is SHARE:
            return f"{measure.label} {100 * value:.3f} %"
        per_mwh = f"{value:,.2f} {self._currency}/MWh"
        return f"{measure.label} {f'{value:,.0f} MWh' if measure.unit is ENERGY else per_mwh}"


@contextmanager
def progress_bars() -> Iterator[Progress]:
    with Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TextColumn("{task.fields[text]}", markup=False),
        console=Console(stderr=True),
        transient=True,
        disable=not sys.stderr.isatty(),
        redirect_stdout=sys.stdout.isatty(),
    ) as bars:
        yield bars
