"""Runs Moa as a user would, and reads its rates and its peak memory."""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MOA = str(ROOT / "build/bin/moa")
NO_OUTPUT: dict[str, object] = {"output.fields": False, "output.final_checkpoint": False}


@dataclass(frozen=True)
class Measurement:
    items: int  # particles or cells
    steps: int
    stepping_s: float
    wall_s: float
    peak_bytes: int
    predicted_bytes: int

    @property
    def rate(self) -> float:
        return self.items * self.steps / self.stepping_s


def box(cells: list[int], end_s: float) -> dict[str, object]:
    """Fiducial's cell size on another grid, with no output but the samples."""
    return NO_OUTPUT | {
        "domain.cells": cells,
        "domain.length_cm": cells[2] / 16,
        "time.end_s": end_s,
    }


def write_fiducial(directory: Path) -> str:
    """Leaves out the published values, some of which an earlier release does not know."""
    case = json.loads((ROOT / "cases/fiducial.json").read_text(encoding="utf-8"))
    del case["published"]
    file = directory / "fiducial.json"
    file.write_text(json.dumps(case), encoding="utf-8")
    return str(file)


def measure(
    method: str,
    settings: dict[str, object],
    threads: int = 1,
    ranks: int = 1,
    executable: str = MOA,
) -> Measurement:
    arguments = ["--method", method, "--json", "--quiet"]
    for key, value in settings.items():
        arguments += ["--set", f"{key}={json.dumps(value)}"]
    launcher = ["mpirun", "-n", str(ranks), "--mca", "btl", "self,vader"] if ranks > 1 else []
    environment = os.environ | {"OMP_NUM_THREADS": str(threads)}
    with tempfile.TemporaryDirectory() as directory:
        case, out = write_fiducial(Path(directory)), Path(directory) / "run"
        plan = json.loads(subprocess.check_output([executable, "check", case, *arguments]))
        command = [*launcher, executable, "run", case, *arguments, "--out", str(out)]
        start = time.perf_counter()
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, env=environment) as process:
            _, status, usage = os.wait4(process.pid, 0)
        wall_s = time.perf_counter() - start
        if status != 0:
            raise SystemExit(f"this failed: {' '.join(command)}")
        result = json.loads((out / "result.json").read_text())["methods"][method]
    return Measurement(
        items=math.prod(result["cells"])
        * (plan["case"]["pic"]["directions"] if method == "pic" else 1),
        steps=result["steps"],
        stepping_s=result["stepping_s"],
        wall_s=wall_s,
        peak_bytes=usage.ru_maxrss * 1024,
        predicted_bytes=plan["methods"][method]["memory_bytes"],
    )


@contextmanager
def busy_neighbour() -> Iterator[None]:
    """Keeps one core busy with another process."""
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as process:
        try:
            yield
        finally:
            process.kill()


def machine_peak(name: str) -> float:
    """Flops or bytes each second, on one core."""
    command = [
        str(ROOT / "build/bin/moa_benchmarks"),
        f"--benchmark_filter={name}",
        "--benchmark_format=json",
    ]
    return float(json.loads(subprocess.check_output(command))["benchmarks"][0]["items_per_second"])
