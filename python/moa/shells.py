"""Means of a box's fields over shells around a centre."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .errors import NoData
from .fields import Snapshot

Array = NDArray[np.float64]


class Shells:
    """Shells of one cell's thickness. A cell belongs to the one that holds its centre."""

    def __init__(self, snapshot: Snapshot, center_cm: Sequence[float] | None = None) -> None:
        """The centre is given as x, y and z, and is the box's own by default."""
        active = [axis for axis, cells in zip("zyx", snapshot.shape, strict=True) if cells > 1]
        if not active:
            raise NoData("a single cell has no structure in space")
        offsets_cm = {}
        for axis in active:
            centers = np.asarray(snapshot.centers(axis))
            middle = centers.mean() if center_cm is None else center_cm["xyz".index(axis)]
            shape = [-1 if other == axis else 1 for other in "zyx"]
            offsets_cm[axis] = np.broadcast_to((centers - middle).reshape(shape), snapshot.shape)
        self.radius_cm: Array = np.sqrt(sum(offset**2 for offset in offsets_cm.values()))
        safe_cm = np.where(self.radius_cm > 0, self.radius_cm, 1)
        self.outward = {axis: offset / safe_cm for axis, offset in offsets_cm.items()}
        thickness_cm = max(snapshot.spacing_cm["zyx".index(axis)] for axis in active)
        numbers = (self.radius_cm / thickness_cm).astype(int).ravel()
        self._shell_of_cell = np.unique(numbers, return_inverse=True)[1]

    def mean(self, field: Array) -> Array:
        return np.bincount(self._shell_of_cell, field.ravel()) / np.bincount(self._shell_of_cell)


def shell_means(snapshot: Snapshot, center_cm: Sequence[float] | None = None) -> dict[str, Array]:
    """ν_e's "N", and its radial "flux_factor" and "eddington_factor", against "r_cm".

    The factors are ratios of the shell's means. The last is there only if the pressure is stored.
    """
    shells = Shells(snapshot, center_cm)
    outward = shells.outward
    density = shells.mean(snapshot["N_ee"])
    filled = np.where(density > 0, density, np.nan)
    flux = np.sum([snapshot[f"F_ee/{a}"] * outward[a] for a in outward], axis=0)
    means = {
        "r_cm": shells.mean(shells.radius_cm),
        "N": density,
        "flux_factor": shells.mean(flux) / filled,
    }
    if "P_ee/zz" in snapshot:
        terms = (
            snapshot[f"P_ee/{min(a, b)}{max(a, b)}"] * outward[a] * outward[b]
            for a in outward
            for b in outward
        )
        means["eddington_factor"] = shells.mean(np.asarray(sum(terms))) / filled
    return means
