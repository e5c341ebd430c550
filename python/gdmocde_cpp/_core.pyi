"""The native core. Private: its records are plain dicts that the public classes wrap.

A `case` is a case file's content with each renewable's distribution replaced by `p_min` and
`p_max`. Series are numbers, lists or arrays. Fields that the core has no use for (`format`,
`name`, `source`, `labels`, `start_time`, `time_zone`, `kind`, `group`) are skipped, and so is any
None. A value of the wrong type raises TypeError. Tables have a row a plant and a column a period;
`output` rows are the thermal, hydro and renewable plants, then the batteries. Periods count from
1, and 0 means none.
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
    online: list[NDArray[np.float64]]
    """A row for each thermal unit, empty unless it is committable. No rows if none is."""
    flow: NDArray[np.float64]
    energy: NDArray[np.float64]
    gap: float | None
    absolute_gap: float | None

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
    cost: NDArray[np.float64]
    emission: NDArray[np.float64]
    start_cost: NDArray[np.float64]

@type_check_only
class Prices(TypedDict):
    energy: NDArray[np.float64]
    water: NDArray[np.float64]
    bus: NDArray[np.float64]
    congestion_rent: NDArray[np.float64]
    reserve: NDArray[np.float64]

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

@type_check_only
class Gaps(TypedDict):
    bounds: list[Bound]
    notes: list[str]
    gap: list[float | None]
    absolute_gap: list[float | None]

def instruction_sets() -> list[str]: ...
def default_options() -> dict[str, Any]:
    """Every option with its default; None where the solver decides."""

def default_fields() -> dict[str, dict[str, Any]]:
    """The fields that the core reads, with its defaults: for `case`, and for each part."""

def validate(case: Mapping[str, Any], options: Mapping[str, Any] | None = None) -> list[Fault]: ...
def evaluate(case: Mapping[str, Any], schedule: Mapping[str, Any], tolerance: float) -> Evaluation:
    """`schedule` has `output`, and may have `discharge`, `spill`, `online` and `flow`.

    Each is an array or a list of rows. A row that the core can derive may be empty.
    """

def prices(case: Mapping[str, Any], schedule: Mapping[str, Any]) -> Prices:
    """`schedule` as for `evaluate`, with `weights`."""

def lower_bound(
    case: Mapping[str, Any],
    schedule: Mapping[str, Any],
    options: Mapping[str, Any],
    poll: Callable[[None], object],
) -> float:
    """A bound at the weights of a feasible schedule, without a search. `poll` may raise."""

def assign_gaps(front: Sequence[tuple[float, float]], bounds: Sequence[Mapping[str, Any]]) -> Gaps:
    """The gaps of each (cost, emission), and the bounds that no point of `front` contradicts."""

def solve(
    case: Mapping[str, Any],
    options: Mapping[str, Any],
    warm_start: Sequence[Mapping[str, Any]],
    progress: Callable[[Progress], bool] | None,
    cancel: Cancellation | None,
    log: Callable[[str], None] | None = None,
) -> Result:
    """Runs without the GIL, and takes it only for the callbacks. It does not poll signals."""
