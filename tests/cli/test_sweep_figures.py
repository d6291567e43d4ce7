"""The figures of sweeps and of final states show the stored numbers."""

import sys
from pathlib import Path

import numpy as np
import pytest
from snapshots import random_fields, write_snapshot
from sweeps import EBAR, GAS, SHORT, write_case, write_rows

import moa as package
from moa import figures, style

FLUX = "neutrinos.e.flux_factor.2"


@pytest.fixture(scope="module")
def grid():
    vary = {EBAR: [1.5e33, 1e31, 1.1e33], FLUX: [0, 0.2]}
    return package.sweep(GAS, vary, methods="pic,box", settings=SHORT)


@pytest.fixture
def ax():
    return style.figure().subplots()


def drawn(ax, gid):
    [artist] = ax.findobj(lambda one: one.get_gid() == gid)
    return artist


def test_a_metric_follows_its_parameter_in_order(ax, grid):
    figures.sweep_metric(ax, grid, EBAR, where={FLUX: 0.2})
    x, y = drawn(ax, "pic").get_data()
    assert x.tolist() == [1e31, 1.1e33, 1.5e33]
    assert y.tolist() == grid["pic"]["asymptotic_survival"][[3, 5, 1]].tolist()
    with pytest.raises(package.InputError, match="no column 'radius'"):
        figures.sweep_metric(ax, grid, "radius")


def test_a_map_has_each_point_in_its_cell(ax, grid):
    figures.sweep_map(ax, grid, FLUX, EBAR, "growth_rate_per_s")
    expected = grid["pic"]["growth_rate_per_s"].reshape(3, 2)[[1, 2, 0]]
    np.testing.assert_array_equal(
        drawn(ax, "growth_rate_per_s").get_array().reshape(3, 2), expected
    )
    with pytest.raises(package.NoData, match="one place"):
        figures.sweep_map(ax, grid, FLUX, "flavors")


def test_models_stand_against_the_unstable_points_of_the_reference(ax, grid):
    figures.sweep_models(ax, grid)
    expected = [grid[name]["asymptotic_survival"][[0, 1, 4, 5]] for name in ("pic", "box")]
    np.testing.assert_array_equal(drawn(ax, "box").get_data(), expected)


def test_directions_stand_beside_curves_that_conserve_their_lepton_number(moa, ax):
    run = package.run(GAS, method="pic", settings=SHORT)
    figures.direction_survival(ax, run)
    angles = run["pic"].angles
    g, survival = drawn(ax, "pic").get_data()
    np.testing.assert_array_equal(survival, angles["survival"])
    leptons = np.asarray(angles["lepton_number_per_cm3"])
    for model in ("smooth", "overshoot"):
        lost = (1 - np.interp(g, *drawn(ax, model).get_data())) @ leptons
        assert abs(lost) < 0.01 * abs(leptons).sum()


def test_a_scan_shows_any_model_and_the_key_of_its_growth_rates(moa, ax):
    write_snapshot("snapshot.h5", random_fields((3, 1, 3)))
    options = ("--model=smooth", "--growth-slice=y", "--growth-sample=1", "--out=scan")
    moa("snapshot", "scan", "snapshot.h5", *options)
    scan = package.open_scan("scan")
    figures.crossing_quantity(ax, scan, "growth_rate_per_s")
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["no value"]
    figures.crossing_quantity(ax, scan, "smooth_survival")
    assert drawn(ax, "smooth_survival").get_array().min() == scan.plane("smooth_survival").min()


def test_a_report_has_the_figures_and_the_reasons_of_refused_points(moa):
    label = "<script> $\\x$"
    write_rows([[label, EBAR], [1, 1.2e33], [2, -1], [4, 9e32]])
    arguments = ("--rows", "rows.csv", "--vary", f"{FLUX}=0,0.2", "--vary", "matter=null")
    moa(
        "sweep",
        write_case(),
        *arguments,
        "--method=box,smooth",
        "--reference=smooth",
        "--out",
        "s",
        code=2,
    )
    environment = {"MOA_PYTHON": sys.executable, "PYTHONPATH": str(moa.root / "python")}
    report = moa.json("report", "s", environment=environment)
    assert [Path(file).stem.split("-")[-1] for file in report["figures"][::2]] == [
        "cm3",
        "map",
        "models",
    ]
    page = Path(report["page"]).read_text(encoding="utf-8")
    assert f"{EBAR} is -1" in page
    assert "errors of the final state against smooth" in page
    assert "<script>" not in page
