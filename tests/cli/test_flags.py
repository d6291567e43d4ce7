"""A number that is unfit to publish bears its flag wherever it is shown."""

import csv
import io
import re
import shutil
from pathlib import Path

import pytest
from gases import BEAMED, CELL, SHOULDER, lobes, saved
from runs import FIDUCIAL, SATURATING, read_json

import moa as package

MARKS = {
    "text": "‡",
    "markdown": "‡",
    "latex": r"\textsuperscript{$\ddagger$}",
    "html": "<sup>‡</sup>",
}
SLOW_MODE_LEADS = {"domain.cells": 32, "domain.length_cm": 4.3, "time.end_s": 4e-10}


@pytest.fixture
def spurious(moa):
    """A run of both methods, of which only the moments are flagged."""
    return moa("compare", saved(BEAMED), "--out", "run")


def row_of(text, label):
    [row] = [line for line in text.splitlines() if line.strip().startswith(label)]
    return row


def test_a_spurious_run_is_marked_everywhere(moa, spurious):
    assert re.search(r"\d\)?‡ +[\d.()]+ +[-+][\d.]+%‡", row_of(spurious.stdout, "Growth rate"))
    assert "‡ spurious_mode (moment)" in spurious.stdout

    for name, mark in MARKS.items():
        table = moa("table", "run", "--only", "results", "--format", name).stdout
        assert mark in table and "spurious" in table and "artefact of its closure" in table
        clean = moa("table", "run", "--only", "results", "--method", "pic", "--format", name).stdout
        assert mark not in clean and "spurious" not in clean
    rows = csv.DictReader(io.StringIO(moa("table", "run", "--format", "csv").stdout))
    flags = {row["method"]: row["flags"].split() for row in rows}
    assert "spurious_mode" in flags["moment"] and flags["pic"] == []

    run = package.open("run")
    assert run.flags == flags
    assert run["moment"].flags_on("growth_rate_per_s") == ["spurious_mode"]
    assert moa.json("analyze", "run")["methods"]["moment"]["flags"] == flags["moment"]
    moa("report", "run", "--out", "report")
    page = Path("report/report.html").read_text(encoding="utf-8")
    assert MARKS["html"] in page and "artefact of its closure" in page


def test_a_note_names_its_case_if_it_does_not_hold_for_all(moa, spurious):
    moa("compare", FIDUCIAL, "--out", "paper", settings=SATURATING)
    assert "PIC: high_order" in moa("table", "run").stdout
    assert "PIC (gas): high_order" in moa("table", "run", "paper").stdout


def test_a_closure_error_pairs_the_modes_of_one_branch(moa, spurious):
    theory = read_json("run/result.json")["theory"]
    exact, closed = theory["pic"], theory["moment"]
    assert closed["k_per_cm"][2] == pytest.approx(exact["k_per_cm"][2], rel=0.1)
    assert theory["closure_error"]["growth_rate_per_s"] == pytest.approx(
        closed["growth_rate_per_s"] - exact["growth_rate_per_s"]
    )


def test_modes_of_different_branches_give_no_closure_error(moa):
    [entry] = moa.json(
        "closures", "nsm2", "--only", "linearized", "--no-runs", settings={"pic.directions": 32}
    )
    theory = entry["closures"]["linearized"]["theory"]
    assert theory["growth_rate_per_s"] > 0 and theory["growth_error"] is None
    assert "not on the branch" in theory["reason"]


def test_a_shoulder_is_the_physical_mode(moa):
    gas, closure = saved(SHOULDER), {"moment.closure": "linearized"}
    physical = moa.json("stability", gas, "--along", "z", settings=closure)["moment"]
    assert physical["growth_rate_per_s"] == pytest.approx(3.09e10, rel=0.005)
    assert physical["k_per_cm"][2] == pytest.approx(3.47, rel=0.01)

    result = moa.json("run", gas, "--method", "moment", settings=closure)
    assert result["theory"]["moment"]["growth_rate_per_s"] == pytest.approx(3.09e10, rel=0.03)
    found = result["methods"]["moment"]
    assert "spurious_mode" in found["flags"] and "unresolved" not in found["flags"]

    [entry] = moa.json("closures", gas, "--only", "linearized", "--no-runs")
    assert entry["closures"]["linearized"]["theory"]["growth_error"] == pytest.approx(
        -0.03, abs=0.01
    )


def test_the_grid_is_not_blamed_for_a_slower_mode_that_leads(moa):
    gas = saved(lobes([1e33, 9e32], [0.1, -0.25]))
    result = moa.json(
        "run", gas, "--method", "pic", settings=SLOW_MODE_LEADS | {"pic.directions": 1000}
    )
    found, theory = result["methods"]["pic"], result["theory"]["pic"]
    leader, fastest_per_s = theory["leading_mode"], theory["growth_rate_per_s"]
    at_k = "--k=" + ",".join(map(repr, leader["k_per_cm"]))
    own_per_s = moa.json("stability", gas, at_k)["multi_angle"]["growth_rate_per_s"]
    assert leader["theory_growth_rate_per_s"] == pytest.approx(own_per_s, rel=1e-6)
    assert own_per_s < 0.95 * fastest_per_s
    assert abs(leader["mode_error_per_s"]) < 0.03 * own_per_s
    assert leader["mode_error_per_s"] + leader["fit_bias_per_s"] == pytest.approx(
        found["growth_rate_per_s"] - fastest_per_s
    )
    assert found["fastest_mode"]["growth_rate_per_s"] / fastest_per_s == pytest.approx(
        0.961, abs=0.003
    )
    assert "unresolved" not in found["flags"]
    [warning] = [warning for warning in found["warnings"] if "off linear theory" in warning]
    assert "a slower mode leads" in warning and "cells" not in warning


def test_the_grid_is_blamed_for_the_error_of_the_leading_mode(moa):
    gas = saved(lobes([1e33, 9e32], [0.1, -0.25]))
    coarse = SLOW_MODE_LEADS | {"domain.cells": 12, "time.end_s": 8e-10}
    found = moa.json("run", gas, "--method", "pic", settings=coarse)["methods"]["pic"]
    [flag] = [flag for flag in found["flag_details"] if flag["flag"] == "unresolved"]
    assert "growth_rate_per_s" in flag["metrics"] and "domain.cells" in flag["reason"]


def test_scores_of_closures_bear_the_flags(moa):
    arguments = ("closures", FIDUCIAL, "--only", "linearized", "--out", "study")
    [entry] = moa.json(*arguments, settings=SATURATING)
    flags = entry["closures"]["linearized"]["flags"]
    assert "not_settled" in flags
    for name, mark in MARKS.items():
        table = moa("closures", "study", "--format", name).stdout
        assert mark.replace("‡", "†").replace("ddag", "dag") in table and "still changing" in table
    rows = csv.DictReader(io.StringIO(moa("closures", "study", "--format", "csv").stdout))
    assert {row["closure"]: row["flags"].split() for row in rows}["linearized"] == flags


def test_a_sound_run_has_no_warning(moa):
    for found in moa.json("compare", CELL)["methods"].values():
        assert found["warnings"] == []


def test_a_result_of_the_first_release_gets_its_flags(moa):
    shutil.copytree(Path(__file__).parent / "studies/1/seeds", "old")
    stored = Path("old/result.json").read_bytes()
    [shown] = moa.json("table", "old")
    anew = moa.json("compare", "old/case.json", "--seeds", 2)
    flags = {name: block["flags"] for name, block in anew["methods"].items()}
    assert any(flags.values())
    assert {name: block["flags"] for name, block in shown["methods"].items()} == flags
    assert package.open("old").flags == flags
    assert Path("old/result.json").read_bytes() == stored
