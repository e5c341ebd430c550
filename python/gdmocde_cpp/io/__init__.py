"""Cases and schedules in users' files."""

from .case_file import bundled_names, convert, load

__all__ = ["bundled_names", "convert", "load"]
