"""Motion through impulses, by SciPy, with no code shared with relcore."""

import numpy as np

from support import truth


def flown(chief_state, rtn, times, burns, degree=1):
    """RTN states `[T, 6]`. `burns` are (time, Δv on the chief's axes); degree 1 is two-body."""

    def rate(_, y):
        pulls = (truth._zonal_gravity(y[k : k + 3], degree) for k in (0, 6))
        return np.concatenate([y[3:6], next(pulls), y[9:], next(pulls)])

    start = np.concatenate([chief_state, truth.rtn_to_inertial(chief_state, np.array(rtn, float))])
    states = {}
    for sign in (1, -1):
        y, now = start, 0.0
        stops = {t for t in [*times, *(time for time, _ in burns)] if (t >= 0) == (sign > 0)}
        for stop in sorted(stops, key=abs):
            y, now = truth.integrate(rate, y, [stop - now])[0], stop
            delta_v = sum((np.array(each) for time, each in burns if time == stop), np.zeros(3))
            reached = truth.inertial_to_rtn(y[:6], y[6:])
            y[9:] += sign * delta_v @ truth._frame(y[:6])[0]
            states[stop] = truth.inertial_to_rtn(y[:6], y[6:]) if sign > 0 else reached
    return np.array([states[time] for time in times])
