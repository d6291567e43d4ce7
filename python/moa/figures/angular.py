"""The initial angular distributions, on a great circle through their crossing.

The angle is measured from the net lepton flux. Beams have no width, so they are marked apart.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from .. import style
from ..errors import InputError, NoData
from ..executable import Json
from ..reader import Run
from .common import FLAVOR_SYMBOLS, power_of_ten

_DENSITY = "distribution_per_cm3_sr"
_CROSSING: dict[str, Any] = {"color": style.GREY, "ls": ":", "lw": 0.9, "gid": "crossing"}


def _angular_of(run: Run) -> Json:
    if run.curves["gas_varies"]:
        raise NoData("the initial gas varies in space")
    angular: Json = run.curves["angular"]
    return angular


def _shown_species(angular: Json) -> list[tuple[Json, dict[str, Any]]]:
    """Each species that is not empty with its line, and the two heavy ones as one if equal."""
    shown = []
    species = list(angular["species"].items())
    merge_heavy = species[2][1] == species[3][1]
    for i, (name, data) in enumerate(species[:3] if merge_heavy else species):
        flavor = FLAVOR_SYMBOLS[name.removesuffix("bar")]
        symbols = [rf"\nu_{{{flavor}}}", rf"\bar\nu_{{{flavor}}}"]
        label = ", ".join(symbols) if merge_heavy and i == 2 else symbols[i % 2]
        if data["density_per_cm3"] > 0:
            shown.append((data, style.nth_line(i) | {"label": f"${label}$", "gid": name}))
    if not shown:
        raise NoData("the run starts without these neutrinos")
    return shown


def _unit(ax: Axes, angular: Json) -> tuple[float, str]:
    largest = max(max(data[_DENSITY]) for data in angular["species"].values())
    if largest == 0:
        ax.tick_params(axis="y", labelleft=False)
        return 1.0, "Beams only"
    unit, prefix = power_of_ten(largest)
    return unit, rf"$dn/d\Omega$ (${prefix}\mathrm{{cm}}^{{-3}}\,\mathrm{{sr}}^{{-1}}$)"


def _angle(vector: list[float]) -> float:
    return float(np.arctan2(vector[1], vector[0]))


def angular_cartesian(ax: Axes, run: Run) -> None:
    """Each species and the lepton number against the angle. Dotted lines mark the crossings."""
    angular = _angular_of(run)
    degrees = np.degrees(angular["angle_rad"])
    unit, label = _unit(ax, angular)
    for data, line in _shown_species(angular):
        ax.plot(degrees, np.array(data[_DENSITY]) / unit, **line)
        beams = [np.degrees(_angle(beam["velocity"])) for beam in data["beams"]]
        # Triangles on the lower edge, which point at the beams' angles.
        marks = {"color": line["color"], "gid": f"{line['gid']}-beams", "clip_on": False}
        if beams:
            ax.plot(beams, [0.03] * len(beams), "^", transform=ax.get_xaxis_transform(), **marks)
    lepton_number = np.array(angular["lepton_number_per_cm3_sr"]) / unit
    ax.plot(degrees, lepton_number, color=style.BLACK, label="ELN − XLN", gid="lepton-number")
    ax.axhline(0, color=style.GREY, lw=0.5)
    for angle in angular["crossing_angles_rad"]:
        ax.axvline(np.degrees(angle), **_CROSSING)
    low, high = ax.get_ylim()
    ax.set_ylim(low, high + 0.25 * (high - low))
    ax.set_xlim(-180, 180)
    ax.set_xticks(range(-180, 181, 90))
    ax.set_xlabel(r"$\vartheta$ (degrees)")
    ax.set_ylabel(label)
    ax.legend(loc="upper center", ncols=5, columnspacing=0.7, handlelength=1.4, handletextpad=0.4)


def angular_polar(ax: Axes, run: Run) -> None:
    """The same on polar axes. Arrows show the fluxes, to a common scale, and black the net one."""
    polar: Any = ax
    if ax.name != "polar":
        raise InputError('angular_polar needs axes made with projection="polar"')
    angular = _angular_of(run)
    unit, label = _unit(ax, angular)
    species = _shown_species(angular)
    reach = max(max(data[_DENSITY]) for data, _ in species) / unit or 1
    fluxes = [(angular["lepton_flux_per_cm3"], style.BLACK)]
    for data, line in species:
        ax.plot(angular["angle_rad"], np.array(data[_DENSITY]) / unit, **line)
        beams = [_angle(beam["velocity"]) for beam in data["beams"]]
        ax.plot(beams, [reach] * len(beams), "^", color=line["color"], gid=f"{line['gid']}-beams")
        fluxes.append((data["flux_per_cm3"], line["color"]))
    longest = max(np.hypot(*flux) for flux, _ in fluxes)
    for flux, color in fluxes:
        if np.hypot(*flux) > 0.05 * longest:
            tip = (_angle(flux), 0.8 * reach * np.hypot(*flux) / longest)
            arrow = {"arrowstyle": "-|>", "color": color, "shrinkA": 0, "shrinkB": 0}
            ax.annotate("", tip, (0, 0), arrowprops=arrow)
    for angle in angular["crossing_angles_rad"]:
        ax.plot([angle, angle], [0, 1.1 * reach], **_CROSSING)
    polar.set_theta_zero_location("N")
    polar.set_theta_direction(-1)
    polar.set_thetagrids([0, 90, 180, 270], ["0°", "90°", "180°", "−90°"])
    polar.set_rlabel_position(-45)
    ax.tick_params(axis="x", pad=2)
    ticks = MaxNLocator(3).tick_values(0, 1.1 * reach)
    ax.set_yticks([tick for tick in ticks if 0 < tick < 1.1 * reach])
    ax.set_ylim(0, 1.1 * reach)
    ax.grid(color="0.88", lw=0.5)
    ax.set_xlabel(label)
