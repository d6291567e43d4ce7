"""Cases as editors save them and people type them, and the limits on their size."""

import json
from pathlib import Path

import pytest
from runs import CAPPED

CLEAN = """{
  "name": "Größe – 1",
  "neutrinos": {
    "angular_shape": "maximum_entropy",
    "e": {"density_per_cm3": 4.89e32},
    "ebar": {"density_per_cm3": 3.26e32, "flux_factor": [0, 0, -0.25]}
  },
  "self_interaction": true,
  "domain": {"cells": 128, "length_cm": 7.5},
  "time": {"end_s": 1e-10},
  "moment": {"scheme": "paper", "closure": "flavor_traced"},
  "pic": {"directions": 16}
}
"""


def typed(old, new):
    assert old in CLEAN
    return CLEAN.replace(old, new).encode()


def check(moa, content, *arguments, name="mine.json", **options):
    Path(name).write_bytes(content)
    return moa("check", name, "--json", "--method", "pic", *arguments, **options)


@pytest.fixture
def clean(moa):
    outcome = check(moa, CLEAN.encode(), name="clean.json")
    case = json.loads(outcome.stdout)["case"]
    assert (case["name"], case["domain"]["length_cm"], outcome.stderr) == ("Größe – 1", 7.5, "")
    assert case["neutrinos"]["ebar"]["flux_factor"] == [0, 0, -0.25]
    return case


SAME = {
    **{
        encoding: CLEAN.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "CRLF": typed("\n", " // remark\r\n"),
    "CR": typed("\n", " // remark\r"),
    "comments": typed('"domain"', '# a\n/* "b": 1,\n */ "domain"'),
    "trailing commas": typed("-0.25]}", "-0.25,],},"),
    "128.0": typed("128", "128.0"),
    "number in quotes": typed("4.89e32", '" 4.89e32"'),
    "flag in quotes": typed("true", '"True"'),
    "Fortran": typed("4.89e32", "4.89D32"),
    "Unicode minus": typed("-0.25", "−.25"),
    "Unicode minus in an exponent": typed("1e-10", '"+1E−10"'),
    "case of a key": typed('"domain": {"cells"', '"Domain": {"CELLS"'),
    "spaces in a key": typed('"flux_factor"', '" flux factor\u00a0"'),
    "choice": typed('"paper"', '" Paper "'),
    "closure": typed('"flavor_traced"', '"Flavor Traced"'),
    "curly quotes": typed('"paper"', "“paper”"),
    "schema": typed('"name"', '"$schema": "case.schema.json", "name"'),
}


@pytest.mark.parametrize("form", SAME)
def test_form_gives_the_clean_case(moa, clean, form):
    outcome = check(moa, SAME[form])
    assert (json.loads(outcome.stdout)["case"], outcome.stderr) == (clean, "")


@pytest.mark.parametrize("locale", ["C", "de_DE.UTF-8", "tr_TR.ISO-8859-9"])
def test_any_path_and_locale(moa, clean, locale):
    Path("данные ν").mkdir()
    outcome = check(moa, CLEAN.encode(), name="данные ν/é.json", environment={"LC_ALL": locale})
    assert json.loads(outcome.stdout)["case"] == clean


def test_standard_input(moa, clean):
    piped = ["sh", "-c", 'cat mine.json | "$@"', "sh"]
    Path("mine.json").write_bytes(CLEAN.encode("utf-16"))
    assert moa.json("check", "-", wrapper=piped)["case"] == clean
    Path("mine.json").write_bytes(typed("128", "0"))
    assert "standard input: line 9" in moa("check", "-", wrapper=piped, code=2).stderr


def test_settings_as_typed(moa, clean):
    content = typed('"cells": 128, "length_cm": 7.5', '"Cells": 1, "LENGTH_CM": 1')
    settings = ["--set", " Domain.cells = 128.0", "--set", "domain.length_cm=0.75D1"]
    settings += ["--set", "neutrinos.ebar.flux_factor=[0, 0, −.25,]"]
    assert json.loads(check(moa, content, *settings).stdout)["case"] == clean
    message = check(moa, content, "--set", "domain.cells=1,000", code=2).stderr
    assert "thousands" in message
    assert "line" not in message


REFUSED = [
    (typed("128,", '128, "Cells ": 64,'), ["line 9, column 28", "twice", "line 9, column 14"]),
    (typed("7.5", "7,5"), ["line 9, column 41", "domain.length_cm", "7,5", "decimal comma"]),
    (typed("7.5", '"7,5"'), ["line 9, column 28", "domain.length_cm", "7,5", "decimal comma"]),
    (typed("-0.25", "-0,25"), ["line 6, column 42", "flux_factor", "decimal comma"]),
    (typed("[0, 0, -0.25]", "[0, 0,05]"), ["line 6, column 61", "0,05", "decimal comma"]),
    (typed("128", "1,280"), ["line 9, column 23", "thousands"]),
    (typed("128", "12.5"), ["line 9, column 14", "domain.cells is 12.5", "whole number"]),
    (typed("cells", "cels"), ["line 9, column 14", "Did you mean domain.cells"]),
    (typed("7.5", "NaN"), ["line 9, column 41", "finite"]),
    (typed('Größe – 1",', 'Größe" 1'), ["line 2, column 19", "comma"]),
    (CLEAN.encode()[:-3], ["ends before the { of line 1, column 1"]),
]


@pytest.mark.parametrize(("content", "words"), REFUSED, ids=lambda value: str(value[-1]))
def test_refusal_names_the_place(moa, content, words):
    message = check(moa, content, code=2).stderr
    for word in ["mine.json", *words]:
        assert word in message


@pytest.mark.parametrize("density", ["4.89", "4.89e-7", "4.89e38"])
def test_density_in_other_units(moa, density):
    message = check(moa, typed("4.89e32", density), "--set", "time.end_s=1e-16").stderr
    for word in ("warning", "line 5, column 11", "neutrinos.e.density_per_cm3", "other units"):
        assert word in message


def test_other_code_page(moa):
    message = check(moa, CLEAN.replace("Größe", "Размер").encode("cp1251")).stderr
    assert "line 2" in message
    assert "Windows-1252" in message


def with_table(rows, **group):
    spectrum = {"kind": "pinched", "mean_energy_MeV": 10}
    shape = {"kind": "table", "table": [[0, 0, 1, 1]] * rows}
    species = {"density_per_cm3": 1e32, "shape": shape, "spectrum": spectrum}
    return json.dumps({"neutrinos": {"e": species, **group}}).encode()


PAST_LIMITS = {
    "size": (lambda: b" " * (64 * 2**20 + 1), "64 MiB"),
    "nesting": (lambda: b'{"a":' * 10**6, "limit of 32"),
    "values": (lambda: b"[" + b"0," * 3 * 10**6 + b"]", "limit is 3000000"),
    "keys": (lambda: json.dumps(dict.fromkeys(range(10**5))).encode(), "limit is 1000"),
    "key": (lambda: b'{"' + b"a" * 10**6 + b'": 1}', "limit is 1000 bytes"),
    "groups": (lambda: json.dumps({"neutrinos": [{}] * 1001}).encode(), "1 to 1000"),
    "bins": (lambda: with_table(1, energy_groups={"count": 10**9}), "1 to 1000"),
    "directions": (lambda: typed('"directions": 16', '"directions": 1e9'), "1 to 1e+06"),
    "rows": (lambda: with_table(100_001), "1 to 100000 rows"),
    "all rows": (lambda: with_table(50_000, energy_groups={"count": 1000}), "limit is 500000"),
    "samples": (lambda: typed("1e-10", '1e-10, "sample_every_s": 1e-22'), "1e+06 samples"),
}


@pytest.mark.parametrize("limit", PAST_LIMITS)
def test_limit(moa, limit):
    make, words = PAST_LIMITS[limit]
    message = check(moa, make(), wrapper=CAPPED, code=2).stderr
    Path("mine.json").unlink()
    assert words in message
    assert len(message) < 500


def test_endless_input(moa):
    endless = [*CAPPED, "sh", "-c", 'yes | "$@"', "sh"]
    assert "64 MiB" in moa("check", "-", wrapper=endless, code=2).stderr
