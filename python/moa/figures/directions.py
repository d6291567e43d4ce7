"""What is left of each direction's flavor, beside the subgrid models."""

import numpy as np
from matplotlib.axes import Axes

from .. import style
from ..errors import NoData
from ..reader import Run
from .common import power_of_ten


def direction_survival(ax: Axes, run: Run, method: str = "pic") -> None:
    """The survival probability of each direction against its initial ELN − XLN.

    The curves are those of the subgrid models, where they are defined.
    """
    if method not in run.methods:
        raise NoData(f"the run has no {method} method, whose directions this shows")
    angles = run[method].angles
    spread = np.asarray(angles["weight"]) > 0
    if not spread.any():
        raise NoData("the run has only beams")
    solid_angle_sr = 4 * np.pi * np.asarray(angles["weight"])[spread]
    g = np.asarray(angles["lepton_number_per_cm3"])[spread] / solid_angle_sr
    unit, prefix = power_of_ten(float(abs(g).max()))
    dots = style.method_line(method) | {"linestyle": "", "marker": "o", "ms": 2, "mew": 0}
    ax.plot(g / unit, np.asarray(angles["survival"])[spread], **dots)
    curves = run.curves.get("survival") or {"models": {}}
    for name, survival in curves["models"].items():
        across = np.array(curves["lepton_number_per_cm3_sr"]) / unit
        ax.plot(across, survival, **style.method_line(name))
    ax.axvline(0, color=style.GREY, lw=0.5)
    ax.set_xlabel(rf"ELN − XLN (${prefix}\mathrm{{cm}}^{{-3}}\,\mathrm{{sr}}^{{-1}}$)")
    ax.set_ylabel("Survival probability $P$")
    ax.legend()
