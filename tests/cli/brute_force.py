"""Linear theory by brute force, sharing nothing with Moa but the resolved case.

The equations of motion are written out for whole flavor matrices, on many directions or for two
moments. Their derivative by the coherences with the electron flavor is one large matrix.
"""

import numpy as np
from scipy.optimize import brentq

C_CM_PER_S = 2.99792458e10
HBAR_C_EV_CM = 1.973269804e-5
COUPLING_CM2 = np.sqrt(2) * 1.1663787e-23 * HBAR_C_EV_CM**2


def sphere(rings, points):
    u, weights = np.polynomial.legendre.leggauss(rings)
    u, phi = (a.ravel() for a in np.meshgrid(u, 2 * np.pi * np.arange(points) / points))
    sine = np.sqrt(1 - u * u)
    velocities = np.stack([sine * np.cos(phi), sine * np.sin(phi), u], axis=1)
    return velocities, np.tile(weights, points) / (2 * points)


def species_of(case, group, bar):
    names = ["e", "x"] if case["flavors"] == 2 else ["e", "mu", "tau"]
    return [group[name + bar] for name in names]


def groups_of(case):
    return case["neutrinos"] if isinstance(case["neutrinos"], list) else [case["neutrinos"]]


def vacuum_per_cm(case, group):
    flavors, given = case["flavors"], case.get("vacuum")
    if not given:
        return np.zeros((flavors, flavors))
    mixing = np.eye(3, dtype=complex)
    for a, b in [(1, 2), (0, 2), (0, 1)]:
        angle = given.get(f"theta{a + 1}{b + 1}_rad", 0)
        phase = np.exp(1j * given.get("delta_cp_rad", 0)) if b - a == 2 else 1
        turn = np.eye(3, dtype=complex)
        turn[a, a] = turn[b, b] = np.cos(angle)
        turn[a, b], turn[b, a] = np.sin(angle) / phase, -np.sin(angle) * phase
        mixing = mixing @ turn
    masses = np.diag([0, given["delta_m21_squared_eV2"], given.get("delta_m31_squared_eV2", 0)])
    energy_eV = 1e6 * group["energy_MeV"]
    return (mixing @ masses @ mixing.conj().T)[:flavors, :flavors] / (2 * energy_eV * HBAR_C_EV_CM)


def shares_on(species, velocities, weights):
    shape = species.get("shape")
    if shape and shape["kind"] == "beams":
        rows = np.array(shape["beams"])
        values = (np.abs(velocities @ rows[:, :3].T - 1) < 1e-12) @ rows[:, 3]
    elif shape and shape["kind"] == "gaussian":
        sigmas = (velocities @ shape["axis"] - shape["peak_cos_theta"]) / shape["sigma"]
        values = weights * np.exp(-(sigmas**2) / 2)
    elif shape:
        values = weights * np.interp(velocities @ shape["axis"], *np.transpose(shape["table"]))
    else:
        flux = np.array(species["flux_factor"])
        size = np.linalg.norm(flux)
        z = brentq(lambda z: 1 / np.tanh(z) - 1 / z - size, 1e-3, 1e3) / size if size else 0
        values = weights * np.exp(z * velocities @ flux)
    return values / values.sum()


def commutator(a, b):
    return a @ b - b @ a


class Equations:
    """The state is [group, kind, direction or moment, flavor, flavor], times √2 G_F, in 1/cm."""

    def __init__(self, case, diagonal_of):
        def by_species(value_of):
            return np.array(
                [
                    [[value_of(s) for s in species_of(case, group, bar)] for bar in ("", "bar")]
                    for group in groups_of(case)
                ]
            )

        def opacity(key):
            kappa = by_species(lambda species: species.get(key, 0))[:, :, None]
            return (kappa[..., :, None] + kappa[..., None, :]) / 2

        diagonal = by_species(lambda s: COUPLING_CM2 * s["density_per_cm3"] * diagonal_of(s))
        self.start = diagonal.swapaxes(2, 3)[..., None] * np.eye(case["flavors"]) + 0j
        self.absorption = opacity("absorption_per_cm")
        self.scattering = opacity("scattering_per_cm")
        vacuum = np.array([vacuum_per_cm(case, group) for group in groups_of(case)])
        self.vacuum = np.stack([vacuum, vacuum.conj()], axis=1)[:, :, None]

    @staticmethod
    def potential(moments):
        """Of [group, kind, ...], for both kinds. N̄* is the transpose of N̄."""
        net = moments[:, 0].sum(0) - moments[:, 1].sum(0).swapaxes(-1, -2)
        return np.stack([net, -net.swapaxes(-1, -2)])

    def fastest_per_s(self, k):
        """Ω of the fastest mode ∝ exp(ik·x − iΩt)."""
        watched = np.zeros(self.start.shape, dtype=bool)
        watched[:, 0, :, 0, 1:] = watched[:, 1, :, 1:, 0] = True
        nudge = 1e-4 * np.abs(self.start).max()
        at_start = self.rate(self.start, k)[watched]
        columns = []
        for index in zip(*np.nonzero(watched), strict=True):
            state = self.start.copy()
            state[index] = nudge
            columns.append((self.rate(state, k)[watched] - at_start) / nudge)
        rates = np.linalg.eigvals(np.array(columns))
        return 1j * C_CM_PER_S * rates[rates.real.argmax()]


class ManyAngles(Equations):
    def __init__(self, case, rings, points, beams=()):
        velocities, weights = sphere(rings, points)
        self.velocities = np.vstack([velocities, *beams])
        self.weights = np.append(weights, np.zeros(len(beams)))
        super().__init__(case, lambda species: shares_on(species, self.velocities, self.weights))

    def rate(self, rho, k):
        v = self.velocities
        density = rho.sum(2, keepdims=True)
        flux = self.potential(np.einsum("dj,gkdab->gkjab", v, rho))
        hamiltonian = self.vacuum + self.potential(density) - np.einsum("dj,kjab->kdab", v, flux)
        return (
            -1j * ((v @ k)[:, None, None] * rho + commutator(hamiltonian, rho))
            - self.absorption * rho
            + self.scattering * (self.weights[:, None, None] * density - rho)
        )


class TwoMoments(Equations):
    """With the flavor-traced closure."""

    def __init__(self, case):
        super().__init__(case, lambda species: np.array([1, *species["flux_factor"]]))

    def rate(self, state, k):
        traces = np.trace(state, axis1=3, axis2=4).real
        f = traces[:, :, 1:] / traces[:, :, :1]
        size = np.linalg.norm(f, axis=2)[..., None, None]
        excess = (3 - size + 3 * size**2) / 5  # (3χ − 1)/2f²
        eddington = (1 - excess * size**2) / 3 * np.eye(3) + excess * f[..., None] * f[:, :, None]
        n, flux = state[:, :, :1], state[:, :, 1:]
        pressure = np.einsum("gkjl,gkab->gkljab", eddington, n[:, :, 0])
        currents = np.concatenate([flux[:, :, :, None], pressure], axis=3)  # [g, k, l, moment]
        rate = -1j * commutator(self.vacuum + self.potential(n), state) - self.absorption * state
        rate += 1j * commutator(self.potential(flux)[:, :, None], currents).sum(2)
        rate -= 1j * np.einsum("l,gklmab->gkmab", k, currents)
        rate[:, :, 1:] -= self.scattering * flux
        return rate
