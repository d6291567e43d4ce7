"""Exact solutions for boxes with open faces or a profile. The tests use them too."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

LIGHT_CM_PER_S = 2.99792458e10
HBAR_C_EV_CM = 1.973269804e-5
FERMI_PER_EV2 = 1.1663787e-23
ATOMIC_MASS_G = 1.66053906660e-24


def absorbed_beam(z_cm: Array, knots_cm: Array, opacity_per_cm: Array) -> Array:
    """exp(-∫κ dz), for an opacity that runs in straight lines between the knots."""
    points = np.union1d(knots_cm, z_cm)
    opacity = np.interp(points, knots_cm, opacity_per_cm)
    depth = np.r_[0, np.cumsum(np.diff(points) * (opacity[1:] + opacity[:-1]) / 2)]
    return np.exp(-np.interp(z_cm, points, depth))


def _vacuum_per_cm(case: dict[str, Any]) -> NDArray[np.complex128]:
    vacuum = case["vacuum"]

    def rotation(a: int, b: int, key: str, phase: float = 0) -> NDArray[np.complex128]:
        matrix, angle = np.eye(3, dtype=complex), vacuum.get(key, 0)
        matrix[a, a] = matrix[b, b] = np.cos(angle)
        matrix[a, b] = np.sin(angle) * np.exp(-1j * phase)
        matrix[b, a] = -np.conj(matrix[a, b])
        return matrix

    mixing = (
        rotation(1, 2, "theta23_rad")
        @ rotation(0, 2, "theta13_rad", vacuum.get("delta_cp_rad", 0))
        @ rotation(0, 1, "theta12_rad")
    )
    masses_eV2 = np.diag(
        [0, vacuum["delta_m21_squared_eV2"], vacuum.get("delta_m31_squared_eV2", 0)]
    )
    flavors = case.get("flavors", 2)
    in_flavors = (mixing @ masses_eV2 @ mixing.conj().T)[:flavors, :flavors]
    return np.asarray(in_flavors / (2e6 * case["neutrinos"]["energy_MeV"] * HBAR_C_EV_CM))


def survival_in_matter(z_cm: Array, case: dict[str, Any], anti: bool = False) -> Array:
    """Of an electron-flavor beam that enters at z = 0, through the case's density profile.

    It multiplies the exact evolutions of many thin layers, and gives the value at each z.
    """
    profile = case["profile"]
    edges = np.union1d(np.linspace(0, z_cm[-1], 20_001), z_cm)
    density = np.interp(
        (edges[1:] + edges[:-1]) / 2, profile["z_cm"], profile["matter.density_g_per_cm3"]
    )
    electrons_per_cm3 = density * case["matter"]["electron_fraction"] / ATOMIC_MASS_G
    matter_per_cm = np.sqrt(2) * FERMI_PER_EV2 * HBAR_C_EV_CM**2 * electrons_per_cm3
    vacuum = _vacuum_per_cm(case)
    hamiltonians = np.repeat([vacuum.conj() if anti else vacuum], len(density), axis=0)
    hamiltonians[:, 0, 0] += -matter_per_cm if anti else matter_per_cm
    energies, states = np.linalg.eigh(hamiltonians)
    phases = np.exp(-1j * energies * np.diff(edges)[:, None])
    amplitudes = [np.eye(len(vacuum), dtype=complex)[0]]
    for layer in (states * phases[:, None, :]) @ states.conj().transpose(0, 2, 1):
        amplitudes.append(layer @ amplitudes[-1])
    return np.asarray(np.interp(z_cm, edges, np.abs(np.array(amplitudes)[:, 0]) ** 2))


def radiating_sphere(radii: Array, depth: float) -> tuple[Array, Array, Array]:
    """N over its equilibrium, the flux factor and the Eddington factor, at radii in units of R.

    The sphere absorbs and emits, with `depth` = κR. Along a ray that has crossed the length s of
    it, the occupation is 1 - exp(-κs).
    """
    r = radii[:, None]
    lowest = np.where(r < 1, -1.0, np.sqrt(np.maximum(0, 1 - 1 / r**2)))
    nodes, weights = np.polynomial.legendre.leggauss(400)
    cosine = lowest + (1 - lowest) * (nodes + 1) / 2
    half_chord = np.sqrt(np.maximum(0, 1 - r**2 * (1 - cosine**2)))
    crossed = np.where(r < 1, r * cosine + half_chord, 2 * half_chord)
    shares = -np.expm1(-depth * crossed) * weights * (1 - lowest) / 4
    density = shares.sum(axis=1)
    return (
        density,
        (shares * cosine).sum(axis=1) / density,
        (shares * cosine**2).sum(axis=1) / density,
    )
