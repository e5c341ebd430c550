"""Tables and figures."""

import csv
import io
import sys
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
from matplotlib import rcParams
from matplotlib.patches import StepPatch

import gdmocde_cpp as gd
from gdmocde_cpp.report import layout
from gdmocde_cpp.report.figures import KINDS
from results import systems
from results.systems import AWKWARD_NAMES, QUICK, valley


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def test_pandas_tables(solved):
    pytest.importorskip("pandas")
    front = solved.to_pandas()
    assert front[["cost", "emission"]].to_numpy().tolist() == solved.front.tolist()
    assert front.index[front["compromise"]].tolist() == [solved.compromise]
    for table in ("output", "discharge", "spill", "storage"):
        frame = solved.to_pandas(table, -1)
        assert frame.index.tolist() == [1, 2, 3, 4, 5, 6]
        assert np.array_equal(frame.to_numpy().T, getattr(solved.schedules[-1], table))
    assert solved.to_pandas("system")["price"].tolist() == solved.prices().energy.tolist()
    assert list(solved.to_pandas("water_value")) == ["Upper", "Lower"]
    assert solved.to_pandas("margins")["margin"].min() >= -1e-6
    assert solved.to_pandas("bounds")["gap"].tolist() == solved.gaps.tolist()
    with pytest.raises(gd.InputError, match="one of front"):
        solved.to_pandas("fronts")


def test_without_pandas_the_error_says_what_to_install(solved, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        solved.to_pandas()


def test_the_workbook_holds_exact_numbers(solved, tmp_path):
    path = solved.to_excel(tmp_path / "result.xlsx", 0)
    _, *front = openpyxl.load_workbook(path)["front"].values
    assert [list(row[1:3]) for row in front] == solved.front.tolist()
    assert gd.check(solved.case, path).schedule.cost == pytest.approx(solved.front[0, 0])


def test_a_workbook_without_a_front_has_the_violations(unsolved, tmp_path):
    book = openpyxl.load_workbook(unsolved.to_excel(tmp_path / "result.xlsx"))
    assert book.sheetnames == ["summary", "violations", "least violating"]
    assert book["violations"].max_row == 1 + len(unsolved.closest.violations)


def test_names_stay_text_in_tables(awkward, tmp_path):
    book = openpyxl.load_workbook(awkward.to_excel(tmp_path / "result.xlsx"))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert AWKWARD_NAMES[0] in [cell.value for cell in cells]
    assert not [cell for cell in cells if cell.data_type == "f"]
    table = awkward.save(tmp_path, picture=False).with_name("compromise.csv")
    header = next(csv.reader(io.StringIO(table.read_text("utf-8-sig"))))
    assert header[3:] == ["'=SUM(A1) (MW)", *(f"{name} (MW)" for name in AWKWARD_NAMES[1:])]
    assert gd.check(awkward.case, table).feasible


def test_plants_named_like_other_columns_read_back(tmp_path):
    thermal = [systems.unit(name, 10, 1) for name in ("Period", "load", "LOSS")]
    result = gd.solve({"load": [100, 200], "thermal": thermal}, **QUICK)
    table = result.save(tmp_path, picture=False).with_name("compromise.csv")
    assert gd.check(result.case, table).schedule.output == result.schedules[0].output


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


@pytest.mark.parametrize("kind", KINDS[2:])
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
    drawn = [patch.get_data().values for patch in axes.patches if isinstance(patch, StepPatch)]
    drawn += [line.get_ydata() for line in axes.lines]
    assert any(np.allclose(values, expected) for values in drawn)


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


def test_figures_that_cannot_be_drawn_say_why(solved, awkward, infeasible):
    for arguments, keywords, message in [
        ((solved, "pie"), {}, "kind must be"),
        (([solved, solved], "loss"), {}, "only fronts"),
        (([solved, awkward],), {}, "different units"),
        (([solved, solved],), {"labels": ["one"]}, "one label for each"),
        ((awkward, "storage"), {}, "no hydro plant"),
        ((solved,), {"path": "figure.gif"}, "must end in"),
        (("out",), {}, "takes a Result"),
    ]:
        with pytest.raises(gd.InputError, match=message):
            gd.plot(*arguments, **keywords)
    with pytest.raises(gd.NoScheduleError):
        gd.plot([solved, infeasible])
