"""Profiles as users give them, and what the other commands make of them."""

import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from boxes import box, compare, random_table, random_values, write_case, write_datasets
from runs import METHODS, assert_same_bits, messages, read_csv, read_json

import moa as package

DENSITY = "neutrinos.e.density_per_cm3"
OPACITY = "neutrinos.e.absorption_per_cm"
STORED = Path(__file__).parent / "profile_formats"


def line(key=DENSITY, values=(1e32, 2e32), z_cm=(0, 1.6)):
    return {"profile": {"z_cm": z_cm, key: values}}


def table_text(profile):
    rows = [list(profile), *zip(*profile.values(), strict=True)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def test_lists_a_table_and_datasets_give_the_same_run(moa):
    centers_cm = (np.arange(16) + 0.5) / 10
    profile = random_table("z_cm", [0, 0.5, 1.6])
    compare(moa, box() | {"profile": profile}, "lists")
    Path("table.csv").write_text(table_text(profile))
    compare(moa, box() | {"profile": "table.csv"}, "table")
    assert_same_bits("lists", "table")
    cells = {
        key: np.interp(centers_cm, profile["z_cm"], values).reshape(1, 1, 16)
        for key, values in profile.items()
        if key != "z_cm"
    }
    compare(moa, box() | {"profile": write_datasets("cells.h5", cells)}, "cells")
    for method in METHODS:
        wanted, found = (read_csv(f"{out}/{method}_profile.csv") for out in ("lists", "cells"))
        np.testing.assert_allclose(found["N_ee"], wanted["N_ee"], rtol=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        f"# z_cm {DENSITY}\n0.0 1.5e+32\n1.6 2.0e+32\n",
        f"Model 3\r\n{DENSITY};;z_cm;Remarks\r\n1,5E+32;;0;inner\r\n2E+32;;1,6\r\n;;;\r\n",
        f",z_cm,{DENSITY}\n0,0.0,1.5e32\n1,1.6,2e32\n",
    ],
    ids=["numpy", "spreadsheet", "pandas"],
)
def test_a_table_is_read_as_programs_save_it(moa, text):
    Path("table.txt").write_bytes(text.encode("utf-8-sig"))
    case = moa.json("check", write_case(box() | {"profile": "table.txt"}))["case"]
    assert case["profile"] == {"z_cm": [0, 1.6], DENSITY: [1.5e32, 2e32]}


def test_datasets_are_indexed_by_x_y_and_z(moa):
    densities = random_values((4, 5, 6))[DENSITY]
    case = box((4, 5, 6)) | {"profile": write_datasets("cells.h5", {DENSITY: densities})}
    with package.Simulation(case | {"perturbation": {"amplitude": 0}}, "moment") as simulation:
        np.testing.assert_allclose(simulation["N_ee"], densities.T, rtol=1e-14)


@pytest.mark.parametrize("kind", ["table", "datasets"])
def test_a_run_stands_alone(moa, kind):
    if kind == "table":
        Path("given").write_text(table_text(random_table("z_cm", [0, 0.5, 1.6])))
    else:
        write_datasets("given", random_values((1, 1, 16)))
    run = package.run(box(z="inflow") | {"profile": Path("given")}, out="first")
    assert run.curves["gas_varies"]
    os.remove("given")
    shutil.move("first", "moved")
    moa("compare", "moved/case.json", "--out=again")
    assert_same_bits("moved", "again")
    moved = package.open("moved")
    assert moved.linear_theory().report["profile"]
    assert moved["pic"].late_profile["z_cm"].unit == "cm"
    package.run(moved.case, out="from_python")
    assert_same_bits("moved", "from_python")


@pytest.mark.parametrize("stored", sorted(STORED.iterdir()), ids=lambda path: path.name)
def test_a_stored_profile_keeps_its_values(moa, stored):
    """A folder under profile_formats/ is never written again. Its density rises by cell."""
    with package.Simulation(stored / "case.json", "moment") as simulation:
        expected = 1e32 * np.arange(1, 25).reshape(2, 3, 4).T
        np.testing.assert_allclose(simulation["N_ee"], expected, rtol=1e-14)


def faces(**boundaries):
    return {"domain": box(**boundaries)["domain"]}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (faces(z=["periodic", "vacuum"]), ["domain.boundaries.z", "periodic"]),
        (faces(z=["inflow", "vacum"]), ["domain.boundaries.z", "vacum", "vacuum"]),
        (faces(x="inflow"), ["domain.boundaries.x", "at least 4 cells"]),
        (
            {"domain": box(z="inflow")["domain"] | {"carrier_per_cm": [0, 0, 4]}},
            ["domain.carrier_per_cm", "[0, 0, 4]", "must be 0 along z"],
        ),
        (line(z_cm=[0, 1.5]), ["profile.z_cm", "1.5", "cover the domain, from 0 to 1.6"]),
        (line(z_cm=[1.6, 0]), ["profile.z_cm[1]", "above the 1.6"]),
        (line(values=[1, 2, 3]), [DENSITY, "a list of 3", "2 rows"]),
        (line(values=[1, -2]), [f"{DENSITY}[1]", "-2"]),
        (line("neutrinos.e.flux_factor.2", [0, 1]), ["flux_factor at z = 1.6 cm", "at most 1"]),
        (line("matter.electron_fraction", [0.5, 1.5]), ["electron_fraction[1]", "1.5", "0 to 1"]),
        (line("neutrinos.e.densty_per_cm3"), ["densty", DENSITY]),
        ({"profile": {DENSITY: [1, 2]}}, ["z_cm", "missing"]),
    ],
)
def test_a_bad_case_is_refused(moa, change, words):
    [message] = messages(moa("check", write_case(box() | change), code=2))
    assert all(word in message for word in ["case.json", *words]), message


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"z_cm,{DENSITY}\n0,1\n1.6,nan\n", ["line 3", "nan"]),
        (f"z_cm,{DENSITY}\n0,1\n1.6,-3\n", ["line 3", DENSITY, "-3"]),
        (f"z_cm,{DENSITY}\n0,1\n1.6\n", ["line 3"]),
        (f"z_cm,{DENSITY}\n", ["two rows"]),
        ("0,1\n1.6,2\n", ["z_cm"]),
        (f"z_cm,{DENSITY},rho\n0,1,1\n1.6,2,1\n", ["rho", "not a key"]),
        (f"z_cm,{DENSITY}\n" + "".join(f"{i},1\n" for i in range(100_001)), ["100000"]),
    ],
    ids=["nan", "negative", "short row", "no rows", "no titles", "no key", "too long"],
)
def test_a_bad_table_is_refused(moa, text, words):
    Path("table.csv").write_text(text)
    [message] = messages(moa("check", write_case(box() | {"profile": "table.csv"}), code=2))
    assert all(word in message for word in ["table.csv", *words]), message


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (np.ones((16, 1, 1)), ["[16, 1, 1]", "[1, 1, 16]"]),
        (np.ones(16), [DENSITY, "[16]", "[Nx, Ny, Nz]"]),
        (np.where(np.arange(16) == 5, np.nan, 1).reshape(1, 1, 16), ["cell (0, 0, 5)", "nan"]),
        ("words", [DENSITY, "numbers"]),
    ],
)
def test_bad_datasets_are_refused(moa, values, words):
    case = box() | {"profile": write_datasets("cells.h5", {DENSITY: values})}
    [message] = messages(moa("check", write_case(case), code=2))
    assert all(word in message for word in ["cells.h5", *words]), message


def test_a_layer_between_two_centres_is_warned_of(moa):
    def warnings(z_cm):
        return messages(moa("check", write_case(box() | line(OPACITY, [0, 0, 5, 0, 0], z_cm))))

    [warning] = warnings([0, 0.76, 0.8, 0.84, 1.6])
    assert OPACITY in warning and "100%" in warning
    assert warnings([0, 0.4, 0.8, 1.2, 1.6]) == []


@pytest.mark.parametrize(
    ("key", "settings"),
    [
        (DENSITY, {DENSITY: 1e32}),
        ("neutrinos.e.flux_factor.2", {"neutrinos.e.flux_factor": [0, 0, 0.2]}),
        ("neutrinos.x.density_per_cm3", {"flavors": 3, "neutrinos.x.density_per_cm3": 1e32}),
    ],
)
def test_a_setting_that_the_profile_replaces_is_warned_of(moa, key, settings):
    case = write_case(box() | line(key, [0.1, 0.2]))
    assert "no effect" in moa("check", case, settings=settings).stderr
    assert "no effect" not in moa("check", case, settings={OPACITY: 1}).stderr


def slab(cells=16):
    """Only the fifth layer of cells has a crossing."""
    antineutrinos = np.full((cells, cells, cells), 1e31)
    antineutrinos[:, :, 4] = 3e32
    datasets = {"neutrinos.ebar.density_per_cm3": antineutrinos}
    return box((cells,) * 3) | {"profile": write_datasets("slab.h5", datasets)}


def test_local_theory_finds_a_thin_unstable_layer(moa):
    uniform = moa.json("stability", write_case(box((16,) * 3)))["multi_angle"]["growth_rate_per_s"]
    places = moa.json("stability", write_case(slab()))["profile"]
    assert {round(one["position_cm"][2], 6) for one in places if one["crossing"]} == {0.45}
    assert max(one["growth_rate_per_s"] for one in places) == pytest.approx(uniform, rel=1e-3)


def test_a_sweep_sees_a_local_crossing_and_exports_no_mean_gas(moa):
    case = write_case(box() | line("neutrinos.ebar.density_per_cm3", [0, 1.6e32]))
    outcome = moa("sweep", case, f"--vary={DENSITY}=4e32,4.1e32", "--method=theory", "--out=sweep")
    assert "2 with a crossing" in outcome.stdout
    assert "a profile" in moa("export", "rhea", "sweep", "rhea.h5", "--stability", code=2).stderr


def test_a_sweep_waits_for_the_profile_that_it_began_with(moa):
    datasets = {OPACITY: np.linspace(0, 1, 16).reshape(1, 1, 16)}
    case = write_case(box() | {"profile": write_datasets("cells.h5", datasets)})
    moa("sweep", case, f"--vary={DENSITY}=1e32:2e32:3", "--out=sweep", "--max-wall=0", code=None)
    shutil.move("cells.h5", "kept.h5")
    write_datasets("cells.h5", {OPACITY: np.ones((1, 1, 16))})
    assert "cells.h5: this profile has changed" in moa("resume", "sweep", code=2).stderr
    shutil.move("kept.h5", "cells.h5")
    outcome = moa("resume", "sweep")
    assert "3 points" in outcome.stdout and "refused" not in outcome.stdout


def test_converge_carries_datasets_over_to_other_cells(moa):
    def rising(cells):
        return 1e32 * (1 + (np.arange(cells) + 0.5) / cells)

    datasets = {DENSITY: rising(16).reshape(1, 1, 16)}
    case = box(z="inflow") | {"profile": write_datasets("cells.h5", datasets)}
    moa("converge", write_case(case), "--method=moment", "--out=study")
    for name, cells in (("half-resolution", 8), ("finer-cells", 32)):
        assert read_json(f"study/{name}/case.json")["domain"]["cells"][2] == cells
        start = package.open(f"study/{name}")["moment"].snapshot("start")["N_ee"].ravel()
        np.testing.assert_allclose(start[1:-1], rising(cells)[1:-1], rtol=1e-3)
