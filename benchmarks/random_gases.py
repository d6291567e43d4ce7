"""Seeded gases with a fast instability, whose box and times are left to the automatic set-up."""

import math
import random
from typing import Any

Vector = list[float]
Gas = dict[str, Any]

FAMILIES = ("deep", "shallow", "double", "beamed", "unequal heavy")


def direction(draws: random.Random) -> Vector:
    z = draws.uniform(-1, 1)
    angle = draws.uniform(0, 2 * math.pi)
    across = math.sqrt(1 - z * z)
    return [across * math.cos(angle), across * math.sin(angle), z]


def scaled(length: float, vector: Vector) -> Vector:
    return [length * component for component in vector]


def added(first: Vector, second: Vector) -> Vector:
    return [a + b for a, b in zip(first, second, strict=True)]


def exponent(flux_factor: Vector) -> tuple[Vector, float]:
    """A maximum-entropy lobe is exp(Z·v + h). Returns Z and h."""
    length = max(math.hypot(*flux_factor), 1e-3)
    low, high = 1e-6, 1e4
    for _ in range(60):
        z = math.sqrt(low * high)
        low, high = (z, high) if 1 / math.tanh(z) - 1 / z < length else (low, z)
    return scaled(z / length, flux_factor), math.log(2 * z / -math.expm1(-2 * z)) - z


def species(density: float, flux_factor: Vector) -> Gas:
    return {"density_per_cm3": density, "flux_factor": flux_factor}


def two_lobes(draws: random.Random, density: float, offsets: tuple[float, float]) -> Gas:
    """They are equal on a circle. An offset of 0 gives the deepest crossing, and 1 none."""
    e = scaled(draws.uniform(0, 0.5), direction(draws))
    ebar = added(e, scaled(draws.uniform(0.05, 0.45), direction(draws)))
    (z, height), (zbar, height_bar) = exponent(e), exponent(ebar)
    offset = draws.choice([-1, 1]) * draws.uniform(*offsets)
    ratio = math.exp(height - height_bar + offset * math.dist(z, zbar))
    return {"e": species(density, e), "ebar": species(density * ratio, ebar)}


def double_crossing(draws: random.Random, density: float) -> Gas:
    """Antineutrinos outnumber neutrinos around both poles of one axis."""
    middle, height = draws.uniform(-0.3, 0.3), draws.uniform(0.3, 1.5)
    crossing = draws.uniform(0.4, 0.65)
    rows = [[u / 20, 1 + height * ((u / 20 - middle) ** 2 - crossing**2)] for u in range(-20, 21)]
    mean = 1 + height * (1 / 3 + middle**2 - crossing**2)
    shape = {"kind": "table", "table": rows}
    return {
        "e": species(density, [0, 0, 0]),
        "ebar": {"density_per_cm3": density * mean, "shape": shape},
    }


def beamed(draws: random.Random, density: float) -> Gas:
    """Antineutrinos are fewer but more forward, as above a supernova's neutrinosphere."""
    opening = math.exp(draws.uniform(math.log(0.01), math.log(0.3)))
    wider = draws.uniform(1.3, 2)
    return {
        "e": species(density, [0, 0, 1 - wider * opening]),
        "ebar": species(density * draws.uniform(1 / wider + 0.1, 1), [0, 0, 1 - opening]),
    }


def random_gas(seed: int) -> Gas:
    """The families take turns. One gas in four has three flavors, and most have heavy ones."""
    draws = random.Random(seed)
    family = FAMILIES[seed % len(FAMILIES)]
    density = 1e33 * math.exp(draws.uniform(-4, 1))
    if family == "double":
        gas = double_crossing(draws, density)
    elif family == "beamed":
        gas = beamed(draws, density)
    else:
        gas = two_lobes(draws, density, (0.4, 0.8) if family == "shallow" else (0, 0.4))
    if seed % 3 != 0 or family == "unequal heavy":
        fewest = min(gas[name]["density_per_cm3"] for name in ("e", "ebar"))
        gas["x"] = species(draws.uniform(0.1, 0.7) * fewest, gas["e"]["flux_factor"])
    if family == "unequal heavy":
        split = math.dist(gas["e"]["flux_factor"], gas["ebar"]["flux_factor"])
        gas["xbar"] = species(
            gas["x"]["density_per_cm3"] * (1 + split * draws.uniform(-0.3, 0.3)),
            added(gas["x"]["flux_factor"], scaled(split / 3, direction(draws))),
        )
    return {"name": f"{family} {seed}", "flavors": 3 if seed % 4 == 0 else 2, "neutrinos": gas}
