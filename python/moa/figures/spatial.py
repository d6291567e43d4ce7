"""The coherence in space."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from numpy.typing import NDArray

from .. import style
from ..errors import NoData
from ..fields import Snapshot
from ..reader import Method
from .common import coherence_symbol

PHASE_TICKS = (-np.pi, 0, np.pi)
PHASE_LABELS = (r"$-\pi$", "0", r"$\pi$")
POINTS_IN_A_WAVE = 8
MOST_POINTS = 4096


def phase_label(method: Method) -> str:
    return rf"$\arg {coherence_symbol(method)}$ (rad)"


def _resampled(
    values: NDArray[np.complex128], axis: int, carrier_waves: int
) -> NDArray[np.complex128]:
    """A coherence on cells fine enough for its carrier wave along one axis.

    The run's cells may be wider than that wave, and a picture of them would show a false, longer
    one. Each Fourier mode of the cells stands for the true mode that is nearest to the carrier.
    """
    cells = values.shape[axis]
    if carrier_waves == 0:
        return values
    modes = carrier_waves + np.arange(cells) - (cells - 1) // 2
    fine = min(POINTS_IN_A_WAVE * int(np.abs(modes).max()), MOST_POINTS)
    fine = max(fine, cells)

    def waves_at_centers(count: int) -> NDArray[np.complex128]:
        return np.exp(2j * np.pi * np.outer((np.arange(count) + 0.5) / count, modes))

    to_fine = waves_at_centers(fine) @ waves_at_centers(cells).conj().T / cells
    return np.moveaxis(np.tensordot(to_fine, values, axes=(1, axis)), 0, axis)


def phase(ax: Axes, method: Method, when: Snapshot | str = "saturation") -> AxesImage | None:
    """The phase of N_ex in a snapshot, or in the phase "start", "growth", "saturation" or "end".

    A line gives points. A box gives an image of the middle plane across its thinnest axis, which
    is returned for a colour bar. Only that plane is read.
    """
    snapshot = method.snapshot(when) if isinstance(when, str) else when
    active = [i for i, cells in enumerate(snapshot.shape) if cells > 1]
    if not active:
        raise NoData("a single cell has no structure in space")
    if len(active) == 3:
        active.remove(min(reversed(active), key=lambda i: snapshot.shape[i]))
    index = tuple(slice(None) if i in active else n // 2 for i, n in enumerate(snapshot.shape))
    values = np.asarray(snapshot.read(method.coherence_name, index))
    for axis, i in enumerate(active):
        length_cm = snapshot.shape[i] * snapshot.spacing_cm[i]
        waves = round(snapshot.carrier_per_cm[i] * length_cm / (2 * np.pi))
        values = _resampled(values, axis, waves)
    angle = np.where(values == 0, np.nan, np.angle(values))

    unit_s, unit = style.time_unit(float(method.series["t_s"][-1]))
    line = style.method_line(method.name)
    ax.set_title(f"{line['label']}, {snapshot.phase}\n$t$ = {snapshot.time_s / unit_s:.3g} {unit}")
    names = ["zyx"[i] for i in active]
    edges = [
        tuple(snapshot.centers(name)[[0, -1]] + np.array([-0.5, 0.5]) * snapshot.spacing_cm[i])
        for name, i in zip(names, active, strict=True)
    ]
    ax.set_xlabel(f"${names[-1]}$ (cm)")
    if len(active) == 1:
        centers = np.linspace(edges[0][0], edges[0][1], 2 * angle.size + 1)[1::2]
        ax.plot(centers, angle, **line | {"linestyle": "none"}, marker=".", ms=2.5)
        ax.set_xlim(edges[0])
        ax.set_ylim(-1.08 * np.pi, 1.08 * np.pi)
        ax.set_yticks(PHASE_TICKS, PHASE_LABELS)
        ax.set_ylabel(phase_label(method))
        return None
    ax.set_ylabel(f"${names[0]}$ (cm)")
    height, width = (high - low for low, high in edges)
    return ax.imshow(
        angle,
        cmap="twilight",  # cyclic, like the phase
        vmin=-np.pi,
        vmax=np.pi,
        origin="lower",
        extent=(edges[1][0], edges[1][1], edges[0][0], edges[0][1]),
        aspect="equal" if 0.5 <= height / width <= 2 else "auto",
        interpolation="nearest",
        gid=method.name,
    )
