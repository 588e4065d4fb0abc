"""The rules that element differences must meet to describe an orbit."""

import math

import numpy as np

from relcore.arrays import Array
from relcore.coordinates.base import Rule

ROUNDING = 1e-12
"""Room past a closed limit, so that a deputy converted from that limit converts back."""


def ellipse_rules(a: Array, e: Array) -> list[Rule]:
    """For the deputies' own semi-major axes and eccentricities."""
    return [
        Rule(a > 0, a, "a semi-major axis of {:.7g} m, which must be positive"),
        Rule((e >= -ROUNDING) & (e < 1), e, "an eccentricity of {:.7g}, outside 0 to 1"),
    ]


def inclination_rule(sin_i: Array, cos_i: Array, di: Array) -> Rule:
    """For the chief's inclination and the deputies' differences from it."""
    i = np.arctan2(sin_i, cos_i) + di
    met = (i >= -ROUNDING) & (i <= math.pi + ROUNDING)
    return Rule(met, i, "an inclination of {:.7g} rad, outside 0 to π")
