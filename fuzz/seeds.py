"""Writes the first inputs of each fuzzer, and a dictionary of words, into the given directory."""

import json
import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
EMU = ROOT / "tests/cli/emu"
DIVIDER = "=====\n"

TABLES = ["mu;value\n-1;0,5\n1;2\n", 'Run 1\n\nw,"vx",vy,vz\n1,0,0,1 # up\n2,1,0,0\n']
TITLED = [
    "# theta (rad)  f [1/sr]\n0 1\n3.1416 0.25-100\n",
    ",0,1\n0,-1.0,2\n1,1.0,3\n",
    '"θ°" "f" "mu"\n"1" 0 1 2\n"2" 90 2 1\n',
    "% f over theta\ntheta;f;20\ndeg;-\n0;1,5;1\n180;2;1\n",
    "0,1\n-1.0,0.5\n",
]
TYPED = """// a case
{"Flavors": "3", "neutrinos": {"energy_MeV": 1.D1, "energy_groups": {"count": 2, "max_MeV": 30,
  "opacity_power": 2}, "e": {"density_per_cm3": 1e32, "absorption_per_cm": 1, /* both */
  "spectrum": {"kind": “pinched”, "mean_energy_MeV": 9}, "shape": {"kind": "table", "table": "t"}},
  "x": {"density_per_cm3": 1e31, "spectrum": {"kind": "fermi_dirac", "temperature_MeV": 4},
  "shape": {"kind": "gaussian", "sigma": 0.5, "axis": [0, −1, 0,]}}}, "name": "\\u00e9"}
"""
PROFILED = """{"neutrinos": {"e": {"density_per_cm3": 1e32}}, "profile": "t", "time": {"end_s": 1},
  "domain": {"cells": 8, "length_cm": 2, "boundaries": {"z": ["inflow", "vacuum"]}}}
"""
PROFILE = "z_cm;neutrinos.e.flux_factor.2;neutrinos.x.density_per_cm3\n0;0,5;1\n2;-1;3e31\n"
SETTINGS = [
    "moment.scheme=invariant\ndomain.cells=[1,1,64]\ndomain.length_cm=7.5D0\nname=é",
    "neutrinos[1].x.density_per_cm3=1e31\nneutrinos.0.e.flux_factor.2=−.25\nmoment=null",
    'neutrinos.1.e={"density_per_cm3": 1, "shape": {"kind": "beams", "beams": [[0,0,1,1]]}}',
    'neutrinos.1.x.density_per_cm3=1\nneutrinos.1.x.shape={"kind": "table", "table": "t"}',
]
POINTS = [
    'r,zone,neutrinos.e.flux_factor.2,flavors\n1e6,"a, ""b""",-0.3,2\n2e6,007,null,3\n',
    "# name;neutrinos.ebar.density_per_cm3\r\nx;1,5E+32\r\n;\r\n",
]
VARIED = [
    "",
    "time.end_s=1e-9:1e-8:3:log",
    'moment.closure=isotropic,"a"',
    "domain.cells=[1,1,8],4",
]


def read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def seeds() -> dict[str, list[str]]:
    release = read(EMU / "release/inputs")
    particles = DIVIDER + read(EMU / "development/particles.dat")
    development = read(EMU / "development/inputs")
    header, *rows = read(EMU / "development/reduced0D.dat").splitlines(keepends=True)
    newer = [
        read(inputs) + DIVIDER + read(inputs.with_name("particle_input.dat"))
        for inputs in sorted(EMU.glob("*/inputs"))
        if inputs.with_name("particle_input.dat").exists()
    ]
    columns = zip(*(line.split() for line in (header, *rows[:3], *rows[1:4])), strict=True)
    datasets = "".join(" ".join(column).split(":")[1] + "\n" for column in columns)
    return {
        "case": [read(path) for path in sorted(ROOT.glob("cases/*.json"))]
        + [TYPED + DIVIDER + table for table in TABLES]
        + [PROFILED + DIVIDER + PROFILE],
        "settings": [f"{lines}\n{DIVIDER}{TABLES[0]}" for lines in SETTINGS],
        "table": [f"{chr(keys)}{table}" for table in TABLES + TITLED for keys in (0, 3, 4, 12)],
        "points": [table + DIVIDER + varied for table in POINTS for varied in VARIED],
        "emu": [f"{release}simulation_type = {number}\n" for number in range(6)]
        + [development + particles, f"{development}IMFP_method = 1\n{particles}"]
        + [f"{development}perturbation_type = 1\n{particles}"]
        + ["".join([header, *rows[:3], *rows[1:4]]), "".join(rows[:3])]
        + [*newer, "HDF5\n" + datasets],
    }


def main(directory: Path) -> None:
    words = {"null", "true", "1e308", "1e-320", "-0", "/*", "*/", "\\\\u", "#N/A"}
    words |= {"theta", "cos", "deg", "rad", "phi", "dN/dtheta", "index", "nan", "f00_Re"}
    words |= set(re.findall(r"\b[A-Za-z]\w+_\w+", read(ROOT / "docs/emu.md")))
    words |= set(
        re.findall(r'"(\w+)"', json.dumps(json.loads(read(ROOT / "docs/case.schema.json"))))
    )
    for name, texts in seeds().items():
        (directory / name).mkdir(parents=True, exist_ok=True)
        for number, text in enumerate(texts):
            (directory / name / f"seed-{number}").write_bytes(text.encode())
        (directory / name / "seed-utf16").write_bytes(texts[0].encode("utf-16"))
    (directory / "words").write_text("".join(f'"{word}"\n' for word in sorted(words)))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
