"""The system to schedule."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from .. import fields
from ..errors import Fault
from ..io.case_file import write_case
from ..plants import Battery, Bus, Fuel, Hydro, Line, Loss, Numbers, Renewable, Series, Thermal
from .plausibility import warn_if_implausible
from .structure import plain
from .times import period_starts
from .validation import checked

if TYPE_CHECKING:
    from pandas import DataFrame


class Case:
    """A checked, immutable system: its load, plants, network, loss and reserve.

    Plants, buses and lines are typed objects, dicts, or a pandas table with a row each. `series`
    is a pandas table with a row a period and columns such as "load" and "H1 inflow".
    docs/case-format.md describes every field. Raises InputError, which lists every fault.
    """

    _content: dict[str, Any]
    _for_core: dict[str, Any]
    _fallback_name: str

    def __init__(
        self,
        *,
        load: Numbers | None = None,
        thermal: Sequence[Thermal | Mapping[str, Any]] | DataFrame = (),
        hydro: Sequence[Hydro | Mapping[str, Any]] | DataFrame = (),
        renewable: Sequence[Renewable | Mapping[str, Any]] | DataFrame = (),
        battery: Sequence[Battery | Mapping[str, Any]] | DataFrame = (),
        buses: Sequence[Bus | Mapping[str, Any]] | DataFrame = (),
        lines: Sequence[Line | Mapping[str, Any]] | DataFrame = (),
        loss: Loss | Mapping[str, Any] | DataFrame | None = None,
        series: DataFrame | None = None,
        step_hours: float | None = None,
        start_time: str | datetime | None = None,
        time_zone: str | None = None,
        hydro_head: Literal["start", "end"] | None = None,
        reserve: Series | None = None,
        reserve_minutes: float | None = None,
        reserve_rule: Literal["minutes", "ramp"] | None = None,
        emission_cap: float | None = None,
        name: str | None = None,
        source: str | None = None,
        labels: Mapping[str, str] | None = None,
    ) -> None:
        given = {name: value for name, value in locals().items() if name in fields.CASE}
        from ..io.frames import read_frames

        self.__dict__.update(self._read(*read_frames(given, series)).__dict__)
        warn_if_implausible(self._content, given)

    @classmethod
    def from_dict(cls, content: Mapping[str, Any]) -> Case:
        """The case with a case file's content. Unlike `load`, it warns of no likely mistakes."""
        if isinstance(content, Mapping) and any(hasattr(v, "notna") for v in content.values()):
            from ..io.frames import read_frames

            return cls._read(*read_frames(dict(content), None))
        return cls._read(content)

    @classmethod
    def _read(
        cls,
        given: object,
        known: Sequence[Fault] = (),
        locate: Callable[[Fault], str] | None = None,
        fallback_name: str = "case",
    ) -> Case:
        case = object.__new__(cls)
        content, for_core = checked(given, known, locate)
        case.__dict__.update(_content=content, _for_core=for_core, _fallback_name=fallback_name)
        return case

    def to_dict(self) -> dict[str, Any]:
        """A fresh copy of the case file's content. Change it and pass it to `load`."""
        content: dict[str, Any] = plain(self._content)
        return content

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .json file, an .xlsx workbook, or for a path with no suffix a CSV folder."""
        write_case(self.to_dict(), path)

    def _names(self, part: str) -> tuple[str, ...]:
        """The names in one of the lists of `fields.NAMED`."""
        return tuple(member["name"] for member in self._content.get(part, ()))

    def _native(self) -> dict[str, Any]:
        return self._for_core

    @property
    def name(self) -> str:
        """The case's name, or else that of its file."""
        return str(self._content.get("name", self._fallback_name))

    @property
    def source(self) -> str:
        """Where the data came from."""
        return str(self._content.get("source", ""))

    @property
    def labels(self) -> dict[str, str]:
        """The units of "cost", "emission" and "water"."""
        given = self._content.get("labels", {})
        return {name: given.get(name, field.default) for name, field in fields.LABELS.items()}

    @property
    def load(self) -> NDArray[np.float64]:
        """Demand in each period, MW."""
        return np.asarray(self._content["load"]).view()

    @property
    def periods(self) -> int:
        """The number of periods."""
        return len(self._content["load"])

    @property
    def step_hours(self) -> float:
        """The length of a period."""
        return float(self._content.get("step_hours", 1))

    @property
    def start_time(self) -> str | None:
        """The start of period 1, in ISO 8601."""
        return self._content.get("start_time")

    @property
    def time_zone(self) -> str | None:
        """The IANA zone of `times`."""
        return self._content.get("time_zone")

    @cached_property
    def times(self) -> tuple[datetime, ...] | None:
        """The start of each period; None without a `start_time`."""
        return period_starts(self._content, range(self.periods)) if self.start_time else None

    @property
    def reserve_rule(self) -> str:
        """What limits a thermal unit's reserve: "minutes" or "ramp"."""
        return str(self._content.get("reserve_rule", fields.CASE["reserve_rule"].default))

    @property
    def reserve(self) -> NDArray[np.float64]:
        """The spinning reserve required in each period, MW."""
        return np.broadcast_to(self._content.get("reserve", 0.0), self.periods)

    @cached_property
    def plant_names(self) -> tuple[str, ...]:
        """The thermal, hydro and renewable plants, then the batteries: the rows of a schedule."""
        return tuple(name for kind in fields.PLANTS for name in self._names(kind))

    @cached_property
    def thermal(self) -> tuple[Thermal, ...]:
        """The thermal units."""
        return tuple(
            Thermal(**unit | {"fuels": [Fuel(**fuel) for fuel in unit.get("fuels", ())]})
            for unit in self._content.get("thermal", ())
        )

    @cached_property
    def hydro(self) -> tuple[Hydro, ...]:
        """The hydro plants."""
        return tuple(Hydro(**plant) for plant in self._content.get("hydro", ()))

    @cached_property
    def renewable(self) -> tuple[Renewable, ...]:
        """The renewable plants, as they were given."""
        return tuple(Renewable(**plant) for plant in self._content.get("renewable", ()))

    @cached_property
    def battery(self) -> tuple[Battery, ...]:
        """The batteries."""
        return tuple(Battery(**battery) for battery in self._content.get("battery", ()))

    @cached_property
    def buses(self) -> tuple[Bus, ...]:
        """The buses; none if power balances as a whole."""
        return tuple(Bus(**bus) for bus in self._content.get("buses", ()))

    @cached_property
    def lines(self) -> tuple[Line, ...]:
        """The lines and links."""
        return tuple(Line(**line) for line in self._content.get("lines", ()))

    @cached_property
    def loss(self) -> Loss:
        """The loss formula. It names no plants in a lossless case."""
        return Loss(**self._content.get("loss", {}))

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Case is immutable; change its to_dict() and load that")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __eq__(self, other: object) -> bool:
        return self.to_dict() == other.to_dict() if isinstance(other, Case) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.periods, self.plant_names))

    def __getstate__(self) -> tuple[dict[str, Any], str]:
        # The case format is what later releases are sure to read.
        return self.to_dict(), self._fallback_name

    def __setstate__(self, state: tuple[dict[str, Any], str]) -> None:
        self.__dict__.update(self._read(state[0], fallback_name=state[1]).__dict__)

    def __repr__(self) -> str:
        counts = (f"{len(self._content[k])} {k}" for k in fields.NAMED if k in self._content)
        periods = f"{self.periods} period{'s' * (self.periods != 1)} of {self.step_hours:g} h"
        return f"<Case {self.name!r}: {', '.join(counts)}; {periods}>"
