"""Cases from the files of other tools and data sets. docs/importers.md describes each."""

from .matpower import import_matpower
from .pglib_uc import import_pglib_uc
from .pypsa import import_pypsa
from .rts_gmlc import import_rts_gmlc

__all__ = ["import_matpower", "import_pglib_uc", "import_pypsa", "import_rts_gmlc"]
