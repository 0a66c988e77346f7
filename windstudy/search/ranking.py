"""Until its last caller has moved."""

from windstudy.search.scorer import batches

__all__ = ["batches"]
