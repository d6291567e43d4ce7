"""Users' own closures, built outside the tree."""

import h5py
import pytest
from runs import BOX, COLLIDING, FIDUCIAL, SATURATING, read_csv

INVARIANT = SATURATING | {"moment.scheme": "invariant"}
TRIAL = INVARIANT | {"moment.closure": "trial"}


def test_example_passes_every_check_and_gets_its_theory(moa, build_plugin):
    plugin = build_plugin("examples/closure/levermore.cpp")
    settings = INVARIANT | {"moment.closure": "levermore"}
    result = moa.json("run", FIDUCIAL, "--method", "moment", "--plugin", plugin, settings=settings)
    checks = result["plugin"]["checks"]
    assert len(checks) == 10
    assert all(check["passed"] for check in checks.values())
    assert result["theory"]["moment"]["closure"] == "levermore"
    assert result["methods"]["moment"]["status"] == "saturated"


@pytest.mark.parametrize("flavors", [2, 3])
def test_copy_of_a_built_in_closure_gives_its_results(moa, trial_plugin, flavors):
    results = {}
    for name in ("flavor_traced", "trial"):
        settings = INVARIANT | {"moment.closure": name, "flavors": flavors, "time.end_s": 1e-10}
        run = ("run", FIDUCIAL, "--method", "moment", "--out", name, "--plugin", trial_plugin)
        results[name] = moa.json(*run, settings=settings)["theory"]["moment"]["growth_rate_per_s"]
    assert results["trial"] == pytest.approx(results["flavor_traced"], rel=1e-9)
    built_in, copy = read_csv("flavor_traced/moment.csv"), read_csv("trial/moment.csv")
    for column in ("N_ee", "abs_N_ex" if flavors == 2 else "abs_N_emu"):
        assert copy[column] == pytest.approx(built_in[column], rel=1e-7)


def test_closure_that_couples_the_kinds_grows_as_its_linear_theory(moa, trial_plugin):
    mode = {"kind": "mode", "k_per_cm": [0, 0, 3.1416], "amplitude": 1e-8}
    settings = TRIAL | {"perturbation": mode, "domain.cells": 64, "time.end_s": 3.5e-10}
    run = ("run", FIDUCIAL, "--method", "moment", "--plugin", trial_plugin)
    result = moa.json(*run, settings=settings, environment={"MOA_TRIAL": "cross"})
    expected = result["theory"]["moment"]["growth_rate_per_s"]
    assert result["methods"]["moment"]["growth_rate_per_s"] == pytest.approx(expected, rel=0.005)
    uncoupled = moa.json(*run, settings=settings)["theory"]["moment"]["growth_rate_per_s"]
    assert abs(uncoupled / expected - 1) > 0.02


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("nan", "returns NaN"),
        ("throws", "or throws"),
        ("hermitian", "not Hermitian"),
        ("version", "interface version is 99"),
        ("taken", "a built-in closure has that name"),
        ("path", "letters, digits"),
    ],
)
def test_unusable_plugin_is_refused_by_name(moa, trial_plugin, fault, words):
    run = moa("check", FIDUCIAL, "--plugin", trial_plugin, code=2, environment={"MOA_TRIAL": fault})
    assert words in run.stderr
    assert str(trial_plugin) in run.stderr


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("trace", ["Tr P = N", "rotations", "isotropic limit", "beam limit"]),
        ("flavor_basis", ["depends on the flavor basis"]),
    ],
)
def test_doubtful_plugin_runs_with_warnings(moa, trial_plugin, fault, words):
    run = moa("check", FIDUCIAL, "--plugin", trial_plugin, environment={"MOA_TRIAL": fault})
    assert all(word in run.stderr for word in words)


def test_file_that_is_no_plugin(moa):
    missing = moa("check", FIDUCIAL, "--plugin", "absent.so", code=2).stderr
    assert '"absent.so", but there is no such file' in missing
    assert "cannot be loaded" in moa("check", FIDUCIAL, "--plugin", FIDUCIAL, code=2).stderr


def test_case_never_loads_code(moa, trial_plugin):
    stderr = moa("check", FIDUCIAL, settings={"moment.closure": str(trial_plugin)}, code=2).stderr
    assert "flavor_traced, per_component, isotropic, linearized" in stderr


def test_nan_during_a_run_names_the_plugin(moa, trial_plugin):
    run = ("run", FIDUCIAL, "--method", "moment", "--plugin", trial_plugin)
    settings = TRIAL | {"perturbation.amplitude": 1e-5}
    stderr = moa(*run, settings=settings, code=1, environment={"MOA_TRIAL": "late_nan"}).stderr
    assert f"the plug-in {trial_plugin}" in stderr
    assert "NaN" in stderr


def test_run_resumes_only_with_the_same_closure(moa, trial_plugin):
    plugin = ("--plugin", trial_plugin)
    run = ("run", FIDUCIAL, "--method", "moment", "--out", "run", "--max-wall", 0)
    moa(*run, *plugin, settings=TRIAL, code=3)
    assert "--plugin" in moa("resume", "run", code=2).stderr
    changed = moa("resume", "run", *plugin, code=2, environment={"MOA_TRIAL": "trace"})
    assert "other pressures" in changed.stderr
    assert moa.json("resume", "run", *plugin)["finished"]


@pytest.fixture(scope="module")
def copy_of_interface_2(build_plugin):
    return build_plugin("examples/closure/traced_copy.cpp")


@pytest.fixture(scope="module")
def trial_of_interface_2(build_plugin):
    return ("--plugin", build_plugin("tests/cli/plugins/trial2.cpp"))


HIGH_ORDER = {"moment.scheme": "high_order"}
TRIAL2 = HIGH_ORDER | {"moment.closure": "trial2"}


@pytest.mark.parametrize(
    ("settings", "ranks", "tolerance"),
    [
        ({"moment.scheme": "invariant", "moment.wave_speeds": "closure"}, 1, 1e-10),
        ({"moment.scheme": "invariant", "neutrinos": COLLIDING}, 1, 1e-10),
        (HIGH_ORDER | {"flavors": 3}, 1, 1e-10),
        (
            HIGH_ORDER | {"neutrinos.e.absorption_per_cm": 3, "neutrinos.x.absorption_per_cm": 3},
            1,
            1e-3,
        ),
        (HIGH_ORDER | {"neutrinos.ebar.density_per_cm3": 0}, 3, 1e-10),
        (HIGH_ORDER | {"moment.precision": "single"}, 1, 1e-5),
    ],
)
def test_copy_in_interface_2_gives_the_built_in_results(
    moa, copy_of_interface_2, settings, ranks, tolerance
):
    for name in ("flavor_traced", "cpp_copy"):
        run = (
            "run",
            FIDUCIAL,
            "--method",
            "moment",
            "--out",
            name,
            "--plugin",
            copy_of_interface_2,
        )
        result = moa.json(*run, settings=BOX | settings | {"moment.closure": name}, ranks=ranks)
    assert result["plugin"]["interface_version"] == 2
    assert [check["passed"] for check in result["plugin"]["checks"].values()] == [True] * 10
    built_in, copy = read_csv("flavor_traced/moment.csv"), read_csv("cpp_copy/moment.csv")
    for column in built_in.keys() - {"t_s"}:
        assert copy[column] == pytest.approx(built_in[column], rel=tolerance, abs=1e19)


def test_plugin_gets_its_kind_and_the_initial_state(moa, trial_of_interface_2):
    settings = BOX | TRIAL2 | {"output.pressure": True, "perturbation.amplitude": 0}
    moa("run", FIDUCIAL, "--method=moment", "--out=run", *trial_of_interface_2, settings=settings)
    with h5py.File("run/moment.h5") as file:
        fields = file["data/0/meshes"]
        ratios = [fields[f"P{bar}_ee/zz"][:] / fields[f"N{bar}_ee"][:] for bar in ("", "bar")]
    assert ratios[0] == pytest.approx(1 / 3 + 2 * 0.2 / 3)
    assert ratios[1] == pytest.approx(1 / 3 + 2 * (0.01 - 0.2 / 3))


def test_plugin_may_refuse_a_limiter_or_a_state_or_fail_with_its_own_words(
    moa, trial_of_interface_2
):
    run = ("run", FIDUCIAL, "--method=moment", *trial_of_interface_2)
    limited = moa(*run, settings=TRIAL2 | {"moment.reconstruction": "mc"}, code=2)
    assert '"trial2" needs linear advection' in limited.stderr
    picky = moa(*run, settings=TRIAL2, code=2, environment={"MOA_TRIAL": "picky"})
    assert "does not take the initial state: it threw: no heavy flavors" in picky.stderr
    for ranks in (1, 2):
        late = {"environment": {"MOA_TRIAL": "late"}, "ranks": ranks, "code": 1}
        assert (
            "failed: it threw: too coherent"
            in moa(*run, settings=SATURATING | TRIAL2, **late).stderr
        )


@pytest.mark.parametrize("scheme", ["invariant", "high_order"])
def test_stored_sample_of_interface_2_still_loads(moa, build_plugin, scheme):
    plugin = build_plugin("tests/cli/plugins/stored_interface_2.cpp")
    settings = BOX | {"moment.scheme": scheme, "moment.precision": "single"}
    for name in ("isotropic", "stored"):
        run = ("run", FIDUCIAL, "--method=moment", "--out", name, "--plugin", plugin)
        moa(*run, settings=settings | {"moment.closure": name})
    built_in, copy = read_csv("isotropic/moment.csv"), read_csv("stored/moment.csv")
    assert copy["abs_N_ex"] == pytest.approx(built_in["abs_N_ex"], rel=1e-5)
