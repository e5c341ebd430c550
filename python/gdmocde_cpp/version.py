"""The release number, which every result file records."""

__version__ = "0.2.0"
