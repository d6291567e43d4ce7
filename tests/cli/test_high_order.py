"""The high-order schemes as a user meets them: the set-up, the carrier, and real gases."""

import json
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from gases import CELL, GASES, lobes, saved
from runs import (
    BOX,
    COLLIDING,
    FIDUCIAL,
    METHODS,
    assert_close,
    assert_same_bits,
    read_csv,
    read_json,
)

HIGH_ORDER = {"moment.scheme": "high_order", "pic.scheme": "high_order"}
# Eight cells, for a fastest mode with six waves in the box.
CARRIED = HIGH_ORDER | {"domain.cells": 8, "domain.carrier_per_cm": [0, 0, 4.79]}
CARRIED |= {"moment.refine": 1, "pic.directions": 64, "time.end_s": 5e-10}


def warnings_of(document, method):
    return " ".join(document["methods"][method]["warnings"])


@pytest.mark.parametrize("dimensions", [1, 2, 3])
def test_theory_chooses_the_high_order_schemes_and_leaves_only_numbers(moa, dimensions):
    checked = moa.json("check", CELL, settings={"domain.dimensions": dimensions})
    case = checked["case"]
    assert (case["moment"]["scheme"], case["pic"]["scheme"]) == ("high_order", "high_order")
    assert '"auto"' not in json.dumps(case)
    assert case["domain"]["carrier_per_cm"][2] == pytest.approx(2.9, abs=1)
    assert sum(cells > 1 for cells in checked["methods"]["pic"]["cells"]) == dimensions
    assert warnings_of(checked, "pic") == ""
    Path("resolved.json").write_text(json.dumps(case))
    assert moa.json("check", "resolved.json")["case"] == case


@pytest.mark.parametrize("settings", [{"format": 1}, {"domain.cells": 64}])
def test_own_cells_or_a_format_keep_the_other_defaults(moa, settings):
    case = moa.json("check", CELL, settings=settings)["case"]
    assert (case["moment"]["scheme"], case["pic"]["scheme"]) == ("invariant", "paper")
    assert (case["pic"]["directions"], case["domain"]["carrier_per_cm"]) == (378, [0, 0, 0])


def test_auto_works_on_a_given_grid(moa):
    settings = CARRIED | {"domain.carrier_per_cm": "auto", "pic.directions": "auto"}
    case = moa.json("check", "nsm1", settings=settings)["case"]
    assert case["domain"]["cells"] == 8
    assert case["domain"]["carrier_per_cm"][2] == pytest.approx(5, abs=1)
    assert case["pic"]["directions"] >= 64


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"domain.carrier_per_cm": [0, 0, 4.5]}, "The nearest is [0, 0, 4.79"),
        ({"domain.carrier_per_cm": [0.8, 0, 0]}, "0 on an axis with one cell"),
        ({"domain.carrier_per_cm": "always"}, '"auto"'),
        ({"vacuum": {"delta_m21_squared_eV2": 1e-3, "theta12_rad": 0.1}}, "the vacuum term"),
        ({"moment.closure": "per_component"}, "flavor basis"),
        ({"moment.flux_limit": "components"}, "flavor basis"),
    ],
)
def test_carrier_that_is_not_exact_is_refused(moa, settings, words):
    message = moa("check", "nsm1", settings=CARRIED | settings, code=2).stderr
    assert "domain.carrier_per_cm" in message
    assert words in message


def test_set_up_makes_room_for_what_the_case_gives(moa):
    spectrum = {"perturbation": {"kind": "spectrum", "modes": 45}}
    assert moa.json("check", CELL, settings=spectrum)["case"]["domain"]["cells"] > 90
    for gas in ({}, {"neutrinos.ebar.density_per_cm3": 1e32}):
        case = moa.json("check", CELL, settings=gas | {"domain.carrier_per_cm": [0, 0, 0.1]})[
            "case"
        ]
        assert case["domain"]["length_cm"][2] == pytest.approx(20 * np.pi)
    half = moa.json("check", "nsm1_3d", settings={"domain.scale": 0.5})
    assert half["methods"]["pic"]["cells"] == [12, 12, 12]


def test_pendulum_stays_exact_with_the_automatic_steps(moa):
    result = moa.json("compare", "bipolar", settings={"domain": None, "time": None})
    assert result["resolved_case"]["pic"]["scheme"] == "high_order"
    for method in METHODS:
        assert result["methods"][method]["analytic"]["fraction_error"] < 1e-5


def test_moments_need_no_pic_key(moa):
    moa("check", "nsm1", "--method", "moment", settings={"pic.directions": 1})


def test_output_is_in_the_true_frame(moa):
    result = moa.json("compare", "nsm1", "--out", "run", settings=CARRIED)
    for method in METHODS:
        block, theory = result["methods"][method], result["theory"][method]
        assert block["k_max_per_cm"] == pytest.approx(theory["k_max_per_cm"], abs=1.7)
        modes = read_csv(f"run/{method}_dispersion.csv")
        fastest = modes["growth_rate_per_s"].argmax()
        assert modes["k_z_per_cm"][fastest] == pytest.approx(theory["k_max_per_cm"], abs=0.9)
        assert modes["growth_rate_per_s"][fastest] == pytest.approx(
            theory["growth_rate_per_s"], rel=0.03
        )

    seeded = CARRIED | {"perturbation": {"kind": "mode", "k_per_cm": [0, 0, 5.589]}}
    moa("compare", "nsm1", "--out", "wave", settings=seeded | {"time.end_s": 1e-10})
    wave = np.exp(2j * np.pi * 7 * (np.arange(8) + 0.5) / 8)
    for method in METHODS:
        with h5py.File(f"wave/{method}.h5") as file:
            meshes = file["data"][max(file["data"], key=int)]["meshes"]
            envelope = (meshes["N_ex_re"][()] + 1j * meshes["N_ex_im"][()]).ravel() / wave
        assert envelope == pytest.approx(envelope.mean(), rel=1e-6)


def test_coarse_grid_gets_warnings(moa):
    result = moa.json("compare", "nsm1", settings=CARRIED | {"domain.cells": 6})
    assert "too coarse for the unstable band" in warnings_of(result, "pic")
    assert "piles up" in warnings_of(result, "pic")
    far = moa.json("check", "nsm1", settings=CARRIED | {"domain.carrier_per_cm": [0, 0, -4.79]})
    assert all("a domain.carrier_per_cm near" in warnings_of(far, method) for method in METHODS)
    fine = moa.json("compare", "nsm1", settings=CARRIED | {"domain.cells": 32})
    [warning] = fine["methods"]["pic"]["warnings"]
    assert "has not settled" in warning


def test_scaled_noise_starts_each_mode_alike_on_any_grid(moa):
    def power_of_a_mode(method, cells, directions):
        settings = HIGH_ORDER | {"domain.dimensions": 2, "domain.cells": cells}
        settings |= {"pic.directions": directions, "perturbation.reference_cell_cm": 0.05}
        out = f"{method}-{cells}"
        moa(
            "run",
            FIDUCIAL,
            "--method",
            method,
            "--out",
            out,
            settings=settings | {"time.end_s": 1e-14},
        )
        with h5py.File(f"{out}/{method}.h5") as file:
            return file["spectra/shell_power_per_cm6"][0, :7].sum()

    for method in METHODS:
        assert 0.7 < power_of_a_mode(method, 24, 24) / power_of_a_mode(method, 72, 96) < 1.4


@pytest.mark.parametrize(
    "variant",
    [
        {"domain.carrier_per_cm": [0, 0, 3.1416], "flavors": 3},
        {"neutrinos": COLLIDING, "moment.precision": "single", "pic.precision": "single"},
        {"neutrinos.e.flux_factor": [0, 0, 0.97], "neutrinos.ebar.flux_factor": [0, 0, 0.96]}
        | {"neutrinos.angular_shape": "maximum_entropy", "pic.direction_set": "focused"},
    ],
    ids=["carrier", "collisions", "drift"],
)
def test_threads_ranks_and_a_resume_change_nothing(moa, variant):
    settings = BOX | HIGH_ORDER | variant
    moa("compare", FIDUCIAL, "--out", "one", settings=settings)
    two_threads = {"OMP_NUM_THREADS": "2"}
    moa("compare", FIDUCIAL, "--out", "threads", settings=settings, environment=two_threads)
    assert_same_bits("one", "threads")
    moa("compare", FIDUCIAL, "--out", "resumed", settings=settings | {"time.end_s": 5e-12})
    moa("resume", "resumed", settings={"time.end_s": settings["time.end_s"]})
    assert_same_bits("one", "resumed", extended=True)
    if "pic.precision" not in variant:
        moa("compare", FIDUCIAL, "--out", "ranks", settings=settings, ranks=3)
        assert_close("one", "ranks")


def test_seeds_and_cases_side_by_side_give_the_same_bits(moa):
    two_threads = {"OMP_NUM_THREADS": "2"}
    moa("compare", "nsm1", "--seeds", 3, "--out", "one", settings=CARRIED)
    moa("compare", "nsm1", "--seeds", 3, "--out", "two", settings=CARRIED, environment=two_threads)
    for member in ("", "seed-2", "seed-3"):
        assert_same_bits(Path("one", member), Path("two", member))
    # A case that comes twice is run once.
    cases = ("nsm1", "nsm1", CELL, "--format", "csv")
    alone = moa("table", *cases, "--out", "alone", settings=CARRIED | {"domain.length_cm": 7.87})
    shared = moa(
        "table",
        *cases,
        "--out",
        "shared",
        settings=CARRIED | {"domain.length_cm": 7.87},
        environment=two_threads,
    )
    assert shared.stdout.replace("shared/", "alone/") == alone.stdout
    assert len(list(Path("shared").iterdir())) == 2


def test_converge_varies_the_carrier_and_the_precision(moa):
    settings = CARRIED | {"domain.cells": 16, "pic.precision": "single", "time.end_s": 4e-10}
    moa("converge", "nsm1", "--method", "pic", "--out", "study", settings=settings)
    cases = {path.parent.name: read_json(path) for path in Path("study").glob("*/case.json")}
    assert cases["finer-cells"]["domain"]["cells"] == [1, 1, 24]
    assert cases["other-carrier"]["domain"]["carrier_per_cm"][2] == pytest.approx(3.99, abs=0.01)
    assert cases["double-precision"]["pic"]["precision"] == "double"
    growth = read_json("study/convergence.json")["methods"]["pic"]["metrics"]["growth_rate_per_s"]
    assert growth["variations"].keys() == cases.keys() - {"base"}


def test_dense_matter_costs_no_steps_and_keeps_the_growth(moa):
    def run(density):
        settings = {"matter.density_g_per_cm3": density, "time.end_s": 4e-10}
        return moa.json("compare", GASES / "dense_matter.json", settings=settings)

    thin, dense = run(0), run(1e14)
    for method in METHODS:
        assert dense["methods"][method]["steps"] == thin["methods"][method]["steps"]
    assert dense["methods"]["pic"]["growth_rate_per_s"] == pytest.approx(6.4e10, rel=0.04)
    released = {"format": 1, "matter.density_g_per_cm3": 1e14}
    assert (
        "high_order" in moa("check", GASES / "dense_matter.json", settings=released, code=2).stderr
    )


def test_beamed_gas_grows_as_theory_says(moa):
    gas = saved(lobes([3.04e30, 3.065e30, 1.58e30], [0.9822, 0.9816, 0.9843]))
    result = moa.json("run", gas, "--method", "pic")
    assert result["methods"]["pic"]["growth_rate_per_s"] == pytest.approx(
        result["theory"]["pic"]["growth_rate_per_s"], rel=0.03
    )
    assert moa.json("check", gas)["methods"]["pic"]["steps"] < 3000


def test_scale_slows_a_fast_mode_in_proportion(moa):
    def run(scale):
        settings = HIGH_ORDER | {"domain.cells": 16, "pic.directions": 32}
        settings |= {"self_interaction_scale": scale, "domain.length_cm": 4 / scale}
        settings |= {"time.end_s": 4e-10 / scale, "time.sample_every_s": 4e-12 / scale}
        return moa.json("compare", FIDUCIAL, settings=settings)

    full, quarter = run(1), run(0.25)
    for block, method in (("methods", "moment"), ("methods", "pic"), ("theory", "pic")):
        assert 4 * quarter[block][method]["growth_rate_per_s"] == pytest.approx(
            full[block][method]["growth_rate_per_s"], rel=1e-4
        )


def test_refusal_names_a_scale_that_keeps_the_growth(moa):
    case = shutil.copy(GASES / "weak_collisions.json", "weak.json")
    message = moa("check", case, code=2).stderr
    scale = float(message.split("--set self_interaction_scale=")[1].split()[0])
    result = moa.json(
        "compare", case, settings={"self_interaction_scale": scale, "time.end_s": 3e-4}
    )
    for method in METHODS:
        assert result["methods"][method]["growth_rate_per_s"] == pytest.approx(7.29e4, rel=0.03)


def test_three_dimensional_case_meets_the_paper_on_a_small_grid(moa):
    settings = {"domain.cells": 16, "pic.directions": 32, "time.end_s": 1.2e-9}
    result = moa.json("run", "nsm1_3d", "--method", "pic", settings=settings)
    found, published = result["methods"]["pic"], result["published"]["pic"]
    assert found["growth_rate_per_s"] == pytest.approx(published["growth_rate_per_s"], rel=0.1)
    for key, tolerance in (("asymptotic_survival", 0.02), ("decoherence_ratio", 0.1)):
        assert found[key] == pytest.approx(published[key], abs=tolerance)
