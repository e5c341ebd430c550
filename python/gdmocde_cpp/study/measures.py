"""The quality of fronts, and whether two methods differ."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..schedule import Array

_REFERENCE_POINT = (1.1, 1.1)
_MOST_FOR_EXACT_TEST = 16


def indicators(fronts: Sequence[Array]) -> list[tuple[float, float]]:
    """Return each front's (hypervolume, IGD), against the non-dominated points of them all.

    Both objectives are scaled so that those points span 0 to 1. The figures are NaN for an empty
    front, and for all fronts when there is no trade-off.
    """
    import moocore

    figures = [(math.nan, math.nan)] * len(fronts)
    points = np.vstack(fronts)
    best = moocore.filter_dominated(points) if len(points) > 1 else points
    if len(best) < 2:
        return figures
    ideal, span = best.min(axis=0), np.ptp(best, axis=0)
    for index, front in enumerate(fronts):
        if len(front):
            scaled = (front - ideal) / span
            volume = moocore.hypervolume(scaled, ref=_REFERENCE_POINT)
            figures[index] = float(volume), float(moocore.igd(scaled, ref=(best - ideal) / span))
    return figures


def rank_sum(sample: Sequence[float], baseline: Sequence[float]) -> tuple[float, bool]:
    """Return Wilcoxon's two-sided p-value, and whether `sample` tends to be the lower.

    Values that agree to nine digits tie, so that rounding noise is never called a difference.
    """
    from scipy import stats

    ranks = stats.rankdata([float(f"{value:.9g}") for value in (*sample, *baseline)])
    ours, theirs = ranks[: len(sample)], ranks[len(sample) :]
    if np.ptp(ranks) == 0:
        return 1.0, False
    if len(ranks) <= _MOST_FOR_EXACT_TEST and min(len(ours), len(theirs)) > 1:
        # Unlike the tabulated distribution, this stays exact with ties.
        test = stats.permutation_test(
            (ours, theirs), lambda a, b, axis: a.sum(axis), vectorized=True, n_resamples=math.inf
        )
    else:
        test = stats.mannwhitneyu(ours, theirs)
    return float(test.pvalue), bool(ours.mean() < theirs.mean())
