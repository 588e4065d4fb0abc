"""What a model is. A module of this package lists its own in `MODELS`."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from relcore.arrays import Array
from relcore.coordinates.base import Coordinates
from relcore.errors import Advisory
from relcore.models.options import ModelOptions
from relcore.orbit import Orbit
from relcore.times import Times
from relcore.track import Track

Forces = Literal["two-body", "j2", "zonal", "full"]

# OpenBLAS neither packs nor clears its arrays for a product of under a million terms, and the
# processor's prefetcher follows only a few rows.
_SMALL_PRODUCT, _TILE_ROWS, _TILE_COLUMNS = 900_000, 8, 6000
_SHORT_ROW = 300

Flow = Callable[[Array, Array, Array], None]
"""`flow(initial, rows, out)` fills `out` `[N, T, 6]` from epoch states `[N, 6]`.

States are in native coordinates. `rows` `[N]` are the deputies' places in the whole batch.
STMs come from calling it with complex states, so it must be complex-safe. It may be called
from several threads at once.
"""


class Propagator(ABC):
    """One model about one chief. Building it is cheap, and refuses what the model cannot do.

    A model with zonal forces is handed the chief in axes whose z is the body's pole.
    """

    cost_ns: float = 10.0
    """Rough time for one state, for admission, scheduling and `auto`."""

    stm_cost: float = 20.0
    """What the STMs about a deputy add, as a multiple of its states' time."""

    superposes: bool = False
    """Each state is a deputy's weights times a basis, so a NaN spoils a whole row or column.

    Its flow must take an `out` with gaps between the deputies; any other's is contiguous.
    """

    def __init__(self, chief: Orbit, options: ModelOptions) -> None:
        self.chief = chief

    @abstractmethod
    def flow(self, times_s: Array) -> Flow:
        """Do the work that depends on time alone, for a few thousand times at most."""

    def chief_track(self, times_s: Array) -> Track:
        """The chief under this model's own dynamics."""
        return self.chief.two_body_track(times_s)

    def work_ns(self, deputy_count: int, times: Times) -> float:
        """Rough time for a whole batch."""
        return self.cost_ns * (deputy_count + 6) * len(times)

    def advisories(self, rtn: Array, earliest_s: float, latest_s: float) -> list[Advisory]:
        """Warnings beyond the registry entry's limits, for RTN states `[N, 6]` over a span."""
        return []


@dataclass(frozen=True, eq=False)
class Model:
    """A registry entry."""

    name: str
    summary: str
    source: str
    assumptions: str
    coordinates: Coordinates
    """The set in which its flow works."""
    forces: Forces
    propagator: Callable[[Orbit, ModelOptions], Propagator]
    linear: bool = False
    """The flow is affine in native coordinates, so all deputies share an STM there."""
    options: tuple[str, ...] = ()
    largest_eccentricity: float = 1.0
    """Above this the result carries a warning."""
    separation_order: int | None = None
    """Highest power of the separation that it keeps; None if it keeps all."""


def superpose(weights: Array, basis: Array, out: Array) -> None:
    """`out[n] = Σ weights[n, m] · basis[m]` for a real basis `[M, T, 6]`, by matmul."""
    basis, out = basis.reshape(len(basis), -1), out.reshape(len(out), -1)
    if weights.dtype.kind == "c":
        out.real, out.imag = np.array([weights.real, weights.imag]) @ basis
        return
    width = min(_TILE_COLUMNS, basis.shape[1])
    # Short rows are one stream in memory, so any number of them will do.
    height = _SMALL_PRODUCT // max(width * len(basis), 1) or 1
    height = min(height, _TILE_ROWS) if width >= _SHORT_ROW else height
    for top in range(0, len(out), height):
        for left in range(0, basis.shape[1], _TILE_COLUMNS):
            rows, columns = slice(top, top + height), slice(left, left + _TILE_COLUMNS)
            np.matmul(weights[rows], basis[:, columns], out=out[rows, columns])


def linear_flow(responses: Array) -> Flow:
    """The flow of a linear model, from its responses `[6, T, 6]` to the six unit states."""
    return lambda initial, _, out: superpose(initial, responses, out)


def solution_flow(solve: Callable[[Array, Array | None], Array]) -> Flow:
    """The flow of a linear model, from `solve(initial, out)`, which takes real states only.

    The responses cost as much as six deputies, so fewer than that are solved directly.
    """
    responses: Array | None = None

    def flow(initial: Array, _: Array, out: Array) -> None:
        nonlocal responses
        if len(initial) < 6 and initial.dtype.kind == "f":
            if out.flags.c_contiguous:
                solve(initial, out)
            else:
                out[...] = solve(initial, None)
            return
        if responses is None:
            responses = solve(np.eye(6), None)
        superpose(initial, responses, out)

    return flow
