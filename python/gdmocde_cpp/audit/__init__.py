"""Matching a schedule to a case, and evaluating it."""

from .evaluation import TOLERANCE, Audit, Margin, check, evaluate

__all__ = ["TOLERANCE", "Audit", "Margin", "check", "evaluate"]
