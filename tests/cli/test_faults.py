"""Full disks, damaged files and errors on one rank."""

import os
import resource
import shutil
from pathlib import Path

import h5py
import pytest
from runs import (
    BOX,
    BRIEF,
    DIVERGING,
    FIDUCIAL,
    assert_close,
    assert_same_bits,
    contents,
    messages,
    read_csv,
    rows_in,
    wait_for,
)

PIC = ("run", FIDUCIAL, "--method", "pic")
# Root ignores permissions unless it gives that right up.
AS_A_USER = (
    ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] if os.geteuid() == 0 else []
)


@pytest.fixture
def stopped(moa):
    """The folder run has checkpoints of two steps, and the folder whole went straight through."""
    moa(*PIC, "--out", "whole", settings=BRIEF)
    moa(*PIC, "--out", "run", "--max-wall", 0, settings=BRIEF, code=3)
    moa("resume", "run", "--max-wall", 0, code=3)
    return Path("run/pic.checkpoint")


@pytest.mark.parametrize(
    "name", ["case.json", "pic.csv", "pic.xmf", "pic.checkpoint", "pic.json", "result.json"]
)
def test_a_full_disk_names_the_file_and_the_run_resumes(moa, stopped, name):
    Path(f"run/{name}.partial").symlink_to("/dev/full")
    (message,) = messages(moa("resume", "run", code=1))
    assert f"cannot write run/{name}" in message
    assert "No space left" in message
    assert stopped.exists()
    assert messages(moa("resume", "run")) == []
    assert_same_bits("whole", "run", ["pic"])


def test_a_write_of_fields_that_fails_half_way_spoils_nothing(moa, stopped):
    fields = Path("run/pic.h5").read_bytes()
    outcome = moa("resume", "run", wrapper=["prlimit", f"--fsize={len(fields) + 1000}"], code=1)
    assert "cannot write run/pic.h5" in outcome.stderr
    assert Path("run/pic.h5").read_bytes() == fields
    assert not any(Path("run").glob("*.partial"))
    assert messages(moa("resume", "run")) == []
    assert_same_bits("whole", "run", ["pic"])


def test_an_unwritable_directory(moa, stopped):
    stopped.parent.chmod(0o555)
    assert "cannot write run/" in moa("resume", "run", wrapper=AS_A_USER, code=1).stderr
    outcome = moa(*PIC, "--out", "run/new", settings=BRIEF, wrapper=AS_A_USER, code=1)
    assert "cannot write run/new: Permission denied" in outcome.stderr
    assert "not stored" in moa("analyze", "run", wrapper=AS_A_USER).stderr
    stopped.parent.chmod(0o755)
    assert messages(moa("resume", "run")) == []
    assert_same_bits("whole", "run", ["pic"])


def test_an_unreadable_checkpoint_is_not_taken_for_a_damaged_one(moa, stopped):
    stopped.chmod(0o200)
    outcome = moa("resume", "run", wrapper=AS_A_USER, code=1)
    assert "cannot read run/pic.checkpoint: Permission denied" in outcome.stderr
    stopped.chmod(0o644)
    assert messages(moa("resume", "run")) == []


def test_a_rank_that_does_not_see_the_directory(moa):
    Path("elsewhere").mkdir()
    astray = ["sh", "-c", '[ "${OMPI_COMM_WORLD_RANK:-$PMI_RANK}" = 1 ] && cd elsewhere; exec "$@"']
    outcome = moa(*PIC, "--out", "run", settings=BRIEF, wrapper=[*astray, "sh"], ranks=2, code=1)
    (message,) = messages(outcome)
    assert "cannot write run/pic.h5.partial from rank 1" in message


def flip(data, place):
    return data[:place] + bytes([data[place] ^ 1]) + data[place + 1 :]


DAMAGE = {
    "empty": lambda data: b"",
    "truncated": lambda data: data[:-1],
    "a bit of the seal": lambda data: flip(data, 40),
    "a bit of HDF5's header": lambda data: flip(data, 520),
    "a bit of the state": lambda data: flip(data, len(data) - 3000),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_checkpoint_gives_way_to_the_one_before(moa, stopped, damage):
    stopped.write_bytes(DAMAGE[damage](stopped.read_bytes()))
    outcome = moa("resume", "run")
    assert "run/pic.checkpoint is truncated or corrupted" in outcome.stderr
    assert "run/pic.checkpoint.previous" in outcome.stderr
    assert_same_bits("whole", "run", ["pic"])


def test_ranks_share_the_search_for_damage(moa, stopped):
    stopped.write_bytes(DAMAGE["a bit of the state"](stopped.read_bytes()))
    assert len(messages(moa("resume", "run", ranks=2))) == 2
    assert read_csv("run/pic.csv")["N_ee"] == pytest.approx(
        read_csv("whole/pic.csv")["N_ee"], rel=1e-12
    )


def test_two_damaged_checkpoints_give_way_to_the_start(moa, stopped):
    for path in (stopped, Path("run/pic.checkpoint.previous")):
        path.write_bytes(path.read_bytes()[:1000])
    assert "from the start" in moa("resume", "run").stderr
    assert_same_bits("whole", "run", ["pic"])


@pytest.mark.parametrize("name", ["pic.checkpoint", "run.json", "pic.json"])
def test_a_newer_format_is_refused_by_name(moa, stopped, name):
    path = stopped.with_name(name)
    mark = b"format " if path == stopped else b'"format": '
    path.write_bytes(path.read_bytes().replace(mark + b"1", mark + b"7", 1))
    before = contents("run")
    assert f"run/{name}: the format version is 7" in moa("resume", "run", code=2).stderr
    assert contents("run") == before


@pytest.mark.parametrize("command", ["resume", "analyze"])
def test_fields_of_a_newer_format_are_refused_by_name(moa, stopped, command):
    with h5py.File(stopped.with_suffix(".h5"), "r+") as file:
        file.attrs["moaFormat"] = 7
    before = contents("run")
    assert "run/pic.h5: the format version is 7" in moa(command, "run", code=2).stderr
    assert contents("run") == before


@pytest.mark.parametrize("name", ["run.json", "pic.json", "case.json", "pic.h5"])
def test_another_damaged_file_is_named(moa, stopped, name):
    for text in ('{"format": 1, "moa_version": ""}', '{"moa_version": "'):
        stopped.with_name(name).write_text(text)
        for command in ("resume", "analyze"):
            assert f"run/{name}" in moa(command, "run", code=2).stderr


def test_nan_on_several_ranks_gives_one_message(moa):
    (message,) = messages(moa("compare", FIDUCIAL, settings=DIVERGING, ranks=2, code=1))
    assert "NaN" in message


def test_a_file_that_ranks_cannot_write_gives_one_message_and_the_run_resumes(moa):
    moa(*PIC, "--out", "whole", settings=BOX)
    moa(*PIC, "--out", "run", "--max-wall", 0, settings=BOX, code=3)
    Path("run/pic.checkpoint.partial").symlink_to("/dev/full")
    (message,) = messages(moa("resume", "run", ranks=2, code=1))
    assert "cannot write run/pic.checkpoint" in message
    assert messages(moa("resume", "run")) == []
    assert_close("whole", "run", ["pic"])


@pytest.mark.skipif(shutil.which("strace") is None, reason="strace makes the write fail")
@pytest.mark.parametrize("error", ["ENOSPC", "ESTALE"])
def test_one_lost_write_of_ranks_is_not_sealed_into_a_checkpoint(moa, error):
    strace = ["strace", "-o", os.devnull, "-P", Path("run/pic.checkpoint.partial").resolve()]
    strace += ["-e", f"inject=pwrite64,pwritev:error={error}:when=1"]
    settings = BRIEF | {"output.fields": False}
    outcome = moa(*PIC, "--out", "run", settings=settings, wrapper=strace, ranks=3, code=1)
    (message,) = messages(outcome)
    assert "cannot write run/pic.checkpoint" in message
    assert not Path("run/pic.checkpoint").exists()


def test_a_failed_write_on_one_rank_ends_all_with_one_message(moa):
    settings = BOX | {"time.end_s": 1e-6, "output.checkpoint_every_wall_s": 1e-9}
    process = moa.start(*PIC, "--out", "run", "--quiet", settings=settings, ranks=3)
    assert wait_for(process, Path("run/pic.checkpoint").exists)
    resource.prlimit(moa.rank_ids(process)[-1], resource.RLIMIT_FSIZE, (1000, 1000))
    (message,) = messages(moa.finish(process, 1))
    assert "cannot write run/pic." in message
    assert "corrupted" not in moa("resume", "run", "--max-wall", 0, code=3).stderr


def test_an_error_in_one_run_of_an_ensemble_ends_all_with_one_message(moa):
    settings = BRIEF | {"time.end_s": 1e-5, "time.sample_every_s": 1e-9}
    moa(*PIC, "--out", "run", "--seeds", 2, "--max-wall", 0, settings=settings, code=3)
    Path("run/seed-2/pic.csv.partial").symlink_to("/dev/full")
    (message,) = messages(moa("resume", "run", ranks=2, code=1))
    assert "cannot write run/seed-2/pic.csv" in message
    assert rows_in("run/pic.csv") > 0
