"""The spectrum of the coherence."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from .. import style
from ..reader import Run
from .common import chosen_methods, coherence_symbol, density_scale, missing


def spectrum(
    ax: Axes,
    run: Run,
    *,
    before_saturation_s: float | None = None,
    methods: Sequence[str] | None = None,
) -> None:
    """The amplitude of N_ex in shells of |k|, with each method's k_max.

    The time is the end of the fit window, where k_max is measured, unless another is given.
    """
    chosen = chosen_methods(run, methods)
    key = "k_max_per_cm" if before_saturation_s is None else "saturation_time_s"
    shown = [method for method in chosen if method.seed_metrics.get(key) is not None]
    if not shown:
        raise missing(chosen, key)
    unit_s, unit = style.time_unit(float(shown[0].series["t_s"][-1]))
    curves, peaks = [], []
    for method in shown:
        metrics, spectra, scale = method.seed_metrics, method.spectra, density_scale(method)
        if before_saturation_s is None:
            time_s = metrics["fit_window_s"][1]
        else:
            time_s = metrics["saturation_time_s"] - before_saturation_s
        sample = int(np.abs(spectra.t_s - time_s).argmin())
        line = style.method_line(method.name)
        line["label"] += f", $t$ = {spectra.t_s[sample] / unit_s:.3g} {unit}"
        amplitude = np.sqrt(spectra.power_per_cm6[sample]) / scale.per_cm3
        ax.plot(spectra.k_per_cm, amplitude, marker=style.method_marker(method.name), ms=2, **line)
        curves.append((spectra.k_per_cm, amplitude))
        if (peak := metrics.get("k_max_per_cm")) is not None:
            ax.axvline(peak, color=line["color"], ls=":", lw=0.8, gid=f"{method.name}-k-max")
            peaks.append(peak)
        ax.set_ylabel(rf"$|\tilde{{N}}{coherence_symbol(method)[1:]}|\,/\,{scale.symbol}$")
    reach = min(max(k[-1] for k, _ in curves), 6 * max(peaks, default=0) or np.inf)
    visible = np.concatenate([amplitude[k <= reach] for k, amplitude in curves])
    ax.set_yscale("log", nonpositive="mask")
    low, high = max(visible.min(), 1e-12 * visible.max()) / 3, 3 * visible.max()
    ax.set_ylim(low, high * (high / low) ** (0.13 * len(shown)))  # with room for the legend
    ax.set_xlim(0, reach or 1)
    ax.set_xlabel(r"$|k|$ ($\mathrm{cm}^{-1}$)")
    ax.legend(loc="upper right", borderaxespad=0.3, handlelength=1.6)
