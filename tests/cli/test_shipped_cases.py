"""The files of cases/ work by name in any directory."""

import json
from pathlib import Path


def test_every_case_is_listed_and_printed_as_its_file(moa):
    names = [entry["name"] for entry in moa.json("cases")]
    assert names == sorted(file.stem for file in (moa.root / "cases").glob("*.json"))
    assert [line.split()[0] for line in moa("cases").stdout.splitlines()] == names
    for name in names:
        assert moa("cases", name).stdout == moa.case(name).read_text(encoding="utf-8")
    assert moa.json("cases", "nsm1", settings={"flavors": 3})["flavors"] == 3
    assert "nsm1, nsm1_3d" in moa("cases", "nsm9", code=2).stderr


def test_name_gives_the_case_unless_a_file_has_it(moa):
    expected = moa.json("check", moa.case("bipolar"))
    Path("bipolar").mkdir()
    assert moa.json("check", "bipolar") == moa.json("check", "Bipolar") == expected
    Path("msw").write_text(json.dumps(expected["case"]))
    assert moa.json("check", "msw") == expected


def test_missing_file_is_never_taken_for_a_shipped_case(moa):
    assert "give only its name: fiducial" in moa("check", "fiducial.json", code=2).stderr
    assert "`moa cases`" in moa("check", "fiducal", code=2).stderr
