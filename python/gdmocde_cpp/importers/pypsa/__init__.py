"""A PyPSA network as a case, with the meaning that `Network.optimize` of PyPSA 1.4 gives it."""

from .assembly import convert, import_pypsa

__all__ = ["convert", "import_pypsa"]
