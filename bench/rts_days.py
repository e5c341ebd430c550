"""The other rts_gmlc days of pglib-uc, rebuilt from the series of RTS-GMLC.

Those files differ only in their load, reserve and renewables. The two that the reference folder
holds come out the same from the series.
"""

import csv
import json
from pathlib import Path
from typing import Any

OTHER_DAYS = [
    f"rts_gmlc-2020-{day}"
    for day in (
        *("02-09", "03-05", "04-03", "05-05", "06-09"),
        *("08-12", "09-20", "10-27", "11-25", "12-23"),
    )
]
RESERVE_SHARE = 0.03
# Each kind's file, and whether its plants must run at their forecast.
KINDS = {
    "Hydro/DAY_AHEAD_hydro": True,
    "RTPV/DAY_AHEAD_rtpv": True,
    "WIND/DAY_AHEAD_wind": False,
    "PV/DAY_AHEAD_pv": False,
}


def rebuild_day(data: Path, name: str) -> dict[str, Any]:
    """The content of a file of pglib-uc. `data` holds the folders pglib-uc and rts-gmlc."""
    content = json.loads((data / "pglib-uc/rts_gmlc-2020-01-27.json").read_text("utf-8"))
    month, day = map(int, name.split("-")[-2:])

    def series(file: str) -> dict[str, list[float]]:
        path = data / "rts-gmlc/RTS_Data/timeseries_data_files" / f"{file}.csv"
        header, *rows = csv.reader(path.read_text("utf-8").splitlines())
        first = [(int(row[1]), int(row[2])) for row in rows].index((month, day))
        rows = rows[first : first + content["time_periods"]]
        return {header[k]: [float(row[k]) for row in rows] for k in range(4, len(header))}

    regions = series("Load/DAY_AHEAD_regional_Load").values()
    content["demand"] = [round(sum(loads), 2) for loads in zip(*regions, strict=True)]
    content["reserves"] = [RESERVE_SHARE * load for load in content["demand"]]
    for file, must_run in KINDS.items():
        for plant, forecast in series(file).items():
            limits = content["renewable_generators"][plant]
            limits["power_output_maximum"] = forecast
            limits["power_output_minimum"] = forecast if must_run else [0.0] * len(forecast)
    return content
