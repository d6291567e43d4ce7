"""Small snapshots for the tests, and a plain quadrature to check their maps against."""

import h5py
import numpy as np

SPECIES = "eax"
ERG_PER_MEV = 1.602176634e-6


def random_fields(shape=(5, 4, 6)):
    """The six datasets that a snapshot needs. About half of the cells have a crossing."""
    random = np.random.default_rng(7)
    fields = {}
    for species in SPECIES:
        density = 1e33 * np.exp(random.uniform(-1, 1, shape))
        direction = random.normal(size=(3, *shape)) + np.reshape([0, 0, 2], (3, 1, 1, 1))
        factor = random.uniform(0, 0.8, shape) ** 2 * direction / np.linalg.norm(direction, axis=0)
        fields[f"n_{species}(1|ccm)"] = density
        fields[f"fn_{species}(1|ccm)"] = density * factor
    return fields


def write_snapshot(path, fields, libver=None, **storage):
    with h5py.File(path, "w", libver=libver) as file:
        for name, values in fields.items():
            file.create_dataset(name, data=values, **storage)
    return path


def sphere():
    cosines, weights = np.polynomial.legendre.leggauss(200)
    u, phi = np.meshgrid(cosines, np.arange(200) * np.pi / 100, indexing="ij")
    sine = np.sqrt(1 - u**2)
    directions = np.stack([sine * np.cos(phi), sine * np.sin(phi), u], axis=-1)
    return directions.reshape(-1, 3), np.repeat(weights, 200) / 400


DIRECTIONS, WEIGHTS = sphere()


def distribution(fields, species, cell):
    """The number in each direction, for maximum entropy."""
    density = fields[f"n_{species}(1|ccm)"][cell]
    factor = fields[f"fn_{species}(1|ccm)"][(slice(None), *cell)] / density
    size = np.linalg.norm(factor)
    low, high = 0, 100
    for _ in range(50):
        z = (low + high) / 2
        low, high = (z, high) if 1 / np.tanh(z) - 1 / z < size else (low, z)
    return density * WEIGHTS * z / np.sinh(z) * np.exp(z * DIRECTIONS @ factor / size)


def depth_and_survival(fields, cell):
    e, a, x = (distribution(fields, species, cell) for species in SPECIES)
    lepton = (e - a) * np.sign((e - a).sum())
    depth = -lepton[lepton < 0].sum() / lepton[lepton > 0].sum()
    converted = np.where(lepton < 0, 0.5, depth / 2)
    return depth, 1 - (converted * (e - x / 4)).sum() / e.sum()
