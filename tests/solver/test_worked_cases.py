"""Each method on small cases whose answers were worked out on paper."""

import re

import numpy as np
import pytest

import gdmocde_cpp as gd
from worked_cases import WORKED


def assert_has(found, expected):
    """Compare the attributes or the rows that `expected` names."""
    for name, value in expected.items():
        part = found[name] if isinstance(found, gd.PlantTable) else getattr(found, name)
        if isinstance(value, dict):
            assert_has(part, value)
        else:
            assert np.asarray(part) == pytest.approx(value, rel=1e-5, abs=1e-3), name


@pytest.mark.parametrize("name", WORKED)
def test_the_default_method_finds_the_answer(name):
    answer = dict(WORKED[name]["answer"])
    prices = answer.pop("prices", {})
    result = gd.solve(gd.Case.from_dict(WORKED[name]["case"]), points=3, threads=1)
    assert result.status == "feasible"
    assert_has(result.schedules[0], answer)
    assert_has(result.prices(0), prices)
    assert result.bounds[0].weights == (1, 0)
    assert result.bounds[0].lower_bound <= answer["cost"] + 1e-6


@pytest.mark.parametrize("method", ["paper", "mode"])
@pytest.mark.parametrize("name", WORKED)
def test_another_method_handles_each_feature_or_refuses_it_by_name(name, method):
    content = WORKED[name]["case"]
    case = gd.Case.from_dict(content)
    try:
        result = gd.solve(case, method=method, generations=40, population=20, threads=1)
    except gd.InputError as error:
        fields = set(re.findall(r"'(\w+)':", str(content))) - {"name", "load", "thermal"}
        assert method in str(error)
        assert fields & set(re.findall(r"\w+", str(error)))
    else:
        assert result.status == "feasible"
        assert result.front[0, 0] >= WORKED[name]["answer"]["cost"] - 1e-2
