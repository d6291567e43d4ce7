"""A run never costs its user a file."""

import signal
from pathlib import Path

import pytest
from runs import BRIEF, FIDUCIAL, contents, read_json, rows_in, wait_for


def test_a_second_run_gets_a_new_directory(moa):
    moa("compare", FIDUCIAL, settings=BRIEF)
    first = contents("results/fiducial-1")
    assert moa.json("compare", FIDUCIAL, settings=BRIEF)["directory"] == "results/fiducial-2"
    assert contents("results/fiducial-1") == first


def test_a_used_directory_is_refused_and_untouched(moa):
    moa("compare", FIDUCIAL, "--out", "run", settings=BRIEF)
    Path("mine").mkdir()
    Path("mine/notes.txt").write_text("mine")
    before = contents(".")
    for directory in ("run", "mine"):
        outcome = moa("compare", FIDUCIAL, "--out", directory, settings=BRIEF, code=2)
        assert "--overwrite" in outcome.stderr
    assert contents(".") == before


def test_overwrite_removes_only_moas_files(moa):
    moa("compare", FIDUCIAL, "--out", "run", "--seeds", 3, settings=BRIEF)
    mine = ["notes.txt", "pic.csv.bak", "result-best.json", "seed-2/plot.py", "figures/pic.csv"]
    Path("run/figures").mkdir()
    for name in mine:
        Path("run", name).write_text(name)
    moa("run", FIDUCIAL, "--method", "moment", "--out", "run", "--overwrite", settings=BRIEF)
    assert [Path("run", name).read_text() for name in mine] == mine
    for stale in ("pic.csv", "pic.h5", "pic.checkpoint", "seed-2/moment.csv", "seed-3"):
        assert not Path("run", stale).exists()


def test_overwrite_keeps_a_users_file_that_has_one_of_moas_names(moa):
    Path("case.json").write_bytes(FIDUCIAL.read_bytes())
    command = ("run", "case.json", "--method", "moment", "--out", ".", "--overwrite")
    assert "case.json.kept" in moa(*command, settings=BRIEF).stderr
    assert Path("case.json.kept").read_bytes() == FIDUCIAL.read_bytes()
    Path("pic.json").write_text("a case of mine")
    assert "pic.json.kept" in moa(*command).stderr
    assert Path("pic.json.kept").read_text() == "a case of mine"


def test_overwrite_leaves_a_run_of_its_own_below(moa):
    moa("compare", FIDUCIAL, "--out", "study", settings=BRIEF)
    moa("compare", FIDUCIAL, "--out", "study/seed-2", settings=BRIEF)
    inner = contents("study/seed-2")
    command = ("compare", FIDUCIAL, "--out", "study", "--overwrite")
    moa(*command, settings=BRIEF)
    assert "study/seed-2" in moa(*command, "--seeds", 2, settings=BRIEF, code=2).stderr
    assert contents("study/seed-2") == inner


@pytest.mark.parametrize(
    "name", ["../../up", "/", "a b\tc\n", 'ν̄ "β" <&> {}', "\x1b[31m", "長" * 300, "."], ids=ascii
)
def test_awkward_case_name(moa, name):
    outcome = moa("compare", FIDUCIAL, settings=BRIEF | {"name": name})
    assert "\x1b" not in outcome.stdout
    assert list(Path().iterdir()) == [Path("results")]
    (directory,) = Path("results").iterdir()
    assert read_json(directory / "result.json")["case"] == name
    assert moa.json("resume", directory, settings={"time.end_s": 2e-10})["case"] == name


def test_awkward_paths(moa):
    case, directory = Path("my cäse {0}.json"), Path("new/a b: 'ν' {} %s &")
    text = FIDUCIAL.read_text().replace('"name": "Fiducial",', "// named after its file")
    case.write_bytes(text.replace("\n", "\r\n").encode("utf-8-sig"))
    moa("compare", case, "--out", directory, "--max-wall", 0, settings=BRIEF, code=3)
    directory.rename("moved ν")
    result = moa.json("resume", "moved ν")
    assert (result["case"], result["directory"]) == ("my cäse {0}", "moved ν")


def test_two_processes_cannot_write_one_directory(moa):
    settings = BRIEF | {"time.end_s": 1e-5, "time.sample_every_s": 1e-9}
    first = moa.start("compare", FIDUCIAL, "--out", "run", settings=settings)
    assert wait_for(first, lambda: rows_in("run/moment.csv") > 0)
    first.send_signal(signal.SIGSTOP)
    case = Path("run/case.json").read_bytes()
    for command in (["resume", "run"], ["compare", FIDUCIAL, "--out", "run", "--overwrite"]):
        assert "another Moa process" in moa(*command, code=2).stderr
    assert Path("run/case.json").read_bytes() == case
    first.kill()
    moa.finish(first, -signal.SIGKILL)
    assert moa.json("resume", "run", "--max-wall", 0, code=3)["finished"] is False
