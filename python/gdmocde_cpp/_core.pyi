"""The native core. Private: its records are plain dicts that the public classes wrap.

A `case` is a case file's content with every renewable reduced to `name`, `p_min`, `p_max`,
ramps and `initial_output`. Series are numbers, lists or arrays. Text fields that the core has
no use for (`format`, `name`, `source`, `labels`, `kind`) are skipped. A value of the wrong type
raises TypeError. Tables have a row a plant and a column a period; `output` rows are the thermal,
then the hydro, then the renewable plants. Periods count from 1, and 0 means none.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, TypedDict, type_check_only

import numpy as np
from numpy.typing import NDArray

class InputError(ValueError):
    """`args[0]` is the message and `args[1]` the list of faults."""

class Cancellation:
    """A flag that stops a running solve from any thread."""

    def __init__(self) -> None: ...
    def set(self) -> None: ...

@type_check_only
class Fault(TypedDict):
    plant: str
    field: str
    period: int
    cause: str

@type_check_only
class Schedule(TypedDict):
    cost: float
    emission: float
    weights: tuple[float, float]
    output: NDArray[np.float64]
    discharge: NDArray[np.float64]
    spill: NDArray[np.float64]
    storage: NDArray[np.float64]
    loss: NDArray[np.float64]

@type_check_only
class Margin(TypedDict):
    constraint: str
    plant: str
    period: int
    margin: float
    unit: str

@type_check_only
class Evaluation(TypedDict):
    schedule: Schedule
    reserve: NDArray[np.float64]
    violations: list[Margin]
    margins: list[Margin]

@type_check_only
class Prices(TypedDict):
    energy: NDArray[np.float64]
    water: NDArray[np.float64]

@type_check_only
class Bound(TypedDict):
    weights: tuple[float, float]
    lower_bound: float

@type_check_only
class Reason(TypedDict):
    kind: str
    period: int
    plants: list[str]
    shortfall: float
    message: str

@type_check_only
class Progress(TypedDict):
    generation: int
    evaluations: int
    seconds: float
    fraction: float
    points: int
    min_cost: float
    min_emission: float

@type_check_only
class Result(TypedDict):
    status: Literal["feasible", "infeasible", "no_solution_found"]
    stop_reason: Literal["converged", "generations", "time_limit", "cancelled", "infeasible"]
    schedules: list[Schedule]
    compromise: int | None
    bounds: list[Bound]
    notes: list[str]
    reasons: list[Reason]
    closest: Evaluation | None
    seconds: float
    evaluations: int
    generations: int
    threads: int
    simd: str

def instruction_sets() -> list[str]: ...
def default_options() -> dict[str, Any]:
    """Every option with its default; None where the solver decides."""

def validate(case: Mapping[str, Any], options: Mapping[str, Any] | None = None) -> list[Fault]: ...
def evaluate(case: Mapping[str, Any], schedule: Mapping[str, Any], tolerance: float) -> Evaluation:
    """`schedule` has `output`, and may have `discharge` and `spill`: arrays or lists of rows."""

def prices(case: Mapping[str, Any], schedule: Mapping[str, Any]) -> Prices:
    """`schedule` as for `evaluate`, with `weights`."""

def solve(
    case: Mapping[str, Any],
    options: Mapping[str, Any],
    warm_start: Sequence[Mapping[str, Any]],
    progress: Callable[[Progress], bool] | None,
    cancel: Cancellation | None,
) -> Result:
    """Runs without the GIL, and takes it only to call `progress`. It does not poll signals."""
