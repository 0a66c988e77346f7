"""A cache of wake tables: the analyses of a finished design ask for the same ones many times."""

import hashlib
import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from windstudy.arrays import Floats

_MOST_BYTES = 40e6
_known: ContextVar[dict[bytes, Floats] | None] = ContextVar("known", default=None)


@contextmanager
def remembering() -> Iterator[None]:
    """Within it, in this thread, the latest tables are kept."""
    token = _known.set({})
    try:
        yield
    finally:
        _known.reset(token)


def remembered(inputs: object, solve: Callable[[], Floats]) -> Floats:
    """`inputs` are all that the table depends on."""
    if (known := _known.get()) is None:
        return solve()
    key = hashlib.sha256(pickle.dumps(inputs)).digest()
    table = known.pop(key) if key in known else solve()
    if table.nbytes < _MOST_BYTES / 10:
        known[key] = table.copy()
        while sum(each.nbytes for each in known.values()) > _MOST_BYTES:
            del known[next(iter(known))]
    return table
