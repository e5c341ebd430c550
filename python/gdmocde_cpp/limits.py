"""The largest input that is accepted. docs/case-format.md lists the same figures."""

PLANTS = 10_000
PERIODS = 8_784
PLANT_PERIODS = 2_000_000
BUSES = 20_000
LINES = 40_000
NETWORK_PERIODS = 4_000_000
"""Buses and lines together, times periods."""
BYTES = 100_000_000
"""Of a JSON file, of a folder's CSV files together, or of a workbook once unpacked."""
VALUES = 6_500_000
"""In a JSON file: a series for every plant and a full loss matrix of 2,000 plants."""
CONTAINERS = 1_500_000
"""Lists, objects and pieces of text in a JSON file: those of the most plants, buses and lines."""
NESTING = 32
CELLS = 4_100_000
"""In one table: a full loss matrix of 2,000 plants, with its names."""
ROWS = 1_048_576
COLUMNS = 16_384
LIST_ROWS = 100_000
"""Rows of the tables of curve points, zones and prior releases."""
NAME_LENGTH = 200
TEXT_LENGTH = 10_000


def size_excess(plants: int, periods: int) -> str:
    """Why a case of this size is refused, or an empty string."""
    if plants > PLANTS:
        return f"{plants:,} plants; the limit is {PLANTS:,}"
    if periods > PERIODS:
        return f"{periods:,} periods; the limit is {PERIODS:,}"
    if plants * periods > PLANT_PERIODS:
        return (
            f"{plants:,} plants over {periods:,} periods, or {plants * periods:,} "
            f"plant-periods; the limit is {PLANT_PERIODS:,}"
        )
    return ""


def network_excess(buses: int, lines: int, periods: int) -> str:
    """Why a network of this size is refused, or an empty string."""
    if buses > BUSES:
        return f"{buses:,} buses; the limit is {BUSES:,}"
    if lines > LINES:
        return f"{lines:,} lines; the limit is {LINES:,}"
    if (buses + lines) * periods > NETWORK_PERIODS:
        return (
            f"{buses + lines:,} buses and lines over {periods:,} periods; "
            f"the limit on their product is {NETWORK_PERIODS:,}"
        )
    return ""
