"""File formats. They take and give plain content: dicts, lists, numbers and arrays."""
