"""The figure and the tables of docs/open_boxes.md. A run that is in the folder is used again."""

import argparse
import sys
from pathlib import Path
from typing import Any

import numpy as np

from closure_scores import print_table
from exact_transport import radiating_sphere, survival_in_matter
from measure import ROOT

sys.path.insert(0, str(ROOT / "python"))
import moa  # noqa: E402
import transport_cases as cases  # noqa: E402
from moa import figures, style  # noqa: E402
from moa.shells import shell_means  # noqa: E402

METHODS = ("moment", "pic")
FACTORS = ("flux_factor", "eddington_factor")
EXACT: dict[str, Any] = {"color": "0.82", "lw": 3, "zorder": 1, "label": "Exact"}
PERIODIC = {"domain.boundaries": None}
FINE_SPHERE = {
    "domain.cells": 80,
    "domain.length_cm": 2.5e6,
    "time.end_s": 9e-5,
    "time.sample_every_s": 1e-5,
}


def run_once(out: Path, case: Any, settings: dict[str, Any] | None = None) -> moa.Run:
    return moa.open(out) if out.exists() else moa.run(case, settings=settings, out=out)


def print_exact_errors(folder: Path) -> None:
    grids = (100, 200, 400, 800)
    rows = []
    for name, make_case, error_of in (
        ("Absorbed beam", cases.beam_case, cases.beam_error),
        ("Varying matter", cases.matter_case, cases.matter_error),
        ("Diffusion", cases.diffusion_case, cases.diffusion_error),
    ):
        made = {cells: make_case(cells) for cells in grids}
        runs = [(case, run_once(folder / f"{name} {cells}", case)) for cells, case in made.items()]
        for method in METHODS:
            errors = [error_of(case, run[method].profile) for case, run in runs]
            rows.append([name, method, *(f"{error:.1e}" for error in errors)])
    print_table([["Problem", "Method", *(f"{cells} cells" for cells in grids)], *rows])


def print_sphere_errors(runs: list[moa.Run]) -> None:
    rows = []
    for run in runs:
        for method in run.methods.values():
            end = method.snapshot("end")
            found, exact = shell_means(end), cases.exact_shells(end)
            beyond_surface = np.abs(exact["r_cm"] - cases.SPHERE_RADIUS_CM) > end.spacing_cm[0]
            errors = [np.abs(found[key] - exact[key]) for key in FACTORS]
            largest = [
                error[part].max() for part in (slice(None), beyond_surface) for error in errors
            ]
            cells = f"{cases.SPHERE_RADIUS_CM / end.spacing_cm[0]:.0f}"
            rows.append([method.name, cells, *(f"{error:.3f}" for error in largest)])
    titles = ["Flux factor", "Eddington factor"]
    print_table([["Method", "Cells in R", *titles, *(f"{title}, away" for title in titles)], *rows])


def print_inflow(inflow: moa.Run, periodic: moa.Run) -> None:
    rows = []
    for faces, run in (("inflow", inflow), ("periodic", periodic)):
        for name, block in run.metrics.items():
            variation = block.get("transport", {}).get("lepton_flux_variation")
            antineutrinos = (
                block["final"]["ebar"]["density_per_cm3"] / run[name].series["Nbar_ee"][0]
            )
            numbers = [block["asymptotic_survival"], antineutrinos]
            rows.append(
                [faces, name, f"{block['growth_rate_per_s'] / 1e10:.2f}"]
                + [f"{number:.3f}" for number in numbers]
                + ["" if variation is None else f"{variation:.1%}"]
            )
    titles = ["Growth (10¹⁰/s)", "Survival of ν_e", "of ν̄_e", "Variation of ∫v G"]
    print_table([["Faces", "Method", *titles], *rows])


def draw(runs: dict[str, moa.Run], periodic: moa.Run, file: Path) -> None:
    figure = style.figure(style.PAGE_WIDTH, 4.4)
    grid: Any = figure.subplots(2, 3)
    (flavor, leptons, beams), (resonance, *factors) = grid
    figures.flavor_profile(flavor, runs["inflow"])
    level = periodic.metrics["pic"]["asymptotic_survival"]
    flavor.axhline(level, color=style.GREY, ls=":", label="PIC, periodic")
    figures.lepton_flux_profile(leptons, runs["inflow"])
    figures.flavor_profile(beams, runs["colliding_beams"])

    figures.flavor_profile(resonance, runs["resonance"])
    z_cm = np.asarray(runs["resonance"]["pic"].profile["z_cm"])
    resonance.plot(z_cm / 1e5, survival_in_matter(z_cm, runs["resonance"].case or {}), **EXACT)

    radii = np.linspace(0.001, 2.5, 1000)
    for ax, key, exact in zip(
        factors, FACTORS, radiating_sphere(radii, cases.SPHERE_DEPTH)[1:], strict=True
    ):
        figures.shell_profile(ax, runs["sphere"], key)
        ax.plot(radii * cases.SPHERE_RADIUS_CM / 1e5, exact, **EXACT)
    names = ["inflow", "inflow", "colliding_beams", "resonance", "sphere", "sphere"]
    for ax, name in zip(grid.flat, names, strict=True):
        style.title(ax, runs[name].name)
        ax.legend()
    beams.get_legend().remove()  # the curves leave no room
    figure.savefig(file, dpi=150)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for the runs and for open_boxes.png")
    folder = parser.parse_args().folder
    print_exact_errors(folder)
    names = ("inflow", "colliding_beams", "resonance", "sphere")
    runs = {name: run_once(folder / name, name) for name in names}
    periodic = run_once(folder / "periodic", "inflow", PERIODIC)
    print_inflow(runs["inflow"], periodic)
    print_sphere_errors([runs["sphere"], run_once(folder / "fine_sphere", "sphere", FINE_SPHERE)])
    with style.context():
        draw(runs, periodic, folder / "open_boxes.png")


if __name__ == "__main__":
    main()
