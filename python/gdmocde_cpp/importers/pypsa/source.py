"""A PyPSA network's tables, as read from a CSV folder, a netCDF file or a live Network."""

from __future__ import annotations

import contextlib
import csv
import io
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import limits
from ...errors import InputError, refusal, shown, suggestion
from ...io.text_file import read_texts

COMPONENTS = (
    *("buses", "carriers", "loads", "generators", "storage_units", "stores", "lines"),
    *("transformers", "links", "processes", "shunt_impedances", "global_constraints"),
    *("line_types", "transformer_types"),
)
_RESULTS = re.compile(
    r"[pq]\d*|mu(_.*)?|.*_opt|.*_pu_eff|[xrgb]_pu|v_ang|v_mag_pu|marginal_price|e|spill|status"
    r"|start_up|shut_down|maintenance(_start)?|p_dispatch|p_store|state_of_charge|sub_network"
    r"|generator|loss"
)
_KEPT_RESULTS = ("state_of_charge", "e")  # They tell the level of cyclic storage.
_SNAPSHOT_COLUMNS = (
    "snapshot",
    "period",
    "timestep",
    "objective",
    "stores",
    "generators",
    "weightings",
)
_OBJECTIVE = ("objective", "_objective")
_BOOKKEEPING = ("network", "snapshots", "investment_periods", "scenarios", "sub_networks", "shapes")


@dataclass
class Table:
    """One kind of component. A series is stored by attribute and then by component."""

    place: str
    names: list[str] = field(default_factory=list)
    static: dict[str, list[Any]] = field(default_factory=dict)
    series: dict[str, dict[str, NDArray[np.float64]]] = field(default_factory=dict)
    piecewise: list[str] = field(default_factory=list)


@dataclass
class Source:
    """A whole network. `snapshots` has the labels under "snapshot", and the weightings."""

    place: str
    name: str
    snapshots: dict[str, list[Any]]
    has_scenarios: bool
    is_solved: bool
    tables: dict[str, Table] = field(default_factory=dict)
    unknown: list[str] = field(default_factory=list)

    @property
    def periods(self) -> int:
        return len(self.snapshots["snapshot"])


def is_result(attribute: str) -> bool:
    """Whether PyPSA computes an attribute, rather than reads it."""
    return bool(_RESULTS.fullmatch(attribute))


def is_blank(cell: Any) -> bool:
    """Whether a cell leaves its attribute at the default."""
    if isinstance(cell, str):
        return cell in ("", "nan", "NaN")
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def _is_needed(attribute: str) -> bool:
    return attribute in _KEPT_RESULTS or not is_result(attribute)


def read_folder(folder: Path) -> Source:
    """What `export_to_csv_folder` writes."""
    files = {path.stem: path for path in sorted(folder.glob("*.csv")) if path.stem[0] != "."}
    if "buses" not in files:
        raise refusal(folder, "is not a PyPSA folder: it has no buses.csv")
    snapshots: dict[str, list[Any]] = {"snapshot": ["now"]}
    if "snapshots" in files:
        snapshots = _snapshots(files["snapshots"])
    facts = _columns(files["network"]) if "network" in files else {}
    name = next(iter(facts.get("name", [])), "")
    is_solved = not facts.keys().isdisjoint(_OBJECTIVE)
    source = Source(str(folder), name, snapshots, "scenarios" in files, is_solved)
    for stem, path in files.items():
        component, _, attribute = stem.partition("-")
        if component not in COMPONENTS:
            source.unknown += [] if component in _BOOKKEEPING else [path.name]
            continue
        table = source.tables.setdefault(component, Table(str(folder / f"{component}.csv")))
        if not attribute:
            table.static = _columns(path)
            table.names = table.static.pop(
                "name" if "name" in table.static else next(iter(table.static))
            )
        elif attribute.endswith("-pw"):
            table.piecewise.append(attribute.removesuffix("-pw"))
        elif _is_needed(attribute) and not source.has_scenarios:
            table.series[attribute] = _series(path, source.periods)
    return source


def _rows(path: Path) -> Iterator[tuple[int, list[str]]]:
    """The header and then each row, with its line."""
    (data,) = read_texts([path], None)
    reader = csv.reader(io.StringIO(data.decode(), newline=""), skipinitialspace=True)
    usual_limit = csv.field_size_limit(limits.BYTES)  # A line's geometry may be a long text.
    try:
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except csv.Error as error:
        raise refusal(f"{path}, line {reader.line_num}", f"is not valid CSV: {error}") from None
    finally:
        csv.field_size_limit(usual_limit)
    if not (rows := [(line, row) for line, row in rows if any(row)]):
        raise refusal(path, "is empty")
    header = rows[0][1]
    if len(header) == 1 and re.search("[;\t]", header[0]):
        raise refusal(path, "must be separated by commas, as PyPSA writes and reads it")
    titles = [title for title in header if title]
    if len(set(titles)) < len(titles):
        repeated = next(title for title in titles if titles.count(title) > 1)
        raise refusal(path, f"has two columns titled {shown(repeated)}")
    for line, row in rows:
        if len(row) != len(header):
            cause = f"has {len(row)} cells, but the header has {len(header)}"
            raise refusal(f"{path}, line {line}", cause)
        yield line, row


def _columns(path: Path) -> dict[str, list[Any]]:
    columns = zip(*(row for _, row in _rows(path)), strict=True)
    return {title: cells for n, (title, *cells) in enumerate(columns) if title or n == 0}


def _snapshots(path: Path) -> dict[str, list[Any]]:
    columns = _columns(path)
    first, *others = columns
    for title in others:
        if title not in _SNAPSHOT_COLUMNS:
            hint = suggestion(title, _SNAPSHOT_COLUMNS)
            raise refusal(path, f"has the unknown column {shown(title)}{hint}")
    return {"snapshot": columns[first]} | columns


def _series(path: Path, periods: int) -> dict[str, NDArray[np.float64]]:
    """Like PyPSA, this takes the rows by their position."""
    (_, header), *rows = _rows(path)
    if len(rows) != periods:
        raise refusal(path, f"has {len(rows):,} rows, but there are {periods:,} snapshots")
    values = np.empty((len(header) - 1, periods))
    for period, (line, row) in enumerate(rows):
        for column, cell in enumerate(row[1:]):
            try:
                values[column, period] = float(cell or "nan")
            except ValueError:
                place = f"{path}, line {line}, column {shown(header[column + 1])}"
                raise refusal(place, f"must be a number, not {shown(cell)}") from None
    return dict(zip(header[1:], values, strict=True))


def read_netcdf(path: Path) -> Source:
    """What `export_to_netcdf` writes."""
    try:
        import netCDF4
    except ImportError:
        cause = "needs a reader of netCDF: pip install 'gdmocde[netcdf]', or export a CSV folder"
        raise refusal(path, cause) from None
    try:
        with netCDF4.Dataset(path.resolve()) as file:
            file.set_auto_mask(False)
            return _from_dataset(path, file)
    except (OSError, RuntimeError, KeyError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise refusal(path, f"cannot be read as a netCDF file of PyPSA: {cause}") from None


def _from_dataset(path: Path, file: Any) -> Source:
    variables: dict[str, Any] = file.variables
    if "buses_i" not in variables:
        raise KeyError("it has no buses")

    def under(prefix: str) -> dict[str, Any]:
        return {k.removeprefix(prefix): v for k, v in variables.items() if k.startswith(prefix)}

    snapshots = {"snapshot": variables["snapshots"]} | under("snapshots_")
    labels = {title: _netcdf_cells(variable) for title, variable in snapshots.items()}
    name = str(getattr(file, "network_name", ""))
    is_solved = any(f"network_{fact}" in file.ncattrs() for fact in _OBJECTIVE)
    source = Source(str(path), name, labels, "scenario" in variables, is_solved)
    for component in COMPONENTS:
        if f"{component}_i" not in variables or source.has_scenarios:
            continue
        table = source.tables[component] = Table(f"{path}, {component}")
        for title, variable in under(f"{component}_").items():
            if title == "i":
                table.names = [str(cell) for cell in _netcdf_cells(variable)]
            elif title.endswith("_i"):
                continue
            elif title.startswith("pw_"):
                table.piecewise.append(title.removeprefix("pw_"))
            elif not title.startswith("t_"):
                table.static[title] = _netcdf_cells(variable)
            elif _is_needed(attribute := title.removeprefix("t_")):
                values = np.asarray(variable[:], float)
                values = values.T if variable.dimensions[0] == "snapshots" else values
                owners = map(str, _netcdf_cells(variables[f"{component}_{title}_i"]))
                table.series[attribute] = dict(zip(owners, values, strict=True))
    return source


def _netcdf_cells(variable: Any) -> list[Any]:
    import netCDF4

    values = variable[:]
    if " since " in getattr(variable, "units", ""):
        with contextlib.suppress(ValueError):
            values = netCDF4.num2date(values, variable.units, only_use_cftime_datetimes=False)
    return list(np.asarray(values).tolist())


def read_live(network: Any) -> Source:
    """A `pypsa.Network`, which is left unchanged."""
    if not hasattr(network, "snapshot_weightings") or not hasattr(network, "components"):
        raise InputError(
            f"a folder, a netCDF file or a pypsa.Network is needed, not {shown(network)}"
        )
    weightings = network.snapshot_weightings
    snapshots = {"snapshot": list(weightings.index)} | weightings.to_dict("list")
    if weightings.index.nlevels > 1:
        snapshots["period"] = list(weightings.index.get_level_values(0))
    has_scenarios = bool(getattr(network, "has_scenarios", False))
    is_solved = bool(getattr(network, "is_solved", False))
    source = Source("the network", str(network.name or ""), snapshots, has_scenarios, is_solved)
    for component in network.components.values():
        if not hasattr(component, "defaults"):
            raise InputError("this PyPSA is too old to be read live; use its export_to_csv_folder")
        if component.list_name not in COMPONENTS or has_scenarios:
            continue
        static, defaults = component.static, component.defaults["default"]
        table = source.tables[component.list_name] = Table(f"the network's {component.list_name}")
        table.names = [str(name) for name in static.index]
        for title, column in static.items():
            if title not in defaults or not (column == defaults[title]).all():
                table.static[title] = column.astype(object).where(column.notna(), None).tolist()
        for attribute, frame in component.dynamic.items():
            if len(frame.columns) and _is_needed(attribute):
                values = frame.reindex(weightings.index).to_numpy(float).T
                table.series[attribute] = dict(zip(map(str, frame.columns), values, strict=True))
        curves = getattr(component, "piecewise", {})
        table.piecewise = [attribute for attribute, frame in curves.items() if not frame.empty]
    return source
