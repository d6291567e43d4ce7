"""`moa snapshot` maps what a plain quadrature finds, and its cells run as cases."""

import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from runs import datasets, read_json
from snapshots import ERG_PER_MEV, SPECIES, depth_and_survival, random_fields, write_snapshot

import moa as package


def scan(moa, file, *options, out="scan", **how):
    summary = moa.json("snapshot", "scan", file, "--out", out, *options, **how)
    return summary, datasets(f"{out}/crossings.h5")


def test_map_agrees_with_a_quadrature(moa):
    fields = random_fields()
    summary, found = scan(moa, write_snapshot("s.h5", fields))
    expected = np.array([depth_and_survival(fields, cell) for cell in np.ndindex(5, 4, 6)])
    depth, survival = expected.T.reshape(2, 5, 4, 6)
    assert np.abs(found["depth"] - depth).max() < 1e-4
    assert np.abs(found["box_survival"] - survival).max() < 1e-3
    assert ((found["crossing"] == 1) == (depth > 0)).all()
    assert 20 < summary["crossing_cells"] == (depth > 0).sum() < 100
    assert (summary["cells"], summary["invalid_cells"]) == (120, 0)
    listed = [depth[tuple(entry["cell"])] for entry in summary["deepest"]]
    assert listed == sorted(depth.flat, reverse=True)[:10]
    assert summary == read_json("scan/scan.json")


@pytest.mark.parametrize(
    "storage",
    [
        {"dtype": "f4"},
        {"dtype": ">f8"},
        {"dtype": "f4", "compression": "gzip", "shuffle": True},
        {"compression": "gzip", "fletcher32": True, "libver": ("v110", "v110")},
    ],
)
def test_storage_does_not_matter(moa, storage):
    fields = random_fields((21, 17, 13))
    _, plain = scan(moa, write_snapshot("plain.h5", fields), out="plain")
    _, found = scan(moa, write_snapshot("größe 1.h5", fields, **storage))
    for name, values in plain.items():
        np.testing.assert_allclose(found[name], values, atol=1e-5 * values.max(), equal_nan=False)


def test_threads_and_ranks_change_nothing(moa):
    write_snapshot("s.h5", random_fields((21, 17, 13)), compression="gzip")
    alone, expected = scan(moa, "s.h5", "--growth-sample", 2)
    for how in ({"ranks": 3}, {"environment": {"OMP_NUM_THREADS": "3"}}):
        summary, found = scan(moa, "s.h5", "--growth-sample", 2, "--overwrite", **how)
        assert summary == alone
        assert found.keys() == expected.keys()
        assert all(np.array_equal(found[name], expected[name]) for name in found)


def test_invalid_cells_are_counted_and_never_stable(moa):
    fields = random_fields()
    fields["n_e(1|ccm)"][0, 0, 0] = np.nan
    fields["fn_x(1|ccm)"][2, 0, 0, 1] = np.inf
    fields["n_a(1|ccm)"][0, 0, 2] = -1
    fields["fn_a(1|ccm)"][0, 0, 0, 3] = 1.01 * fields["n_a(1|ccm)"][0, 0, 3]
    for values in fields.values():
        values[..., 0, 0, 4] = 0
    summary, found = scan(moa, write_snapshot("s.h5", fields))
    assert (summary["invalid_cells"], summary["empty_cells"]) == (4, 1)
    reasons = {key: count for key, count in summary["invalid_reasons"].items() if count}
    assert reasons == {"not_finite": 2, "density": 1, "flux": 1}
    assert all(np.isnan(values[0, 0, :4]).all() for values in found.values())
    assert found["crossing"][0, 0, 4] == 0
    for k, words in (
        (0, "n_e(1|ccm) = nan"),
        (3, "flux factor above 1"),
        (4, "empty"),
        (6, "4,3,5"),
    ):
        assert words in moa("snapshot", "extract", "s.h5", "--cell", f"0,0,{k}", code=2).stderr


def test_extracted_cell_keeps_its_moments_and_runs(moa):
    fields = random_fields()
    for species, energy in zip(SPECIES, (10, 15, 25), strict=True):
        fields[f"J_{species}(erg|ccm)"] = energy * ERG_PER_MEV * fields[f"n_{species}(1|ccm)"]
    summary, _ = scan(moa, write_snapshot("s.h5", fields), "--growth-sample", 1)
    (entry,) = summary["growth"]["cells"]
    cell = ",".join(map(str, entry["cell"]))
    Path("cell.json").write_text(moa("snapshot", "extract", "s.h5", "--cell", cell).stdout)
    case = read_json("cell.json")
    assert f"Cell {cell} of the snapshot {Path('s.h5').absolute()}" in case["origin"]

    i, j, k = entry["cell"]
    stored = np.array([fields[f"n_{s}(1|ccm)"][i, j, k] for s in SPECIES])
    before = np.array([fields[f"fn_{s}(1|ccm)"][:, i, j, k] for s in SPECIES]) / stored[:, None]
    blocks = [case["neutrinos"][name] for name in ("e", "ebar", "x")]
    after = np.array([block["flux_factor"] for block in blocks])
    assert [block["density_per_cm3"] for block in blocks] == list(stored / [1, 1, 4])
    assert case["neutrinos"]["energy_MeV"] == pytest.approx(stored @ [10, 15, 25] / stored.sum())
    assert np.abs(after @ after.T - before @ before.T).max() < 1e-14
    assert np.linalg.det(after) == pytest.approx(np.linalg.det(before))
    lepton = stored[0] * after[0] - stored[1] * after[1]
    assert np.hypot(*lepton[:2]) < 1e-14 * lepton[2]

    theory = moa.json("stability", "cell.json")["multi_angle"]
    assert theory["growth_rate_per_s"] == pytest.approx(entry["growth_rate_per_s"], rel=1e-3)
    cell = ",".join(map(str, summary["deepest"][0]["cell"]))
    Path("cell.json").write_text(moa("snapshot", "extract", "s.h5", "--cell", cell).stdout)
    result = moa.json("run", "cell.json", "--method", "moment")
    assert result["methods"]["moment"]["status"] == "saturated"


def test_lab_frame_at_rest_gives_the_fluid_frames_map(moa):
    fields = random_fields()
    one = np.ones((5, 4, 6))
    shift = np.multiply.outer([0.1, -0.2, 0.3], one)
    stretch = np.reshape([2, 3, 0.5], (3, 1, 1, 1))
    lab = {"lapse": 0.6 * one, "shift": shift, "velocity": -shift}
    lab["metric"] = np.multiply.outer([4, 0, 0, 9, 0, 0.25], one)
    for species, energy in zip(SPECIES, (10, 15, 25), strict=True):
        lab[f"mean_energy_{species}(MeV)"] = energy * one
        erg = energy * ERG_PER_MEV
        lab[f"E_{species}(erg|ccm)"] = erg * fields[f"n_{species}(1|ccm)"]
        lab[f"F_{species}(erg|ccm)"] = erg * stretch * fields[f"fn_{species}(1|ccm)"]
    lab["velocity"][0, 0, 0, 0] = 2
    _, expected = scan(moa, write_snapshot("fluid.h5", fields), out="fluid")
    summary, found = scan(moa, write_snapshot("lab.h5", lab))
    assert summary["frame"] == "lab"
    assert summary["invalid_cells"] == summary["invalid_reasons"]["spacetime"] == 1
    for name, values in expected.items():
        np.testing.assert_allclose(found[name].flat[1:], values.flat[1:], 1e-5, equal_nan=False)


@pytest.mark.parametrize("frame", [[], ["--lab-frame"]])
def test_synthetic_snapshot_has_crossings_on_a_slice(moa, frame):
    moa("snapshot", "synthesize", "s.h5", "--cells", "15,13,8", *frame)
    summary, found = scan(moa, "s.h5", "--growth-slice", "y", "--growth-sample", 2)
    assert summary["invalid_cells"] == 0
    assert 0 < summary["crossing_cells"] < summary["cells"]
    assert summary["growth"]["candidates"] == found["crossing"][:, 6].sum()
    assert list(found["growth/cell"][:, 1]) == [6, 6]
    assert found["x_cm"][[0, -1]] == pytest.approx([-68e5, 68e5])
    with h5py.File("s.h5") as file:
        assert file.attrs["description"].startswith(b"Synthetic")
        assert np.array_equal(found["density_g_per_cm3"], file["rho(g|ccm)"])
    assert "--overwrite" in moa("snapshot", "synthesize", "s.h5", code=2).stderr


def test_scan_replaces_only_its_own_files(moa):
    Path("scan").mkdir()
    write_snapshot("scan/crossings.h5", random_fields())
    before = Path("scan/crossings.h5").read_bytes()
    command = ("snapshot", "scan", "scan/crossings.h5", "--out", "scan")
    assert "not empty" in moa(*command, code=2).stderr
    assert "not replaced" in moa(*command, "--overwrite", code=2).stderr
    assert Path("scan/crossings.h5").read_bytes() == before


def test_figures_show_the_slice_of_the_map(moa):
    fields = random_fields()
    fields["n_e(1|ccm)"][1, 2, 3] = np.nan
    _, found = scan(moa, write_snapshot("s.h5", fields))
    ax = package.style.figure().subplots()
    package.figures.crossing_map(ax, package.open_scan("scan"))
    shown = {mesh.get_gid(): mesh.get_array().filled(0).reshape(6, 5).T for mesh in ax.collections}
    assert np.array_equal(shown["crossing"], found["crossing"][:, 2] == 1)
    assert np.argwhere(shown["invalid"]).tolist() == [[1, 3]]
    assert ax.get_xlabel() == "$x$ index"


def test_report_draws_a_scan(moa):
    moa("snapshot", "synthesize", "s.h5", "--cells", "15,13,8")
    summary, _ = scan(moa, "s.h5", "--growth-slice", "z=1", "--growth-sample", 2)
    report = moa.json("report", "scan", environment={"MOA_PYTHON": sys.executable})
    drawn = {Path(file).stem.removeprefix("s-scan-") for file in report["figures"]}
    assert drawn == {"crossings", "depth", "box-survival", "growth-rate"}
    page = Path(report["page"]).read_text(encoding="utf-8")
    assert f"{summary['crossing_cells']} of 1560 cells" in page
