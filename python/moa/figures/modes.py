"""Fourier modes: their amplitudes and their growth rates."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from .. import style
from ..errors import NoData
from ..reader import Method, Run
from .common import chosen_methods, coherence_symbol, density_scale, missing, power_of_ten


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
    ax.set_ylim(max(visible.min(), 1e-12 * visible.max()) / 3, 5 * visible.max())
    ax.set_xlim(0, reach or 1)
    ax.set_xlabel(r"$|k|$ ($\mathrm{cm}^{-1}$)")
    ax.legend(loc="upper right")


def _modes_along(method: Method, axis: str) -> NDArray[np.float64]:
    """The wavenumber, growth rate and error of the measured modes that lie on an axis."""
    table = method.dispersion
    on_axis = np.all([table[f"k_{other}_per_cm"] == 0 for other in "xyz" if other != axis], axis=0)
    keys = (f"k_{axis}_per_cm", "growth_rate_per_s", "growth_rate_error_per_s")
    return np.array([table[key][on_axis] for key in keys])


def dispersion(
    ax: Axes, run: Run, *, along: str | None = None, methods: Sequence[str] | None = None
) -> None:
    """Each mode's measured growth rate over linear theory, along "x", "y" or "z".

    The default is the axis with the fastest measured mode.
    """
    chosen = chosen_methods(run, methods)
    stored = [m for m in chosen if (m.directory / f"{m.name}_dispersion.csv").is_file()]
    if along is None:
        along = max(
            "zyx",
            key=lambda axis: max(
                (_modes_along(method, axis)[1].max(initial=0) for method in stored), default=0
            ),
        )
    measured = {method.name: _modes_along(method, along) for method in stored}
    if not any(modes.size for modes in measured.values()):
        raise NoData(f"no mode along {along} was measured to grow exponentially on its own")
    k, rates, _ = np.concatenate(list(measured.values()), axis=1)

    theories = {}
    # Where theory omits a term that matters, such as collisions, its curves would mislead.
    multi_angle = run.result.get("theory", {}).get("pic", {})
    if run.case is not None and "reason" not in multi_angle:
        report, curves = run.linear_theory(along)
        pair = "" if len(chosen[0].flavors) == 2 else "_emu"
        labels = {"multi_angle": "Multi-angle theory"}
        if "moment" in measured:
            labels["moment"] = style.literal(f"Theory of {report['moment']['closure']}")
        theory_k = curves["k_per_cm"]
        theories = {name: curves[f"{name}{pair}_growth_rate_per_s"] for name in labels}
        # The view holds the physical band and all that was measured, but not every short wave.
        exact = np.nan_to_num(theories["multi_angle"])
        k = np.concatenate([k, theory_k[exact > 0.2 * exact.max()]])
    margin = 0.15 * (k.max() - k.min()) or max(abs(k[0]), 1)
    low, high = k.min() - margin, k.max() + margin
    for curve in theories.values():
        rates = np.concatenate(
            [rates, np.nan_to_num(curve[(theory_k >= low) & (theory_k <= high)])]
        )
    unit, prefix = power_of_ten(rates.max() / 3)

    for name, curve in theories.items():
        line = style.method_line("moment" if name == "moment" else "pic")
        ax.plot(theory_k, curve / unit, **line | {"label": labels[name], "gid": f"{name}-theory"})
    for name, (mode_k, rate, error) in measured.items():
        line = style.method_line(name) | {"linestyle": "none", "marker": style.method_marker(name)}
        ax.vlines(mode_k, (rate - error) / unit, (rate + error) / unit, color=line["color"], lw=0.6)
        ax.plot(mode_k, rate / unit, mfc="white", mew=0.8, **line)
    ax.set_xlim(low, high)
    ax.set_ylim(0, 1.35 * rates.max() / unit)
    ax.set_xlabel(rf"$k_{along}$ ($\mathrm{{cm}}^{{-1}}$)")
    ax.set_ylabel(rf"$\mathrm{{Im}}\,\Omega$ (${prefix}\mathrm{{s}}^{{-1}}$)")
    ax.legend(loc="upper center", ncols=2, columnspacing=1)
