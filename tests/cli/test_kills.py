"""SIGKILL at any moment loses nothing. MOA_KILLS sets the number of runs that are killed."""

import os
import random
import shutil
import signal
import time
from pathlib import Path

import pytest
from runs import (
    BOX,
    BRIEF,
    FIDUCIAL,
    METHODS,
    assert_same_bits,
    datasets,
    messages,
    rows_in,
    wait_for,
)

KILLS = int(os.environ.get("MOA_KILLS", "3"))
# A checkpoint follows every step, and fields every sample.
BUSY = BOX | {
    "domain.cells": [3, 4, 10],
    "time.end_s": 2.5e-11,
    "output.fields_every_s": 5e-12,
    "output.checkpoint_every_wall_s": 1e-9,
}


def kill_inside_a_write(process, partial):
    """Freezes the process while `partial` exists and kills it. Returns False if it ended first."""
    while wait_for(process, partial.exists):
        process.send_signal(signal.SIGSTOP)
        if process.returncode is None:
            os.waitid(os.P_PID, process.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)
        if partial.exists():
            process.kill()
            return True
        process.send_signal(signal.SIGCONT)
    return False


def start_and_kill(moa, directory, seed):
    """Returns whether the kill came inside a write."""
    chance = random.Random(seed)
    method, row = chance.choice(METHODS), chance.randrange(4)
    aim = [None, "checkpoint", "h5"][seed % 3]
    settings = BUSY if aim else BUSY | {"output.checkpoint_every_wall_s": 0.05}
    process = moa.start("compare", FIDUCIAL, "--out", directory, settings=settings)
    series = Path(directory, f"{method}.csv")
    assert wait_for(process, lambda: series.exists() and rows_in(series) >= row)
    if aim:
        kill_inside_a_write(process, Path(directory, f"{method}.{aim}.partial"))
    else:
        time.sleep(chance.uniform(0, 0.01))
        process.kill()
    moa.finish(process, None)
    return any(Path(directory).glob("*.partial"))


def test_killed_runs_resume_to_the_same_bits(moa):
    moa("compare", FIDUCIAL, "--out", "whole", settings=BUSY)
    inside = 0
    for seed in range(KILLS):
        directory = f"run-{seed}"
        inside += start_and_kill(moa, directory, seed)
        for path in Path(directory).glob("*.h5"):
            whole = datasets(Path("whole", path.name), "data")
            for name, values in datasets(path, "data").items():
                assert values.tobytes() == whole[name].tobytes()
        outcome = moa("resume", directory)
        assert not any("corrupted" in message for message in messages(outcome))
        assert_same_bits("whole", directory)
        assert not any(Path(directory).glob("*.partial"))
    print(f"{inside} of {KILLS} kills came inside a write")
    assert inside > 0


def test_a_kill_before_the_first_checkpoint_while_large_fields_are_written(moa):
    settings = BUSY | {"domain.cells": [16, 16, 40], "output.checkpoint_every_wall_s": 0}
    settings |= {"time.end_s": 5e-13, "time.sample_every_s": 1e-13, "output.fields_every_s": 1e-13}
    command = ("run", FIDUCIAL, "--method", "moment")
    moa(*command, "--out", "whole", settings=settings)
    process = moa.start(*command, "--out", "run", settings=settings)
    assert wait_for(process, lambda: rows_in("run/moment.csv") > 2)
    assert kill_inside_a_write(process, Path("run/moment.h5.partial"))
    moa.finish(process, -signal.SIGKILL)
    whole, earlier = datasets("whole/moment.h5", "data"), datasets("run/moment.h5", "data")
    assert "1/meshes/N_ee" in earlier
    assert all(values.tobytes() == whole[name].tobytes() for name, values in earlier.items())
    assert "from the start" in moa("resume", "run").stderr
    assert_same_bits("whole", "run", ["moment"])


def killed_at(call, number):
    """A wrapper that kills its command as it makes a system call for the given time."""
    return ["strace", "-o", os.devnull, "-e", f"inject={call}:signal=KILL:when={number}"]


needs_strace = pytest.mark.skipif(shutil.which("strace") is None, reason="strace times the kill")


@needs_strace
@pytest.mark.parametrize(("call", "number"), [("flock", 1), *(("fsync", n) for n in range(1, 7))])
def test_after_an_early_kill_the_advice_of_either_command_works(moa, call, number):
    command = ("run", FIDUCIAL, "--method", "moment", "--out")
    moa(*command, "whole", settings=BRIEF)
    moa(*command, "run", settings=BRIEF, wrapper=killed_at(call, number), code=-signal.SIGKILL)
    if Path("run/run.json").exists():
        assert "moa resume" in moa(*command, "run", settings=BRIEF, code=2).stderr
        moa("resume", "run")
    else:
        assert "Repeat the command" in moa("resume", "run", code=2).stderr
        moa(*command, "run", settings=BRIEF)
    assert_same_bits("whole", "run", ["moment"])
    assert sorted(os.listdir("run")) == sorted(os.listdir("whole"))


@needs_strace
def test_a_study_that_is_killed_at_once_goes_on(moa):
    command = ("converge", FIDUCIAL, "--method", "moment", "--out", "study")
    moa(*command, settings=BRIEF, wrapper=killed_at("fsync", 1), code=-signal.SIGKILL)
    assert "--resume" in moa(*command, settings=BRIEF, code=2).stderr
    assert moa.json(*command, "--resume", settings=BRIEF)["finished"]


def test_a_folder_of_the_users_is_not_sent_to_resume(moa):
    Path("mine").mkdir()
    Path("mine/download.partial").write_text("theirs")
    message = moa("compare", FIDUCIAL, "--out", "mine", settings=BRIEF, code=2).stderr
    assert "not empty" in message
    assert "resume" not in message
