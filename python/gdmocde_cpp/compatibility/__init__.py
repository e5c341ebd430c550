"""Forwarding addresses: pickles and programs name modules of the first release that have moved.

Nothing in the package uses these addresses, and a name is looked up only when it is asked for.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec

_PACKAGE = __name__.rpartition(".")[0]
_MOVED = {
    "export": ("report.tables", "report.exports", "report.workbook"),
    "io": ("case",),
    "io.case_file": ("case",),
    "io.rts_gmlc": ("importers",),
    "result_file": ("result", "results.json_reader", "results.json_writer"),
    "uncertainty": ("case.uncertainty", "risk"),
    "window": ("rolling.window",),
}
"""Each old address, and the modules that now hold its names."""


class Forwarder:
    """The `__getattr__` of a module whose names, or `only` some of them, have moved."""

    def __init__(self, module: str, only: tuple[str, ...] = ()) -> None:
        self.module, self.only = module, only

    def __call__(self, name: str) -> object:
        has_moved = name in self.only if self.only else not name.startswith("_")
        homes = _MOVED[self.module.partition(".")[2]] if has_moved else ()
        for home in homes:
            if name in (names := vars(import_module(f"{_PACKAGE}.{home}"))):
                return names[name]
        raise AttributeError(f"module {self.module!r} has no attribute {name!r}")


class _Finder:
    """Makes an empty, forwarding module at an address that no longer has a file."""

    def find_spec(self, module: str, path: object, target: object = None) -> ModuleSpec | None:
        package, _, address = module.partition(".")
        if package != _PACKAGE or address not in _MOVED:
            return None
        return ModuleSpec(module, self)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: object) -> None:
        vars(module)["__getattr__"] = Forwarder(vars(module)["__name__"])


def forward_old_modules() -> None:
    """Let `import` find the old addresses, after every real module."""
    sys.meta_path.append(_Finder())
