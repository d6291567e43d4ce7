"""A bad snapshot is refused by name, under a cap on memory and processor time."""

from pathlib import Path

import h5py
import numpy as np
import pytest
from snapshots import random_fields, write_snapshot

CAPPED = ("prlimit", f"--data={2**29}", "--cpu=5")


def refusal(moa, *options):
    message = moa("snapshot", "scan", "s.h5", *options, code=2, wrapper=CAPPED).stderr
    assert not list(Path().glob("results/*/crossings*"))
    return message


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("fn_a(1|ccm)", None, "missing"),
        ("n_x(1|ccm)", np.ones((5, 4, 7)), "[5, 4, 7], but it must be of shape [5, 4, 6]"),
        ("fn_e(1|ccm)", np.ones((5, 4, 6, 3)), "[3, 5, 4, 6]"),
        ("rho(g|ccm)", np.ones((5, 4)), "[5, 4, 6]"),
        ("n_e(1|ccm)", np.ones((5, 0, 6)), "at least one cell"),
        ("n_e(1|ccm)", 1.0, "[Nx, Ny, Nz]"),
        ("n_a(1|ccm)", "text", "not an array of numbers"),
        ("n_a(1|ccm)", h5py.SoftLink("/nowhere"), "leads nowhere"),
    ],
)
def test_bad_dataset_is_named(moa, name, value, words):
    fields = random_fields()
    fields.pop(name, None)
    with h5py.File(write_snapshot("s.h5", fields), "a") as file:
        if value is not None:
            file[name] = value
    message = refusal(moa)
    assert f's.h5: the dataset "{name}"' in message
    assert words in message


@pytest.mark.parametrize(
    ("shape", "chunk", "words"),
    [
        ((10**6, 10**6, 10**6), (8, 8, 8), "at most 1e+10 cells"),
        ((2 * 10**9, 1, 1), (8, 1, 1), "1e+09 on an axis"),
        ((2000, 2000, 2000), (8, 8, 8), "stores only 0 bytes"),
        ((400, 400, 400), (400, 400, 400), "a chunk may have at most"),
    ],
)
def test_vast_declared_size_is_refused(moa, shape, chunk, words):
    with h5py.File("s.h5", "w") as file:
        for name, values in random_fields().items():
            first = values.shape[:-3]
            file.create_dataset(name, first + shape, "f4", chunks=(1,) * len(first) + chunk)
    message = refusal(moa)
    assert 'the dataset "n_e(1|ccm)"' in message
    assert words in message


def test_unreadable_file_is_refused(moa):
    assert "No such file" in refusal(moa)
    write_snapshot("s.h5", random_fields(), compression="gzip")
    whole = Path("s.h5").read_bytes()
    with h5py.File("s.h5") as file:
        start = file["fn_a(1|ccm)"].id.get_chunk_info(0).byte_offset
    Path("s.h5").write_bytes(whole[:start] + bytes(40) + whole[start + 40 :])
    assert '"fn_a(1|ccm)" is damaged' in refusal(moa)
    Path("s.h5").write_bytes(whole[: len(whole) // 2])
    assert "cut short" in refusal(moa)


@pytest.mark.parametrize(
    "option", ["--flavors=4", "--deepest=10001", "--growth-sample=100001", "--growth-slice=y=4"]
)
def test_option_out_of_range_is_refused(moa, option):
    write_snapshot("s.h5", random_fields())
    assert f"{option.split('=')[0]} is" in refusal(moa, option)
