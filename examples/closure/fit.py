"""Fits a closure of two constants to the PIC's pressure, and scores it on other cases.

    python3 examples/closure/fit.py DIR

`flavor_traced` ignores the part of the flux that does not follow the trace, D = F − f N. This adds

    a {f D} + b {f̄ D},      {u D}^jk = u^j D^k + u^k D^j − (2/3) δ^jk u·D

where f̄ is the flux factor of the other kind.
"""

import sys
from pathlib import Path

import h5py
import numpy as np
from traced_copy import Array, J, K, flavor_traced, flux_factor

import moa

FITTED_ON = ["nsm1", "90degree"]
SCORED_ON = ["fiducial", "twothirds"]
SETTINGS = {"neutrinos.angular_shape": "maximum_entropy"}


def terms(N: Array, F: Array, other: tuple[Array, Array]) -> Array:
    """{f D} and {f̄ D}, as [term, component of P, element, cell]."""
    f = flux_factor(N, F)
    d = F - f[:, None] * N
    found = []
    for u in (f, np.nan_to_num(flux_factor(*other))):  # the other kind may be empty
        term = u[J, None] * d[K] + u[K, None] * d[J]
        term[J == K] -= term[J == K].sum(axis=0) / 3
        found.append(term)
    return np.array(found)


def equations(file: Path) -> tuple[Array, Array]:
    """The terms, and what `flavor_traced` leaves of P, in a case's growth phase."""
    with h5py.File(file) as samples:
        # From [time, cell, group, kind, ...] to a closure's layout, with the cells last.
        N, F, P = (np.moveaxis(samples["growth"][name][:, :, 0], 1, -1) for name in "NFP")
    rows, wanted = [], []
    for time in range(len(N)):
        for kind in (0, 1):
            own = N[time, kind], F[time, kind]
            other = N[time, 1 - kind], F[time, 1 - kind]
            size = np.linalg.norm(P[time, kind, :, 2:])  # of the coherences, which grow
            rows.append(terms(*own, other)[:, :, 2:].reshape(2, -1).T / size)
            wanted.append((P[time, kind] - flavor_traced(*own))[:, 2:].ravel() / size)
    return np.concatenate(rows), np.concatenate(wanted)


def main(directory: Path) -> None:
    training = moa.score_closures(
        FITTED_ON, "flavor_traced", settings=SETTINGS, runs=False, out=directory / "training"
    )
    files = [training.directory / entry["folder"] / "samples.h5" for entry in training.entries]
    rows, wanted = (np.concatenate(parts) for parts in zip(*map(equations, files), strict=True))
    a, b = np.linalg.lstsq(rows, wanted, rcond=None)[0]
    print(f"a = {a:.3f}, b = {b:.3f}\n")

    @moa.closure("fitted")
    def fitted(N: Array, F: Array, other: tuple[Array, Array]) -> Array:
        first, second = terms(N, F, other)
        pressure: Array = flavor_traced(N, F) + a * first + b * second
        return pressure

    rivals = ["fitted", "flavor_traced", "joint"]
    print(
        moa.score_closures(SCORED_ON, rivals, settings=SETTINGS, out=directory / "scores").tables()
    )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: fit.py DIRECTORY")
    main(Path(sys.argv[1]))
