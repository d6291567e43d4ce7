"""`moa report`: figures as PDF and PNG, and one HTML page that holds them all.

A new kind of directory needs a function that makes its `Section`, and a line in `kinds.KINDS`.
"""

from .writer import write

__all__ = ["write"]
