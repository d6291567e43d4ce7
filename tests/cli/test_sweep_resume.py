"""However a sweep is shared out, stopped or killed, it gives the same rows."""

import json
import os
import random
import shutil
import signal
import time
from pathlib import Path

import pytest
from conftest import Moa
from runs import contents, rows_in, wait_for
from sweeps import EBAR, SHORT, assert_same_sweep, rows_of, write_case

from moa import open_sweep

KILLS = int(os.environ.get("MOA_KILLS", "3"))
POINTS = 24
STORED = sorted((Path(__file__).parent / "sweep_formats").iterdir())


def sweep_arguments(case, out):
    settings = [f"--set={key}={value}" for key, value in SHORT.items()]
    vary = f"--vary={EBAR}=7e32:1.8e33:{POINTS}"
    return "sweep", case, vary, "--method=pic,box", *settings, "--out", out


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    write_case(name=folder / "gas.json")
    runner = Moa(folder)
    try:
        runner(*sweep_arguments("gas.json", "whole"))
    finally:
        runner.end_started()
    return folder / "whole"


def ended_points(directory):
    lines = Path(directory, "sweep.jsonl").read_text().splitlines()[1:]
    return [json.loads(line)["index"] for line in lines]


@pytest.mark.parametrize(("ranks", "threads"), [(1, 3), (3, 1), (2, 2)])
def test_threads_and_ranks_change_no_bit(moa, unbroken, ranks, threads):
    environment = {"OMP_NUM_THREADS": str(threads)}
    moa(*sweep_arguments(write_case(), "s"), ranks=ranks, environment=environment)
    assert_same_sweep(unbroken, "s")
    assert sorted(ended_points("s")) == list(range(POINTS))


@pytest.mark.parametrize("seed", range(KILLS))
def test_a_killed_sweep_goes_on_without_repeating_a_point(moa, unbroken, seed):
    chance = random.Random(seed)
    arguments = sweep_arguments(write_case(), "s")
    kept = []
    for row in sorted(chance.sample(range(1, POINTS // 2), 2)):
        process = moa.start(*arguments, environment={"OMP_NUM_THREADS": "2"})
        wait_for(process, lambda row=row: rows_in("s/sweep.jsonl") >= row)
        time.sleep(chance.uniform(0, 0.02))
        process.kill()
        moa.finish(process, None)
        kept = Path("s/sweep.jsonl").read_bytes().split(b"\n")[:-1]
        arguments = ("resume", "s")
        Path("gas.json").write_text("The sweep has its own copy.")
    moa("resume", "s")
    assert_same_sweep(unbroken, "s")
    assert Path("s/sweep.jsonl").read_bytes().split(b"\n")[: len(kept)] == kept
    assert sorted(ended_points("s")) == list(range(POINTS))


def test_a_line_that_was_cut_short_is_run_again(moa, unbroken):
    Path("s").mkdir()
    Path("s/sweep.jsonl").write_bytes((unbroken / "sweep.jsonl").read_bytes()[:-100])
    assert "stopped early" in moa("table", "s", code=3).stderr
    moa("resume", "s")
    assert_same_sweep(unbroken, "s")


def test_a_time_limit_and_a_signal_stop_with_whole_files(moa, unbroken):
    entries = moa.json(*sweep_arguments(write_case(), "s"), "--max-wall=0", code=3)
    done = [entry for entry in entries if "methods" in entry]
    assert 0 < len(done) == len(rows_of("s")) / 2 < POINTS
    process = moa.start("resume", "s")
    assert wait_for(process, lambda: rows_in("s/sweep.jsonl") > len(done))
    process.send_signal(signal.SIGTERM)
    assert moa.finish(process, None).returncode in (0, 3)
    assert Path("s/sweep.h5").exists()
    moa("resume", "s", ranks=2)
    assert_same_sweep(unbroken, "s")
    before = contents("s")
    moa("resume", "s")
    moa("resume", "s", settings={"flavors": 3}, code=2)
    assert contents("s") == before


@pytest.mark.parametrize("stored", STORED, ids=lambda path: path.name)
def test_a_stored_sweep_of_each_format_opens_and_goes_on(moa, stored):
    """A folder under sweep_formats/ is never written again. It was stopped after a few points."""
    shutil.copytree(stored, "s")
    old_rows = rows_of("s")
    opened = open_sweep("s")
    assert not opened.finished
    for row in old_rows:
        found = opened[row["method"]]["asymptotic_survival"][int(row["point"])]
        assert found == float(row["asymptotic_survival"])
    assert all("methods" in entry for entry in moa.json("resume", "s"))
    new_rows = {(row["point"], row["method"]): row for row in rows_of("s")}
    assert len(new_rows) > len(old_rows) > 0
    for row in old_rows:
        assert row.items() <= new_rows[row["point"], row["method"]].items()


def test_a_newer_or_damaged_journal_is_refused(moa):
    shutil.copytree(STORED[0], "s")
    journal = Path("s/sweep.jsonl")
    text = journal.read_text()
    for damaged, words in (
        (text.replace('"format":1', '"format":99', 1), "newer"),
        (text.replace('"seeds":1', '"seeds":0', 1), "damaged"),
        (text[:50], "damaged"),
    ):
        journal.write_text(damaged)
        assert words in moa("resume", "s", code=2).stderr
        assert journal.read_text() == damaged
