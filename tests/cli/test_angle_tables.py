"""Tables over directions, as spreadsheets and programs save them."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from runs import BRIEF, CAPPED, read_json

TABLES = Path(__file__).parent / "tables"
COSINES = [[-1, 0.25], [0, 1.5], [1, 3]]
DIRECTIONS = [[0.6, 0, -0.8, 1.5], [0, 1, 0, 2]]


def write_case(table, name="angles ν.csv", **species):
    Path("in").mkdir(exist_ok=True)
    Path("in", name).write_bytes(table if isinstance(table, bytes) else table.encode())
    species |= {"density_per_cm3": 1e32, "shape": {"kind": "table", "table": name}}
    Path("in/case.json").write_text(json.dumps({"neutrinos": {"e": species}}, indent=1))


def read_rows(moa, **settings):
    report = moa.json("check", "in/case.json", "--method", "moment", settings=BRIEF | settings)
    return report["case"]["neutrinos"]["e"]["shape"]["table"]


SAME = {
    "bare": ("-1,0.25\n0,1.5\n1,3", COSINES),
    "titles": ("cos_theta,value\n-1,0.25\n0,1.5\n1,3\n", COSINES),
    "semicolons": ("sep=;\r\nμ;g\r\n-1;0,25\r\n;\r\n\r\n0;1,5\r\n1;3\r\n;\r\n", COSINES),
    "UTF-16": ("cos θ\tg(θ)\r\n−1\t0,25\r\n0\t1,5\r\n1\t3\r\n".encode("utf-16"), COSINES),
    "Windows-1252": ("µ;Intensität\r-1;0,25\r0;1,5\r1;3\r".encode("cp1252"), COSINES),
    "byte-order mark": ("-1,0.25\n0,1.5\n1,3\n".encode("utf-8-sig"), COSINES),
    "quotes": ('"mu","value"\n"-1","0,25"\n"0","1,5"\n"1","3"\n', COSINES),
    "spaces": ("# mu value\n -1  2.5D-1 # back\n  0  1.5\n  1  3\n", COSINES),
    "caption": ("Run 7, 2024,,\n,,\n,mu,value\n,-1,0.25\n,0,1.5\n,1,3\n", COSINES),
    "swapped": ("value,cos(theta)\n0.25,-1\n1.5,0\n3,1\n", COSINES),
    "pandas": (",mu,f\n0,-1.0,0.25\n4,0.0,1.5\n7,1.0,3.0\n", COSINES),
    "pandas twice": (",Unnamed: 0,mu,f\n0,0,-1,0.25\n1,1,0,1.5\n2,2,1,3\n", COSINES),
    "pandas without names": (",0,1\n0,-1.0,0.25\n1,0.0,1.5\n2,1.0,3.0\n", COSINES),
    "pandas, printed": ("    mu     f\n0 -1.0  0.25\n1  0.0  1.50\n2  1.0  3.00\n", COSINES),
    "R": ('"mu" "f"\n"1" -1 0.25\n"2" 0 1.5\n"3" 1 3\n', COSINES),
    "MATLAB": ("% f cos theta\n0.25 -1\n1.5 0\n3 1\n", COSINES),
    "prose": ("# radial distribution\n# f against mu\n-1 0.25\n0 1.5\n1 3\n", COSINES),
    "caption with a flavor": ("Flavor mu\n-1,0.25\n0,1.5\n1,3\n", COSINES),
    "place of the table": ("# theta=30 phi=0\n# mu f\n-1 0.25\n0 1.5\n1 3\n", COSINES),
    "prose with a comma": ("# Model A, theta = 30 deg\n-1,0.25\n0,1.5\n1,3\n", COSINES),
    "a line for each column": ("# 1 mu\n# 2 f\n-1 0.25\n0 1.5\n1 3\n", COSINES),
    "caption with an angle": ("# angle distribution\n-1 0.25\n0 1.5\n1 3\n", COSINES),
    "axes of a plot": ('"","x","y"\n"1",-1,0.25\n"2",0,1.5\n"3",1,3\n', COSINES),
    "first row like titles": ("0 1\n0.5 1.5\n1.0 2.0\n", [[0, 1], [0.5, 1.5], [1, 2]]),
    "direction cosines": ("mu eta xi w\n0.6 0 -0.8 1.5\n0 1 0 2\n", DIRECTIONS),
    "both angles": ("theta,mu,value\n180,-1,0.25\n90,0,1.5\n0,1,3\n", COSINES),
    "Fortran": (" -0.1E+01  0.25-100\n  0.1D+01  0.3E+01\n", [[-1, 0.25e-100], [1, 3]]),
    "round-off": ("-1.0000001 -1e-17\n1.0000000000000002 3\n", [[-1, 0], [1, 3]]),
    "prose over directions": ("# beams of mu neutrinos\n0.6 0 -0.8 1.5\n0 1 0 2\n", DIRECTIONS),
    "directions": ("0.6,0,-0.8,1.5\n0,1,0,2\n", DIRECTIONS),
    "other columns": (",Weight,v_z,v_y,v_x,note\n0,1.5,-0.8,0,0.6,a\n1,2,0,1,0,\n", DIRECTIONS),
}


@pytest.mark.parametrize("form", SAME)
def test_form_gives_the_rows(moa, form):
    write_case(SAME[form][0])
    assert read_rows(moa) == SAME[form][1]


REFUSED = {
    "negative": ("mu,value\n\n-1,1\n1,-2\n", ["line 4", "[1, -2]", "weight"]),
    "no unit vector": ("0,0,1,1\n0,1,1,1\n", ["line 2", "unit vector", "1.41421"]),
    "empty cell": ("-1;1\n0;\n1;1\n", ["line 2", "value is empty"]),
    "damaged first row": ("-1;1x\n0;1\n1;1\n", ["line 1, column 4", '"1x"']),
    "error of a spreadsheet": ("-1;1\n#N/A;1\n1;1\n", ["line 2", "#N/A"]),
    "both marks": ("-1;0,5\n1;1.500\n", ["line 2", "line 1", "decimal comma"]),
    "thousands": ("-1\t1,500\n1\t2,250\n", ["line 1", "ambiguous"]),
    "comma as both": ("mu,value\n-1,0,25\n1,1,5\n", ["line 2", "column"]),
    "angles": ("theta,value\n0,1\n1,2\n", ["line 1", '"theta"', "cos_theta"]),
    "angles behind #": ("# theta f\n0 1\n1 2\n", ["line 1", '"theta"', "theta_rad"]),
    "unknown unit": ("# theta(mrad) f\n0 1\n1 2\n", ["line 1", "no stated unit"]),
    "angles in a caption": ("# f over theta, in radians\n0 1\n1 2\n", ["line 1", "theta_rad"]),
    "angles in another language": ("Winkel [°];f\n0;1\n1;2\n", ["line 1", "theta_deg"]),
    "angles without a title": ("0 1\n90 2\n", ["line 2", "theta_deg"]),
    "degrees as radians": ("theta_rad,f\n0,1\n90,2\n", ["line 3, column 1", "0 to π"]),
    "negative angle": ("theta_deg,f\n-5,1\n90,2\n", ["line 2", "0 to 180"]),
    "azimuth": ("# theta_deg phi_deg f\n0 0 1\n90 5 2\n", ['"phi_deg"', "azimuth"]),
    "per theta": ("theta_deg,dN/dtheta\n0,0\n90,2\n", ['"dN/dtheta"', "sin θ"]),
    "numbers as titles": ("0,1\n-1.0,0.5\n1.0,2.0\n", ["line 1", "pandas"]),
    "a flavor titled mu": ("theta_deg e mu\n0 1 0.5\n90 2 0.7\n", ['"e", "mu"', '"column"']),
    "degrees as the index": (",e,ebar\n0,0.9,0.8\n90,0.3,0.2\n", ["3 columns"]),
    "unit in a comment": ("# units: rad\n0 0.9\n0.4 0.5\n", ["line 1", "theta_rad"]),
    "angle of another name": ("# emission_angle f_mu\n0 0.9\n0.4 0.5\n", ["theta_rad"]),
    "function of the cosine": ("# 1-cos(theta) f\n0 0.9\n0.4 0.5\n", ["1-cos(theta)"]),
    "an index and no values": (",mu\n0,-1.0\n1,1.0\n", ["no column for value"]),
    "bins": ("theta_lo,theta_hi,value\n0,9,1\n9,180,2\n", ["theta_lo", "centres"]),
    "per degree": ("theta_deg,counts/deg\n0,0\n90,2\n", ["counts/deg", "sin θ"]),
    "beyond round-off": ("-1.001,1\n1,2\n", ["line 1", "from -1 to 1"]),
    "three columns": ("0,0,1\n", ["3 columns"]),
    "empty": ("mu,value\n", ["no row of numbers"]),
    "long line": ("1," * 10**6, ["line 1", "100000 bytes"]),
    "many rows": ("0,0,1,1\n" * 10**6, ["line 100001", "limit is 100000"]),
}


@pytest.mark.parametrize("form", REFUSED)
def test_refusal_names_the_table_and_the_line(moa, form):
    write_case(REFUSED[form][0])
    message = moa("check", "in/case.json", wrapper=CAPPED, code=2).stderr
    for word in ["in/angles ν.csv", "neutrinos.e.shape.table", *REFUSED[form][1]]:
        assert word in message


# The title, the delimiter of the numbers, a half turn in the title's unit, and the key `angle`.
OVER_THETA = [
    ("theta(rad) f", " ", math.pi, None),
    ("theta (rad)  f [1/sr]", " ", math.pi, None),
    ("theta_deg f", ",", 180, None),
    ("θ [°], f", " ", 180, None),
    ("Polar angle in degrees\tf", "\t", 180, None),
    ("1:$\\theta$/deg 2:f", " ", 180, None),
    ("Run 3\ntheta f\nrad 1/sr", " ", math.pi, None),
    ("theta_rad f\nmu neutrinos", " ", math.pi, None),
    ("theta f", " ", 180, "theta_deg"),
    ("", " ", math.pi, "theta_rad"),
]


@pytest.mark.parametrize(("header", "delimiter", "half_turn", "key"), OVER_THETA)
def test_theta_in_a_stated_unit_becomes_its_cosine(moa, header, delimiter, half_turn, key):
    write_case("")
    rows = [[half_turn, 0.25], [half_turn / 3, 1.5], [0, 3]]
    np.savetxt("in/angles ν.csv", rows, delimiter=delimiter, header=header, encoding="utf-8")
    found = read_rows(moa, **{"neutrinos.e.shape.angle": key})
    assert np.array(found) == approx(np.array([[-1, 0.25], [0.5, 1.5], [1, 3]]), abs=1e-15)


def test_rows_in_the_case_may_be_over_theta(moa):
    write_case("")
    shape = {"kind": "table", "angle": "theta_deg", "table": [[180, 1], [60, 2]]}
    assert read_rows(moa, **{"neutrinos.e.shape": shape}) == [[-1, 1], [approx(0.5), 2]]


@pytest.mark.parametrize(
    ("table", "column", "rows"),
    [
        ("# cos_theta e mu tau\n-1 9 0.25 9\n0 9 1.5 9\n1 9 3 9\n", "mu", COSINES),
        ("e,mu,cos_theta\n0.25,0.1,-1\n1.5,0.2,0\n3,0.3,1\n", "E", COSINES),
        ("mu,10,20\n-1,9,0.25\n0,9,1.5\n1,9,3\n", "20", COSINES),
        ("mu;value;f (1/sr)\n-1;9;0,25\n0;9;1,5\n1;9;3\n", "f", COSINES),
        ("vx vy vz e x1\n0.6 0 -0.8 9 1.5\n0 1 0 9 2\n", "x1", DIRECTIONS),
    ],
)
def test_column_is_picked_by_its_title(moa, table, column, rows):
    write_case(table)
    assert read_rows(moa, **{"neutrinos.e.shape.column": column}) == rows


def test_an_untitled_angle_is_not_guessed_among_several_columns(moa):
    keys = {"neutrinos.e.shape.column": "e", "neutrinos.e.shape.angle": "cos_theta"}
    write_case(",e,mu,tau\n-1,0.25,0.3,0.3\n0,1.5,0.2,0.2\n1,3,0.1,0.1\n")
    assert read_rows(moa, **keys) == COSINES
    write_case("E,u,e\n0.1,0,1\n0.2,1,2\n")
    assert (
        "which column holds the angle" in moa("check", "in/case.json", settings=keys, code=2).stderr
    )


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"column": "g"}, ['"g"', '"theta_deg", "f"']),
        ({"angle": "theta_rad"}, ['"theta_rad"', "theta_deg"]),
        ({"column": "f", "table": [[0, 1]]}, ["shape.column", "only a file"]),
        ({"angle": "theta_deg", "table": [[181, 1]]}, ["table[0]", "0 to 180"]),
        ({"angle": "theta_deg", "table": [[0, 0, 1, 1]]}, ["table[0]", "an angle and a value"]),
    ],
)
def test_key_that_does_not_fit_the_table(moa, keys, words):
    write_case("theta_deg,f\n0,1\n1,2\n")
    settings = {f"neutrinos.e.shape.{key}": value for key, value in keys.items()}
    message = moa("check", "in/case.json", settings=settings, code=2).stderr
    assert all(word in message for word in words), message


def test_files_of_users(moa):
    def check(name, code=0, **keys):
        keys["table"] = str(TABLES / name)
        settings = {f"neutrinos.ebar.shape.{key}": value for key, value in keys.items()}
        outcome = moa("check", TABLES / "case.json", "--json", settings=settings, code=code)
        return outcome.stderr if code else json.loads(outcome.stdout)["case"]["neutrinos"]["ebar"]

    theta, value = np.loadtxt(TABLES / "theta_rad.txt", unpack=True)
    mu = np.linspace(-1, 1, 200_001)
    shape = np.interp(mu, np.cos(theta[::-1]), value[::-1])
    forward = np.trapezoid(mu * shape) / np.trapezoid(shape)
    assert check("theta_rad.txt")["flux_factor"][2] == approx(forward, rel=1e-6)
    assert check("pandas.csv")["shape"]["table"][1] == [-0.5, 0.182]
    assert '"f_e", "f_ebar", "f_x" by its title' in check("multi_species.txt", code=2)
    picked = check("multi_species.txt", column="f_ebar")["shape"]
    assert (picked["table"][1], "column" in picked) == ([-0.5, 0.164], False)
    assert check("roundoff.txt")["shape"]["table"] == [[-1, 1], [0, 2], [1, 3]]


def test_table_that_contradicts_the_flux_factor(moa):
    write_case("0,0,1,3\n0,0,-1,1\n", flux_factor=[0, 0, 0.2])
    assert "the shape has [0, 0, 0.5]" in moa("check", "in/case.json", code=2).stderr


def test_name_in_a_setting_is_relative_to_the_current_directory(moa):
    write_case("-1,1\n1,1\n", name="a.csv")
    Path("a.csv").write_text(SAME["bare"][0])
    assert read_rows(moa, **{"neutrinos.e.shape.table": "a.csv"}) == COSINES
    Path("in/a.csv").unlink()
    assert "in/a.csv: cannot read" in moa("check", "in/case.json", code=2).stderr


def test_resolved_case_needs_no_file(moa):
    write_case(SAME["titles"][0])
    moa("run", "in/case.json", "--method", "moment", "--out", "first", settings=BRIEF)
    Path("in/angles ν.csv").unlink()
    assert read_json("first/case.json")["neutrinos"]["e"]["shape"]["table"] == COSINES
    moa("run", "first/case.json", "--method", "moment", "--out", "second")
    assert Path("first/moment.csv").read_bytes() == Path("second/moment.csv").read_bytes()
