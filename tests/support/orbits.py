"""Chiefs that every model and coordinate set should be tried on."""

import numpy as np

from relcore import Orbit


def orbit(e=0.01, i_deg=98.0, raan_deg=30.0, argp_deg=40.0, f_deg=50.0, periapsis_m=7.2e6):
    return Orbit.from_keplerian(
        periapsis_m / (1 - e), e, *np.radians([i_deg, raan_deg, argp_deg, f_deg])
    )


AWKWARD_CHIEFS = {
    "circular": orbit(e=0),
    "circular-equatorial": orbit(0, 0, 0, 0, 0),
    "retrograde-equatorial": orbit(i_deg=180),
    "critical-inclination": orbit(e=0.3, i_deg=np.degrees(np.arccos(5**-0.5))),
    "about-to-wrap": orbit(0.1, 51.6, 359.999, 359.999, 179.999),
    "high-e-at-periapsis": orbit(e=0.8, f_deg=0),
    "high-e-descending": orbit(e=0.7, f_deg=-110),
}


def random_deputies(chief, count, size_m, seed=0):
    """RTN states of about `size_m`, with components of both signs."""
    scale = size_m * np.array([1, 1, 1, chief.n, chief.n, chief.n])
    return np.random.default_rng(seed).uniform(-1, 1, (count, 6)) * scale
