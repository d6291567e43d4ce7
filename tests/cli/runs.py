"""Small runs of the Fiducial case, and readers of what runs store."""

import json
import time
from pathlib import Path

import h5py
import numpy as np

METHODS = ("moment", "pic")
FIDUCIAL = Path(__file__).resolve().parents[2] / "cases/fiducial.json"
EMU = Path(__file__).resolve().parent / "emu"

# Ten samples on a line, with several steps between two of them.
BRIEF = {
    "domain.cells": 16,
    "domain.length_cm": 2,
    "pic.directions": 16,
    "time.end_s": 1e-10,
    "time.sample_every_s": 1e-11,
}
SATURATING = BRIEF | {"domain.cells": 32, "time.end_s": 8e-10, "time.sample_every_s": 5e-12}
# No side equals another, and the coherence is large enough for an error in it to show.
BOX = BRIEF | {"domain.cells": [7, 6, 20], "perturbation.amplitude": 0.1}
BOX |= {"time.end_s": 1e-11, "time.sample_every_s": 5e-12}
# A step of a whole light crossing time is unstable in three dimensions.
DIVERGING = {
    "domain.cells": [4, 4, 4],
    "domain.length_cm": 0.25,
    "self_interaction": False,
    "perturbation.amplitude": 0.1,
    "moment.courant": 1,
    "moment.flux_limit": "none",
    "time.end_s": 1e-8,
    "time.sample_every_s": 2e-11,
}
TWO_GROUPS = [
    {"energy_MeV": 10, "e": {"density_per_cm3": 4e32, "flux_factor": [0.1, 0.2, 0.3]}},
    {"energy_MeV": 30, "ebar": {"density_per_cm3": 3e32, "flux_factor": [0.2, 0, -0.3]}},
]
OPACITIES = {"absorption_per_cm": 0.5, "scattering_per_cm": 0.2}
COLLIDING = [
    TWO_GROUPS[0] | {"x": {"density_per_cm3": 1e32, "equilibrium_density_per_cm3": 0} | OPACITIES},
    TWO_GROUPS[1] | {"ebar": TWO_GROUPS[1]["ebar"] | OPACITIES},
]

# A wrapper for refusals, which must be quick and small: 600 MB of address space, 10 s of CPU.
CAPPED = ["prlimit", "--as=600000000", "--cpu=10"]


def read_json(path):
    return json.loads(Path(path).read_text(encoding="utf-8"))


def read_csv(path):
    """Columns by name. All values are finite."""
    header, *rows = Path(path).read_text().splitlines()
    table = np.array([[float(cell) for cell in row.split(",")] for row in rows])
    assert np.isfinite(table).all()
    return dict(zip(header.split(","), table.T, strict=True))


def datasets(path, group="/"):
    """Every dataset below a group, by its path."""
    found = {}

    def collect(name, node):
        if isinstance(node, h5py.Dataset):
            found[name] = node[()]

    with h5py.File(path) as file:
        file[group].visititems(collect)
    assert found
    return found


def phases(path):
    """Why each iteration was written, by its number."""
    with h5py.File(path) as file:
        return {int(name): node.attrs["phase"].decode() for name, node in file["data"].items()}


def contents(directory):
    """The bytes of every file below a directory."""
    return {str(path): path.read_bytes() for path in Path(directory).rglob("*") if path.is_file()}


def without_times(block):
    """A method's block of a result, without what depends on the wall clock."""
    if isinstance(block, list):
        return [without_times(item) for item in block]
    if isinstance(block, dict):
        return {key: without_times(value) for key, value in block.items() if key != "stepping_s"}
    return block


def assert_same_bits(expected, actual, methods=METHODS, extended=False):
    """Two directories hold the same run. One that was extended has its first end's fields too."""
    for method in methods:
        want, got = (Path(directory, method) for directory in (expected, actual))
        assert got.with_suffix(".csv").read_bytes() == want.with_suffix(".csv").read_bytes()
        wanted, found = datasets(want.with_suffix(".h5")), datasets(got.with_suffix(".h5"))
        assert found.keys() >= wanted.keys() if extended else found.keys() == wanted.keys()
        for name, values in wanted.items():
            assert not np.isnan(values).any(), name
            assert found[name].tobytes() == values.tobytes(), f"{method}: {name}"
        if not extended:
            assert got.with_suffix(".xmf").read_bytes() == want.with_suffix(".xmf").read_bytes()
        blocks = [read_json(path.with_suffix(".json"))["result"] for path in (want, got)]
        assert without_times(blocks[1]) == without_times(blocks[0])


def assert_close(expected, actual, methods=METHODS):
    """Fields, means and spectra agree to 1e-12 of the largest of their kind. Returns the worst."""
    errors = []
    for method in methods:
        want, got = (Path(directory, method) for directory in (expected, actual))
        tables = [read_csv(path.with_suffix(".csv")) for path in (want, got)]
        np.testing.assert_array_equal(tables[1].pop("t_s"), tables[0].pop("t_s"))
        fields = [datasets(path.with_suffix(".h5"), "data") for path in (want, got)]
        spectra = [
            {"power": datasets(path.with_suffix(".h5"), "spectra")["shell_power_per_cm6"]}
            for path in (want, got)
        ]
        for wanted, found in (tables, fields, spectra):
            assert found.keys() == wanted.keys()
            scale = max(np.abs(values).max() for values in wanted.values())
            for name, values in wanted.items():
                errors.append(np.abs(found[name] - values).max() / scale)
                assert errors[-1] <= 1e-12, f"{method}: {name}"
    return max(errors)


def wait_for(process, condition, patience_s=120):
    """Waits until `condition()` holds, and returns False if the process ends first."""
    deadline = time.monotonic() + patience_s
    while not condition():
        if process.poll() is not None:
            return False
        assert time.monotonic() < deadline, "the run hangs"
        time.sleep(0.0003)
    return True


def rows_in(path):
    """The samples that a running job has written so far."""
    return max(Path(path).read_bytes().count(b"\n") - 1, 0) if Path(path).exists() else 0


def messages(outcome):
    """Moa's own lines on standard error, without progress or the launcher's."""
    return [line for line in outcome.stderr.splitlines() if line.startswith("moa: ")]
