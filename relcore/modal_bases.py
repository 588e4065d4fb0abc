"""Modal constants: the weights of six fundamental motions about a Keplerian chief, drift last.

Equation numbers are those of Burnett and Schaub, "Geometric Perspectives on Fundamental
Solutions in the Linearized Satellite Relative Motion Problem".
"""

import math

import numpy as np

from relcore.arrays import Array
from relcore.errors import Advisory, InputError, look_up
from relcore.models.yamanaka_ankersen import constants_matrix
from relcore.orbit import Orbit

_SINGULAR_BELOW = 1e-12
_ILL_CONDITIONED_BELOW = 1e-6


def _regular(chief: Orbit) -> Array:
    """The Yamanaka-Ankersen constants in metres, phased from the epoch instead of periapsis."""
    K1, K2, K3, K4, K5, K6 = chief.a * constants_matrix(chief)
    s, c = math.sin(chief.f), math.cos(chief.f)
    return np.array([K4, K5 * s + K6 * c, K2 * c - K3 * s, K5 * c - K6 * s, K2 * s + K3 * c, K1])


def _cartesian(chief: Orbit) -> Array:
    """Eq. 70."""
    if abs(chief.e_sin_f) < _SINGULAR_BELOW:
        raise InputError(
            "modal_basis",
            "the Cartesian basis is singular on a circular orbit and at an apsis (e·sin f = 0); "
            "leave modal_basis unset for the default, regular basis",
        )
    slope, rho, eta_squared = (
        chief.e_sin_f / (chief.p / chief.r),
        chief.p / chief.r,
        chief.p / chief.a,
    )
    C = -(eta_squared**1.5) / (rho * rho * chief.n)
    return np.array(
        [
            [-1 / slope, 1, 0, 0, 0, 0],
            [0, 0, 1, 0, 0, 0],
            [-1 / (slope * rho * C), 1 / C, 0, 1, 0, 0],
            [0, 0, 0, 0, 0, 1],
            [-eta_squared * chief.n / (3 * slope * rho * rho), 0, 0, 0, 0, 0],
            [(rho + 1) * rho * chief.n / eta_squared**1.5, slope / C, 0, slope, 1, 0],
        ]
    )


_BASES = {"regular": _regular, "cartesian": _cartesian}


def modal_constants(chief: Orbit, rtn: Array, basis: str) -> tuple[Array, list[Advisory]]:
    """Constants `[N, 6]` of RTN states `[N, 6]`, with a warning near a singular basis."""
    build = look_up(_BASES, basis, "modal_basis")
    constants = rtn @ build(chief).T
    if build is _regular or abs(chief.e_sin_f) > _ILL_CONDITIONED_BELOW:
        return constants, []
    advice = (
        f"e·sin f is {chief.e_sin_f:.2g}, so the constants nearly cancel; use the regular basis"
    )
    return constants, [Advisory("MODAL_BASIS_ILL_CONDITIONED", advice)]
