"""What the terminal is told: exit statuses, failures as plain messages, and Ctrl-C."""

import errno
import os
import re
import signal
import socket
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from windstudy.errors import StudyError

DONE, FAILED, MISTAKE = 0, 1, 2
_GRACE = 1.2  # seconds after Ctrl-C in which the program may tidy up
_SHOW_CURSOR = b"\x1b[?25h"  # a progress bar hides it
# Codes that a terminal obeys, or that reverse the text after them.
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def shown(text: str) -> str:
    """With control codes spelt out, so that the user can find them in their file."""
    return _CONTROL.sub(lambda code: code[0].encode("unicode_escape").decode(), text)


def say(message: str) -> None:
    print(shown(message), flush=True)


def tell(message: str) -> None:
    print(shown(message), file=sys.stderr, flush=True)


def duration(seconds: float) -> str:
    for unit, length in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{max(seconds, 1):.0f} s"


def guarded(command: Callable[[], int | None]) -> int:
    """Run a command, and return its exit status."""
    try:
        return command() or DONE
    except StudyError as error:
        tell(str(error))
        if len(error.mistakes) > 1:
            tell(f"{len(error.mistakes)} mistakes")
        return MISTAKE
    except OSError as error:
        tell(_explained(error))
    except MemoryError:
        tell("There is not enough memory. Try fewer --jobs, or fewer scenarios.")
    except Exception as error:
        if os.environ.get("WINDSTUDY_TRACEBACK"):
            traceback.print_exc()
        tell(
            f"windstudy failed: {type(error).__name__}: {error}\n"
            "This is no mistake in your input. Set WINDSTUDY_TRACEBACK=1 to see where it happened."
        )
    return FAILED


def _explained(error: OSError) -> str:
    place = f"{error.filename}: " if error.filename else ""
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return f"{place}the disk is full\n    fix: free some space, or write to another disk"
    if isinstance(error, PermissionError) or error.errno in (errno.EBUSY, errno.ETXTBSY):
        return (
            f"{place}it is open in another program, or may not be changed\n"
            "    fix: close it, in Excel for example, or write to another folder"
        )
    return f"{place}{error.strerror or error}"


class Interrupts:
    """Ctrl-C ends the program within two seconds. During a search, the first one only ends that.

    Python runs a signal's handler between two steps of the main thread, which a kernel can put off
    for long. So a second thread hears of the signal too, and ends the program if it lingers.
    """

    def __init__(self) -> None:
        self._search: tuple[Callable[[], None], Callable[[], bool]] | None = None
        self._spared = False  # the handler let the last signal pass

    def listen(self) -> None:
        ours, self._theirs = socket.socketpair()
        self._theirs.setblocking(False)
        signal.set_wakeup_fd(self._theirs.fileno())
        signal.signal(signal.SIGINT, self._handle)
        threading.Thread(target=self._watch, args=(ours,), daemon=True).start()

    @contextmanager
    def searching(self, stop: Callable[[], None], is_running: Callable[[], bool]) -> Iterator[None]:
        self._search = stop, is_running
        try:
            yield
        finally:
            self._search = None

    def _stopper(self) -> Callable[[], None] | None:
        search = self._search
        return search[0] if search and search[1]() else None

    def _handle(self, *_: object) -> None:
        stop = self._stopper()
        self._spared = stop is not None
        if stop is None:
            raise KeyboardInterrupt
        stop()

    def _watch(self, signals: socket.socket) -> None:
        first = True
        while heard := signals.recv(1):
            if heard[0] != signal.SIGINT:
                continue
            if first and (self._stopper() or self._spared):
                os.write(2, b"\nStopping, to report the best so far. Ctrl-C again ends at once.\n")
                first = False
                continue
            time.sleep(_GRACE)
            os.write(2, b"\nStopped.\n" + _SHOW_CURSOR * os.isatty(2))
            os._exit(FAILED)


interrupts = Interrupts()
