"""`moa sweep`: its points, its files and its tables."""

import csv
import io
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from runs import CAPPED, DIVERGING, contents, datasets, messages, read_json, without_times
from snapshots import depth_and_survival, random_fields, write_snapshot
from sweeps import EBAR, GAS, OBLIQUE, SHORT, rows_of, write_case, write_rows

LABELS = ["007", 'a, "b"', "=1+1", "<script> & 50% $x_1$ \\ 中", "two\nlines", "1e5"]


def test_a_grid_has_its_points_in_order_and_only_three_files(moa):
    vary = ["--vary", f"{EBAR}=1e31:1e33:3:log", "--vary", "flavors=2,3"]
    vary += ["--vary", "neutrinos.e.flux_factor.2=0:0.3:4"]
    entries = moa.json("sweep", write_case(), *vary, "--method", "box,smooth", "--out", "s")
    expected = [(n, f, z) for n in (1e31, 1e32, 1e33) for f in (2, 3) for z in (0, 0.1, 0.2, 0.3)]
    assert [tuple(entry["point"].values()) for entry in entries] == expected
    assert {path.name for path in Path("s").iterdir()} >= {"sweep.csv", "sweep.h5", "sweep.jsonl"}
    assert not [path for path in Path("s").iterdir() if path.is_dir()]
    rows, stored = rows_of("s"), datasets("s/sweep.h5")
    assert [(row["point"], row["method"]) for row in rows] == [
        (str(point), method) for point in range(24) for method in ("box", "smooth")
    ]
    survival = [entry["methods"]["smooth"]["asymptotic_survival"] for entry in entries]
    assert [float(row["asymptotic_survival"]) for row in rows[1::2]] == survival
    assert stored["methods/smooth/asymptotic_survival"].tolist() == survival
    assert min(survival) < 0.8 < max(survival) == 1


def test_a_point_has_the_result_of_its_own_run_and_a_stable_one_costs_none(moa):
    methods = ["--method", "moment,pic,theory,box", "--seeds", 2]
    entries = moa.json("sweep", write_case(), "--vary", f"{EBAR}=1e31,1.2e33", *methods)
    alone = moa.json("compare", "gas.json", *methods)["methods"]
    assert without_times(entries[1]["methods"]) == without_times(alone)
    assert alone["box"]["flags"] == []
    for block in entries[0]["methods"].values():
        assert block["status"] == "stable"
        assert not block["steps"]
    final = entries[0]["methods"]["pic"]["final"]
    assert final["ebar"]["density_per_cm3"] == 1e31
    assert final["ebar"]["flux_factor"] == pytest.approx([0, 0, -0.3])


def test_a_gas_without_a_crossing_is_run_if_it_oscillates(moa):
    [entry] = moa.json("sweep", "vacuum", "--vary", "flavors=2", "--method", "pic")
    assert not entry["crossing"]
    assert entry["methods"]["pic"]["steps"] > 0


def test_a_gas_that_grows_in_another_flavor_pair_is_not_called_stable(moa):
    heavy = {"neutrinos.mubar.density_per_cm3": 2.5e33, "neutrinos.mu.density_per_cm3": 1e32}
    arguments = ("--vary", "flavors=3", "--method", "pic,theory")
    [entry] = moa.json("sweep", write_case(), *arguments, settings=SHORT | heavy)
    theory = entry["methods"]["theory"]
    assert theory["status"] == "unknown"
    assert "e-tau grows faster" in theory["null_reasons"]["growth_rate_per_s"]
    assert "unresolved" in entry["methods"]["pic"]["flags"]


def test_the_fluxes_of_a_turned_run_are_on_the_given_axes(moa):
    arguments = ("--vary", "flavors=2", "--method", "pic,smooth")
    [entry] = moa.json("sweep", write_case(OBLIQUE), *arguments, settings=SHORT)

    def flux(state, *names):
        return sum(state[n]["density_per_cm3"] * np.array(state[n]["flux_factor"]) for n in names)

    for block in entry["methods"].values():
        for kind in (("e", "x"), ("ebar", "xbar")):
            before, after = flux(entry["initial"], *kind), flux(block["final"], *kind)
            assert after == pytest.approx(before, abs=2e-3 * np.linalg.norm(before))


def test_a_profile_has_its_crossings_and_keeps_its_labels(moa):
    """Against an isotropic ν_e, the lobe of ν̄_e crosses where its peak is the higher."""
    z = np.linspace(0.2, 6, 30)
    factor, peak = 1 / np.tanh(z) - 1 / z, z * np.exp(z) / np.sinh(z)
    titles = ["radius_cm", "neutrinos.e.density_per_cm3", EBAR, "neutrinos.ebar.flux_factor.2"]
    write_rows([titles, *([1e5 * i, 1e32, 2e31, f] for i, f in enumerate(factor))])
    entries = moa.json("sweep", "--rows", "rows.csv", "--method", "theory,box")
    assert [entry["crossing"] for entry in entries] == (0.2 * peak > 1).tolist()
    assert [entry["point"]["radius_cm"] for entry in entries] == [1e5 * i for i in range(30)]
    assert entries[0]["methods"]["theory"]["growth_rate_per_s"] == 0
    assert entries[-1]["methods"]["theory"]["growth_rate_per_s"] > 1e7


def test_a_narrow_beam_is_not_given_steps_for_the_whole_sky(moa):
    """No focused set keeps this gas's growth within 1%, and one over the sphere does by chance."""
    factors = {"e": 0.99553, "ebar": 0.995485}
    densities = {"e": 1e28, "ebar": 1.0076e28}
    species = {
        n: {"density_per_cm3": densities[n], "flux_factor": [0, 0, factors[n]]} for n in factors
    }
    plan = moa.json("check", write_case({"neutrinos": species}), "--method", "pic")
    assert plan["case"]["pic"]["direction_set"] == "focused"


def test_a_bad_point_gets_a_row_with_its_reason_and_the_others_go_on(moa):
    write_rows([[EBAR, "flavors"], [1e33, 2], [-1, 2], [1e33, 4], ["", 2], [9e32, 3]])
    arguments = ("sweep", write_case(), "--rows", "rows.csv", "--method", "box", "--out", "s")
    entries = moa.json(*arguments, code=2)
    assert ["methods" in entry for entry in entries] == [True, False, False, False, True]
    rows = rows_of("s")
    assert [row["status"] for row in rows] == ["unstable", *["refused"] * 3, "unstable"]
    for row, words in zip(
        rows[1:4], (f"{EBAR} is -1", "flavors is 4", f"{EBAR} is empty"), strict=True
    ):
        assert f"rows.csv: line {int(row['point']) + 2}" in row["error"]
        assert words in row["error"]
        assert row["asymptotic_survival"] == ""
    moa("resume", "s", code=2)


def test_a_point_that_diverges_fails_alone(moa):
    settings = {key: value for key, value in DIVERGING.items() if key != "moment.courant"}
    vary = ("--vary", "moment.courant=1,0.3", "--method", "moment")
    bad, good = moa.json("sweep", "fiducial", *vary, settings=settings, code=1)
    assert bad["state"] == "failed"
    assert good["methods"]["moment"]["steps"] > 0


def test_labels_stay_text_in_every_format(moa):
    write_rows([["who/%", "status", EBAR], *([label, "mine", 1e33] for label in LABELS)])
    arguments = ("sweep", write_case(), "--rows", "rows.csv", "--method", "box", "--out", "s")
    assert [entry["point"]["who/%"] for entry in moa.json(*arguments)] == LABELS
    assert [text.decode() for text in datasets("s/sweep.h5")["points/who%2F%25"]] == LABELS
    printed = csv.DictReader(io.StringIO(moa("table", "s", "--format=csv").stdout))
    for rows in (rows_of("s"), list(printed)):
        # A spreadsheet would take the third for a formula.
        found = [row["who/%"].removeprefix("'") for row in rows]
        assert found == [label.replace("\n", "?") for label in LABELS]
        assert not rows[2]["who/%"].startswith("=")
        assert {(row["label_status"], row["status"]) for row in rows} == {("mine", "unstable")}
    page = moa("table", "s", "--format=html").stdout
    assert "<script>" not in page
    assert "&lt;script&gt; &amp; 50%" in page
    latex = moa("table", "s", "--format=latex").stdout
    assert r"\& 50\% $\$$x\_1$\$$ \textbackslash{}" in latex
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is missing")
    Path("t.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}"
        f"\n{latex}\n\\end{{document}}\n"
    )
    subprocess.run(["pdflatex", "-halt-on-error", "t.tex"], check=True, stdin=subprocess.DEVNULL)


def test_the_scores_are_the_errors_of_the_rows(moa):
    arguments = ("--vary", f"{EBAR}=1e31,9e32,1.2e33,1.6e33", "--method", "pic,box", "--out", "s")
    entries = moa.json("sweep", write_case(), *arguments, settings=SHORT)[1:]
    [score] = csv.DictReader(io.StringIO(moa("table", "s", "--format=csv").stdout))

    def moments(method):
        states = [entry["methods"][method]["final"].values() for entry in entries]
        density = np.array([[one["density_per_cm3"] for one in state] for state in states])
        factor = np.array([[one["flux_factor"] for one in state] for state in states])
        return density, density[..., None] * factor

    (density, flux), (model_density, model_flux) = moments("pic"), moments("box")
    mean = density.mean(axis=1, keepdims=True)
    survival = (model_density - density)[:, 0] / 1.4e33
    expected = {
        "points": 3,
        "survival_rms": np.sqrt(np.mean(survival**2)),
        "survival_mean": survival.mean(),
        "density_rms": np.sqrt(np.mean(((model_density - density) / mean) ** 2)),
        "flux_rms": np.sqrt(np.mean((np.linalg.norm(model_flux - flux, axis=2) / mean) ** 2)),
    }
    assert {key: float(score[key]) for key in expected} == pytest.approx(expected, rel=1e-5)
    for name in ("text", "markdown", "latex", "html"):
        assert f"{expected['flux_rms']:.4f}" in moa("table", "s", "--format", name).stdout


def test_kept_runs_are_whole_and_give_the_same_rows(moa):
    arguments = ("sweep", write_case(), "--vary", f"{EBAR}=1e31,1.2e33", "--method", "pic,box")
    moa(*arguments, "--out", "plain")
    moa(*arguments, "--out", "kept", "--keep-runs")
    assert rows_of("kept") == rows_of("plain")
    assert [path.name for path in Path("kept/runs").iterdir()] == ["1"]
    [result] = moa.json("table", "kept/runs/1")
    assert result["methods"]["pic"]["steps"] == float(rows_of("kept")[2]["steps"])


def test_cells_of_a_snapshot_are_a_slice_a_sample_or_the_fastest(moa):
    fields = random_fields()
    write_snapshot("snapshot.h5", fields)

    def cells(*options):
        entries = moa.json("sweep", "--rows", "snapshot.h5", "--method", "box", *options)
        return {tuple(entry["point"][axis] for axis in "ijk"): entry for entry in entries}

    plane = cells("--slice", "y=1")
    assert list(plane) == [(i, 1, k) for i in range(5) for k in range(6)]
    for cell, entry in plane.items():
        depth, survival = depth_and_survival(fields, cell)
        assert (entry["crossing_depth"] or 0) == pytest.approx(depth, abs=1e-3)
        assert entry["methods"]["box"]["asymptotic_survival"] == pytest.approx(survival, abs=2e-3)
    assert [entry["crossing"] for entry in cells("--sample", 7).values()] == [True] * 7
    moa("snapshot", "scan", "snapshot.h5", "--out", "scan")
    rates = np.nan_to_num(datasets("scan/crossings.h5")["rate_scale_per_s"])
    fastest = np.unravel_index(np.argsort(rates, axis=None)[-3:], rates.shape)
    assert set(cells("--fastest", 3)) == set(zip(*fastest, strict=True))


def test_generated_rows_are_the_generated_cases(moa):
    moa("generate", "--seed", 5, "--count", 2, "--rows", "rows.csv")
    moa("generate", "--seed", 6, "--count", 1, "--out", "cases")
    entry = moa.json("sweep", "--rows", "rows.csv", "--method", "box")[1]
    [file] = Path("cases").glob("*.json")
    assert entry["point"]["gas"] == 6
    assert entry["crossing_depth"] == pytest.approx(
        moa.json("stability", file, "--k=0,0,1")["crossing_depth"]
    )


def test_the_cost_is_told_first_and_a_dry_run_writes_nothing(moa):
    arguments = ("sweep", write_case(), "--vary", f"{EBAR}=9e32:1.2e33:3", "--method", "box")
    cost = moa.json(*arguments, "--dry-run")
    assert cost["points"] == 3
    assert cost["wall_s"] > 0
    assert [path.name for path in Path().iterdir()] == ["gas.json"]
    assert "3 points take about" in messages(moa(*arguments))[0]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "--vary KEY=A:B:N, --rows FILE"),
        (["--vary", "flavor=2,3"], "Did you mean flavors?"),
        (["--vary", f"{EBAR}=1:2"], "A:B:N or A:B:N:log"),
        (["--vary", f"{EBAR}=0:1e33:5:log"], "same sign and not be 0"),
        (["--vary", f"{EBAR}=1:2:2.5"], "whole"),
        (["--vary", "flavors=2", "--vary", "flavors=3"], "flavors"),
        (["--vary", f"{EBAR}=1:2:1e12"], "1000000"),
        (["--vary", f"{EBAR}=1:2:1001", "--vary", "perturbation.seed=1:1000:1000"], "1000000"),
        (["--vary", "flavors=2,3", "--set", "pic.directions=0"], "pic.directions is 0"),
        (["--vary", "flavors=2", "--method", "box", "--reference", "pic"], "--reference"),
        (["--rows", "near.csv"], "Did you mean neutrinos.e.density_per_cm3?"),
        (["--rows", "labels.csv"], "no column has a key"),
        (["--rows", "absent.csv"], "absent.csv"),
        (["--rows", "good.csv", "--sample", "3"], "must be a snapshot"),
    ],
)
def test_bad_input_is_refused_at_once(moa, arguments, words):
    write_rows([["flavors", "neutrinos.e.densty_per_cm3"], [2, 1e32]], "near.csv")
    write_rows([["radius", "Ye"], [1, 2]], "labels.csv")
    write_rows([["flavors"], [2]], "good.csv")
    refusal = moa("sweep", write_case(), *arguments, "--out", "s", code=2, wrapper=CAPPED)
    assert words in refusal.stderr
    assert not Path("s").exists()


@pytest.mark.parametrize(
    "text",
    [
        "\ufeffr;{key};flavors\r\n1,5;1,2E+33;2\r\n;;\r\n",
        "# r {key} flavors\n1.5  1.2D+33  2\n",
        "A profile\n\nr\t{key}\tflavors\n1.5\t1.2e33\t2.0\n",
        "| r | {key} | flavors |\n|---|---|---|\n| 1.5 | 1.2e33 | 2 |\n",
    ],
)
def test_a_table_is_read_as_people_save_it(moa, text):
    Path("rows.txt").write_text(text.format(key=EBAR), encoding="utf-8")
    [entry] = moa.json("sweep", write_case(), "--rows", "rows.txt", "--method", "box")
    assert [entry["point"][key] for key in ("r", EBAR, "flavors")] == [1.5, 1.2e33, 2]


def test_nothing_stored_is_overwritten(moa):
    arguments = ("sweep", write_case(), "--vary", "flavors=2,3", "--method", "box", "--out")
    moa(*arguments, "s")
    Path("s/notes.txt").write_text("mine")
    before = contents("s")
    assert "--overwrite" in moa(*arguments, "s", code=2).stderr
    moa("run", "gas.json", "--method", "box", "--out", "s", "--overwrite", code=2)
    moa("export", "rhea", "s", "s/sweep.jsonl", "--stability", "--overwrite", code=2)
    assert contents("s") == before
    moa(*arguments, "s", "--overwrite")
    assert Path("s/notes.txt").read_text() == "mine"
    Path("own").mkdir()
    Path("own/sweep.csv").write_text("mine")
    moa(*arguments, "own", "--overwrite", code=2)
    assert Path("own/sweep.csv").read_text() == "mine"
    assert read_json("gas.json") == GAS
