"""Limits from the weather, against the paper, SciPy's distributions and sampling."""

import json

import numpy as np
import pytest
from scipy import stats

import gdmocde_cpp as gd
from gdmocde_cpp.case.uncertainty import output_limits
from gdmocde_cpp.risk import sample_available
from random_cases import random_case

CURVE = {"rated_power": 120, "cut_in_speed": 5, "rated_speed": 15, "cut_out_speed": 45}
STORMY = CURVE | {"cut_out_speed": 22, "weibull_shape": 2.2, "weibull_scale": [9, 12, 15]}
SUNNY = {"rated_power": [0, 30, 55], "beta_alpha": 2.5, "beta_beta": [1, 1.5, 4]}


def case_of(plant, periods=3):
    return gd.load({"load": [0] * periods, "renewable": [{"name": "R", **plant}]})


def limits(plant, periods=3):
    (reduced,) = case_of(plant, periods)._native()["renewable"]
    return reduced["p_min"], reduced["p_max"]


def test_power_curve():
    # The first six are hours of the paper's Tables 6 and 7.
    speeds = [13.25, 14, 12.75, 11.9, 15, 16, 0, 5, 44.9, 45]
    low, high = limits(CURVE | {"wind_speed": speeds}, 10)
    assert high == pytest.approx([99, 108, 93, 82.8, 120, 120, 0, 0, 120, 0])
    assert not low.any()


def test_the_papers_whole_table_7(reference_dir):
    paper = json.loads((reference_dir / "paper" / "paper-3.json").read_text())
    for farm, rated in (("W1", 120), ("W2", 80)):
        plant = CURVE | {"rated_power": rated, "wind_speed": paper["wind_speed"][farm]}
        assert limits(plant, 24)[1] == pytest.approx(paper["wind_power"][farm], abs=1e-9)


def test_the_papers_intervals():
    rule = {"confidence": 0.8, "rule": "interval"}
    solar = {"rated_power": 55, "beta_alpha": 2, "beta_beta": 1}
    assert np.ravel(limits(solar | rule, 1)) == pytest.approx(55 * np.sqrt([0.2, 0.8]))
    # The 0.8 quantile of its wind speed is 18.6 m/s, which is above the rated speed.
    assert limits(CURVE | {"weibull_shape": 2.2, "weibull_scale": 15} | rule, 1)[1] == [120]


@pytest.mark.parametrize("plant", [STORMY, SUNNY], ids=["wind", "solar"])
@pytest.mark.parametrize("confidence", [0.55, 0.7, 0.95])
def test_limits_are_quantiles_of_samples(plant, confidence):
    plant = plant | {"confidence": confidence}
    power = sample_available(case_of(plant), "R", np.random.default_rng(1), 200_000)
    sampled = np.quantile(power, [1 - confidence, confidence], axis=0)
    assert np.array(limits(plant | {"rule": "interval"})) == pytest.approx(sampled, abs=0.8)
    low, firm = limits(plant)
    assert not low.any()
    assert np.all((power >= firm).mean(axis=0) > confidence - 0.005)


def test_storms_count_against_firm_wind():
    speed = stats.weibull_min(2.2, scale=15)
    firm = limits(STORMY | {"confidence": 0.7})[1][2]
    assert speed.cdf(22) - speed.cdf(5 + firm / 12) == pytest.approx(0.7, abs=1e-12)


def test_forecasts_and_given_limits_take_precedence():
    plant = STORMY | {"confidence": 0.7, "rule": "interval"}
    low, high = limits(plant)
    capped = limits(plant | {"wind_speed": [6, 5, 20]})
    assert capped[1] == pytest.approx([12, 0, high[2]])
    assert capped[0] == pytest.approx([low[0], 0, low[2]])
    assert np.array(limits(plant | {"p_min": 1, "p_max": 200})).tolist() == [[1] * 3, [200] * 3]


def test_a_lower_limit_may_meet_the_derived_upper_one():
    low, high = limits(CURVE | {"wind_speed": 11.9, "p_min": 82.8 + 1e-12}, 1)
    assert low == high
    with pytest.raises(gd.InputError, match="above p_max"):
        limits(CURVE | {"wind_speed": 11.9, "p_min": 82.800001}, 1)


def test_a_plant_without_a_distribution_is_certain():
    power = sample_available(case_of({"p_max": [1, 2, 3]}), "R", np.random.default_rng(0), 2)
    assert power.tolist() == [[1, 2, 3]] * 2


def test_limits_agree_with_the_independent_checker(checker):
    contents = [random_case(seed)[0] for seed in range(120)]
    contents += [gd.load(name).to_dict() for name in gd.bundled_names()]
    plants = [(p, len(c["load"])) for c in contents for p in c.get("renewable", ())]
    assert sum("confidence" in plant for plant, _ in plants) > 30
    for plant, periods in plants:
        expected = np.array(checker.renewable_limits(plant, periods))
        assert np.array(output_limits(plant, periods)) == pytest.approx(expected, abs=1e-10)
