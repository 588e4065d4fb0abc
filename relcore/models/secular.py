"""What the models that expand the secular J2 rates about the chief's share.

What they drop depends on the separation, the span and the orbit together, and is too tangled to
estimate. So it is measured, against `brouwer`, for a few deputies at the ends of the span.
"""

import math

import numpy as np

from relcore.anomalies import mean_from_true
from relcore.arrays import Array
from relcore.averaging.drift import drift, secular_constants
from relcore.averaging.element_sets import shape
from relcore.averaging.hamiltonian import SecularRates
from relcore.errors import Advisory
from relcore.models.base import Propagator
from relcore.models.brouwer import Brouwer
from relcore.models.mean_motion import TOLERATED_ERROR, MeanPropagator, inaccurate
from relcore.models.options import ModelOptions
from relcore.orbit import Orbit

_SPREAD_DEPUTIES = 16
_SHARES = np.linspace(0, 1, 10, endpoint=False)
_ROUNDING = 1e-14
"""Of the semi-major axis, for each radian that the chief travels."""


def sampled_rows(chief: Orbit, rtn: Array) -> Array:
    """An even spread of a batch, and the extremes of each component and of the energy."""
    if len(rtn) <= _SPREAD_DEPUTIES:
        return np.arange(len(rtn))
    v_t, rate = chief.h / chief.r, chief.h / chief.r**2
    pull = chief.body.mu_m3ps2 / chief.r**2
    energy = rtn @ np.array([pull + v_t * rate, -chief.r_dot * rate, 0, chief.r_dot, v_t, 0])
    spread = np.linspace(0, len(rtn) - 1, _SPREAD_DEPUTIES).astype(int)
    return np.unique([*spread, *abs(rtn).argmax(axis=0), abs(energy).argmax()])


def _positions(propagator: Propagator, rtn: Array, rows: Array, times_s: Array) -> Array:
    out = np.empty((len(rows), len(times_s), 6))
    propagator.flow(times_s)(rtn[rows], rows, out)
    return out[..., :3]


class SecularPropagator(MeanPropagator):
    """Mean elements whose angles turn at constant rates."""

    second_order = False
    """Whether the rates include J2²."""

    def __init__(self, chief: Orbit, options: ModelOptions) -> None:
        super().__init__(chief, options)
        self.rates = SecularRates(chief.body, self.second_order)
        self.chief_shape = shape(self.chief_mean, chief.body.mu_m3ps2)
        self.chief_rates = self.rates.derivative(self.chief_shape)

    def chief_means(self, times_s: Array) -> Array:
        return drift(secular_constants(self.chief_mean[None], self.chief_rates[None]), times_s)[0]

    def batch_advisories(self, rtn: Array, earliest_s: float, latest_s: float) -> list[Advisory]:
        if beyond_theory := super().batch_advisories(rtn, earliest_s, latest_s):
            return beyond_theory
        rows, times_s = sampled_rows(self.chief, rtn), self._sampled_times(earliest_s, latest_s)
        with np.errstate(all="ignore"):
            better = _positions(Brouwer(self.chief, ModelOptions(2)), rtn, rows, times_s)
            gap = np.linalg.norm(_positions(self, rtn, rows, times_s) - better, axis=-1).max(axis=1)
        noise = _ROUNDING * self.chief.a * (1 + self.chief.n * abs(times_s).max())
        share = gap / (np.linalg.norm(better, axis=-1).max(axis=1) + noise)
        worst = int(np.nan_to_num(share).argmax())
        if not share[worst] > TOLERATED_ERROR or gap[worst] < noise:
            return []
        return inaccurate(
            f"over this span the terms that the model drops move deputy {rows[worst]} by "
            f"{gap[worst]:.2g} m, {share[worst]:.1%} of its separation; use brouwer"
        )

    def _sampled_times(self, earliest_s: float, latest_s: float) -> Array:
        """The last orbit each way, evenly in time and in true anomaly, which crowds periapsis."""
        e_x, e_y = self.chief_mean[:2]
        M, M_dot, e = math.atan2(-e_y, e_x), self.chief_rates[0], math.hypot(e_x, e_y)
        anomalies = np.array([mean_from_true(math.tau * share, e) for share in _SHARES])
        times = [np.zeros(1)]
        for end in {min(earliest_s, 0.0), max(latest_s, 0.0)} - {0.0}:
            way = math.copysign(1, end)
            since = way * (M + M_dot * end - anomalies) % math.tau / M_dot
            even = _SHARES * min(abs(end), self.chief.period_s)
            times += [end - way * even, end - way * since[since <= abs(end)]]
        return np.concatenate(times)
