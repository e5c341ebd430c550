"""The data of a result, its summary, and result.json."""
