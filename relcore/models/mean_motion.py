"""What the models that move mean elements share.

Each takes RTN states to mean states by the exact inverse of the short-period map, moves those in
its own way, and maps back. They differ only in the middle step.
"""

from abc import abstractmethod
from collections.abc import Callable

from relcore.arrays import Array
from relcore.averaging.drift import drift, secular_constants
from relcore.averaging.element_sets import shape
from relcore.averaging.hamiltonian import SecularRates
from relcore.averaging.short_period import average, osculate, osculating_track
from relcore.coordinates.cartesian import frame_instants
from relcore.mean_elements import mean_state
from relcore.models.base import Flow, Propagator
from relcore.models.options import ModelOptions
from relcore.orbit import Orbit
from relcore.times import Times
from relcore.track import Track

TOLERATED_ERROR = 0.01
"""Estimated error, as a share of the separation, above which a result is flagged."""

_START_UP_NS = 1500.0

MeanFlow = Callable[[Array, Array, Array, Array], None]
"""`flow(mean, rtn, rows, out)` fills `out` with mean states, from the epoch in both forms."""


class MeanPropagator(Propagator):
    """A propagator in RTN, built on one in mean states."""

    cost_ns = 45.0

    def __init__(self, chief: Orbit, options: ModelOptions) -> None:
        super().__init__(chief, options)
        self.chief_mean = mean_state(chief)

    @abstractmethod
    def chief_means(self, times_s: Array) -> Array:
        """The chief's mean states `[T, 6]`."""

    @abstractmethod
    def mean_flow(self, times_s: Array) -> MeanFlow:
        """Do the work that depends on time alone."""

    def epoch_means(self, rtn: Array) -> Array:
        """Mean states `[N, 6]` from RTN states at the epoch."""
        return average(rtn[:, None], frame_instants(self.chief.track), self.chief.body)[:, 0]

    def chief_track(self, times_s: Array) -> Track:
        return osculating_track(self.chief_means(times_s), self.chief.body)

    def flow(self, times_s: Array) -> Flow:
        frame, mean_flow = frame_instants(self.chief_track(times_s)), self.mean_flow(times_s)

        def flow(initial: Array, rows: Array, out: Array) -> None:
            mean_flow(self.epoch_means(initial), initial, rows, out)
            osculate(out, frame, self.chief.body)

        return flow

    def work_ns(self, deputy_count: int, times: Times) -> float:
        return super().work_ns(deputy_count, times) + _START_UP_NS * deputy_count


class SecularPropagator(MeanPropagator):
    """A model that expands the secular J2 rates about the chief's."""

    second_order = False
    """Whether the rates include J2²."""

    def __init__(self, chief: Orbit, options: ModelOptions) -> None:
        super().__init__(chief, options)
        self.rates = SecularRates(chief.body, self.second_order)
        self.chief_shape = shape(self.chief_mean, chief.body.mu_m3ps2)
        self.chief_rates = self.rates.derivative(self.chief_shape)

    def chief_means(self, times_s: Array) -> Array:
        return drift(secular_constants(self.chief_mean[None], self.chief_rates[None]), times_s)[0]
