"""Figures, and the groups and times that they share with the report."""

from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib import rcParams
from matplotlib.colors import to_hex
from matplotlib.patches import StepPatch

import gdmocde_cpp as gd
from gdmocde_cpp.report import clock, groups, layout
from gdmocde_cpp.report.figures import KINDS
from gdmocde_cpp.report.wording import price_caveats
from results import systems, two_towns
from results.systems import AWKWARD_NAMES, QUICK, valley


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def drawn(axes):
    steps = [patch.get_data().values for patch in axes.patches if isinstance(patch, StepPatch)]
    return steps + [line.get_ydata() for line in axes.lines]


def test_names_stay_text_in_figures(awkward, tmp_path):
    style = dict(rcParams)
    figure = gd.plot(awkward, path=tmp_path / "figure.svg")
    ElementTree.parse(tmp_path / "figure.svg")
    assert {AWKWARD_NAMES[0], AWKWARD_NAMES[2]} <= set(legend(figure.axes[1]))
    assert figure.axes[0].get_title("left") == awkward.case.name
    assert dict(rcParams) == style


def test_one_period_is_drawn_as_bars(tmp_path):
    result = gd.solve(systems.awkward() | {"load": [200]}, **QUICK)
    axes = gd.plot(result, path=tmp_path / "figure.png").axes[1]
    assert [text.get_text() for text in axes.get_yticklabels()][::2] == AWKWARD_NAMES[::2]
    assert sum(bar.get_width() for bar in axes.patches) == pytest.approx(200)


def test_the_notebook_display_is_escaped(awkward, infeasible):
    shown = awkward._repr_html_()
    assert "&lt;b&gt;" in shown and "<b>" not in shown and "data:image/png" in shown
    assert "period 2" in infeasible._repr_html_()


@pytest.mark.parametrize(
    "kind", ["dispatch", "output", "storage", "discharge", "renewable", "loss", "prices"]
)
def test_each_figure_draws_the_chosen_schedule(solved, kind):
    schedule = solved.schedules[0]
    expected = {
        "dispatch": solved.case.load + schedule.loss,
        "output": schedule.output["Gas"],
        "storage": [50, *schedule.storage["Upper"]],
        "discharge": schedule.discharge["Lower"],
        "renewable": schedule.output["Sun"],
        "loss": schedule.loss,
        "prices": solved.prices(0).energy,
    }[kind]
    (axes,) = gd.plot(solved, kind, schedule=0).axes
    assert any(np.allclose(values, expected) for values in drawn(axes))


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_overlaid_fronts(solved, tmp_path, suffix, start):
    other = gd.solve(valley(), method="mode", seed=1, **QUICK)
    (axes,) = gd.plot([solved, other], path=tmp_path / f"fronts.{suffix}").axes
    assert (tmp_path / f"fronts.{suffix}").read_bytes().startswith(start)
    assert legend(axes) == ["default", "mode", "compromise", "lower bound"]
    assert np.array_equal(axes.lines[1].get_xydata(), other.front)


def test_the_drawn_bound_touches_the_bounds_and_spares_the_front(solved):
    curve = layout.bound_curve(solved)
    slack = [curve @ bound.weights / bound.lower_bound - 1 for bound in solved.bounds]
    assert np.min(slack, axis=0) == pytest.approx(0, abs=1e-9)


def test_a_nearly_level_bound_ends_with_the_front(towns):
    bounds = (gd.Bound((1, 0), 6000), gd.Bound((1e-6, 1), 176), gd.Bound((0, 1), 170))
    curve = layout.bound_curve(replace(towns, bounds=bounds))
    assert curve[-1].tolist() == pytest.approx([13_300, 176 - 0.0133])
    assert curve[:, 0].max() == 13_300


def test_figures_that_cannot_be_drawn_say_why(solved, awkward, infeasible):
    for arguments, keywords, message in [
        ((solved, "pie"), {}, "kind must be"),
        (([solved, solved], "loss"), {}, "only fronts"),
        (([solved, awkward],), {}, "different units"),
        (([solved, solved],), {"labels": ["one"]}, "one label for each"),
        ((awkward, "storage"), {}, "no hydro plant"),
        ((solved,), {"path": "figure.gif"}, "must end in"),
        ((awkward, "commitment"), {}, "no unit that is ever offline"),
        ((solved, "lines"), {}, "no line"),
        ((solved, "battery"), {}, "no battery"),
        ((solved, "dispatch"), {"against": 0}, "belongs to the kind 'change'"),
        ((solved, "change"), {"schedule": 1, "against": 1}, "needs two schedules"),
        (("out",), {}, "takes a Result"),
    ]:
        with pytest.raises(gd.InputError, match=message):
            gd.plot(*arguments, **keywords)
    with pytest.raises(gd.NoScheduleError):
        gd.plot([solved, infeasible])


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("dispatch", [-20, 0, 0, 0]),
        ("cost", [900, 2450, 2250, 600]),
        ("emission", [90, 121, 116, 60]),
        ("battery", [0, 20, 10, 0, 0]),
        ("lines", [90, 100, 100, 60]),
        ("prices", [10, 30, 30, 10]),
        ("change", [90, 100, 100, 60]),
    ],
)
def test_figures_of_a_grid_show_what_was_worked_by_hand(towns, kind, expected):
    (axes,) = gd.plot(towns, kind, schedule=0).axes
    assert any(list(values) == pytest.approx(expected, rel=1e-4) for values in drawn(axes))
    ticks = [text.get_text() for text in axes.get_xticklabels()]
    assert ticks == ["01:00\n25 Oct", "02:00", "02:00", "03:00", "04:00"]
    assert axes.get_xlabel() == "Time (Europe/Berlin)"


def test_who_is_online_when(towns):
    (axes,) = gd.plot(towns, "commitment", schedule=0).axes
    (boxes,) = axes.collections
    runs = [
        (round(path.vertices[:, 1].mean()), path.vertices[:, 0].min(), path.vertices[:, 0].max())
        for path, color in zip(boxes.get_paths(), boxes.get_facecolors(), strict=True)
        if to_hex(color) != layout.OFFLINE_COLOR
    ]
    assert [text.get_text() for text in axes.get_yticklabels()] == ["Lump", "Flame"]
    assert runs == [(0, 0.5, 4.5), (1, 1.5, 3.5)]


def test_a_large_grid_stays_readable(tmp_path):
    result = two_towns.many_towns(tmp_path)
    dispatch, online, prices, lines, batteries = gd.plot(result, "dashboard").axes
    assert legend(dispatch)[:3] == ["load", "26 other groups", "owner 39"]
    assert online.get_legend().get_title().get_text() == "40 of 80 run"
    assert [text.get_text() for text in batteries.get_yticklabels()] == ["40 batteries"]
    assert len(gd.plot(result, "battery").axes[0].get_yticks()) == 40
    assert legend(prices) == ["mean, weighted by load", "all buses", "the middle 80%"]
    assert [text.get_text() for text in lines.get_yticklabels()] == [
        f"L{town}" for town in range(39, 24, -1)
    ]


def test_every_kind_draws_one_period_without_steps(tmp_path):
    case = two_towns.CASE | {"load": [70]}
    first_hours = [
        {table: {name: row[:1] for name, row in rows.items()} for table, rows in schedule.items()}
        for schedule in two_towns.SCHEDULES
    ]
    result = two_towns.typed_result(tmp_path, case, first_hours)
    for kind in ("dispatch", "cost", "change", "prices", "lines", "battery"):
        assert kind in KINDS
        (axes,) = gd.plot(result, kind).axes
        assert axes.containers and not drawn(axes), kind
        assert two_towns.TIMES[0] in axes.get_xlabel()


def test_a_chart_leaves_out_the_solvers_rounding():
    layers = [groups.Group(name, name, "", [row]) for row, name in enumerate("AB")]
    assert groups.visible_sums(layers, [[64_204, 0.5], [4.8e-6, -2]]).tolist() == [
        [64_204, 0.5],
        [0, -2],
    ]


def test_groups_stack_by_fuel_and_keep_their_own_colours():
    titles = ["Gas CC", "north", "Hard Coal", None, "Gas CT", "Nuclear"]
    thermal = [systems.unit(f"U{i}", 10, 1) for i in range(6)]
    thermal = [
        u | {"group": title} if title else u for u, title in zip(thermal, titles, strict=True)
    ]
    found = groups.by_group(gd.load({"load": [100], "thermal": thermal}))
    names = ["Nuclear", "Hard Coal", "Gas CC", "Gas CT", "north", "thermal (1)"]
    assert [group.name for group in found] == names
    assert len({group.color for group in found}) == 6


@pytest.mark.parametrize(
    ("start", "step", "periods", "ticks"),
    [
        # The day of the change to summer time has 23 hours.
        ("2026-03-29T00:00", 1, 23, [(0, "00:00"), (5, "06:00"), (11, "12:00"), (17, "18:00")]),
        ("2026-05-04T00:30", 1, 12, [(2, "02:30"), (4, "04:30"), (6, "06:30"), (8, "08:30")]),
        ("2026-01-01T00:00", 24, 90, [(0, "1 Jan"), (31, "1 Feb"), (59, "1 Mar"), (90, "1 Apr")]),
    ],
)
def test_ticks_fall_on_the_local_clock(start, step, periods, ticks):
    times = {"start_time": start, "time_zone": "Europe/Berlin", "step_hours": step}
    case = gd.load(systems.two_units([100] * periods, **times))
    assert ticks in [[tick[:2] for tick in scale[:4]] for scale in clock.tick_scales(case)]


def test_a_negative_price_at_a_valve_point_has_its_caveat():
    valves = {"valve_amplitude": 300, "valve_frequency": np.pi / 50}
    rippled = gd.solve({"load": [58], "thermal": [systems.unit("A", 10, 1, **valves)]}, **QUICK)
    assert rippled.prices().energy[0] < 0
    assert "valve point" in price_caveats(rippled.case, rippled.prices())[0]
    assert "valve point" in gd.plot(rippled, "prices").axes[0].texts[-1].get_text()
    paid = gd.solve({"load": [58], "thermal": [systems.unit("A", -10, 1)]}, **QUICK)
    assert (paid.prices().energy[0] < 0, price_caveats(paid.case, paid.prices())) == (True, [])


def test_a_long_stack_shows_the_mean_of_each_day():
    coal = {"name": "Coal", "p_min": 0, "p_max": 200, "cost_linear": 10}
    case = {"load": [60, 140] * 40, "step_hours": 12, "thermal": [coal]}
    axes = gd.plot(gd.solve(case, points=1, generations=0, threads=1), "dispatch").axes[0]
    assert axes.get_ylabel() == "Output (MW), mean of each day"
    assert axes.patches[0].get_data().values == pytest.approx([100] * 40)
