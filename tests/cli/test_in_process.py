"""moa.stability, moa.sweep and moa.Simulation, against the commands."""

import os
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
from builds import call
from conftest import PATIENCE_S, ROOT
from runs import BOX, BRIEF, DIVERGING
from sweeps import EBAR, GAS, OBLIQUE, SHORT, assert_same_sweep, rows_of, write_case

import moa as package

CHILD = os.environ | {"PYTHONPATH": str(ROOT / "python"), "PYTHONDONTWRITEBYTECODE": "1"}
FLUX = "neutrinos.e.flux_factor.2"


def test_stability_is_that_of_the_command_and_writes_nothing(moa):
    report = package.stability(GAS, along=np.array([0, 0, 1]), settings={"flavors": 3}, curves=True)
    assert list(Path().iterdir()) == []
    curves = report.pop("curves")
    assert report == moa.json("stability", write_case(), "--along=z", "--set=flavors=3")
    fastest = curves["multi_angle_emu_growth_rate_per_s"]
    assert fastest.unit == "s^-1"
    assert fastest.max() == pytest.approx(report["multi_angle"]["growth_rate_per_s"], rel=1e-3)
    at_k = package.stability(Path("gas.json"), k=report["multi_angle"]["k_per_cm"])
    assert at_k["multi_angle"]["growth_rate_per_s"] == pytest.approx(fastest.max(), rel=1e-3)


def test_a_sweep_is_that_of_the_command_and_writes_only_if_asked(moa):
    options = {"vary": {EBAR: np.array([1e31, 1.2e33]), FLUX: "0:0.2:3"}, "settings": SHORT}
    sweep = package.sweep(GAS, methods=["pic", "box"], **options)
    assert list(Path().iterdir()) == []
    vary = ("--vary", f"{EBAR}=1e31,1.2e33", "--vary", f"{FLUX}=0:0.2:3")
    moa("sweep", write_case(), *vary, "--method=pic,box", "--out", "command", settings=SHORT)
    package.sweep(GAS, methods="pic,box", out="python", **options)
    assert_same_sweep("command", "python")
    frame = sweep.to_pandas()
    pd.testing.assert_frame_equal(package.open_sweep("command").to_pandas(), frame)
    for key in ("point", FLUX, "final.e.density_per_cm3"):
        assert frame[key].tolist() == [float(row[key]) for row in rows_of("command")]
    assert sweep["pic"]["growth_rate_per_s"].unit == "s^-1"
    assert [score["points"] for score in sweep.scores] == [3]
    cut = sweep.to_xarray()["asymptotic_survival"].sel({"method": "box", EBAR: 1.2e33, FLUX: 0.1})
    assert cut == sweep["box"]["asymptotic_survival"].reshape(sweep.shape)[1, 1] < 1


@pytest.mark.parametrize("form", ["columns", "frame", "indexed", "records", "array"])
def test_rows_come_in_many_forms_and_a_bad_one_only_warns(moa, form):
    columns = {"who": ['#a,"b"', "c\nd", "007"], EBAR: [1e33, -1.0, 1e31]}
    frame = pd.DataFrame(columns)
    forms = {
        "columns": columns,
        "frame": frame,
        "indexed": frame.to_dict(),
        "records": frame.to_dict("records"),
        "array": frame.to_records(index=False),
    }
    with pytest.warns(package.MoaWarning, match=f"{EBAR} is -1"):
        sweep = package.sweep(GAS, rows=forms[form], vary={"flavors": [2]}, methods="box")
    assert sweep.points["who"].tolist() == columns["who"]
    assert sweep["box"]["status"].tolist() == ["unstable", "refused", "stable"]
    assert np.isnan(sweep["box"]["asymptotic_survival"]).tolist() == [False, True, False]
    assert sweep.to_xarray()["who"].values.tolist() == columns["who"]


def test_a_row_of_nan_keeps_its_place(moa):
    with pytest.warns(package.MoaWarning, match="line 3"):
        sweep = package.sweep(GAS, rows={EBAR: [1e33, np.nan, 1e31]}, methods="box")
    assert sweep["box"]["status"].tolist() == ["unstable", "refused", "stable"]


def test_a_simulation_says_when_it_has_turned_the_case(moa):
    with pytest.warns(package.MoaWarning, match="was turned"):
        package.Simulation(OBLIQUE)


@pytest.mark.parametrize("method", ["moment", "pic"])
def test_a_simulation_has_the_fields_of_a_run(moa, method):
    moa("run", "fiducial", "--method", method, "--out", "run", settings=BOX)
    run = package.open("run")[method]
    stored = run.snapshot("end")
    with package.Simulation("fiducial", method, settings=BOX) as simulation:
        for time_s in run.series["t_s"]:
            simulation.advance_to(time_s)
        assert simulation.time_s == stored.time_s
        for name in ("N_ee", "Nbar_ex", "F_ex/y", "Fbar_xx/z"):
            scale = abs(stored[name]).max()
            np.testing.assert_allclose(simulation[name], stored[name], atol=1e-6 * scale, rtol=0)
        np.testing.assert_array_equal(simulation["N_xe"], simulation["N_ex"].conj())
        np.testing.assert_allclose(simulation.centers("y"), stored.centers("y"))
        with pytest.raises(package.InputError, match="the present"):
            simulation.advance_to(0)
        with pytest.raises(TypeError):
            pickle.dumps(simulation)
    with pytest.raises(package.InputError, match="closed"):
        simulation["N_ee"]


@pytest.mark.parametrize(
    ("work", "words"),
    [
        (lambda: package.stability(GAS | {"flavors": 4}), "the case.*flavors is 4"),
        (lambda: package.stability("absent.json"), "absent.json"),
        (lambda: package.stability(3), "the case is 3"),
        (lambda: package.stability(GAS, k=[1, 2]), "three numbers"),
        (lambda: package.stability(GAS, settings={"flavors": np.nan}), "JSON"),
        (lambda: package.sweep(GAS), "needs points"),
        (lambda: package.sweep(GAS, {"flavor": [2]}), "Did you mean flavors"),
        (lambda: package.sweep(GAS, {"flavors": 2}), "must be a list"),
        (lambda: package.sweep(GAS, {"flavors": [2]}, methods=["boxx"]), "boxx"),
        (lambda: package.sweep(GAS, {"flavors": [2]}, seeds=0), "seeds is 0"),
        (lambda: package.sweep(GAS, {"flavors": [2]}, keep_runs=True), "give out"),
        (lambda: package.sweep(GAS, rows={"flavors": [2], "r": []}), "must be equal"),
        (lambda: package.sweep(rows=pd.DataFrame([[2, 3]], columns=["flavors"] * 2)), "repeats"),
        (lambda: package.sweep(GAS, {"flavors": [2]}, reference=3), "reference is 3"),
        (lambda: package.Simulation(GAS, "box"), "one that takes steps"),
        (lambda: package.Simulation("fiducial", settings={"domain.cells": [2000] * 3}), "memory"),
        (lambda: package.open_sweep("."), "not a directory that `moa sweep` wrote"),
    ],
)
def test_bad_input_raises(moa, work, words):
    with pytest.raises(package.InputError, match=words):
        work()
    assert list(Path().iterdir()) == []


def test_a_diverged_simulation_raises(moa):
    simulation = package.Simulation("fiducial", "moment", settings=DIVERGING)
    simulation.advance_to(DIVERGING["time.end_s"])
    with pytest.raises(package.MoaError, match="diverged"):
        simulation["N_ee"]


def test_threads_compute_side_by_side(moa):
    def final_density(seed):
        simulation = package.Simulation("fiducial", settings=BRIEF | {"perturbation.seed": seed})
        simulation.advance_to(5e-10)
        return simulation["N_ee"]

    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(final_density, range(4)))
    np.testing.assert_array_equal(together, [final_density(seed) for seed in range(4)])


# Each of these calls would take hours. The signal comes from a thread, which runs only if the call
# has released the interpreter's lock.
INTERRUPTED = f"""
import os, signal, threading, numpy as np, moa
signal.signal(signal.SIGINT, signal.default_int_handler)
simulation = moa.Simulation("fiducial", "moment", settings={BRIEF})
for work in (
    lambda: simulation.advance_to(1e-5),
    lambda: moa.sweep({GAS}, {{"perturbation.seed": "1:100:100"}}, settings={{"time.end_s": 1e-5}}),
    lambda: moa.sweep({GAS}, {{"{EBAR}": "1e33:2e33:100000"}}, methods="theory", out="s"),
):
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    try:
        work()
    except KeyboardInterrupt:
        print("interrupted")
stop_s = simulation.time_s
simulation.advance_to(stop_s + 1e-11)
total = simulation["N_ee"].mean() + simulation["N_xx"].mean()
crosses = moa.stability("fiducial", along="z")["crossing"]
print(0 < stop_s < 1e-5, np.isclose(total, 4.89e32), crosses)
"""


def test_ctrl_c_stops_each_call_and_the_process_goes_on(moa):
    done = call(sys.executable, "-c", INTERRUPTED, env=CHILD, timeout=PATIENCE_S)
    assert done.stdout.splitlines() == [*["interrupted"] * 3, "True True True"]


def test_a_plug_in_is_loaded_into_the_process(moa, trial_plugin):
    program = (
        f"import moa; moa.load_plugin({str(trial_plugin)!r})\n"
        "for closure in ('trial', 'flavor_traced'):\n"
        "    report = moa.stability('fiducial', along='z', settings={'moment.closure': closure})\n"
        "    print(report['moment']['growth_rate_per_s'])"
    )
    own, built_in = map(float, call(sys.executable, "-c", program, env=CHILD).stdout.split())
    assert own == pytest.approx(built_in, rel=1e-4)


def test_the_notebook_runs(moa):
    notebook = nbformat.read(ROOT / "examples/sweeps.ipynb", as_version=4)
    nbformat.validate(notebook)
    cells = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    checks = "assert len(sweep.scores) == 3 and 0.5 < survival[-1] < 0.9"
    environment = CHILD | {"MPLBACKEND": "agg", "OMP_NUM_THREADS": "1"}
    call(sys.executable, "-c", "\n".join([*cells, checks]), env=environment)
    assert list(Path().iterdir()) == []
