"""The final state of a box in shells around a centre."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .. import style
from ..errors import InputError, NoData
from ..reader import Run
from ..shells import shell_means
from .common import chosen_methods

LABELS = {
    "N": r"$N_{ee}$ ($\mathrm{cm}^{-3}$)",
    "flux_factor": r"$F^r_{ee}\,/\,N_{ee}$",
    "eddington_factor": r"$P^{rr}_{ee}\,/\,N_{ee}$",
}


def shell_profile(
    ax: Axes, run: Run, quantity: str = "N", *, methods: Sequence[str] | None = None
) -> None:
    """The final "N", "flux_factor" or "eddington_factor" of ν_e against the radius.

    The centre is that of the case's profile, or else of the box. The last quantity needs a run with
    `output.pressure`.
    """
    if quantity not in LABELS:
        raise InputError(f"the quantity is {quantity!r}, but it must be one of {', '.join(LABELS)}")
    profile: Any = (run.case or {}).get("profile")
    center_cm = profile.get("center_cm") if isinstance(profile, dict) else None
    for method in chosen_methods(run, methods):
        shells = shell_means(method.snapshot("end"), center_cm)
        if quantity not in shells:
            raise NoData("the run stored no pressure. Set output.pressure")
        size, unit = style.length_unit(shells["r_cm"][-1])
        ax.plot(shells["r_cm"] / size, shells[quantity], **style.method_line(method.name))
        if quantity == "N" and np.any(shells["N"] > 0):
            ax.set_yscale("log", nonpositive="mask")
        ax.set_xlabel(f"$r$ ({unit})")
    ax.set_xlim(left=0)
    ax.set_ylabel(LABELS[quantity])
    ax.legend()
