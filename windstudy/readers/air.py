from windstudy.readers.headings import STANDARD_DENSITY  # noqa: F401
