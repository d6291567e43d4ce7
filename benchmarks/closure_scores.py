"""Ranks the cheap closures against the PIC: the tables of docs/closure_scores.md.

Each set of cases is one `moa closures` study in DIRECTORY. A second call reuses their runs.
"""

import argparse
import json
import statistics
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from measure import MOA

Json = dict[str, Any]

CHEAP_CLOSURES = ("joint", "two_ring", "flavor_traced", "per_component", "linearized", "isotropic")
SHIPPED = ("fiducial", "90degree", "twothirds", "nsm1", "nsm2", "nsm3")
GOALS = ((0.15, 0.03), (0.10, 0.02))  # for the growth rate and the asymptote


@dataclass(frozen=True)
class CaseSet:
    dimensions: int
    seeds: int
    generated: range | None = None  # or else the shipped cases

    def files(self, executable: str, folder: Path) -> list[str]:
        if self.generated is None:
            return [name + ("_3d" if self.dimensions == 3 else "") for name in SHIPPED]
        numbers = {"seed": self.generated.start, "count": len(self.generated)}
        options = [f"--{key}={value}" for key, value in numbers.items()]
        options += [f"--dimensions={self.dimensions}", f"--out={folder}", "--overwrite"]
        files: list[str] = call(executable, "generate", *options)
        return files


SETS = {
    "shipped_3d": CaseSet(dimensions=3, seeds=1),
    "unseen_3d": CaseSet(dimensions=3, seeds=1, generated=range(7001, 7021)),
    "shipped_1d": CaseSet(dimensions=1, seeds=4),
    "unseen_1d": CaseSet(dimensions=1, seeds=4, generated=range(6001, 6061)),
}


def call(executable: str, *arguments: str) -> Any:
    return json.loads(subprocess.check_output([executable, *arguments, "--json", "--quiet"]))


def score(executable: str, cases: CaseSet, folder: Path) -> list[Json]:
    options = [f"--only={','.join(CHEAP_CLOSURES)}", f"--seeds={cases.seeds}", f"--out={folder}"]
    options.append("--set=neutrinos.angular_shape=maximum_entropy")
    if (folder / "closures.json").exists():
        options += [f"--reuse={folder}", "--overwrite"]
    files = cases.files(executable, folder.with_name(folder.name + "_cases"))
    entries: list[Json] = call(executable, "closures", *files, *options)
    return entries


def print_table(rows: list[list[str]]) -> None:
    heading, *body = (f"| {' | '.join(row)} |" for row in rows)
    print(heading, "|---" * len(rows[0]) + "|", *body, "", sep="\n", flush=True)


def is_within(run: Json, growth: float, asymptote: float) -> bool:
    errors = run["growth_error"], run["asymptote_error"]
    return None not in errors and abs(errors[0]) <= growth and abs(errors[1]) <= asymptote


def ranking_row(name: str, runs: list[Json]) -> list[str]:
    def median(key: str) -> float:
        sizes: list[float] = [abs(run[key]) for run in runs if run.get(key) is not None]
        return statistics.median(sizes)

    return [
        f"`{name}`",
        f"{statistics.mean(run['distance'] for run in runs):.2f}",
        *(str(sum(is_within(run, *goal) for run in runs)) for goal in GOALS),
        f"{median('growth_error'):.0%}",
        f"{median('asymptote_error'):.3f}",
        f"{median('pressure_error'):.1%}",
        str(sum("grid_dependence" in run for run in runs)),
    ]


def errors_of(run: Json) -> str:
    if None in (run["growth_error"], run["asymptote_error"]):
        return "no fit" if run["status"] == "saturated" else str(run["status"])
    marks = "‡" if "spurious_mode" in run["flags"] else ""
    errors = f"{run['growth_error']:+.0%}", f"{run['asymptote_error']:+.3f}"
    # An error that rounds to zero has no sign.
    shown = (text if text.strip("+-0.%") else text[1:] for text in errors)
    return ", ".join(shown).replace("-", "−") + marks


def print_scores(entries: list[Json], with_cases: bool) -> None:
    rows = [
        ranking_row(name, [entry["closures"][name] for entry in entries]) for name in CHEAP_CLOSURES
    ]
    rows.sort(key=lambda row: float(row[1]))
    goals = [f"Within {growth:.0%}, {asymptote}" for growth, asymptote in GOALS]
    errors = ["Growth error", "Asymptote error", "Pressure error"]
    print_table([["Closure", "Distance", *goals, *errors, "Grid-bound"], *rows])
    if with_cases:
        names = [row[0].strip("`") for row in rows]
        by_case = [
            [entry["case"], *(errors_of(entry["closures"][name]) for name in names)]
            for entry in entries
        ]
        print_table([["Case", *(row[0] for row in rows)], *by_case])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("directory", type=Path)
    parser.add_argument("--only", nargs="+", choices=SETS, default=list(SETS))
    parser.add_argument("--executable", default=MOA)
    options = parser.parse_args()
    for name in options.only:
        entries = score(options.executable, SETS[name], options.directory / name)
        print(f"{name}: {len(entries)} cases\n")
        print_scores(entries, with_cases=SETS[name].generated is None)


if __name__ == "__main__":
    main()
