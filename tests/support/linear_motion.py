"""Linearised two-body relative motion by integration, and the paper's Molniya orbit."""

import numpy as np

from relcore import Orbit
from support.truth import MU, integrate


def molniya(f_deg=90.0, e=0.74, a=26.6e6):
    return Orbit.from_keplerian(a, e, *np.radians([63.4, 0, 270, f_deg]))


def plant_matrix(r, r_dot, h):
    """The Tschauner-Hempel equations in time."""
    rate, rate_dot, tide = h / r**2, -2 * h * r_dot / r**3, MU / r**3
    A = np.eye(6, k=3)
    A[3:, :3] = [[rate**2 + 2 * tide, rate_dot, 0], [-rate_dot, rate**2 - tide, 0], [0, 0, -tide]]
    A[3, 4], A[4, 3] = 2 * rate, -2 * rate
    return A


def linear_motion(chief, columns, times, acceleration=lambda time: np.zeros(3)):
    """`[T, 6, K]` from RTN columns `[6, K]`."""
    columns = np.reshape(columns, (6, -1))

    def rate(time, y):
        r, r_dot = y[:2]
        change = plant_matrix(r, r_dot, chief.h) @ y[2:].reshape(columns.shape)
        change[3:] += acceleration(time)[:, None]
        return [r_dot, chief.h**2 / r**3 - MU / r**2, *change.ravel()]

    path = integrate(rate, [chief.r, chief.r_dot, *columns.ravel()], times, rtol=1e-13)
    return path[:, 2:].reshape(-1, *columns.shape)


def relative_error(found, expected, n):
    """Of RTN states `[..., 6]`, with velocities divided by the mean motion."""
    scale = np.repeat([1, 1 / n], 3)
    return np.abs((found - expected) * scale).max() / np.abs(expected * scale).max()
