"""Days of the RTS-GMLC test system (github.com/GridMod/RTS-GMLC) as a case."""

from .assembly import import_rts_gmlc

__all__ = ["import_rts_gmlc"]
