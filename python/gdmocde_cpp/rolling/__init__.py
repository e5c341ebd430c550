"""A long case, solved in overlapping windows."""

from .roller import Roll, roll

__all__ = ["Roll", "roll"]
