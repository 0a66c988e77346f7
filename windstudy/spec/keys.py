from windstudy.spec.base import touches  # noqa: F401
