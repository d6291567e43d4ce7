"""METHOD.h5 and its XDMF file, read by tools that are not Moa's."""

import json
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import openpmd_api
import pytest
from runs import (
    BOX,
    BRIEF,
    FIDUCIAL,
    METHODS,
    SATURATING,
    TWO_GROUPS,
    assert_same_bits,
    datasets,
    phases,
    read_csv,
    read_json,
)

LENGTH_CM = np.array([1.4, 0.9, 2.0])
CELLS = np.array([7, 6, 20])
K_PER_CM = 2 * np.pi * np.array([1, -2, 3]) / LENGTH_CM
WAVE = BOX | {
    "domain.length_cm": LENGTH_CM.tolist(),
    "perturbation": {"kind": "mode", "k_per_cm": K_PER_CM.tolist(), "amplitude": 1e-3},
    "neutrinos.e.flux_factor": [0.05, -0.1, 0.2],
    "output.pressure": True,
}
SPHERE = {"domain.cells": 16, "time.end_s": 1e-6, "time.sample_every_s": 5e-7}


@pytest.mark.parametrize(
    ("name", "settings", "ranks"),
    [
        ("fiducial", WAVE, 2),
        ("fiducial", BRIEF | {"flavors": 3, "neutrinos": TWO_GROUPS}, 1),
        ("fiducial", BRIEF | {"output.fields": False}, 1),
        ("msw", SPHERE, 1),
    ],
    ids=["box", "groups", "no fields", "spherical"],
)
def test_files_pass_the_openpmd_validator(moa, name, settings, ranks):
    moa("compare", moa.case(name), "--out", "run", settings=settings, ranks=ranks)
    validator = Path(sys.executable).with_name("openPMD_check_h5")
    for method in METHODS:
        command = [validator, "-i", f"run/{method}.h5"]
        report = subprocess.run(command, capture_output=True, text=True, check=False)
        assert "Result: 0 Errors" in report.stdout, report.stdout + report.stderr


@pytest.mark.parametrize("method", METHODS)
def test_openpmd_api_reads_values_and_axes(moa, method):
    moa("run", FIDUCIAL, "--method", method, "--out", "run", settings=WAVE)
    series = openpmd_api.Series(f"run/{method}.h5", openpmd_api.Access.read_only)
    table = read_csv(f"run/{method}.csv")

    def load(iteration, record, component=openpmd_api.Mesh_Record_Component.SCALAR):
        dataset = series.iterations[iteration].meshes[record][component]
        values = dataset.load_chunk()
        series.flush()
        return values * dataset.unit_SI / 1e6

    assert list(series.iterations) == [0, 2]
    for number in (0, 2):
        iteration = series.iterations[number]
        assert iteration.time * iteration.time_unit_SI == table["t_s"][number]
        assert load(number, "N_ee").mean() == pytest.approx(table["N_ee"][number], rel=1e-12)

    mesh = series.iterations[0].meshes["N_ex_re"]
    assert mesh.axis_labels == ["z", "y", "x"]
    assert list(mesh.unit_dimension) == [-3, 0, 0, 0, 0, 0, 0]
    spacing_cm = 100 * mesh.grid_unit_SI * np.array(mesh.grid_spacing)
    np.testing.assert_allclose(spacing_cm, (LENGTH_CM / CELLS)[::-1], rtol=1e-14)
    coherence = load(0, "N_ex_re") + 1j * load(0, "N_ex_im")
    assert coherence.shape == (20, 6, 7)
    position = mesh[openpmd_api.Mesh_Record_Component.SCALAR].position
    centers = (np.indices(coherence.shape).transpose(1, 2, 3, 0) + position) * spacing_cm
    amplitude = coherence * np.exp(-1j * centers @ K_PER_CM[::-1])
    assert table["abs_N_ex"][0] > 1e28
    assert np.abs(amplitude / table["abs_N_ex"][0] - 1).max() < 1e-9

    density = load(0, "N_ee")
    for axis, flux_factor in zip("xyz", WAVE["neutrinos.e.flux_factor"], strict=True):
        assert np.abs(load(0, "F_ee", axis) / density - flux_factor).max() < 1e-4
    trace = sum(load(0, "P_ee", 2 * axis) for axis in "xyz")
    assert np.abs(trace / density - 1).max() < 1e-9


def test_spectra_are_the_transform_of_the_fields(moa):
    moa("compare", FIDUCIAL, "--out", "run", settings=WAVE)
    for method in METHODS:
        stored = datasets(f"run/{method}.h5")
        coherence = stored["data/2/meshes/N_ex_re"] + 1j * stored["data/2/meshes/N_ex_im"]
        power = np.abs(np.fft.fftn(coherence.T, norm="forward")) ** 2
        axes = [np.fft.fftfreq(n, length / n) for n, length in zip(CELLS, LENGTH_CM, strict=True)]
        waves_in_box = np.linalg.norm(np.meshgrid(*axes, indexing="ij"), axis=0) * LENGTH_CM.max()
        shells = np.bincount(np.rint(waves_in_box).astype(int).ravel(), power.ravel())
        assert np.abs(stored["spectra/shell_power_per_cm6"][2] - shells).max() < 1e-12 * power.max()
        strongest = stored["spectra/mode_log_amplitude"][0].argmax()
        np.testing.assert_allclose(stored["spectra/mode_k_per_cm"][strongest], K_PER_CM)


def test_xdmf_describes_all_that_the_file_holds(moa):
    moa("run", FIDUCIAL, "--method", "pic", "--out", "run", settings=WAVE)
    stored = datasets("run/pic.h5", "data")
    times = read_csv("run/pic.csv")["t_s"]
    described = set()
    for grid in ElementTree.parse("run/pic.xmf").iterfind("Domain/Grid/Grid"):
        assert float(grid.find("Time").get("Value")) == times[int(grid.get("Name"))]
        assert grid.find("Topology").get("Dimensions") == "21 7 8"
        origin, spacing = (np.array(item.text.split(), float) for item in grid.find("Geometry"))
        assert not origin.any()
        np.testing.assert_allclose(spacing, (LENGTH_CM / CELLS)[::-1], rtol=1e-14)
        for item in grid.iterfind("Attribute/DataItem"):
            name = item.text.removeprefix("pic.h5:/data/")
            assert name.startswith(grid.get("Name") + "/")
            assert tuple(map(int, item.get("Dimensions").split())) == stored[name].shape
            described.add(name)
    assert described == stored.keys()


def test_fields_are_written_at_the_four_phases_with_their_case(moa):
    result = moa.json("compare", FIDUCIAL, "--out", "run", settings=SATURATING)
    for method, block in result["methods"].items():
        times = read_csv(f"run/{method}.csv")["t_s"]
        written = {phase: times[row] for row, phase in sorted(phases(f"run/{method}.h5").items())}
        assert list(written) == ["start", "growth", "saturation", "end"]
        assert 0.3 < written["growth"] / block["saturation_time_s"] < 0.8
        assert abs(written["saturation"] - block["saturation_time_s"]) < 2 * times[1]
        with h5py.File(f"run/{method}.h5") as file:
            assert json.loads(file.attrs["moaCase"]) == read_json("run/case.json")
            assert file.attrs["softwareVersion"].decode() == result["moa_version"]


def test_fields_at_regular_times(moa):
    moa("compare", FIDUCIAL, "--out", "run", settings=BRIEF | {"output.fields_every_s": 3e-11})
    assert sorted(phases("run/pic.h5")) == [0, 3, 6, 9, 10]


def test_a_reader_keeps_the_content_that_it_opened(moa):
    # The file is large enough for Moa to try to use the old one as its next copy.
    settings = BRIEF | {"domain.cells": [16, 16, 80], "time.end_s": 6e-13}
    settings |= {"time.sample_every_s": 1e-13, "output.fields_every_s": 1e-13}
    command = ("run", FIDUCIAL, "--method", "moment", "--out")
    moa(*command, "whole", settings=settings)
    moa(*command, "run", "--max-wall", 0, settings=settings, code=3)
    before = Path("run/moment.h5").read_bytes()
    assert len(before) > 4 * 2**20
    with open("run/moment.h5", "rb") as held, h5py.File("run/moment.h5") as file:
        spectra = datasets("run/moment.h5", "spectra")
        moa("resume", "run")
        assert held.read() == before
        for name, values in spectra.items():
            assert file["spectra"][name][()].tobytes() == values.tobytes()
    assert_same_bits("whole", "run", ["moment"])
