"""The MATPOWER import, on a three-bus case worked by hand and on the published ones."""

import pytest

import gdmocde_cpp as gd
from importers.optimum import least_cost

# Bus 3 takes 150 MW. Of what bus 1 sends, two thirds take the direct line, and of bus 2's a third,
# so its limit of 80 MW leaves 90 MW to the cheap unit and 60 MW to the other.
TRIANGLE = """\
function mpc = triangle
mpc.version = '2';
mpc.baseMVA = 50;
mpc.bus = [
  1 3   0 0  0 0 1 1 0 230 1 1.1 0.9;
  2 2   0 0  0 0 1 1 0 230 1 1.1 0.9;
  3 1 140 9 10 0 1 1 0 230 1 1.1 0.9;
  9 4  70 0  0 0 1 1 0 230 1 1.1 0.9;
];
mpc.gen = [
  1 0 0 Inf -Inf 1 100 1 200 0; % COW
  2 0 0 0 0 1 100 1 200 0; % NG
  3 0 0 0 0 1 100 0 200 0; % NG
  9 0 0 0 0 1 100 1 200 0; % NG
];
mpc.branch = [
  1 2 0 0.1  0  0 0 0 0 0 1 -360 360;
  2 3 0 0.05 0  0 0 0 2 0 1 -360 360;
  1 3 0 0.1  0 80 0 0 0 0 1 -360 360;
  1 3 0 0.1  0 80 0 0 0 0 0 -360 360;
  3 9 0 0.1  0 80 0 0 0 0 1 -360 360;
];
mpc.gencost = [
  2 0 0 2 10  7  0   0;
  1 0 0 2 10 300 20 600;
  2 0 0 3  0  1  0   0;
  2 0 0 1  5  0  0   0;
];
"""
COST = 7 + 90 * 10 + 60 * 30


@pytest.fixture
def imported(tmp_path):
    def read(old="", new="", encoding="utf-8", **options):
        assert old in TRIANGLE
        (tmp_path / "triangle.m").write_bytes(TRIANGLE.replace(old, new).encode(encoding))
        return gd.import_matpower(tmp_path / "triangle.m", **options)

    return read


def test_taps_shunts_ratings_and_rows_out_of_service(imported):
    case, left_out = imported()
    assert [(line.name, line.reactance) for line in case.lines] == [
        (name, 0.2) for name in ("L1", "L2", "L3")
    ]
    assert [unit.group for unit in case.thermal] == ["COW", "NG"]
    assert gd.solve(case, threads=1).front[0, 0] == pytest.approx(COST)
    assert left_out[:3] == [
        "isolated buses (type 4), with their load: 9",
        "generators out of service: G3, G4",
        "branches out of service: L4, L5",
    ]


@pytest.mark.parametrize(
    ("old", "new", "encoding"),
    [
        ("\n", "\r\n", "utf-16"),
        ("\n", "\r", "utf-8-sig"),
        ("mpc", "s", "utf-8"),
        ("mpc.", "", "utf-8"),
        (";", "", "utf-8"),
        (" 0 ", ", 0, ", "utf-8"),
        ("3 1 140", "3 1 ... the load; in MW ]\n 1.4D+2", "utf-8"),
        ("  2 3 0", "% 2 3 0 é ];\n  2 3 0", "cp1252"),
        ("mpc.gen =", "%{\nmpc.baseMVA = 1;\n%{\n%}\nsystem('x')\n%}\nmpc.gen =", "utf-8"),
        ("mpc.gen =", "mpc.note = 'it''s 5% [of'; mpc.gen =", "utf-8"),
        ("5  0  0   0;\n];", "5  0  0   0];\nend\nfunction other\nx(1) = 2;", "utf-8"),
    ],
)
def test_other_ways_to_write_it(imported, old, new, encoding):
    assert imported(old, new, encoding)[0] == imported()[0]


def test_angle_limits_are_listed_or_kept(imported):
    # 8 degrees across the direct line are 69.8 MW.
    narrow = ("80 0 0 0 0 1 -360 360;\n  1 3", "80 0 0 0 0 1 -8 8;\n  1 3")
    case, left_out = imported(*narrow)
    assert least_cost(case) == pytest.approx(COST)
    assert any("--angle-limits keeps them): L3" in line for line in left_out)
    assert imported(*narrow, angle_limits=True)[0].lines[2].limit == pytest.approx(69.813, abs=1e-3)


def test_a_dc_line_without_loss_is_a_link(imported):
    links = (
        "mpc.dcline = [1 3 1 0 0 0 0 1 1 5 20 0 0 0 0 0 0; 1 3 1 0 0 0 0 1 1 0 9 0 0 0 0 1 0];\n"
    )
    case, left_out = imported("mpc.gen =", links + "mpc.gen =")
    assert least_cost(case) == pytest.approx(7 + 130 * 10 + 20 * 30)
    assert (case.lines[-1].limit, case.lines[-1].limit_reverse) == (20, -5)
    assert any(line.endswith("toggle_dcline: DC2") for line in left_out)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("mpc.gen =", "mpc.bus(:, 3) = mpc.bus(:, 3) / 1e3;\nmpc.gen =", "line 10: .* is code"),
        ("mpc.baseMVA = 50", "mpc.baseMVA = 100 / 2", "line 3: .* is code"),
        ("3 1 140", "3 1 150 - 10", "line 7: .* is code"),
        ("0.9;\n];", "0.9;\n]';", "line 4: .* is code"),
        ("3 1 140", "3 1 280/2", "line 7: bus row 3: PD must be a plain finite number"),
        ("3 1 140 9", "3 1 140", "line 7: this row of mpc.bus has 12 values"),
        ("5  0  0   0;\n];", "5  0", r"line 23: this \[ is never closed"),
        ("  2 2   0", "  1 2   0", "bus 1 is repeated"),
        ("  2 3 0", "  2 4 0", "line 18: branch row 2: T_BUS is 4, but there is no such bus"),
        ("0 0.05", "0 0", "line 18: branch row 2: BR_X is 0"),
        ("2 0 0 2 10  7  0   0", "2 0 0 4 1 0 10 7", "cubic"),
        ("2 0 0 2 10  7", "2 0 0 5 10  7", "NCOST is 5"),
        ("2 0 0 2 10  7", "3 0 0 2 10  7", "MODEL must be"),
        ("mpc.gencost", "mpc.other", "has no gencost"),
        ("mpc.gen =", "mpc.A = [1 0]; mpc.gen =", r"user constraints or costs \(A\)"),
    ],
)
def test_what_cannot_be_read_rightly_is_refused(imported, old, new, message):
    with pytest.raises(gd.InputError, match=message):
        imported(old, new)


@pytest.mark.parametrize(
    ("name", "cost"),
    [
        ("pglib_opf_case5_pjm", 17_479.897),
        ("pglib_opf_case118_ieee", 93_132.679),
        ("pglib_opf_case300_ieee", 517_585.535),
        ("RTS_GMLC", 225_806.07),
        pytest.param("pglib_opf_case2000_goc", 943_643.970, marks=pytest.mark.slow),
    ],
)
def test_published_cases_reach_their_known_cost(reference_dir, name, cost):
    case, _ = gd.import_matpower(reference_dir / "data" / "matpower" / f"{name}.m")
    assert gd.solve(case, threads=1).front[0, 0] == pytest.approx(cost, rel=1e-7)
