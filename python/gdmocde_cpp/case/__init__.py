"""The system to schedule: checking its content, and loading it."""

from .loading import CaseSource, bundled_names, convert, load
from .system import Case

__all__ = ["Case", "CaseSource", "bundled_names", "convert", "load"]
