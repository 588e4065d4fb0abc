"""Each set of elements by its textbook definition, in 50 digits, sharing no code with relcore."""

import mpmath
import numpy as np
from mpmath import atan2, cos, sin, sqrt, tan

from support import truth


def _classical(state):
    r, v = state[:3], state[3:]
    h = np.cross(r, v)
    a = 1 / (2 / sqrt(r @ r) - (v @ v) / truth.MU)
    e_vector = np.cross(v, h) / truth.MU - r / sqrt(r @ r)
    e, i = sqrt(e_vector @ e_vector), atan2(mpmath.hypot(h[0], h[1]), h[2])
    raan = atan2(h[0], -h[1])
    node = np.array([cos(raan), sin(raan), 0])
    ahead = np.cross(h, node) / sqrt(h @ h)
    argp, theta = atan2(e_vector @ ahead, e_vector @ node), atan2(r @ ahead, r @ node)
    E = atan2(sqrt(1 - e * e) * sin(theta - argp), e + cos(theta - argp))
    return a, e, i, raan, argp, E - e * sin(E), theta


def _wrap(angle):
    return atan2(sin(angle), cos(angle))


def _absolute(state):
    a, e, i, raan, argp, M, theta = _classical(state)
    h, k = e * sin(raan + argp), e * cos(raan + argp)
    p, q = tan(i / 2) * sin(raan), tan(i / 2) * cos(raan)
    return np.array(
        [
            (a, e, i, raan, argp, M),
            (a, theta, i, e * cos(argp), e * sin(argp), raan),
            (a, h, k, p, q, raan + argp + M),
        ]
    )


def element_differences(chief_state, rtn):
    """One deputy in the four sets built on elements, by name."""
    with mpmath.workdps(50):
        chief, rtn = (np.array([mpmath.mpf(float(x)) for x in each]) for each in (chief_state, rtn))
        own = _absolute(chief)
        classical, quasi, equinoctial = _absolute(truth.rtn_to_inertial(chief, rtn)) - own
        for row, columns in ((classical, (3, 4, 5)), (quasi, (1, 5)), (equinoctial, (5,))):
            for column in columns:
                row[column] = _wrap(row[column])
        (a, _, i, *_), (da, _, di, d_raan, d_argp, dM) = own[0], classical
        d_lambda = _wrap(dM + d_argp + d_raan * cos(i))
        roe = np.array([da / a, d_lambda, quasi[3], quasi[4], di, d_raan * sin(i)]) * a
        return {
            "classical-differences": classical.astype(float),
            "quasi-nonsingular-differences": quasi.astype(float),
            "equinoctial-differences": equinoctial.astype(float),
            "roe": roe.astype(float),
        }
