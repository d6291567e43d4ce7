"""Open faces and profiles against exact solutions, and what must not change a run."""

import numpy as np
import pytest
from boxes import GAS, box, compare, random_table, random_values, write_case, write_datasets
from runs import METHODS, assert_close, assert_same_bits, read_csv

import transport_cases as cases
from exact_transport import LIGHT_CM_PER_S, survival_in_matter
from moa import open as open_run
from moa.shells import shell_means

HIGH_ORDER = {"moment.scheme": "high_order", "pic.scheme": "high_order"}


def errors_of(moa, case, error_of, **options):
    for block in compare(moa, case, **options).values():
        assert block["number_error"] < 1e-10
    return np.array([error_of(case, read_csv(f"run/{method}_profile.csv")) for method in METHODS])


@pytest.mark.parametrize("settings", [{}, HIGH_ORDER], ids=["default", "high_order"])
@pytest.mark.parametrize(
    ("make_case", "error_of"),
    [(cases.beam_case, cases.beam_error), (cases.matter_case, cases.matter_error)],
    ids=["absorbed", "matter"],
)
def test_a_beam_converges_at_second_order(moa, make_case, error_of, settings):
    coarse, fine = (
        errors_of(moa, make_case(count), error_of, settings=settings) for count in (100, 400)
    )
    assert np.all(fine < 1e-3)
    assert np.all(np.log2(coarse / fine) / 2 > 1.8)


def test_three_flavors_follow_the_equation_along_z(moa):
    case = cases.matter_case(400, flavors=3)
    assert np.all(errors_of(moa, case, cases.matter_error, settings=HIGH_ORDER) < 1e-3)


@pytest.mark.parametrize("splitting", ["strang", "lie"])
def test_the_inflow_mixes_in_step_with_the_cells(moa, splitting):
    """The first cell's coherence shows a lag that is too small to see in the survival."""
    case = cases.matter_case(800)
    settings = {"moment.splitting": splitting}
    moa("run", write_case(case), "--method=moment", "--out=run", settings=settings)
    final = read_csv("run/moment_profile.csv")
    for name, anti in (("abs_N_ex", False), ("abs_Nbar_ex", True)):
        survival = survival_in_matter(final["z_cm"], case, anti)[0]
        exact = cases.DENSITY_PER_CM3 * np.sqrt(survival * (1 - survival))
        assert final[name][0] == pytest.approx(exact, rel=0.02)


def test_a_pulse_diffuses(moa):
    assert np.all(errors_of(moa, cases.diffusion_case(400), cases.diffusion_error) < 0.02)


@pytest.mark.parametrize("axis", "xyz")
def test_what_leaves_is_what_the_absorber_lets_through(moa, axis):
    """The beam flies down the axis, from its high face."""
    case = cases.beam_case(200)
    along = [int(axis == name) for name in "xyz"]
    case["neutrinos"]["e"] = case["neutrinos"]["e"] | {"flux_factor": [-one for one in along]}
    case["domain"] = {
        "cells": [200 if one else 1 for one in along],
        "length_cm": [100] * 3,
        "boundaries": {axis: ["vacuum", "inflow"]},
    }
    case["profile"] = {f"{axis}_cm": [0, 100], "neutrinos.e.absorption_per_cm": [0, 0.02]}
    case["pic"] = {"directions": 8}
    flux = cases.DENSITY_PER_CM3 * LIGHT_CM_PER_S
    for block in compare(moa, case).values():
        faces = block["transport"]["faces"]
        assert faces[f"{axis}_high"]["entering_per_cm2_s"]["e"] == pytest.approx(flux, rel=1e-6)
        assert faces[f"{axis}_low"]["leaving_per_cm2_s"]["e"] == pytest.approx(
            flux / np.e, rel=1e-3
        )
        assert faces[f"{axis}_high"]["leaving_per_cm2_s"]["e"] == 0
        assert block["transport"]["steady"] is True
        assert block["k_max_per_cm"] is None
        assert "periodic" in block["null_reasons"]["k_max_per_cm"]


def test_the_pic_gives_the_sphere_its_exact_factors(moa):
    """But for the cells beside the surface, where the exact ones have a cusp."""
    settings = {"domain.cells": 30, "domain.length_cm": 2.8e6, "time.end_s": 1e-4}
    settings |= {"pic.directions": 48, "pic.scheme": "paper", "pic.shape_order": 1}
    moa("run", "sphere", "--method=pic", "--out=run", settings=settings)
    end = open_run("run")["pic"].snapshot("end")
    found, exact = shell_means(end), cases.exact_shells(end)
    away = np.abs(exact["r_cm"] - cases.SPHERE_RADIUS_CM) > 2 * end.spacing_cm[0]
    assert away.sum() > 15
    for key in ("flux_factor", "eddington_factor"):
        assert np.abs(found[key] - exact[key])[away].max() < 0.03


def test_between_inflow_faces_the_flux_of_lepton_number_is_even(moa):
    settings = {"pic.directions": 24, "time.end_s": 3e-8}
    block = moa.json("run", "inflow", "--method=pic", "--out=run", settings=settings)["methods"][
        "pic"
    ]
    assert block["asymptotic_survival"] < 0.8
    late = read_csv("run/pic_late_profile.csv")
    flux = late["F_ee_z"] - late["Fbar_ee_z"] - late["F_xx_z"] + late["Fbar_xx_z"]
    # ν̄_e has the maximum-entropy shape of the flux factor −1/3, whose exponent is this.
    cosine, exponent = np.linspace(-1, 1, 2001), -1.0746
    g = 4.89e32 - 3.26e32 * exponent / np.sinh(exponent) * np.exp(exponent * cosine)
    variation = np.ptp(flux) / np.abs(cosine * g).mean()
    assert variation < 0.02
    assert block["transport"]["lepton_flux_variation"] == pytest.approx(variation, rel=0.02)


def test_a_gas_that_flows_in_as_it_leaves_stays_as_it_is(moa):
    case = box((5, 4, 6), x="inflow", y="inflow", z="inflow") | {"perturbation": {"amplitude": 0}}
    compare(moa, case)
    for method in METHODS:
        final = read_csv(f"run/{method}_profile.csv")
        np.testing.assert_allclose(final["N_ee"], GAS["e"]["density_per_cm3"], rtol=1e-12)


def test_a_draining_box_is_not_steady(moa):
    for block in compare(
        moa, box(z="vacuum"), settings={"metrics.asymptote_fraction": 0.6}
    ).values():
        assert block["transport"]["steady"] is False
        assert block["flags"] == ["not_settled"]
        assert block["asymptotic_survival"] is None
        assert "streaming" in block["null_reasons"]["asymptotic_survival"]
    for block in moa.json("analyze", "run", settings={"metrics.asymptote_fraction": 0.9})[
        "methods"
    ].values():
        assert block["transport"]["steady"] is None
        assert any("asymptote_fraction" in warning for warning in block["warnings"])


def test_the_moments_say_when_a_face_takes_in_too_much(moa):
    gas = {
        "e": {"density_per_cm3": 1e30, "absorption_per_cm": 20, "equilibrium_density_per_cm3": 0}
    }
    block = compare(moa, box(z="inflow") | {"neutrinos": gas}, methods=["moment"])["moment"]
    assert block["transport"]["faces"]["z_low"]["leaving_per_cm2_s"]["e"] < 0
    assert all(
        words in " ".join(block["warnings"]) for words in ("is negative", "2 mean free paths")
    )


def test_a_closure_that_makes_flavor_from_nothing_is_flagged(moa):
    settings = {"domain.cells": 32, "domain.length_cm": 8, "time.end_s": 2e-9}
    settings |= {"domain.boundaries.z": ["inflow", "vacuum"], "self_interaction": False}
    for closure, is_flagged in (("flavor_traced", False), ("two_ring", True)):
        settings["moment.closure"] = closure
        result = moa.json("run", "inflow", "--method=moment", f"--out={closure}", settings=settings)
        assert ("unresolved" in result["methods"]["moment"]["flags"]) == is_flagged
    refusal = moa("compare", "inflow", settings=settings | HIGH_ORDER, code=2).stderr
    assert all(word in refusal for word in ("moment.reconstruction", "vacuum", "invariant"))


def test_a_beam_fills_an_empty_box(moa):
    case = cases.beam_case(50)
    case["profile"] = {"z_cm": [0, 1e-6, 100], "neutrinos.e.density_per_cm3": [1e30, 0, 0]}
    assert "warning" not in moa("compare", write_case(case), "--out=run").stderr
    for method in METHODS:
        assert read_csv(f"run/{method}.csv")["N_ee"][0] < 0.02e30
        np.testing.assert_allclose(read_csv(f"run/{method}_profile.csv")["N_ee"], 1e30, rtol=1e-6)


STRUCTURED = {
    "line": lambda: box((1, 1, 40), z=["inflow", "vacuum"])
    | {"profile": random_table("z_cm", [0, 1.5, 4])},
    "plane": lambda: box((14, 1, 9), x=["vacuum", "inflow"])
    | {"flavors": 3, "profile": random_table("r_cm", [0, 0.4, 1])},
    "box": lambda: box((5, 13, 4), x="inflow", y=["inflow", "vacuum"], z=["vacuum", "inflow"])
    | {"profile": write_datasets("cells.h5", random_values((5, 13, 4)))},
}


@pytest.mark.parametrize("settings", [{}, HIGH_ORDER], ids=["default", "high_order"])
@pytest.mark.parametrize("name", STRUCTURED)
def test_the_number_balances_whatever_the_ranks_threads_and_stops(moa, name, settings):
    case = STRUCTURED[name]()
    for out, ranks in (("one", 1), ("three", 3)):
        for method, block in compare(moa, case, out, ranks=ranks, settings=settings).items():
            series = read_csv(f"{out}/{method}.csv")
            flavors = ("ee", "xx") if "N_xx" in series else ("ee", "mumu", "tautau")
            total = sum(series[f"N{bar}_{flavor}"] for bar in ("", "bar") for flavor in flavors)
            unexplained = total - total[0] - series["net_emission"] + series["net_outflow"]
            assert np.abs(series["net_outflow"]).max() > 0.01 * total[0]
            assert np.abs(unexplained).max() < 1e-10 * total[0]
            assert block["number_error"] < 1e-10
    assert_close("one", "three")

    compare(moa, case, "threads", settings=settings, environment={"OMP_NUM_THREADS": "2"})
    assert_same_bits("one", "threads")

    compare(moa, case, "resumed", settings=settings | {"time.end_s": 3e-11})
    moa("resume", "resumed", settings={"time.end_s": 6e-11})
    assert_same_bits("one", "resumed", extended=True)


@pytest.mark.parametrize("slope", [0, 1e-14], ids=["uniform", "all but uniform"])
def test_a_uniform_profile_is_no_profile(moa, slope):
    """The slope makes the solvers take their path for profiles. The samples set the steps."""
    values = {key: float(value) for key, value in random_values(None).items()}
    plain = box((4, 1, 12)) | {"time": {"end_s": 3e-11, "sample_every_s": 5e-13}}
    flux_z = values["neutrinos.ebar.flux_factor.2"]
    settings = {key: value for key, value in values.items() if "flux" not in key}
    compare(
        moa, plain, "plain", settings=settings | {"neutrinos.ebar.flux_factor": [0, 0.1, flux_z]}
    )
    profile = {"z_cm": [0, 1.2]} | {key: [one, one * (1 + slope)] for key, one in values.items()}
    compare(moa, plain | {"profile": profile}, "profile")
    for method in METHODS:
        wanted, found = (read_csv(f"{out}/{method}.csv") for out in ("plain", "profile"))
        for name in ("N_ee", "Nbar_xx", "abs_N_ex", "abs_Nbar_ex"):
            np.testing.assert_allclose(found[name], wanted[name], rtol=1e-6 if slope else 0)


def test_closures_are_scored_between_inflow_faces(moa):
    settings = {"domain.cells": 64, "domain.length_cm": 16, "pic.directions": 16}
    settings |= {"time.end_s": 1e-8}
    [entry] = moa.json(
        "closures", "inflow", "--only=flavor_traced,joint", "--out=study", settings=settings
    )
    assert entry["pic"]["transport"]["lepton_flux_variation"] < 0.05
    assert entry["closures"].keys() == {"flavor_traced", "joint"}
    for name, run in entry["closures"].items():
        growth = run["growth_rate_per_s"] / entry["pic"]["growth_rate_per_s"] - 1
        assert abs(growth) < 0.3, name
        assert run["growth_error"] == pytest.approx(growth)
        assert abs(run["asymptote_error"]) < 0.15, name
