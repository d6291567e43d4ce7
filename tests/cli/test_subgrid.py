"""The final state of runs, and the subgrid models against a plain quadrature."""

import numpy as np
import pytest
from runs import datasets, read_csv
from scipy.optimize import brentq
from snapshots import DIRECTIONS, WEIGHTS, distribution, random_fields, write_snapshot
from sweeps import GAS, OBLIQUE, SHORT, write_case

MIXING_MODELS = ("box", "smooth", "overshoot")
HEAVY = {2: ["x"], 3: ["mu", "tau"]}


def numbers_by_direction(species):
    density = np.array(species["density_per_cm3"])
    fields = {"n_s(1|ccm)": density, "fn_s(1|ccm)": density * np.array(species["flux_factor"])}
    return distribution(fields, "s", ())


def survival_by_direction(model, lepton, flavors):
    """From the formulas of docs/subgrid.md."""
    g = lepton / WEIGHTS * np.sign(lepton.sum())
    g /= abs(g).max()
    small = g < 0
    weight = abs(g) * WEIGHTS
    depth = weight[small].sum() / weight[~small].sum()
    b, p = (0.088, 2.04) if model == "overshoot" else (0, 2)
    mean = np.average(g[small], weights=weight[small])

    def mixing(width):
        large = depth if model == "box" else 1 / (1 + abs(g / width) ** p)
        return np.where(small, 1 + b * (1 - depth) * g / mean, large)

    width = 1 if model == "box" else brentq(lambda a: (mixing(a) * g * WEIGHTS).sum(), 1e-6, 1e3)
    return 1 - (1 - 1 / flavors) * mixing(width)


@pytest.mark.parametrize("flavors", [2, 3])
@pytest.mark.parametrize("case", [GAS, OBLIQUE], ids=["axial", "oblique"])
def test_mixing_models_equal_a_plain_quadrature(moa, case, flavors):
    arguments = ("--vary", f"flavors={flavors}", "--method", ",".join(MIXING_MODELS))
    [entry] = moa.json("sweep", write_case(case), *arguments)
    e, ebar, x = (numbers_by_direction(case["neutrinos"][name]) for name in ("e", "ebar", "x"))
    for model in MIXING_MODELS:
        final = entry["methods"][model]["final"]
        kept = survival_by_direction(model, e - ebar, flavors)
        for bar, before in (("", e), ("bar", ebar)):
            after = kept * before + (1 - kept) * x
            heavy = x + (before - after) / (flavors - 1)
            for name, numbers in {"e": after, **dict.fromkeys(HEAVY[flavors], heavy)}.items():
                found = final[name + bar]
                assert found["density_per_cm3"] == pytest.approx(numbers.sum(), rel=1e-3)
                factor = numbers @ DIRECTIONS / numbers.sum()
                assert found["flux_factor"] == pytest.approx(factor, abs=1e-3)
        lepton_number = final["e"]["density_per_cm3"] - final["ebar"]["density_per_cm3"]
        assert lepton_number == pytest.approx(e.sum() - ebar.sum(), rel=1e-10)


def test_density_models_reach_their_equilibria_with_three_flavors_only(moa):
    arguments = ("--vary", "flavors=2,3", "--method", "maximal,equilibrium")
    two, three = moa.json("sweep", write_case(), *arguments)
    for block in two["methods"].values():
        assert block["final"] is None
        assert "three flavors" in block["null_reasons"]["final"]
    n = {
        model: {name: one["density_per_cm3"] / 1e33 for name, one in block["final"].items()}
        for model, block in three["methods"].items()
    }
    for found in n.values():
        assert sum(found.values()) == pytest.approx(4.2, rel=1e-12)
        assert found["e"] - found["ebar"] == pytest.approx(0.2, rel=1e-12)
        assert found["mu"] == pytest.approx(found["taubar"], rel=1e-12)
    assert n["maximal"]["e"] + n["maximal"]["ebar"] == pytest.approx(4.2 / 3, rel=1e-12)
    balanced = n["equilibrium"]
    assert balanced["e"] * balanced["ebar"] == pytest.approx(balanced["mu"] ** 2, rel=1e-12)


def test_a_density_model_makes_no_density_negative(moa):
    settings = {"flavors": 3, "neutrinos.x": None, "neutrinos.ebar.flux_factor": [0, 0, 0.95]}
    settings["neutrinos.ebar.density_per_cm3"] = 2e32
    result = moa.json("run", write_case(), "--method", "maximal", settings=settings)
    final = result["methods"]["maximal"]["final"]
    assert final["ebar"]["density_per_cm3"] == pytest.approx(0, abs=1e20)
    assert final["e"]["density_per_cm3"] == pytest.approx(1.2e33)


def test_a_kind_that_is_empty_stays_so(moa):
    neutrinos = {"e": GAS["neutrinos"]["e"], "x": GAS["neutrinos"]["ebar"]}
    case = {"neutrinos": neutrinos | {"xbar": {"density_per_cm3": 0}}}
    result = moa.json("run", write_case(case), "--method", "pic,box,smooth", settings=SHORT)
    for block in result["methods"].values():
        assert block["final"]["e"]["flux_factor"][2] < 0.09
        for name in ("ebar", "xbar"):
            assert 0 <= block["final"][name]["density_per_cm3"] < 1e21
            assert block["final"][name]["flux_factor"] == [0, 0, 0]


@pytest.mark.parametrize("flavors", [2, 3])
def test_the_final_state_of_a_run_agrees_with_its_samples_and_its_directions(moa, flavors):
    settings = SHORT | {"flavors": flavors}
    result = moa.json("compare", write_case(), "--out", "run", settings=settings)
    heavy = HEAVY[flavors]
    for method, block in result["methods"].items():
        final, series = block["final"], read_csv(f"run/{method}.csv")
        late = series["t_s"] >= 0.75 * series["t_s"][-1] * (1 - 1e-9)
        for name in ["e", *heavy]:
            for bar in ("", "bar"):
                mean = series[f"N{bar}_{name}{name}"][late].mean()
                assert final[name + bar]["density_per_cm3"] == pytest.approx(mean, rel=1e-9)
        survival = final["e"]["density_per_cm3"] / 1.4e33
        assert survival == pytest.approx(block["asymptotic_survival"], rel=1e-5)
        flux = sum(final[n]["density_per_cm3"] * final[n]["flux_factor"][2] for n in ["e", *heavy])
        assert flux == pytest.approx(1.4e32 + 2e31 * len(heavy), rel=1e-3)

    # Each direction's P gives back the densities and the fluxes, of both kinds.
    angles = read_csv("run/pic_angles.csv")
    assert angles["weight"].sum() == pytest.approx(1, rel=1e-3)
    assert angles["lepton_number_per_cm3"].sum() == pytest.approx(2e32, rel=1e-6)

    def numbers(name):
        species = GAS["neutrinos"][name]
        factor = species["flux_factor"][2]
        z = brentq(lambda z: 1 / np.tanh(z) - 1 / z - abs(factor), 1e-3, 10) * np.sign(factor)
        shape = z / np.sinh(z) * np.exp(z * angles["vz"])
        return species["density_per_cm3"] * angles["weight"] * shape

    for name in ("e", "ebar"):
        after = angles["survival"] * numbers(name) + (1 - angles["survival"]) * numbers("x")
        found = result["methods"]["pic"]["final"][name]
        assert found["density_per_cm3"] == pytest.approx(after.sum(), rel=2e-3)
        assert found["flux_factor"][2] == pytest.approx(
            after @ angles["vz"] / after.sum(), abs=2e-3
        )


def test_a_scan_maps_each_model_as_its_cells_cases_give_it(moa):
    models = ("smooth", "overshoot", "maximal", "equilibrium")
    write_snapshot("snapshot.h5", random_fields())
    scan = ("snapshot", "scan", "snapshot.h5", "--model", ",".join(models), "--out", "scan")
    assert "--flavors 3" in moa(*scan, code=2).stderr
    moa(*scan, "--flavors", 3)
    maps = datasets("scan/crossings.h5")
    arguments = ("--rows", "snapshot.h5", "--method", ",".join(models), "--set=flavors=3")
    entries = moa.json("sweep", *arguments)
    for model in models:
        expected = [entry["methods"][model]["asymptotic_survival"] for entry in entries]
        assert min(expected) < 0.8
        assert maps[f"{model}_survival"].ravel() == pytest.approx(expected, abs=3e-3)
