"""A closure in NumPy: a copy of `flavor_traced`. docs/plugins.md is the tutorial."""

from math import isqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

import moa

Array = NDArray[Any]

# The directions j and k of the six components of P.
J = np.array([0, 0, 0, 1, 1, 2])
K = np.array([0, 1, 2, 1, 2, 2])


def flux_factor(N: Array, F: Array) -> Array:
    """Tr F/Tr N as [direction, cell]. Truncation errors can make it longer than 1, so it is cut."""
    flavors = isqrt(len(N))
    flux = F[:, :flavors].sum(axis=1)
    length = np.sqrt((flux * flux).sum(axis=0))
    f: Array = flux * (1 / np.maximum(N[:flavors].sum(axis=0), length))
    return f


@moa.closure("numpy_copy")
def flavor_traced(N: Array, F: Array) -> Array:
    f = flux_factor(N, F)
    squared = (f * f).sum(axis=0)
    curvature = 0.6 * (1 + squared) - 0.2 * np.sqrt(squared)
    eddington = (curvature * f)[J] * f[K]
    isotropic = (1 - curvature * squared) * (1 / 3)
    for diagonal in (0, 3, 5):
        eddington[diagonal] += isotropic
    pressure: Array = eddington[:, None] * N
    return pressure
