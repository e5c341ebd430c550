"""File formats. They take and give plain content: dicts, lists, numbers and arrays."""

from ..compatibility import Forwarder

__getattr__ = Forwarder(__name__, only=("bundled_names", "convert", "load"))
