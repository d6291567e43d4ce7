"""`moa closures` and `moa generate`."""

import csv
from pathlib import Path

import h5py
import numpy as np
import pytest
from runs import BRIEF, FIDUCIAL, SATURATING, TWO_GROUPS, read_csv, read_json

PAIR = ("--only", "isotropic,flavor_traced")


def without_times(block):
    return {key: value for key, value in block.items() if key not in ("stepping_s", "reused")}


def test_scores_are_those_of_single_runs_and_of_the_exported_samples(moa):
    (entry,) = moa.json("closures", FIDUCIAL, *PAIR, "--out", "study", settings=SATURATING)
    assert read_json("study/closures.json") == [entry]
    assert list(entry["closures"]) == ["isotropic", "flavor_traced"]
    block = entry["closures"]["isotropic"]
    settings = SATURATING | {"moment.scheme": "invariant", "moment.closure": "isotropic"}
    alone = moa.json("compare", FIDUCIAL, settings=settings)["methods"]
    for key in ("growth_rate_per_s", "asymptotic_survival"):
        assert (entry["pic"][key], block[key]) == (alone["pic"][key], alone["moment"][key])
    assert block["theory"]["growth_rate_per_s"] == pytest.approx(7.248e10, rel=0.005)
    assert entry["multi_angle"]["growth_rate_per_s"] == pytest.approx(6.493e10, rel=0.005)

    with h5py.File("study/fiducial-1/samples.h5") as file:
        assert set(file) == {"cell_center_cm", "growth", "saturation", "late"}
        n, p = file["growth/N"][..., 2:], file["growth/P"][..., 2:]
        times = file["growth/t_s"][:]
    assert entry["pic"]["fit_window_s"][0] <= times.min() < times.max()
    assert times.max() <= entry["pic"]["fit_window_s"][1]
    diagonal = np.array([1, 0, 0, 1, 0, 1])[:, None]
    squares = [(2 - diagonal) * x**2 for x in (p - diagonal * n[..., None, :] / 3, p)]
    error, size = (x.reshape(len(times), -1).sum(axis=1) for x in squares)
    assert block["pressure_error"] == pytest.approx(np.sqrt(np.mean(error / size)), rel=1e-9)

    first = {key: rows[0] for key, rows in read_csv("study/fiducial-1/pic/pic.csv").items()}
    chi = 1 / 3 + 2 / 15 / 9 * (3 - 1 / 3 + 3 / 9)
    assert first["P_ee_classical"] / first["N_ee"] == pytest.approx(chi, rel=1e-4)
    assert first["P_ee_along_flux"] / first["N_ee"] == pytest.approx(1 / 3, rel=0.02)


def test_isotropic_closure_scores_zero_on_a_linear_shape(moa):
    exact = {"self_interaction": False, "perturbation.amplitude": 0}
    exact |= {"pic.direction_set": "gauss_legendre", "pic.directions": 32}
    (entry,) = moa.json("closures", FIDUCIAL, *PAIR, settings=BRIEF | exact)
    errors = {name: block["pressure"]["late"] for name, block in entry["closures"].items()}
    assert errors["isotropic"]["diagonal"] < 1e-12
    assert errors["flavor_traced"]["diagonal"] > 0.05
    assert entry["closures"]["isotropic"]["pressure_error"] is None


def test_plugin_gets_all_three_scores(moa, trial_plugin):
    only = ("--only", "trial,flavor_traced", "--plugin", trial_plugin)
    (entry,) = moa.json("closures", FIDUCIAL, *only, settings=SATURATING)
    copy, built_in = entry["closures"].values()
    for key in ("pressure_error", "growth_rate_per_s"):
        assert copy[key] == pytest.approx(built_in[key], rel=1e-6)
    assert copy["theory"]["growth_error"] == pytest.approx(built_in["theory"]["growth_error"])


def test_closure_that_blows_up_gets_a_row_and_the_rest_go_on(moa, trial_plugin):
    only = ("--only", "trial,isotropic", "--plugin", trial_plugin, "--out", "study")
    fault = {"MOA_TRIAL": "late_nan"}
    text = moa("closures", FIDUCIAL, *only, settings=SATURATING, environment=fault).stdout
    assert "blew_up" in text
    assert str(trial_plugin) in text
    blocks = read_json("study/closures.json")[0]["closures"]
    assert [(b["status"], b["rank"]) for b in blocks.values()] == [("blew_up", 2), ("saturated", 1)]


def test_groups_and_three_flavors_with_every_closure_on_several_ranks(moa):
    settings = BRIEF | {"neutrinos": TWO_GROUPS, "perturbation.amplitude": 0.01}
    settings |= {"time.end_s": 2e-12, "time.sample_every_s": 1e-12, "domain.cells": 8}
    (entry,) = moa.json("closures", FIDUCIAL, "--out", "one", settings=settings)
    assert len(entry["closures"]) >= 5
    assert all("reason" not in block for block in entry["closures"].values())
    settings = SATURATING | {"neutrinos": TWO_GROUPS, "flavors": 3, "time.end_s": 5e-10}
    only = ("--only", "linearized")
    one, two = (
        moa.json("closures", FIDUCIAL, *only, settings=settings, ranks=ranks)[0]["closures"]
        for ranks in (1, 2)
    )
    assert two["linearized"]["pressure_error"] == pytest.approx(one["linearized"]["pressure_error"])
    assert 0 < one["linearized"]["pressure_error"] < 1


def test_study_is_printed_again_reused_and_never_overwritten_unasked(moa):
    study = ("closures", FIDUCIAL, *PAIR)
    (first,) = moa.json(*study, "--out", "a", settings=SATURATING)
    rows = list(csv.DictReader(moa("closures", "a", "--format", "csv").stdout.splitlines()))
    (row,) = (row for row in rows if row["closure"] == "isotropic")
    assert float(row["pressure_error"]) == first["closures"]["isotropic"]["pressure_error"]
    assert sorted(row["overall_rank"] for row in rows) == ["", "1", "2"]
    for name, mark in (("markdown", "| Closure"), ("latex", r"flavor\_traced"), ("html", "<table")):
        assert mark in moa("closures", "a", "--format", name).stdout
    assert "flavor_traced" not in moa("closures", "a", "--only", "isotropic").stdout

    assert "--overwrite" in moa(*study, "--out", "a", settings=SATURATING, code=2).stderr
    (again,) = moa.json(*study, "--reuse", "a", settings=SATURATING)
    assert "reused" in again["pic"]
    assert without_times(again["pic"]) == without_times(first["pic"])
    (finer,) = moa.json(*study, "--reuse", "a", settings=SATURATING | {"moment.refine": 2})
    assert "reused" in finer["pic"]
    assert "reused" not in finer["closures"]["isotropic"]

    (quick,) = moa.json(*study, "--reuse", "a", "--no-runs", "--out", "b", settings=SATURATING)
    block = quick["closures"]["isotropic"]
    assert block["pressure"] == first["closures"]["isotropic"]["pressure"]
    assert block["status"] == "not_run"
    assert "Rank" not in moa("closures", "b").stdout

    Path("a/notes.txt").write_text("mine")
    moa(*study, "--out", "a", "--overwrite", "--max-wall", 0, settings=SATURATING, code=3)
    (last,) = moa.json(*study, "--out", "a", "--overwrite", "--reuse", "a", settings=SATURATING)
    assert without_times(last["pic"]) == without_times(first["pic"])
    assert Path("a/notes.txt").read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("closures", FIDUCIAL, "--only", "m1"), "flavor_traced, per_component, isotropic"),
        (("closures", FIDUCIAL, "--set", "moment.scheme=paper"), "invariant or the high_order"),
        (("closures", FIDUCIAL, "--set", "moment.closure=isotropic"), "--only"),
        (("closures", FIDUCIAL, "--reuse", "absent"), "`moa closures` wrote"),
        (("closures", FIDUCIAL, "absent.json"), "absent.json"),
        (("closures", "."), "`moa closures` wrote"),
        (("generate", "--count", 2), "--out"),
        (("generate", "--seed", 0), "from 1 to"),
        (("generate", "--dimensions", 4), "from 1 to 3"),
    ],
)
def test_bad_input_is_refused_before_any_file_is_written(moa, arguments, words):
    assert words in moa(*arguments, code=2).stderr
    assert list(moa.directory.iterdir()) == []


def test_generated_cases_are_unstable_and_depend_on_the_seed_alone(moa):
    files = moa.json("generate", "--seed", 5, "--count", 4, "--out", "cases")
    assert moa.json("generate", "--seed", 6) == read_json(files[1])
    assert "exists" in moa("generate", "--seed", 8, "--out", "cases", code=2).stderr
    reports = [moa.json("stability", file, "--along", "z") for file in files]
    assert all(report["multi_angle"]["status"] == "unstable" for report in reports)
    depths = [report["crossing_depth"] for report in reports]
    assert min(depths[0], depths[2]) > 0.15 > max(depths[1], depths[3])
    heavy = [read_json(file)["neutrinos"]["x"]["density_per_cm3"] > 0 for file in files]
    assert heavy == [True, False, True, True]


def test_a_generated_box_has_the_gas_of_the_line(moa):
    line, box = (moa.json("generate", "--seed", 3, "--dimensions", n) for n in (1, 3))
    assert box["neutrinos"] == line["neutrinos"]
    assert min(box["domain"]["cells"]) > 1
    assert box["moment"]["scheme"] == box["pic"]["scheme"] == "high_order"


def test_a_plane_is_scored_at_high_order_with_and_without_its_carrier(moa):
    settings = {"domain": {"dimensions": 2}, "time": {"end_s": 1e-9}, "pic": None, "moment": None}
    settings["neutrinos.angular_shape"] = "maximum_entropy"
    only = ("--only", "joint,per_component,isotropic", "--out", "study")
    (entry,) = moa.json("closures", moa.case("nsm1"), *only, settings=settings)
    joint, per_component, isotropic = entry["closures"].values()
    assert entry["moment"]["scheme"] == joint["scheme"] == "high_order"
    assert joint["rank"] == 1
    assert abs(joint["growth_error"]) < 0.05
    assert (joint["lost_carrier"], per_component["lost_carrier"]) == (False, True)
    assert joint["cells"] == entry["pic"]["cells"]
    assert per_component["cells"][2] > joint["cells"][2]
    assert "shape_mismatch" not in joint
    assert "spurious mode" in joint["grid_dependence"]
    assert "grid_dependence" not in isotropic
    assert "per_component: it cannot have a carrier wave" in moa("closures", "study").stdout


def test_joint_gets_its_own_scheme_and_is_refused_alone(moa):
    only = ("--only", "joint,isotropic")
    text = moa("closures", FIDUCIAL, *only, "--out", "study", settings=SATURATING).stdout
    assert "joint: it needs linear advection, and so ran in the high_order scheme" in text
    assert "e and ebar is not that of maximum entropy, which joint assumes" in text
    rows = csv.DictReader(moa("closures", "study", "--format=csv").stdout.splitlines())
    assert {row["closure"]: (row["scheme"], bool(row["shape_mismatch"])) for row in rows} == {
        "PIC": ("", False),
        "joint": ("high_order", True),
        "isotropic": ("invariant", False),
    }
    absorbing = BRIEF | {"neutrinos.e.absorption_per_cm": 0.1}
    blocks = moa.json("closures", FIDUCIAL, *only, settings=absorbing)[0]["closures"]
    assert blocks["joint"]["status"] == "refused"
    assert "opacities" in blocks["joint"]["reason"]
    assert "reason" not in blocks["isotropic"]
