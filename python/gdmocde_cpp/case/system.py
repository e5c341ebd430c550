"""The system to schedule."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from .. import fields
from ..errors import Fault
from ..io.case_file import write_case
from ..plants import Hydro, Loss, Numbers, Renewable, Series, Thermal
from .plausibility import warn_if_implausible
from .structure import plain
from .validation import checked

if TYPE_CHECKING:
    from pandas import DataFrame


class Case:
    """A checked, immutable system: its load, plants, loss and reserve.

    Plants are typed objects, dicts, or a pandas table with a row a plant. `series` is a pandas
    table with a row a period and columns such as "load" and "H1 inflow". docs/case-format.md
    describes every field. Raises InputError, which lists every fault.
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
        loss: Loss | Mapping[str, Any] | DataFrame | None = None,
        series: DataFrame | None = None,
        step_hours: float | None = None,
        hydro_head: Literal["start", "end"] | None = None,
        reserve: Series | None = None,
        reserve_minutes: float | None = None,
        emission_cap: float | None = None,
        name: str | None = None,
        source: str | None = None,
        labels: Mapping[str, str] | None = None,
    ) -> None:
        from ..io.frames import read_frames

        given = {
            "name": name,
            "source": source,
            "labels": labels,
            "step_hours": step_hours,
            "load": load,
            "thermal": thermal,
            "hydro": hydro,
            "hydro_head": hydro_head,
            "renewable": renewable,
            "loss": loss,
            "reserve": reserve,
            "reserve_minutes": reserve_minutes,
            "emission_cap": emission_cap,
        }
        self.__dict__.update(self._read(*read_frames(given, series)).__dict__)
        warn_if_implausible(self._content)

    @classmethod
    def from_dict(cls, content: Mapping[str, Any]) -> Case:
        """The case with a case file's content. Unlike `load`, it warns of no likely mistakes."""
        if isinstance(content, Mapping) and any(hasattr(v, "columns") for v in content.values()):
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
    def reserve(self) -> NDArray[np.float64]:
        """The spinning reserve required in each period, MW."""
        return np.broadcast_to(self._content.get("reserve", 0.0), self.periods)

    @cached_property
    def plant_names(self) -> tuple[str, ...]:
        """The thermal, then the hydro, then the renewable plants: the rows of a schedule."""
        return tuple(p["name"] for kind in fields.PLANTS for p in self._content.get(kind, ()))

    @cached_property
    def thermal(self) -> tuple[Thermal, ...]:
        """The thermal units."""
        return tuple(Thermal(**unit) for unit in self._content.get("thermal", ()))

    @cached_property
    def hydro(self) -> tuple[Hydro, ...]:
        """The hydro plants."""
        return tuple(Hydro(**plant) for plant in self._content.get("hydro", ()))

    @cached_property
    def renewable(self) -> tuple[Renewable, ...]:
        """The renewable plants, as they were given."""
        return tuple(Renewable(**plant) for plant in self._content.get("renewable", ()))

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
        counts = (f"{len(self._content[k])} {k}" for k in fields.PLANTS if k in self._content)
        periods = f"{self.periods} period{'s' * (self.periods != 1)} of {self.step_hours:g} h"
        return f"<Case {self.name!r}: {', '.join(counts)}; {periods}>"
