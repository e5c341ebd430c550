"""Schedule thermal, cascaded hydro, wind and PV plants against fuel cost and emission.

    import gdmocde_cpp as gd

    result = gd.solve("paper-5", seed=1)
    result.front  # A row of (cost, emission) for each schedule.
    result.save("out")

Only the names in `__all__` are public.
"""

from .compatibility import forward_old_modules

TYPE_CHECKING = False  # Importing typing would double the time before Ctrl-C is handled.
if TYPE_CHECKING:
    from .audit import Audit, Margin, check
    from .case import Case, bundled_names, convert, load
    from .choose import NoScheduleError
    from .errors import CaseWarning, Fault, InputError
    from .importers import import_matpower, import_pglib_uc, import_pypsa, import_rts_gmlc
    from .plants import Battery, Bus, Fuel, Hydro, Line, Loss, Renewable, Thermal
    from .report.figures import plot
    from .result import Bound, Reason, Result, load_result
    from .risk import Risk
    from .rolling import Roll, roll
    from .schedule import PlantTable, Prices, Schedule
    from .solver import Progress, solve
    from .study import Scenario, Study, StudyComparison, StudyRun, StudyStatistic, run_study
    from .version import __version__

__all__ = [
    "Audit",
    "Battery",
    "Bound",
    "Bus",
    "Case",
    "CaseWarning",
    "Fault",
    "Fuel",
    "Hydro",
    "InputError",
    "Line",
    "Loss",
    "Margin",
    "NoScheduleError",
    "PlantTable",
    "Prices",
    "Progress",
    "Reason",
    "Renewable",
    "Result",
    "Risk",
    "Roll",
    "Scenario",
    "Schedule",
    "Study",
    "StudyComparison",
    "StudyRun",
    "StudyStatistic",
    "Thermal",
    "__version__",
    "bundled_names",
    "check",
    "convert",
    "import_matpower",
    "import_pglib_uc",
    "import_pypsa",
    "import_rts_gmlc",
    "load",
    "load_result",
    "plot",
    "roll",
    "run_study",
    "solve",
]

_MODULES = (
    *("version", "errors", "plants", "case", "schedule", "audit", "choose", "risk", "result"),
    *("solver", "rolling", "report.figures", "importers", "study"),
)
"""Where the public names are, from the lowest layer up, so that a name loads only what it needs."""

forward_old_modules()

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Import on first use, so that the command line starts before NumPy is loaded."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from importlib import import_module

        modules = (import_module(f"{__name__}.{module}") for module in _MODULES)
        globals()[name] = next(vars(module)[name] for module in modules if name in vars(module))
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted(__all__)
