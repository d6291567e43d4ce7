"""How often a number of Moa's is wrong without a flag: the counts of docs/trust.md.

Runs seeded gases through the automatic set-up. The PIC's asymptote is held against runs four times
as long, and each cheap closure's leading mode against `moa stability` at its wavevector.
"""

import argparse
import json
import os
import subprocess
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from measure import MOA
from random_gases import random_gas

Json = dict[str, Any]

CHEAP_CLOSURES = ("flavor_traced", "isotropic", "per_component", "linearized", "two_ring")
LARGEST_ASYMPTOTE_ERROR = 0.02
LARGEST_MODE_ERROR = 0.03


@dataclass(frozen=True)
class Outcome:
    """One method on one gas. `error` is None where there is nothing to compare."""

    gas: str
    method: str
    flags: list[str]
    error: float | None
    allowed: float
    extension: float = 1
    stepping_s: float = 0

    @property
    def is_unflagged_miss(self) -> bool:
        return not self.flags and self.error is not None and not abs(self.error) <= self.allowed


@dataclass(frozen=True)
class Trial:
    """The runs of one gas, on one thread. Each replaces the one before in `folder`."""

    executable: str
    gas: Json
    folder: str

    def call(self, *arguments: str, case: Json | None = None) -> Json:
        answer = subprocess.run(
            [self.executable, *arguments, "--json", "--quiet"],
            input=json.dumps(case),
            stdout=subprocess.PIPE,
            text=True,
            check=True,
            env=os.environ | {"OMP_NUM_THREADS": "1"},
        )
        document: Json = json.loads(answer.stdout)
        return document

    def run(self, case: Json, method: str, *arguments: str) -> Json:
        options = [f"--method={method}", f"--out={self.folder}", "--overwrite"]
        return self.call("run", "-", *options, "--set=output.fields=false", *arguments, case=case)

    def asymptote(self, seeds: int) -> Outcome:
        planned = self.call("check", "-", "--method=pic", case=self.gas)["case"]
        result = self.run(planned, "pic")
        found, case = result["methods"]["pic"], result["resolved_case"]
        end_s = case["time"]["end_s"]
        error, allowed = None, LARGEST_ASYMPTOTE_ERROR
        if found["asymptotic_survival"] is not None and not found["flags"]:
            later = f"--set=time.end_s={4 * end_s}"
            if seeds == 1:
                longer = self.call("resume", self.folder, later)["methods"]["pic"]
            else:
                longer = self.run(case, "pic", later, f"--seeds={seeds}")["methods"]["pic"]
                allowed += longer["spread"]["asymptotic_survival"]
            error = found["asymptotic_survival"] - longer["asymptotic_survival"]
        extension = end_s / planned["time"]["end_s"]
        name = self.gas["name"]
        return Outcome(name, "pic", found["flags"], error, allowed, extension, found["stepping_s"])

    def leading_mode(self, closure: str) -> Outcome:
        """Only the linear phase matters here, so the run does not go on to settle."""
        settings = [f"--set=moment.closure={closure}", "--set=time.latest_end_s=1e-30"]
        result = self.run(self.gas, "moment", *settings)
        found, error = result["methods"]["moment"], None
        if mode := found.get("strongest_mode"):
            at_k = "--k=" + ",".join(map(repr, mode["k_per_cm"]))
            report = self.call("stability", "-", at_k, case=result["resolved_case"])
            theory = report["pairs"][0]["moment"]
            error = mode["growth_rate_per_s"] / max(theory["growth_rate_per_s"], 1e-300) - 1
        elif found["growth_rate_per_s"] is not None:
            expected = result["theory"]["moment"]["growth_rate_per_s"]
            error = found["growth_rate_per_s"] / max(expected or 0, 1e-300) - 1
        flags = [flag for flag in found["flags"] if flag != "not_settled"]
        return Outcome(self.gas["name"], closure, flags, error, LARGEST_MODE_ERROR)


def print_counts(outcomes: list[Outcome]) -> None:
    kinds = ("not_settled", "spurious_mode", "unresolved")
    titles = ["Run", "Gases", *kinds, "No growth", "Unflagged", "Largest error", "Beyond the limit"]
    print(f"| {' | '.join(titles)} |\n{'|---' * len(titles)}|")
    for method in dict.fromkeys(outcome.method for outcome in outcomes):
        own = [outcome for outcome in outcomes if outcome.method == method]
        errors = [abs(one.error) for one in own if one.error is not None and not one.flags]
        cells = [
            len(own),
            *(sum(kind in one.flags for one in own) for kind in kinds),
            sum(one.error is None and not one.flags for one in own),
            len(errors),
            f"{max(errors, default=0):.3f}",
            sum(one.is_unflagged_miss for one in own),
        ]
        print(f"| {method} | {' | '.join(map(str, cells))} |")
    lengths = Counter(round(one.extension) for one in outcomes if one.method == "pic")
    print(f"\nPIC runs by their length over the planned one: {dict(sorted(lengths.items()))}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=2001, help="the first gas's seed")
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--dimensions", type=int, default=1)
    parser.add_argument("--seeds", type=int, default=2, help="of the longer runs")
    parser.add_argument("--only", choices=["pic", "closures"])
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--moa", default=MOA, help="the executable")
    parser.add_argument("--log", type=Path, default=Path(os.devnull), help="gets each outcome")
    options = parser.parse_args()

    def judge(seed: int) -> list[Outcome]:
        gas = random_gas(seed) | {"domain": {"dimensions": options.dimensions}}
        found = []
        with tempfile.TemporaryDirectory() as folder:
            trial = Trial(options.moa, gas, folder)
            if options.only != "closures":
                found.append(trial.asymptote(options.seeds))
            if options.only != "pic":
                found += map(trial.leading_mode, CHEAP_CLOSURES)
        with options.log.open("a", encoding="utf-8") as log:
            log.writelines(json.dumps(asdict(outcome)) + "\n" for outcome in found)
        return found

    with ThreadPoolExecutor(options.jobs) as pool:
        seeds = range(options.first, options.first + options.count)
        print_counts([outcome for found in pool.map(judge, seeds) for outcome in found])


if __name__ == "__main__":
    main()
