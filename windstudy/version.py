"""The release, and the version of the study and results formats."""

__version__ = "0.2.0"
FORMAT = 1
