"""The exact least cost of an imported case, so that an importer is judged apart from the search."""

from exact import ExactSolver


def least_cost(case):
    return ExactSolver(case.to_dict()).solve().value
