"""Metrics again from stored output."""

from pathlib import Path

import pytest
from runs import BRIEF, FIDUCIAL, METHODS, SATURATING, contents, read_json


@pytest.mark.parametrize(
    ("name", "settings", "seeds"),
    [("fiducial", SATURATING, 2), ("msw", {"domain.cells": 16, "time.sample_every_s": 2e-5}, 1)],
)
def test_analyze_repeats_the_result(moa, name, settings, seeds):
    result = moa.json("compare", moa.case(name), "--out=run", "--seeds", seeds, settings=settings)
    assert moa.json("analyze", "run") == result


def test_other_windows_equal_a_run_with_them_and_keep_the_first_result(moa):
    windows = {"metrics.fit_from": 1e-4, "metrics.asymptote_fraction": 0.1}
    first = moa.json("compare", FIDUCIAL, "--out", "run", settings=SATURATING)
    direct = moa.json("compare", FIDUCIAL, settings=SATURATING | windows)
    before = contents("run")
    again = moa.json("analyze", "run", settings=windows)
    for method in METHODS:
        for key in ("growth_rate_per_s", "asymptotic_survival"):
            assert again["methods"][method][key] == direct["methods"][method][key]
            assert again["methods"][method][key] != first["methods"][method][key]
    assert contents("run").items() >= before.items()
    moa("analyze", "run")
    assert read_json("run/analysis-1.json") == again
    assert read_json("run/analysis-2.json") == first


def test_several_directories_give_a_list(moa):
    results = [moa.json("compare", FIDUCIAL, "--out", name, settings=BRIEF) for name in "ab"]
    assert moa.json("analyze", "a", "b") == results


def test_only_the_windows_can_change(moa):
    moa("compare", FIDUCIAL, "--out", "run", settings=BRIEF)
    assert "metrics" in moa("analyze", "run", settings={"time.end_s": 1}, code=2).stderr


def test_a_series_that_was_cut_off_is_provisional(moa):
    moa("compare", FIDUCIAL, "--out", "run", settings=BRIEF)
    Path("run/pic.csv").write_bytes(Path("run/pic.csv").read_bytes()[:-20])
    result = moa.json("analyze", "run")
    assert result["finished"] is False
    assert result["methods"]["pic"]["time_s"] == pytest.approx(9e-11, rel=1e-9, abs=0)


def test_a_damaged_series_is_refused_with_its_line(moa):
    moa("compare", FIDUCIAL, "--out", "run", settings=BRIEF)
    Path("run/pic.csv").write_text(Path("run/pic.csv").read_text().replace("\n1e-11,", "\nnan,"))
    assert "run/pic.csv: a value on line 3" in moa("analyze", "run", code=2).stderr
