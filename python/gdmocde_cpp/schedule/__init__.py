"""One schedule of a case, and its prices."""

from .arrays import Array, ArrayRecord, PlantTable, frozen_array, no_rows
from .dispatch import (
    DECISIONS,
    NEGLIGIBLE,
    TABLES,
    Schedule,
    flow_unit,
    for_core,
    hydro_names,
    row_names,
)
from .prices import PRICE_TABLES, Prices, price_basis, price_schedule, price_units
from .renewables import curtailment, renewable_limits

__all__ = [
    "DECISIONS",
    "NEGLIGIBLE",
    "PRICE_TABLES",
    "TABLES",
    "Array",
    "ArrayRecord",
    "PlantTable",
    "Prices",
    "Schedule",
    "curtailment",
    "flow_unit",
    "for_core",
    "frozen_array",
    "hydro_names",
    "no_rows",
    "price_basis",
    "price_schedule",
    "price_units",
    "renewable_limits",
    "row_names",
]
