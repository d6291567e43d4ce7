"""An asymptote has settled, or it is flagged. A run whose end theory chose goes on for that."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from gases import CELL, DOUBLE_CROSSING, lobes, saved
from runs import METHODS, assert_close, assert_same_bits, contents, read_csv, read_json

# The tutorial's gas on few directions, which is quick.
LIGHT = {"pic.directions": 48}


def planned_time(moa, case, settings=None):
    return moa.json("check", case, settings=settings)["case"]["time"]


def survival(result, method):
    return result["methods"][method]["asymptotic_survival"]


def test_both_methods_go_on_to_their_late_survival(moa):
    planned = planned_time(moa, CELL)
    result = moa.json("compare", CELL, "--out", "run")
    time = result["resolved_case"]["time"]
    assert planned["end_s"] < time["end_s"] <= planned["latest_end_s"]
    assert "latest_end_s" not in time
    assert read_json("run/case.json") == result["resolved_case"]
    assert survival(result, "moment") == pytest.approx(0.72, abs=0.02)
    assert survival(result, "pic") == pytest.approx(0.707, abs=0.02)
    for method in METHODS:
        assert result["methods"][method]["flags"] == []
        assert read_csv(f"run/{method}.csv")["t_s"][-1] == pytest.approx(
            time["end_s"], rel=1e-12, abs=0
        )
    np.testing.assert_array_equal(*(read_csv(f"run/{method}.csv")["t_s"] for method in METHODS))


def test_the_stored_case_repeats_a_run_that_went_on(moa):
    moa("compare", CELL, "--out", "extended", settings=LIGHT)
    moa("compare", "extended/case.json", "--out", "straight")
    assert_same_bits("straight", "extended", extended=True)


@pytest.mark.parametrize("key", ["time.end_s", "time.latest_end_s"])
def test_an_end_that_comes_too_soon_is_kept_and_flagged(moa, key):
    end_s = planned_time(moa, CELL)["end_s"]
    result = moa.json("run", CELL, "--method", "moment", settings={key: end_s})
    found = result["methods"]["moment"]
    assert found["time_s"] == pytest.approx(end_s, rel=1e-12, abs=0)
    assert found["flags"] == ["not_settled"]
    [flag] = found["flag_details"]
    assert flag["metrics"] == ["asymptotic_survival"]
    assert "time.end_s" in flag["reason"] and flag["reason"] in found["warnings"]
    samples = read_csv(Path(result["directory"], "moment.csv"))
    late = samples["t_s"] >= end_s / 2
    slope = np.polyfit(samples["t_s"][late], samples["N_ee"][late] / samples["N_ee"][0], 1)[0]
    assert found["asymptotic_survival_drift"] == pytest.approx(slope * end_s / 2, rel=0.02)


def test_seeds_and_ranks_share_the_end(moa):
    alone = moa.json("compare", CELL, "--seeds", 2, "--out", "alone", settings=LIGHT)
    moa("compare", CELL, "--seeds", 2, "--out", "ranks", settings=LIGHT, ranks=2)
    assert_close("alone/seed-2", "ranks/seed-2")
    [end_s] = {run["time_s"] for method in METHODS for run in alone["methods"][method]["runs"]}
    assert end_s > 1.9 * planned_time(moa, CELL, LIGHT)["end_s"]


def test_a_stopped_run_still_goes_on(moa):
    moa("compare", CELL, "--out", "whole", settings=LIGHT)
    moa("compare", CELL, "--out", "stopped", "--max-wall", 1e-3, settings=LIGHT, code=3)
    moa("resume", "stopped")
    assert read_json("stopped/case.json") == read_json("whole/case.json")
    assert_same_bits("whole", "stopped")


def test_a_table_reuses_a_run_that_went_on(moa):
    first = moa.json("compare", CELL, settings=LIGHT)
    [again] = moa.json("table", CELL, settings=LIGHT)
    assert again["directory"] == first["directory"]
    assert again["methods"] == first["methods"]


def test_a_table_leaves_a_run_alone_whose_end_the_user_set(moa):
    first = moa.json("compare", CELL, settings=LIGHT)
    later_s = 1.1 * first["resolved_case"]["time"]["end_s"]
    moa("resume", first["directory"], settings={"time.end_s": later_s})
    before = contents(first["directory"])
    [again] = moa.json("table", CELL, "--overwrite", settings=LIGHT)
    assert again["directory"] != first["directory"]
    assert contents(first["directory"]) == before


def test_checkpoints_that_only_served_to_go_on_are_removed(moa):
    moa(
        "run",
        CELL,
        "--method",
        "moment",
        "--out",
        "run",
        settings={"output.final_checkpoint": False},
    )
    assert read_json("run/case.json")["time"]["end_s"] > planned_time(moa, CELL)["end_s"]
    assert list(Path("run").glob("*checkpoint*")) == []


def test_converge_settles_its_base_and_varies_the_end(moa):
    verdict = moa.json("converge", CELL, "--method", "moment", "--out", "study")
    ends = {
        path.parent.name: read_json(path)["time"]["end_s"]
        for path in Path("study").glob("*/case.json")
    }
    assert ends.pop("longer-run") == 2 * ends["base"]
    assert set(ends.values()) == {ends["base"]}
    late = verdict["methods"]["moment"]["metrics"]["asymptotic_survival"]
    assert late["value"] == pytest.approx(0.72, abs=0.02)
    assert late["variations"]["longer-run"]["value"] == pytest.approx(0.72, abs=0.02)


def test_converge_resumes_with_a_later_limit_and_keeps_its_verdict_if_refused(moa):
    study = ("converge", CELL, "--out", "study")
    short = {"time.latest_end_s": planned_time(moa, CELL)["end_s"]}
    assert moa.json(*study, "--method=moment", settings=short)["methods"]["moment"]["flags"]
    moa(*study, "--method=pic", "--resume", code=2)
    assert Path("study/convergence.json").exists()
    assert not moa.json(*study, "--method=moment", "--resume")["methods"]["moment"]["flags"]


def test_converge_fails_an_end_that_comes_too_soon(moa):
    short = {"time.end_s": planned_time(moa, CELL)["end_s"]}
    judged = moa.json("converge", CELL, "--method", "moment", settings=short)["methods"]["moment"]
    assert not judged["converged"]
    assert judged["flags"] == ["not_settled"]


def test_a_box_gets_the_directions_that_its_asymptote_needs(moa):
    plane = {"domain.dimensions": 2}
    many, few = (
        moa.json("run", CELL, "--method", "pic", settings=settings)["methods"]["pic"]
        for settings in (plane, plane | {"pic.directions": 48})
    )
    assert many["flags"] == []
    assert few["asymptotic_survival"] < many["asymptotic_survival"] - 0.02
    assert "pic.directions" in few["flag_details"][0]["reason"]


@pytest.mark.parametrize(
    ("settings", "precision"),
    [({}, "single"), ({"pic.precision": "double"}, "double"), ({"time.end_s": 1e-9}, "double")],
)
def test_only_a_box_that_is_to_settle_is_put_in_single_precision(moa, settings, precision):
    case = moa.json("check", CELL, settings=settings | {"domain.dimensions": 3})["case"]
    assert case["pic"]["precision"] == precision


def test_a_line_stays_on_the_axis_of_a_double_crossing(moa):
    result = moa.json("run", saved(DOUBLE_CROSSING), "--method", "pic")
    assert survival(result, "pic") == pytest.approx(0.83, abs=0.02)
    assert result["methods"]["pic"]["flags"] == []
    assert "domain.dimensions" in " ".join(result["methods"]["pic"]["warnings"])
    table = moa("table", result["directory"]).stdout
    assert "a faster mode across it" in table and "A is that of the flux" in table


def test_a_line_across_the_axis_of_a_double_crossing_is_flagged(moa):
    across = {"domain.cells": [32, 1, 1], "domain.length_cm": [100, 1, 1], "time.end_s": 1e-9}
    result = moa.json("run", saved(DOUBLE_CROSSING), "--method", "pic", settings=across)
    [flag] = [
        flag
        for flag in result["methods"]["pic"]["flag_details"]
        if "cannot stand" in flag["reason"]
    ]
    assert flag["flag"] == "unresolved" and "asymptotic_survival" in flag["metrics"]


def test_a_thinner_gas_gives_the_same_ratios_in_units_of_its_own(moa):
    def run(density):
        gas = saved(lobes([density, 0.9 * density, 0.3 * density], [0.1, -0.25, 0]))
        shutil.rmtree("run", ignore_errors=True)
        text = moa("run", gas, "--method", "pic", "--out", "run", settings=LIGHT).stdout
        return text, read_json("run/result.json")["methods"]["pic"]

    (dense_text, dense), (thin_text, thin) = run(1e33), run(1e28)
    assert thin["decoherence_ratio"] == pytest.approx(dense["decoherence_ratio"], abs=0.02)
    assert thin["growth_rate_per_s"] == pytest.approx(1e-5 * dense["growth_rate_per_s"], rel=0.01)
    assert "(1e10/s)" in dense_text and "(ns)" in dense_text
    assert "(1e5/s)" in thin_text and "(1e-6 s)" in thin_text
    assert f"{thin['initial_amplitude']:.1e}" in thin_text
    assert "1e5/s" in moa("table", "run").stdout
