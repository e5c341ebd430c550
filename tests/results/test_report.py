"""The HTML report, driven in headless Chromium."""

import html
import json
import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest

import gdmocde_cpp as gd
from gdmocde_cpp.report import page_data
from gdmocde_cpp.text import amount
from results import two_towns
from results.systems import AWKWARD_NAMES, reservoir, unit

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "google-chrome"])), None)
WATCH = "<script>const errors = []; onerror = (message) => errors.push(message);</script>"
DRIVE = """<script>
const all = (selector) => [...document.querySelectorAll(selector)];
const texts = (selector) => all(selector).map((node) => node.textContent);
function point(node, type) {
  const box = node.getBoundingClientRect();
  const at = { clientX: box.x + box.width / 2, clientY: box.y + box.height / 2, bubbles: true };
  node.dispatchEvent(new PointerEvent(type, at));
}
function type(id, text) {
  document.getElementById(id).value = text;
  document.getElementById(id).dispatchEvent(new Event("input"));
}
const seen = {};
try { STEPS } catch (error) { errors.push(String(error)); }
const broken = all("svg").filter((chart) => /NaN|undefined/.test(chart.outerHTML));
seen.errors = errors.concat(broken.map((chart) => chart.parentNode.id));
seen.overflows = document.documentElement.scrollWidth > innerWidth;
document.body.textContent = "SEEN" + JSON.stringify(seen);
</script>"""


@pytest.fixture
def browse(tmp_path):
    """Opens a result's report with no network, runs steps in it, and returns what they saw."""
    if not CHROMIUM:
        pytest.skip("Chromium is not installed")

    def run(result, steps, schedule=None, width=1280):
        path = result.report(tmp_path / "report.html", schedule)
        text = path.read_text("utf-8").replace("<body>", "<body>" + WATCH)
        path = tmp_path / "driven.html"
        path.write_text(text.replace("</body>", DRIVE.replace("STEPS", steps)), "utf-8")
        flags = ["--headless", "--no-sandbox", "--disable-gpu", f"--window-size={width},900"]
        flags += ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
        flags += [f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom", path.as_uri()]
        done = subprocess.run([CHROMIUM, *flags], capture_output=True, timeout=120, check=True)
        seen = json.loads(
            html.unescape(re.search(r"<body[^>]*>SEEN(.*})", done.stdout.decode())[1])
        )
        assert (seen["errors"], seen["overflows"]) == ([], False)
        return seen

    return run


def test_the_page_refers_to_nothing_outside(solved, tmp_path):
    text = solved.report(tmp_path / "report.html").read_text("utf-8")
    assert re.findall(r"(?:src|href)=\"(?!data:)|url\(|@import|fetch\(", text) == []
    assert "default-src 'none'" in text


@pytest.mark.slow
def test_clicking_a_point_shows_its_schedule(browse, solved):
    seen = browse(
        solved,
        """seen.first = texts("#chosen-title")[0];
        const before = all("#charts svg, #dispatch svg").map((node) => node.innerHTML);
        point(all(".point")[0], "click");
        seen.changed = all("#charts svg, #dispatch svg")
          .filter((node) => !before.includes(node.innerHTML)).map((node) => node.parentNode.id);
        seen.panels = all("#charts > section > div[id]").map((node) => node.id);
        seen.facts = texts("#facts dd:not(.remark)");
        seen.marks = all("#bound, #compromise").length;
        seen.proof = texts("#proof")[0];
        point(all("#dispatch svg")[0], "pointermove");
        seen.tooltip = texts("#tooltip b, #tooltip div");
        type("margin-filter", "upper");
        seen.margins = texts("#margins td:first-child");
        type("slider", 99);
        seen.last = texts("#chosen-title")[0];""",
    )
    assert seen["first"] == f"Schedule {solved.compromise}: the compromise"
    panels = {"storage", "discharge", "renewable", "prices", "water-value", "loss", "reserve"}
    assert set(seen["panels"]) == panels
    assert {"dispatch", "prices", "loss"} <= set(seen["changed"])
    assert seen["facts"][0] == amount(solved.front[0, 0], "$")
    assert (seen["marks"], seen["proof"].startswith("Proven: no schedule")) == (2, True)
    period = int(seen["tooltip"][0].removeprefix("Period "))
    (coal,) = (float(row[4:-3]) for row in seen["tooltip"] if row.startswith("Coal"))
    assert coal == pytest.approx(solved.schedules[0].output["Coal"][period - 1], rel=1e-4)
    assert "Upper" in seen["margins"] and "Gas" not in seen["margins"]
    assert seen["last"] == f"Schedule {len(solved.schedules) - 1}: the cleanest"


@pytest.mark.slow
def test_names_stay_text(browse, awkward):
    seen = browse(
        awkward,
        """point(all("#dispatch svg")[0], "pointermove");
        seen.names = texts("#plants td:first-child");
        seen.title = texts("h1")[0];
        seen.injected = all("img, i, h1 b").length;""",
    )
    assert sorted(seen["names"]) == sorted(AWKWARD_NAMES)
    assert (seen["title"], seen["injected"]) == (awkward.case.name, 0)


@pytest.mark.slow
def test_a_large_fleet_stays_readable_and_small(browse, monkeypatch):
    thermal = [unit(f"T{i}", 10 + i / 8, 2 - i / 80) for i in range(73)]
    free = [{"name": f"R{i}", "kind": ("wind", "solar")[i % 2], "p_max": 9} for i in range(80)]
    content = {"load": np.linspace(5000, 7000, 4), "thermal": thermal, "renewable": free}
    result = gd.solve(content, generations=1, population=8, points=8, threads=1)
    monkeypatch.setattr(page_data, "MOST_VALUES", 20_000)
    seen = browse(
        result,
        """seen.kinds = texts("#dispatch .legend > span");
        all("#grouping button")[1].click();
        seen.layers = all("#dispatch polygon").length;
        seen.plants = all("#plants tbody tr").length;
        type("plant-filter", "r79");
        all("#plants tbody tr")[0].click();
        seen.plant = texts("#plant-chart .legend > span")[0];
        seen.clickable = all(".point:not(.omitted)").length;""",
    )
    assert seen["kinds"] == ["thermal (73)", "wind (40)", "solar (40)", "load"]
    assert (seen["layers"], seen["plants"], seen["plant"]) == (14, 153, "R79")
    assert seen["clickable"] <= 4 < len(result.schedules)


@pytest.mark.slow
def test_a_result_without_a_front_says_why(browse, infeasible, unsolved):
    steps = 'seen.why = texts("#failure li"); seen.violated = all("tr.violated").length;'
    assert browse(infeasible, steps)["why"] == [str(reason) for reason in infeasible.reasons]
    assert browse(unsolved, steps)["violated"] >= 1


@pytest.mark.slow
def test_an_infeasible_load_is_drawn_against_the_limits(browse, infeasible):
    steps = """point(all("#dispatch svg")[0], "pointermove");
        seen.rows = texts("#tooltip div");"""
    rows = browse(infeasible, steps)["rows"]
    assert rows == ["load340 MW", "sum of upper limits300 MW", "sum of lower limits20 MW"]


@pytest.mark.slow
def test_one_schedule_has_no_front_and_no_idle_margins(browse):
    case = {"load": [20, 30], "hydro": [reservoir("H", storage_final=None)]}
    seen = browse(
        gd.solve(case, generations=1),
        """seen.fronts = all("#front svg").length;
        seen.constraints = texts("#margins td:nth-child(2)");""",
    )
    assert (seen["fronts"], "discharge_max" in seen["constraints"]) == (0, True)
    assert not {"spill_min", "spill_max", "hydro_output"} & set(seen["constraints"])


def test_a_grid_reads_as_it_was_worked_by_hand(browse, towns):
    seen = browse(
        replace(towns, bounds=(gd.Bound((0, 1), 176.8),)),
        """const rows = (id) => all(`#${id} tbody tr`)
          .map((row) => [...row.cells].map((cell) => cell.textContent).join("|"));
        seen.opened = texts("#chosen-title, #proof, #facts .remark").slice(0, 3);
        seen.proof = texts("#proof")[0];
        seen.change = rows("change-table");
        all("#shortcuts button")[0].click();
        seen.groups = rows("groups");
        seen.lines = rows("lines");
        seen.buses = rows("buses");
        seen.ticks = texts("#online .tick");
        point(all("#online .strip").at(-1), "pointermove");
        seen.online = texts("#tooltip b, #tooltip div");
        seen.costs = texts("#cost .legend > span");
        seen.battery = texts("#battery .legend > span");
        dispatchEvent(new Event("beforeprint"));
        seen.printed = Math.max(...all("svg").map((chart) => chart.viewBox.baseVal.width));
        dispatchEvent(new Event("afterprint"));""",
        schedule=-1,
    )
    assert seen["opened"] == [
        "Schedule 1: the cleanest",
        "115% more than the cheapest schedule",
        "54.3% less than the cheapest schedule",
    ]
    assert "more than 0.12% in both" in seen["proof"]  # 0.2 t of 177, rounded up.
    assert seen["change"][::3] == ["coal|-350|-3,500|-350|0", "Total|0|+7,100|-210|0"]
    assert seen["groups"][1::2] == ["gas|80|2,700|37|1|200", "Total|430|6,200|387|1|200"]
    assert seen["lines"] == ["Tie|East|West|100|100|2|4,000"]
    assert seen["buses"] == ["East|20|10|30", "West|10|10|10"]
    assert seen["ticks"] == ["01:00", "25 Oct", "02:00", "", "02:00", "", "03:00", "", "04:00", ""]
    assert seen["online"][0][:22] in two_towns.TIMES[1:3]
    assert seen["online"][1] == "Flameonline, 40 MW"
    assert (seen["costs"], seen["battery"]) == (
        ["coal", "gas", "starts and stops"],
        ["Cell", "capacity"],
    )
    assert seen["printed"] <= 700


@pytest.mark.slow
def test_a_large_grid_fits_a_narrow_window(browse, tmp_path):
    seen = browse(
        two_towns.many_towns(tmp_path),
        """seen.lines = texts("#lines td:first-child");
        seen.idle = texts("#online-hint")[0];
        type("bus-filter", "07");
        all("#buses tbody tr")[0].click();
        seen.prices = texts("#prices .legend > span");
        seen.strips = all("#battery .strip, #loading .strip").length;""",
        width=500,
    )
    assert seen["lines"] == [f"L{town}" for town in range(39, 24, -1)]
    assert "Never online, and left out: 40." in seen["idle"]
    assert seen["prices"] == ["all buses", "the middle 80%", "at 07", "mean, weighted by load"]
    assert seen["strips"] == 1 + 3


@pytest.mark.slow
def test_a_large_network_is_priced_at_the_main_schedules(browse, tmp_path, monkeypatch):
    cheap, clean = two_towns.SCHEDULES
    early = {"output": {"Lump": [70, 0, 0, 0], "Flame": [0, 150, 150, 60], "Cell": [0, 0, 0, 0]}}
    early |= {"online": {"Lump": [1, 0, 0, 0], "Flame": [0, 1, 1, 1]}}
    early |= {"flow": {"Tie": [-70, 0, 0, 0]}}
    monkeypatch.setattr(page_data, "MOST_PRICED_FLOWS", 10)
    seen = browse(
        two_towns.typed_result(tmp_path, schedules=[cheap, early, clean]),
        """type("slider", 1);
        seen.hint = texts("#buses-hint")[0];
        seen.heights = [document.getElementById("prices").offsetHeight];
        type("slider", 2);
        seen.heights.push(document.getElementById("prices").offsetHeight);""",
    )
    assert "those of schedules 0, 2." in seen["hint"]
    assert seen["heights"][0] == 0 < seen["heights"][1]


@pytest.mark.slow
def test_one_period_gets_bars(browse):
    thermal = [unit("Coal", 10, 2), unit("Gas", 20, 1)]
    seen = browse(
        gd.solve({"load": [120], "thermal": thermal}, points=3, threads=1),
        """seen.bars = all("#dispatch .bar").map((bar) => bar.dataset.name);
        seen.steps = all("#dispatch, #objectives, #charts, #change")
          .flatMap((node) => [...node.querySelectorAll("polygon, polyline")]).length;""",
    )
    assert (seen["bars"], seen["steps"]) == (["Coal", "Gas", "load"], 0)


@pytest.mark.parametrize(
    ("clock", "names", "hours", "tips"),
    [
        (
            {"start_time": "2026-02-20T00:00", "time_zone": "Europe/Berlin"},
            ["Feb 2026", "Mar 2026", "Apr 2026"],
            [216, 743, 49],  # The clocks go forward in March.
            ("2026-03-", "2026-04-0"),
        ),
        ({}, ["Days 1 to 30", "Days 31 to 42"], [720, 288], ("Day 2", "Period 8")),
    ],
)
def test_a_long_case_is_shown_by_day_and_totalled_by_month(browse, clock, names, hours, tips):
    coal = {"name": "Coal", "p_min": 0, "p_max": 200, "cost_linear": 10, "emission_linear": 2}
    case = {"load": [100] * 1008, "thermal": [coal], **clock}
    case["load"][:2] = 60, 140
    seen = browse(
        gd.solve(case, points=1, generations=0, threads=1),
        """const look = () => {
          point(all("#dispatch svg")[0], "pointermove");
          const corners = [...all("#dispatch polyline")[0].points];
          const heights = new Set(corners.map((corner) => corner.y));
          return [corners.length / 2, heights.size, texts("#tooltip b")[0]];
        };
        seen.rows = all("#months tbody tr").map((row) => [...row.cells].map((c) => c.textContent));
        seen.days = look();
        all("#months tbody tr")[0].click();
        seen.first = look();
        all("#months tbody tr").at(-2).click();
        seen.last = look();""",
    )
    assert seen["rows"] == [
        [name, *(f"{factor * length:,}" for factor in (100, 1000, 200))]
        for name, length in zip([*names, "Total"], [*hours, 1008], strict=True)
    ]
    assert seen["days"][:2] == [43 if clock else 42, 1]
    assert (seen["first"][:2], seen["last"][:2]) == ([hours[0], 3], [hours[-1], 1])
    assert seen["days"][2].startswith(tips[0]) and seen["last"][2].startswith(tips[1])


def test_reports_of_runs_in_one_folder_have_their_own_names(cli, towns, tmp_path):
    saved = towns.save(tmp_path, picture=False)
    for name in ("seed-1", "seed-2"):
        shutil.copy(saved, tmp_path / f"{name}.json")
        assert cli("report", f"{name}.json", "--max-emission", 200)[0] == 0
    assert cli("report", saved)[0] == 0
    pages = {path.name: path.read_text("utf-8") for path in tmp_path.glob("*.html")}
    openings = {name: re.search(r'"opening":(\d)', text)[1] for name, text in pages.items()}
    assert openings == {"seed-1.html": "1", "seed-2.html": "1", "report.html": "0"}
