"""examples/resume.slurm, with stand-ins for Slurm's commands."""

import os
import subprocess
from pathlib import Path

import pytest
from runs import BRIEF, FIDUCIAL, assert_same_bits

RUN_IN_PLACE = 'shift 2; exec "$@"'


def run_job(moa, *arguments, left="15:00", srun=RUN_IN_PLACE, restarts=0):
    """Returns the script's exit code, and whether it queued itself again."""
    stand_ins = Path("slurm").resolve()
    stand_ins.mkdir(exist_ok=True)
    for name, body in {"squeue": f"echo {left}", "srun": srun, "scontrol": 'echo "$@"'}.items():
        (stand_ins / name).write_text(f"#!/bin/sh\n{body}\n")
        (stand_ins / name).chmod(0o755)
    environment = moa.environment | {
        "PATH": f"{stand_ins}:{os.environ['PATH']}",
        "MOA_EXECUTABLE": str(moa.executable),
        "SLURM_JOB_ID": "42",
        "SLURM_RESTART_COUNT": str(restarts),
    }
    command = ["bash", moa.root / "examples/resume.slurm", *arguments]
    job = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    return job.returncode, "requeue 42" in job.stdout


def test_the_job_queues_itself_until_the_run_is_done(moa):
    whole = moa.json("compare", FIDUCIAL, "--out", "whole", settings=BRIEF | {"time.end_s": 2e-12})
    steps = sum(block["steps"] for block in whole["methods"].values())
    jobs = [run_job(moa, "my run", "compare", "whole/case.json", restarts=n) for n in range(steps)]
    assert jobs == [(0, True)] * (steps - 1) + [(0, False)]
    assert_same_bits("whole", "my run")


def test_a_new_job_does_not_take_over_an_old_run(moa):
    moa("compare", FIDUCIAL, "--out", "run", "--max-wall", 0, settings=BRIEF, code=3)
    assert run_job(moa, "run", "compare", FIDUCIAL) == (2, False)
    assert run_job(moa, "run", "resume", left="1:00:00") == (0, False)


@pytest.mark.parametrize(("left", "wall_s"), [("1-08:09:08", 114848), ("2:00:00", 6300)])
@pytest.mark.parametrize("code", [1, 3])
def test_a_failure_or_an_early_stop_is_not_queued_again(moa, left, wall_s, code):
    srun = f'echo "$@" > arguments; exit {code}'
    assert run_job(moa, "run", "resume", left=left, srun=srun) == (code, False)
    assert Path("arguments").read_text().endswith(f"--max-wall {wall_s}\n")


@pytest.mark.parametrize("left", ["UNLIMITED", "9:59"])
def test_a_time_limit_that_cannot_work(moa, left):
    assert run_job(moa, "run", "compare", FIDUCIAL, left=left) == (2, False)
