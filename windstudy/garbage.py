"""Python's garbage collector, in the processes that are windstudy's own."""

import gc


def sweep_seldom() -> None:
    """Libraries and figures are millions of objects that live long, so sweeping them is waste."""
    gc.set_threshold(100_000, 20, 20)
