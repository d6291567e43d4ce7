"""Tables over directions, as spreadsheets save them."""

import json
from pathlib import Path

import pytest
from runs import BRIEF, CAPPED, read_json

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
