"""The manual lists all that the program offers."""

import re

import jsonschema
from runs import FIDUCIAL, SATURATING, read_csv, read_json


def quoted_in(moa, page):
    return set(re.findall(r"`([^`\n]+)`", (moa.root / "docs" / page).read_text(encoding="utf-8")))


def dotted_keys(document, prefix=""):
    for key, value in document.items():
        if isinstance(value, dict):
            yield from dotted_keys(value, f"{prefix}{key}.")
        else:
            yield prefix + key


def test_cases_page_lists_every_key(moa):
    optional = {
        "flavors": 3,
        "matter": {"density_g_per_cm3": 1, "electron_fraction": 0.5},
        "vacuum": {},
        "perturbation": {"kind": "mode", "k_per_cm": [0, 0, 0]},
        "pic.stored_stages": 0,
        "output.fields_every_s": 1,
    }
    keys = set()
    for case, settings in ((FIDUCIAL, optional), (moa.case("msw"), {})):
        keys |= set(dotted_keys(moa.json("check", case, settings=settings)["case"]))
    assert len(keys) > 60
    # A species and its keys are listed apart, and so are a published method and its metrics.
    needed = set()
    for key in keys:
        parts = key.split(".")
        needed |= {".".join(parts[:2]), *parts[2:]}
    assert needed - quoted_in(moa, "cases.md") == set()


def test_reference_and_schema_are_current(moa):
    advice = "run: cmake --build build --target case_reference"
    page = (moa.root / "docs/cases.md").read_text(encoding="utf-8")
    assert page.split("case_reference -->\n")[1] == moa("schema", "--markdown").stdout, advice
    assert read_json(moa.root / "docs/case.schema.json") == moa.json("schema"), advice


def test_schema_agrees_with_the_reader(moa):
    schema = moa.json("schema")
    jsonschema.Draft7Validator.check_schema(schema)
    validator = jsonschema.Draft7Validator(schema)
    shape = {"neutrinos.x": {"density_per_cm3": 1, "shape": {"kind": "table", "table": [[0, 1]]}}}
    for case, settings in ((FIDUCIAL, shape | {"flavors": 3}), (moa.case("msw"), {})):
        validator.validate(moa.json("check", case, settings=settings)["case"])
    good = read_json(FIDUCIAL)
    validator.validate(good | {"neutrinos": [good["neutrinos"]] * 2})
    for bad in ({"flavors": 4}, {"neutrinos": {"e": {}}}, {"pic": {"direction": 1}}):
        assert not validator.is_valid(good | bad)
        moa("check", FIDUCIAL, settings=bad, code=2)


def test_files_page_lists_every_result_key_and_column(moa):
    result = moa.json("compare", FIDUCIAL, "--seeds", 2, "--out", "run", settings=SATURATING)
    names = {*result, *result["methods"]["moment"], *result["methods"]["pic"]}
    assert (names | set(read_csv("run/pic.csv"))) - quoted_in(moa, "files.md") == set()


def test_commands_page_lists_every_command_and_option(moa):
    quoted = " ".join(quoted_in(moa, "commands.md"))
    listed = re.split("Subcommands:", moa("--help").stdout, flags=re.IGNORECASE)[1]
    commands = re.findall(r"^  (\w+)", listed, re.MULTILINE)
    assert "compare" in commands
    for command in commands:
        assert f"moa {command}" in quoted
        for option in re.findall(r"--[a-z-]+", moa(command, "--help").stdout):
            assert option in quoted
