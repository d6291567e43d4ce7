"""The files and keys that Emu has had over the years, and the marks on what Moa leaves out."""

import json
import math
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from pytest import approx
from runs import EMU
from test_emu_import import DEVELOPMENT, PARTICLES, RELEASE, imported, run_import

NAMED = (EMU / "named_header/particle_input.dat").read_text()
VACUUM_AND_MATTER = "mass2_eV = 0.1\ntheta12_degrees = 9\nrho_g_ccm = 6e6\nYe = 0.5\n"


def sample(moa, name):
    outcome = moa("import", "emu", EMU / name / "inputs")
    return json.loads(outcome.stdout), marked(outcome)


def marked(outcome):
    return [
        line.split()[0] for line in outcome.stderr.splitlines() if "CHANGES THE PHYSICS" in line
    ]


@pytest.mark.parametrize("name", ["named_header", "16_columns"])
def test_two_beams_in_another_layout(moa, name):
    case, marks = sample(moa, name)
    group = case["neutrinos"]
    assert (group["energy_MeV"], marks) == (approx(10, rel=1e-5), [])
    assert [group[s]["density_per_cm3"] for s in ("e", "ebar", "x", "xbar")] == [2e32, 2e32, 0, 0]
    assert [group[s]["flux_factor"] for s in ("e", "ebar")] == [[0, 0, 1], [0, 0, -1]]


def titled(columns):
    rows = (" ".join(columns), " ".join(map(str, columns.values())))
    return "number_of_flavors = 3\n" + "\n".join(rows)


THREE_FLAVORS = {"pupt": 1e-5, "pupz": 1e-5, "pupy": 0, "pupx": 0, "T_erg": 7, "spare": 0}
for bar, first in (("bar", 5), ("", 1)):
    THREE_FLAVORS |= {f"N{n}{n}_Re{bar}": (first + n + n // 2) * 1e30 for n in (2, 1, 0)}
    THREE_FLAVORS |= {f"N{ab}_{part}{bar}": 0 for ab in ("01", "02", "12") for part in ("Re", "Im")}
UNIT_TRACE = f"3\n0 0 1e-5 1e-5  7e30 9 {1 / 7} 0 0 0 0 {2 / 7} 0 0 {4 / 7}"
UNIT_TRACE += f"  19e30 9 {5 / 19} 0 0 0 0 {6 / 19} 0 0 {8 / 19}"


@pytest.mark.parametrize("particles", [titled(THREE_FLAVORS), UNIT_TRACE, UNIT_TRACE + " 0"])
def test_three_flavors_in_another_layout(moa, particles):
    outcome = run_import(moa, DEVELOPMENT, particles=particles)
    group = json.loads(outcome.stdout)["neutrinos"]
    found = [group[s]["density_per_cm3"] for s in ("e", "mu", "tau", "ebar", "mubar", "taubar")]
    assert (found, marked(outcome)) == (approx([1e30, 2e30, 4e30, 5e30, 6e30, 8e30]), [])


@pytest.mark.parametrize(
    ("particles", "words"),
    [
        (UNIT_TRACE.replace(f"{4 / 7}", "0.1"), ["line 2", "trace 0.528571"]),
        ("2\n0 0 1 1" + " 0" * 11, ["line 2", "12 to 14, 16 or 17"]),
        (NAMED.replace("N11_Rebar", "other"), ["line 4", "N11_Rebar"]),
        (NAMED.replace("flavors = 2", "flavors = 3"), ["line 4", "N02_Re"]),
        (NAMED.replace("number_of_flavors = 2\n", ""), ["line 1", "number_of_flavors"]),
        (NAMED.rsplit("\n", 2)[0], ["particles is 1", "2 directions", "cut off"]),
    ],
)
def test_refused_particle_file(moa, particles, words):
    message = run_import(moa, DEVELOPMENT, particles=particles, code=2).stderr
    assert all(word in message for word in ["particles.dat", *words]), message


def test_no_self_interaction_means_no_growth(moa):
    Path("case.json").write_text(json.dumps(sample(moa, "no_self_interaction")[0]))
    assert moa.json("run", "case.json", "--method", "pic")["methods"]["pic"]["status"] == "stable"


def test_attenuations_multiply_their_terms(moa):
    factors = {"hamiltonians": 0.5, "self_interaction": 0.2, "vacuum": 3, "matter": 0.1}
    factors |= {"absorption_opacity": 4, "scattering_opacity": 7}
    inputs = DEVELOPMENT + VACUUM_AND_MATTER + "IMFP_method = 1\nDo_Pauli_blocking = 0\n"
    inputs += "IMFP_scat1_cm = 2\n" + "".join(
        f"attenuation_{k} = {v}\n" for k, v in factors.items()
    )
    case = imported(moa, inputs)
    assert case["self_interaction_scale"] == approx(0.1)
    assert case["vacuum"]["delta_m21_squared_eV2"] == approx(0.015)
    assert case["matter"]["density_g_per_cm3"] == approx(3e5)
    group = case["neutrinos"][0]
    assert (group["e"]["absorption_per_cm"], group["x"]["scattering_per_cm"]) == (1, 14)
    case = imported(moa, DEVELOPMENT + VACUUM_AND_MATTER + "attenuation_hamiltonians = 0")
    assert (case["self_interaction"], "vacuum" in case, "matter" in case) == (False, False, False)


def test_newer_keys(moa):
    assert sample(moa, "mean_energy")[0]["neutrinos"]["energy_MeV"] == 10
    assert sample(moa, "fixed_step")[0]["time"]["end_s"] == approx(8e-11, rel=1e-12, abs=0)
    group = sample(moa, "scattering_only")[0]["neutrinos"]
    for name in ("e", "ebar", "x", "xbar"):
        assert (group[name]["scattering_per_cm"], group[name]["absorption_per_cm"]) == (0.01, 0)
    case, marked = sample(moa, "outflow")
    assert (case["domain"]["boundaries"]["z"], marked) == (["vacuum", "vacuum"], [])


@pytest.mark.parametrize(
    ("keys", "end_s"),
    [
        ("time_step_method = 1\nminimum_time_step = 5e-15", 5e-10),
        ("time_step_method = 1\nminimum_time_step = 5e-14", 6e-10),
        ("time_step_method = 0\nminimum_time_step = 5e-15", 6e-10),
        ("nsteps = 1000\nflavor_cfl_factor = 1e-3\ncollision_cfl_factor = 0", 6e-10),
        ("nsteps = 10\nminimum_time_step = 1e-11", 1e-10),
    ],
)
def test_fixed_steps_end_the_run_unless_its_time_does(moa, keys, end_s):
    assert imported(moa, DEVELOPMENT + keys)["time"]["end_s"] == approx(end_s, rel=1e-12, abs=0)


def test_width_of_the_energy_bin_stands_in_for_a_missing_phase_volume(moa):
    inputs = DEVELOPMENT + "IMFP_method = 1\ndelta_E = 2"
    low = imported(moa, inputs, particles=PARTICLES.replace("2e-15", "0"))["neutrinos"][0]
    hc_MeV_cm = 1.23984198e-10
    expected = 0.5 * 4 * math.pi / 3 * (11**3 - 9**3) / hc_MeV_cm**3
    assert low["e"]["equilibrium_density_per_cm3"] == approx(expected, rel=1e-6)
    inputs += "\nread_rho_T_Ye_from_table = 0"
    low = imported(moa, inputs, particles=PARTICLES.replace("2e-15", "0"))["neutrinos"][0]
    assert low["e"]["equilibrium_density_per_cm3"] == 0


MARKS = [
    (
        DEVELOPMENT,
        "attenuation_pairs = 1\nIMFP_pair0_cm = 1",
        ["attenuation_pairs", "IMFP_pair0_cm"],
    ),
    (DEVELOPMENT, "bc_xlo = periodic\nbc_xhi = reflecting\ncoord_sys = 2", ["bc_xhi", "coord_sys"]),
    (DEVELOPMENT, "do_blackhole = true\nbh_radius = 1", ["do_blackhole"]),
    (DEVELOPMENT, "perturbation_type = 3", ["perturbation_amplitude", "perturbation_type"]),
    (DEVELOPMENT, VACUUM_AND_MATTER + "vupx = 0.0\nvupz = 0.9", ["vupz"]),
    (DEVELOPMENT, "vupz = 0.9\nset_equilibrium_distribution = 1", []),
    (
        DEVELOPMENT,
        "IMFP_method = 1\nset_equilibrium_distribution = 1",
        ["set_equilibrium_distribution"],
    ),
    (DEVELOPMENT, "IMFP_method = 2\nnulib_table_name = a.h5", ["IMFP_method", "nulib_table_name"]),
    (DEVELOPMENT, "amrex.fpe_trap_invalid = 1\nmax_grid_size_x = 8\ndeposit_method = 0", []),
    (RELEASE, "st5_sigma = 1\nperturbation_type = 1", ["st5_sigma", "perturbation_type"]),
    (RELEASE, "IMFP_method = 1\nst6_amplitude = 1", ["IMFP_method"]),
]


@pytest.mark.parametrize(("inputs", "keys", "marks"), MARKS, ids=range(len(MARKS)))
def test_only_what_is_known_to_be_harmless_goes_unmarked(moa, inputs, keys, marks):
    outcome = run_import(moa, inputs + keys)
    assert marked(outcome) == marks
    assert json.loads(outcome.stdout)["description"].count("changes the physics") == len(marks)


@pytest.mark.parametrize(
    ("particles", "word"),
    [
        (PARTICLES.replace("3e+32 0.0", "3e+32 1e+30"), "coherence"),
        (UNIT_TRACE.replace("0 0 0 0", "0 0.1 0 0"), "coherence"),
        (titled(THREE_FLAVORS | {"N00_Re_eq": 1e30}), "N00_Re_eq"),
        ("frame = comoving\n" + NAMED, "frame"),
    ],
)
def test_what_a_particle_file_holds_beyond_its_densities_is_marked(moa, particles, word):
    outcome = run_import(moa, DEVELOPMENT, particles=particles)
    assert marked(outcome) == ["particle_data_filename"]
    assert word in outcome.stderr


def test_marks_are_shown_when_the_import_fails(moa):
    outcome = moa("import", "emu", EMU / "empty_with_tables/inputs", code=2)
    assert ("opacity table" in outcome.stderr, marked(outcome)) == (True, ["IMFP_method"])
    inputs = DEVELOPMENT + "analytic_initial_conditions = 1\nnew_key = 1\n"
    marks = ["analytic_initial_conditions", "new_key"]
    assert (
        marked(run_import(moa, inputs, particles=PARTICLES.replace("3e+32", "nan"), code=2))
        == marks
    )
    assert marked(run_import(moa, inputs + "Lx = -1", code=2)) == marks
    assert marked(run_import(moa, inputs, "--set", "flavors=4", code=2)) == marks


def test_hdf5_output(moa):
    rows = moa.json("table", EMU / "hdf5_output", EMU / "hdf5_output/reduced0D.h5")
    for result in (moa.json("analyze", EMU / "hdf5_output", "--out", "run"), *rows):
        block = result["methods"]["emu"]
        assert block["growth_rate_per_s"] == approx(5e10, rel=2e-3)
        assert block["asymptotic_survival"] == approx(0.5, rel=1e-4)


def write_as_hdf5(change):
    """The text fixture as Emu would store it, after `change` to its columns."""
    text = EMU / "development/reduced0D.dat"
    titles = [title.split(":")[1] for title in text.read_text().split("\n")[0].split()]
    columns = dict(zip(titles, np.loadtxt(text, skiprows=1, unpack=True), strict=True))
    columns["step"] = columns["step"].astype(np.int32)
    with h5py.File("reduced0D.h5", "w") as file:
        for title, values in change(columns).items():
            file.create_dataset(title, data=values, chunks=(1,) * np.ndim(values))


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        (lambda columns: columns, ""),
        (lambda columns: {k: np.r_[v[:30], v[20:]] for k, v in columns.items()}, "10 earlier"),
        (lambda columns: columns | {"step": np.r_[columns["step"], 61]}, "last step is missing"),
    ],
)
def test_hdf5_output_gives_what_its_text_gives(moa, change, warning):
    write_as_hdf5(change)
    shutil.copy(EMU / "development/reduced0D.dat", ".")
    text, binary = (moa.json("analyze", f"reduced0D.{kind}") for kind in ("dat", "h5"))
    assert warning in " ".join(binary["methods"]["emu"].pop("warnings"))
    text["methods"]["emu"].pop("warnings")
    assert binary["methods"] == text["methods"]
    assert binary["resolved_case"]["neutrinos"] == text["resolved_case"]["neutrinos"]


@pytest.mark.parametrize(
    ("title", "values", "words"),
    [
        ("N00(1|ccm)", np.r_[np.ones(7), np.nan, np.ones(52)], ["N00(1|ccm)[7]", "nan"]),
        ("time(s)", np.arange(30), ["from 30 to 60"]),
        ("time(s)", np.ones((60, 2)), ["time(s)", "a list"]),
        ("time(s)", [b"a"] * 60, ["time(s)", "numbers"]),
        ("time(ns)", np.arange(60), ["column time once"]),
    ],
)
def test_refused_hdf5_output(moa, title, values, words):
    write_as_hdf5(lambda columns: columns | {title: values})
    message = moa("analyze", "reduced0D.h5", code=2).stderr
    assert all(word in message for word in ["reduced0D.h5", *words]), message


def test_hdf5_output_that_is_cut_short(moa):
    Path("reduced0D.h5").write_bytes((EMU / "hdf5_output/reduced0D.h5").read_bytes()[:9000])
    assert "cut short" in moa("analyze", "reduced0D.h5", code=2).stderr


@pytest.mark.parametrize("keys", [None, "IMFP_method = 1\nnew_key = 1"])
def test_a_box_that_fills_has_no_survival(moa, keys):
    shutil.copytree(EMU / "filling_output", "mine")
    if keys:
        Path("mine/inputs").write_text(DEVELOPMENT + keys)
        Path("mine/particles.dat").write_text(PARTICLES)
    block = moa.json("analyze", "mine", "--out", "run")["methods"]["emu"]
    assert (block["status"], block["asymptotic_survival"], block["number_error"]) == (
        "stable",
        None,
        None,
    )
    assert any("leaves out new_key" in warning for warning in block["warnings"]) == bool(keys)
    assert moa.json("analyze", "run")["methods"]["emu"] == block


def test_a_run_with_collisions_that_keeps_its_neutrinos_has_a_survival(moa):
    shutil.copytree(EMU / "development", "mine")
    Path("mine/inputs").write_text(DEVELOPMENT + "IMFP_method = 1")
    block = moa.json("analyze", "mine")["methods"]["emu"]
    assert (block["status"], block["asymptotic_survival"]) == ("saturated", approx(0.8))
