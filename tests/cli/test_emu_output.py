"""`moa analyze` on Emu's reduced0D.dat.

The fixture is synthetic. With x = 5e10/s × (t − 0.26 ns), its coherence rises as 1e32/cosh x up to
x = 0, and N_ee falls from 5e32 by 1e32 (1 + tanh x)/2.
"""

import shutil
from pathlib import Path

import pytest
from pytest import approx
from runs import CAPPED, EMU, contents, read_csv, read_json

TEXT = (EMU / "development/reduced0D.dat").read_text()
HEADER, *ROWS = TEXT.splitlines(keepends=True)


def analyze(moa, content, *arguments, **options):
    Path("reduced0D.dat").write_bytes(content if isinstance(content, bytes) else content.encode())
    return moa.json("analyze", "reduced0D.dat", *arguments, **options)


def metrics(result):
    return {key: value for key, value in result["methods"]["emu"].items() if key != "warnings"}


def test_metrics(moa):
    block = analyze(moa, TEXT)["methods"]["emu"]
    assert (block["status"], block["steps"], block["k_max_per_cm"]) == ("saturated", 60, None)
    assert block["growth_rate_per_s"] == approx(5e10, rel=2e-3)
    assert block["saturation_time_s"] == approx(2.6e-10, rel=1e-2, abs=0)
    assert block["saturation_amplitude"] == approx(0.2, rel=1e-2)
    assert block["asymptotic_survival"] == approx(0.8)
    assert "root mean square" in moa("analyze", "reduced0D.dat").stdout
    assert [path.name for path in Path().iterdir()] == ["reduced0D.dat"]


SAME = {
    "restart": ("".join([HEADER, *ROWS[:30], *ROWS[20:]]), "10 earlier"),
    "restart with other values": (
        "".join([HEADER, ROWS[0].replace("5e+32", "1"), *ROWS]),
        "1 earl",
    ),
    "files joined": ("".join([HEADER, *ROWS[:30], HEADER, *ROWS[29:]]), "1 earlier"),
    "cut, then restarted": ("".join([HEADER, *ROWS[:30], "31\t3.1e-\n", *ROWS[25:]]), "6 earlier"),
    "cut off": (TEXT + "61\t6.1e-10\t7.5e+3", "line 62"),
    "no header": ("".join(ROWS), "no header"),
    "UTF-16": (TEXT.replace("\n", "\r\n").encode("utf-16"), ""),
    "spreadsheet": ("Run 1\n\n" + TEXT.replace("\t", ";").replace(".", ","), ""),
    "units": (HEADER + "-\ts\n" + "".join(ROWS), ""),
    "Fortran": (HEADER + "".join(ROWS).replace("e", "D").replace("\t", "  "), ""),
}


@pytest.mark.parametrize("form", SAME)
def test_form_gives_the_same_metrics(moa, form):
    result = analyze(moa, SAME[form][0])
    assert metrics(result) == metrics(analyze(moa, TEXT))
    assert SAME[form][1] in " ".join(result["methods"]["emu"]["warnings"])


REFUSED = {
    "NaN": (TEXT.replace("\t5e+32", "\t-nan", 1), ["line 2, column 25", "-nan", "finite"]),
    "short row": ("".join([HEADER, *ROWS[:9], "10\t1e-10\n", *ROWS[10:]]), ["line 11", "24 col"]),
    "column": (TEXT.replace("N_offdiag_mag", "other"), ["line 1", "N_offdiag_mag"]),
    "unit": (TEXT.replace("time(s)", "time(ns)"), ["line 1", "time(ns)", "(s)"]),
    "time": (TEXT.replace("\t2e-10", "\t2e-11"), ["line 21", "earlier step"]),
    "no rows": (HEADER, ["two or more rows"]),
    "another file": ("1 2 3\n4 5 6\n", ["not Emu's"]),
}


@pytest.mark.parametrize("form", REFUSED)
def test_refusal(moa, form):
    Path("reduced0D.dat").write_text(REFUSED[form][0])
    message = moa("analyze", "reduced0D.dat", wrapper=CAPPED, code=2).stderr
    for word in ["reduced0D.dat", *REFUSED[form][1]]:
        assert word in message


def test_size_limit(moa):
    with Path("reduced0D.dat").open("wb") as file:
        file.truncate(2**28 + 1)
    assert "256 MiB" in moa("analyze", "reduced0D.dat", wrapper=CAPPED, code=2).stderr


def test_row_limit(moa):
    with Path("reduced0D.dat").open("w") as file:
        file.write("step time N00 N11 N00bar N11bar N_offdiag_mag\n")
        file.writelines(f"{n} {n} 1 1 1 1 1\n" for n in range(2_000_001))
    message = moa("analyze", "reduced0D.dat", wrapper=CAPPED, code=2).stderr
    Path("reduced0D.dat").unlink()
    assert "limit is 2000000" in message


def test_case_comes_from_the_inputs_or_the_first_row(moa):
    shutil.copytree(EMU / "development", "mine")
    assert moa.json("analyze", "mine")["resolved_case"]["domain"]["cells"] == [1, 1, 8]
    shutil.copy(EMU / "release/inputs", "mine/inputs")
    result = moa.json("analyze", "mine")
    assert result["resolved_case"]["neutrinos"]["e"]["flux_factor"] == approx([0.12, 0, 0.56])
    assert "another run's" in result["methods"]["emu"]["warnings"][-1]
    assert "another run's" in moa("analyze", "mine", "--inputs", "mine/inputs", code=2).stderr


def test_stored_run(moa):
    result = analyze(moa, TEXT, "--out", "run", "--set", "name=Theirs")
    assert (read_json("run/result.json"), result["case"]) == (result, "Theirs")
    columns = read_csv("run/emu.csv")
    assert list(columns) == ["t_s", "N_ee", "N_xx", "Nbar_ee", "Nbar_xx", "abs_N_ex"]
    assert [column[25] for column in columns.values()] == [
        2.6e-10,
        4.5e32,
        9e31,
        1.5e32,
        6e31,
        1e32,
    ]
    assert moa.json("analyze", "run") == result
    window = moa.json("analyze", "run", "--set", "metrics.fit_to=0.03")["methods"]["emu"]
    assert window["fit_window_s"][1] < result["methods"]["emu"]["fit_window_s"][1]
    before = contents("run")
    assert "Emu's run" in moa("resume", "run", code=2).stderr
    assert "not empty" in moa("analyze", "reduced0D.dat", "--out", "run", code=2).stderr
    assert contents("run") == before
    analyze(moa, TEXT, "--out", "run", "--overwrite")
    assert not list(Path("run").glob("*.kept"))


def test_table_takes_the_stored_run_and_the_file(moa):
    result = analyze(moa, TEXT, "--out", "run")
    rows = moa.json("table", "run", "reduced0D.dat", EMU / "development")
    rates = [row["methods"]["emu"]["growth_rate_per_s"] for row in rows]
    assert rates == [metrics(result)["growth_rate_per_s"]] * 3
