"""Linear theory on what simulations give: large tables, narrow beams and many groups."""

import numpy as np
import pytest
from gases import BEAMED, lobes, saved, spiral, tabulated

SMOOTH = lobes([1e33, 9e32], [0.1, -0.25])


def sampled(density_per_cm3, exponent, directions):
    """A maximum-entropy lobe, exp(exponent × v_z), as a table of directions."""
    weights = np.exp(exponent * (directions[:, 2] - np.sign(exponent)))
    return tabulated(density_per_cm3, np.column_stack([directions, weights]))


def flux_factor(exponent):
    return 1 / np.tanh(exponent) - 1 / exponent


def growth(report, theory="multi_angle"):
    return report[theory]["growth_rate_per_s"]


@pytest.mark.parametrize("count", [400, 3000])
def test_a_large_table_grows_as_its_smooth_shape(moa, count):
    smooth = lobes([1e33, 9e32], [0.1, flux_factor(-0.78)])
    table = smooth | {"ebar": sampled(9e32, -0.78, spiral(count))}
    expected, found = (moa.json("stability", saved(gas)) for gas in (smooth, table))
    assert growth(found) == pytest.approx(growth(expected), rel=0.005)
    assert found["crossing_depth"] == pytest.approx(expected["crossing_depth"], rel=0.01)
    assert moa.json("check", saved(table))["case"]["time"]["end_s"] > 0


def test_tables_on_different_directions_feign_no_crossing(moa):
    gas = {"e": sampled(1e33, 0.5, spiral(400)), "ebar": sampled(7e32, 0.6, spiral(300))}
    report = moa.json("stability", saved(gas))
    assert not report["crossing"] and report["multi_angle"]["status"] == "stable"


def test_a_run_on_a_large_table_follows_its_theory(moa):
    gas = {"e": sampled(1e33, 0.3, spiral(200)), "ebar": sampled(9e32, -0.78, spiral(200))}
    result = moa.json("run", saved(gas), "--method", "pic", settings={"time.end_s": 4e-10})
    leader = result["theory"]["pic"]["leading_mode"]
    assert abs(leader["mode_error_per_s"]) < 0.01 * leader["theory_growth_rate_per_s"]
    assert "pic.directions" not in " ".join(result["methods"]["pic"]["warnings"])


def test_narrow_beams_scale_with_their_opening(moa):
    """For small angles, a gas that is half as wide in 1 − v_z grows half as fast."""

    def gas(opening):
        return saved(lobes([1e32, 0.9e32], [1 - 1.5 * opening, 1 - opening]))

    wide, narrow = (growth(moa.json("stability", gas(opening))) for opening in (0.01, 0.005))
    assert narrow == pytest.approx(wide / 2, rel=0.03)


def test_many_groups_of_one_shape_grow_as_one(moa):
    spectrum = {"spectrum": {"kind": "fermi_dirac", "temperature_MeV": 4}}
    groups = {name: species | spectrum for name, species in SMOOTH.items()}
    groups["energy_groups"] = {"count": 64}
    one, many = (moa.json("stability", saved(gas)) for gas in (SMOOTH, groups))
    for theory in ("multi_angle", "moment"):
        assert growth(many, theory) == pytest.approx(growth(one, theory), rel=1e-3)


def test_a_discrete_isotropic_gas_is_stationary(moa):
    smooth = {
        "e": {"density_per_cm3": 3e33, "absorption_per_cm": 0.24},
        "ebar": {"density_per_cm3": 2.5e33, "absorption_per_cm": 0.023},
        "x": {"density_per_cm3": 1e33},
    }
    on_axes = np.column_stack([np.vstack([np.eye(3), -np.eye(3)]), np.ones(6)])
    discrete = smooth | {
        name: smooth[name] | tabulated(smooth[name]["density_per_cm3"], on_axes)
        for name in ("e", "ebar")
    }
    expected, found = (moa.json("stability", saved(gas), "--k=0,0,0") for gas in (smooth, discrete))
    assert found["stationary"] and expected["stationary"]
    assert growth(found) == pytest.approx(growth(expected), rel=1e-6)

    for run in moa.json("compare", saved(discrete))["methods"].values():
        assert run["growth_rate_per_s"] == pytest.approx(growth(expected), rel=0.01)

    on_axes[0, 3] = 2
    lopsided = discrete | {"e": discrete["e"] | tabulated(3e33, on_axes)}
    assert not moa.json("stability", saved(lopsided), "--k=0,0,0")["stationary"]


@pytest.mark.parametrize("line", ["z", "x", "1,0,2", "1,1,4", "3,0,1"])
def test_a_search_of_all_wavevectors_finds_what_a_line_does(moa, line):
    gas = saved(BEAMED)
    everywhere, along = moa.json("stability", gas), moa.json("stability", gas, "--along", line)
    assert growth(everywhere, "moment") > 7.3e7
    for theory in ("multi_angle", "moment"):
        assert growth(everywhere, theory) >= (1 - 1e-4) * growth(along, theory)
