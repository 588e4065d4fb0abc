"""Impulsive manoeuvres inside a propagation.

At a burn the model starts afresh from the chief and the deputy at that time. A deputy that
does not burn then is not restarted, so it gets the same answer as it would alone.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from relcore import cancellation
from relcore.arrays import Array, finite_array
from relcore.coordinates.base import Coordinates
from relcore.coordinates.cartesian import RTN
from relcore.errors import InputError
from relcore.motion import Motion
from relcore.orbit import Orbit
from relcore.screening import check_periapsis, screen_deputies

_EVERY_DEPUTY = -1

_Burn = tuple[float, tuple[float, ...]]


@dataclass(frozen=True)
class Manoeuvre:
    """A deputy's impulse, on the chief's RTN axes. The state at `time_s` includes it."""

    time_s: float
    delta_v_mps: ArrayLike
    deputy: int | None = None
    """Its place in the batch; None for every deputy."""


class Schedule:
    """The burns of a batch, and the motion that starts at each."""

    def __init__(self, motion: Motion, manoeuvres: Sequence[Manoeuvre], deputy_count: int) -> None:
        self._burns: dict[int, list[_Burn]] = {_EVERY_DEPUTY: []}
        for index, each in enumerate(manoeuvres):
            field = f"manoeuvres[{index}]"
            delta_v = finite_array(each.delta_v_mps, f"{field}.delta_v_mps")
            if delta_v.shape != (3,):
                raise InputError(f"{field}.delta_v_mps", "give three values: R, T and N")
            if each.deputy is not None and each.deputy not in range(deputy_count):
                raise InputError(
                    f"{field}.deputy", f"is {each.deputy}; give 0 to {deputy_count - 1}"
                )
            time = float(finite_array(each.time_s, f"{field}.time_s"))
            owner = _EVERY_DEPUTY if each.deputy is None else each.deputy
            self._burns.setdefault(owner, []).append((time, tuple(delta_v)))
        self._motions: dict[tuple[float, ...], Motion] = {(): motion}

    def groups(self, rows: Array) -> list[tuple[Array, dict[float, Array]]]:
        """Split `rows` into places that share their burns, with each group's Δv by time."""
        special = np.isin(rows, list(self._burns))
        groups = [(np.flatnonzero(~special), self._burns[_EVERY_DEPUTY])]
        groups += [
            (np.array([place]), self._burns[_EVERY_DEPUTY] + self._burns[int(rows[place])])
            for place in np.flatnonzero(special)
        ]
        return [(places, _by_time(burns)) for places, burns in groups if len(places)]

    def motion_after(self, burn_times: tuple[float, ...]) -> Motion:
        """The motion whose epoch is the last of a chain of burns leading away from time zero."""
        if burn_times not in self._motions:
            before = self.motion_after(burn_times[:-1])
            elapsed = burn_times[-1] - (burn_times[-2] if len(burn_times) > 1 else 0.0)
            chief = before.chief
            state = before.chief_track(np.array([elapsed])).states[0]
            moved = Orbit(state, chief.body, chief.anchor.later(elapsed) if chief.anchor else None)
            self._motions[burn_times] = Motion(before.model, moved, before.options)
        return self._motions[burn_times]

    def window(self, times_s: Array, source: Coordinates, target: Coordinates) -> "BurnWindow":
        """Prepare a few thousand times at most."""
        return BurnWindow(self, times_s, source, target)


def _by_time(burns: list[_Burn]) -> dict[float, Array]:
    totals: dict[float, Array] = {}
    for time, delta_v in sorted(burns):
        totals[time] = totals.get(time, np.zeros(3)) + delta_v
    return totals


class BurnWindow:
    """A `Window` across burns."""

    def __init__(
        self, schedule: Schedule, times_s: Array, source: Coordinates, target: Coordinates
    ) -> None:
        self.times_s = times_s
        self._schedule, self._source, self._target = schedule, source, target

    def states(self, initial: Array, rows: Array, out: Array | None = None) -> Array:
        """`[N, T, 6]` from `[N, 6]`, real or complex."""
        if out is None:
            out = np.empty((len(initial), len(self.times_s), 6), initial.dtype)
        for places, burns in self._schedule.groups(rows):
            for forward in (True, False):
                self._follow(initial[places], rows[places], burns, forward, out, places)
        return out

    def _follow(
        self,
        state: Array,
        rows: Array,
        burns: dict[float, Array],
        forward: bool,
        out: Array,
        places: Array,
    ) -> None:
        """Go leg by leg away from time zero. Going back, a burn is taken off again."""
        times = self.times_s
        ahead = sorted((time for time in burns if (time >= 0) == forward), reverse=not forward)
        waiting = (times >= 0) == forward
        source, epoch = self._source, 0.0
        for leg in range(len(ahead) + 1):
            cancellation.check()
            motion = self._schedule.motion_after(tuple(ahead[:leg]))
            beyond = waiting & ((times >= ahead[leg]) == forward if leg < len(ahead) else False)
            columns = np.flatnonzero(waiting & ~beyond)
            if len(columns):
                window = motion.window(times[columns] - epoch, source, self._target)
                out[np.ix_(places, columns)] = window.states(state, rows)
            if not beyond.any():
                return
            arrival = motion.window(np.array([ahead[leg] - epoch]), source, RTN)
            state = arrival.states(state, rows)[:, 0]
            state[:, 3:] += burns[ahead[leg]] if forward else -burns[ahead[leg]]
            source, epoch, waiting = RTN, ahead[leg], beyond
            _require_orbit(self._schedule.motion_after(tuple(ahead[: leg + 1])), state, epoch)


def _require_orbit(motion: Motion, rtn: Array, time_s: float) -> None:
    try:
        survey = screen_deputies(motion.chief, np.ascontiguousarray(rtn.real))
        check_periapsis(motion.model, motion.chief, survey, "manoeuvres")
    except InputError:
        raise InputError(
            "manoeuvres",
            f"the burn at {time_s:g} s leaves a deputy unbound or inside the central body; give "
            "delta_v_mps in metres per second",
        ) from None
