"""`moa import emu`, on set-ups in the forms of both of Emu's branches."""

import json
import math
from pathlib import Path

import pytest
from pytest import approx
from runs import CAPPED, EMU

RELEASE = (EMU / "release/inputs").read_text()
DEVELOPMENT = (EMU / "development/inputs").read_text()
PARTICLES = (EMU / "development/particles.dat").read_text()

# √2 G_F/ħ in cm³/s, ħc in eV cm, and δm²/2Eħ of the fixture at 50 MeV in 1/s.
COUPLING = 1.92552e-22
HBAR_C = 1.9732698e-5
OMEGA = 1e-4 / (2 * 50e6) / 6.58211957e-16


def run_import(moa, inputs, *arguments, particles=PARTICLES, encoding="utf-8", **options):
    Path("my run").mkdir(exist_ok=True)
    Path("my run/inputs").write_bytes(inputs.encode(encoding))
    Path("my run/particles.dat").write_bytes(particles.encode(encoding))
    return moa("import", "emu", "my run/inputs", *arguments, **options)


def imported(moa, inputs, *arguments, **options):
    return json.loads(run_import(moa, inputs, *arguments, **options).stdout)


def test_maximum_entropy(moa):
    case = imported(moa, RELEASE)
    group = case["neutrinos"]
    assert (case["name"], case["flavors"], group["energy_MeV"]) == ("my run", 2, 50)
    assert group["angular_shape"] == "maximum_entropy"
    assert [group[s]["density_per_cm3"] for s in ("e", "ebar", "x", "xbar")] == [
        5e32,
        4e32,
        2e32,
        2e32,
    ]
    assert group["ebar"]["flux_factor"] == [0, -0.1, -0.4]
    assert (case["domain"]["cells"], case["domain"]["length_cm"]) == ([1, 1, 16], [1, 1, 4])
    assert (case["time"]["end_s"], case["perturbation"]["amplitude"]) == (1e-10, 1e-7)
    assert case["vacuum"] == approx({"delta_m21_squared_eV2": -1e-4, "theta12_rad": math.pi / 6})
    assert "matter" not in case


def test_three_flavors_and_matter(moa):
    case = imported(moa, RELEASE + "rho_g_ccm = 1e6", "--flavors", 3)
    assert case["neutrinos"]["taubar"]["density_per_cm3"] == 2e32
    assert case["vacuum"]["delta_m31_squared_eV2"] == approx(0.0024)
    angles = [case["vacuum"][f"{name}_rad"] for name in ("theta13", "theta23", "delta_cp")]
    assert [math.degrees(angle) for angle in angles] == approx([9, 45, 270])
    assert case["matter"] == {"density_g_per_cm3": 1e6, "electron_fraction": 0.25}


@pytest.mark.parametrize(("on_equator", "directions"), [(8, 24), (16, 92), (32, 378)])
def test_linear(moa, on_equator, directions):
    case = imported(moa, RELEASE + f"simulation_type = 4\nnphi_equator = {on_equator}")
    group = case["neutrinos"]
    assert (case["pic"]["directions"], case["pic"]["direction_set"]) == (directions, "emu")
    assert (group["angular_shape"], group["x"]["density_per_cm3"]) == ("linear", 0)
    assert group["e"]["flux_factor"] + group["ebar"]["flux_factor"] == [0, 0.25, 0, 0, 0, -0.3]


def test_built_in_tests(moa):
    msw, bipolar, beams, wave = (
        imported(moa, RELEASE + f"nphi_equator = 1\nsimulation_type = {n}") for n in range(4)
    )
    energy_eV = 1e-4 * math.sin(math.pi / 3) / (8 * math.pi * HBAR_C)
    assert msw["neutrinos"]["energy_MeV"] * 1e6 == approx(energy_eV)
    for case, rate in (
        (bipolar, 10 * OMEGA),
        (beams, OMEGA / 2),
        (wave, math.pi * 2.99792458e10 / 2),
    ):
        assert case["neutrinos"]["ebar"]["density_per_cm3"] * COUPLING == approx(rate, rel=1e-5)
    assert [case["neutrinos"]["ebar"]["flux_factor"][2] for case in (bipolar, beams)] == [0, -1]
    assert wave["perturbation"]["k_per_cm"] == approx([0, 0, math.pi])


def test_particles_import_exactly(moa):
    low, high = imported(moa, DEVELOPMENT)["neutrinos"]
    assert [low["energy_MeV"], high["energy_MeV"]] == approx([10, 20], rel=1e-14)
    assert low["e"]["shape"]["table"] == [[0, 0, 1, 3e32], [0, 0, -1, 1e32]]
    assert [low[s]["density_per_cm3"] for s in ("e", "x", "ebar", "xbar")] == [4e32, 4e31, 2e32, 0]
    assert high["xbar"]["shape"]["table"] == [approx([0.6, 0, 0.8, 1e31], rel=1e-14)]


def test_particles_of_three_flavors(moa):
    row = "0 0 1e-5 1e-5  1e30 0 0 0 0 2e30 0 0 3e30  4e30 0 0 0 0 5e30 0 0 6e30  0 0"
    group = imported(moa, DEVELOPMENT, particles="3\n" + row)["neutrinos"]
    names = ("e", "mu", "tau", "ebar", "mubar", "taubar")
    assert [group[s]["density_per_cm3"] for s in names] == [1e30, 2e30, 3e30, 4e30, 5e30, 6e30]


def test_opacities(moa):
    low, high = imported(moa, DEVELOPMENT + "IMFP_method = 1")["neutrinos"]
    hc_erg_cm = 1.98644586e-16
    for group, volume, occupation in (low, 4e-15, 0.5), (high, 8e-15, 1 / (1 + math.exp(2))):
        expected = occupation * volume / hc_erg_cm**3
        assert group["e"]["equilibrium_density_per_cm3"] == approx(expected, rel=1e-5)
        assert group["e"]["absorption_per_cm"] == approx(0.25 / (1 - occupation))


def test_run_that_its_steps_end(moa):
    case = imported(moa, DEVELOPMENT + "nsteps = 10\nend_time = 5e19")
    assert case["time"]["end_s"] == approx(10 * 0.5 * 0.25 / 2.99792458e10, rel=1e-12, abs=0)


def test_settings_that_are_not_carried_over_are_listed(moa):
    extra = "do_blackhole = 1\nnppc = (2,2,2)\nnew.key = 7\nIMFP_method = 2\n"
    lines = run_import(moa, DEVELOPMENT + extra).stderr.split("moa: notes")[0].splitlines()[1:]
    listed = [line.split()[0] for line in lines]
    assert [line.split()[0] for line in lines if "PHYSICS" in line] == listed[:3]
    carried = {"particle_data_filename", "ncell", "Lx", "Ly", "Lz", "end_time"}
    carried |= {"perturbation_type", "perturbation_amplitude", "attenuation_hamiltonians"}
    given = {line.split()[0] for line in (DEVELOPMENT + extra).splitlines()[1:]}
    assert listed[:3] == ["do_blackhole", "new.key", "IMFP_method"]
    assert set(listed) == given - carried


@pytest.mark.parametrize("inputs", [RELEASE, DEVELOPMENT], ids=["release", "development"])
def test_imported_case_runs(moa, inputs):
    Path("case.json").write_text(run_import(moa, inputs, "--set", "time.end_s=2e-11").stdout)
    for block in moa.json("compare", "case.json")["methods"].values():
        assert block["number_error"] < 1e-12


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_as_typed(moa, encoding):
    inputs = DEVELOPMENT.replace("Lz = 2", ' LZ\t="2.0D0" # é').replace("(1,1,8)", "( 1, 1, 8.0 )")
    particles = PARTICLES.replace("-", "−").replace(" ", "\t").replace("\n", "\r\n\r\n")
    typed = imported(moa, inputs.replace("\n", "\r"), particles=particles, encoding=encoding)
    assert typed == imported(moa, DEVELOPMENT)


def test_last_of_two_equal_keys_counts(moa):
    outcome = run_import(moa, RELEASE + "Lz = 8")
    assert json.loads(outcome.stdout)["domain"]["length_cm"][2] == 8
    assert "Lz is given twice: as 8 here, and as 4.0 at line 6, column 1" in outcome.stderr


REFUSED = {
    "decimal comma": (RELEASE.replace("4.0", "4,0"), "", ["line 6, column 6", "decimal comma"]),
    "two spellings": (RELEASE + "LZ = 8", "", ["twice", "line 6, column 1"]),
    "missing": (RELEASE.replace("st5_nnua", "#"), "", ["st5_nnua is missing"]),
    "cells": (RELEASE + "ncell = (1,16)", "", ["ncell", "three"]),
    "type": (RELEASE + "simulation_type = 9", "", ["simulation_type is 9", "0 to 5"]),
    "another file": ("a = 1", "", ["simulation_type", "particle_data_filename"]),
    "no particles": (DEVELOPMENT + "particle_data_filename = p", "", ["my run/p: cannot read"]),
    "flavors": (DEVELOPMENT, "4" + PARTICLES[1:], ["particles.dat: line 1", "2 or 3"]),
    "cut off": (DEVELOPMENT, PARTICLES[:-30], ["particles.dat: line 4", "cut off"]),
    "negative": (DEVELOPMENT, PARTICLES.replace("3e+32", "-3e+32"), ["line 2, column 33"]),
    "direction": (DEVELOPMENT, PARTICLES.replace("-1.6", "-2.6"), ["line 3", "unit vector"]),
    "settings": ("a = 1\n" * 10**6, "", ["limit is 1000"]),
    "energies": (
        DEVELOPMENT,
        "2" + "".join(f"\n0 0 {n} {n}" + " 1" * 10 for n in range(1, 1002)),
        ["line 1002", "limit is 1000"],
    ),
    "particles": (DEVELOPMENT, "2\n" + ("0 0 1 1" + " 1" * 10 + "\n") * 10**5, ["limit is 80000"]),
}


@pytest.mark.parametrize("form", REFUSED)
def test_refusal(moa, form):
    inputs, particles, words = REFUSED[form]
    outcome = run_import(moa, inputs, particles=particles, wrapper=CAPPED, code=2)
    assert outcome.stdout == ""
    for word in ["my run/", *words]:
        assert word in outcome.stderr
