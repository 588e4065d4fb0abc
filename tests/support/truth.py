"""Reference solutions that share no code with relcore."""

import mpmath
import numpy as np
from scipy.integrate import solve_ivp
from scipy.special import eval_legendre

MU = 3.986004418e14
RADIUS = 6378137.0
ZONALS = {2: 1.08262668e-3, 3: -2.53265649e-6, 4: -1.61962159e-6, 5: -2.27296083e-7}


def _frame(chief):
    """Rows R, T, N and the frame's rate. Works on floats and on mpmath numbers."""
    r, v = chief[:3], chief[3:]
    h = np.cross(r, v)
    radial, normal = r / (r @ r) ** 0.5, h / (h @ h) ** 0.5
    return np.array([radial, np.cross(normal, radial), normal]), (h @ h) ** 0.5 / (r @ r)


def rtn_to_inertial(chief, rtn):
    axes, rate = _frame(chief)
    spin = np.array([-rate * rtn[1], rate * rtn[0], 0])
    return chief + np.concatenate([rtn[:3] @ axes, (rtn[3:] + spin) @ axes])


def inertial_to_rtn(chief, deputy):
    axes, rate = _frame(chief)
    position, velocity = axes @ (deputy - chief)[:3], axes @ (deputy - chief)[3:]
    spin = np.array([-rate * position[1], rate * position[0], 0])
    return np.concatenate([position, velocity - spin])


def state_from_elements(a, e, i, raan, argp, mean_anomaly, mu=MU):
    E = float(_solve_kepler(mpmath.mpf(mean_anomaly), e, 0))
    b, rate = a * np.sqrt(1 - e * e), np.sqrt(mu / a**3) / (1 - e * np.cos(E))
    perifocal = np.array(
        [[a * (np.cos(E) - e), b * np.sin(E), 0], [-a * np.sin(E) * rate, b * np.cos(E) * rate, 0]]
    )

    def about_z(angle):
        c, s = np.cos(angle), np.sin(angle)
        return np.array([[c, -s, 0], [s, c, 0], [0, 0, 1]])

    tilt = np.array([[1, 0, 0], [0, np.cos(i), -np.sin(i)], [0, np.sin(i), np.cos(i)]])
    return (perifocal @ (about_z(raan) @ tilt @ about_z(argp)).T).ravel()


def _solve_kepler(m, c, s):
    def residual(x):
        return x - c * mpmath.sin(x) + s * (1 - mpmath.cos(x)) - m

    low, high = m - 2, m + 2
    for _ in range(16):
        middle = (low + high) / 2
        low, high = (low, middle) if residual(middle) > 0 else (middle, high)
    for _ in range(7):
        low -= residual(low) / (1 - c * mpmath.cos(low) + s * mpmath.sin(low))
    return low


def _two_body(state, time, mu):
    r0, v0 = state[:3], state[3:]
    r = mpmath.sqrt(r0 @ r0)
    a = 1 / (2 / r - (v0 @ v0) / mu)
    n = mpmath.sqrt(mu / a**3)
    x = _solve_kepler(n * time, 1 - r / a, (r0 @ v0) / (n * a * a))
    position = r0 * (1 - a / r * (1 - mpmath.cos(x))) + v0 * (time - (x - mpmath.sin(x)) / n)
    now = mpmath.sqrt(position @ position)
    f_dot, g_dot = -n * a * a * mpmath.sin(x) / (r * now), 1 - a / now * (1 - mpmath.cos(x))
    return np.concatenate([position, r0 * f_dot + v0 * g_dot])


def _exact(values):
    return np.array([mpmath.mpf(float(value)) for value in values], dtype=object)


def _exact_relative(chief, rtn, times, mu):
    deputy = rtn_to_inertial(chief, rtn)
    return np.array(
        [inertial_to_rtn(_two_body(chief, t, mu), _two_body(deputy, t, mu)) for t in _exact(times)]
    )


def two_body_rtn(chief_state, rtn, times, mu=MU):
    """Two-body relative motion `[T, 6]` in 50-digit arithmetic."""
    with mpmath.workdps(50):
        return _exact_relative(_exact(chief_state), _exact(rtn), times, mpmath.mpf(mu)).astype(
            float
        )


def two_body_stms(chief_state, rtn, times, mu=MU):
    """Its Jacobian `[T, 6, 6]`, by differences in 50-digit arithmetic."""
    with mpmath.workdps(50):
        chief, start, step = _exact(chief_state), _exact(rtn), mpmath.mpf("1e-20")
        base = _exact_relative(chief, start, times, mpmath.mpf(mu))
        columns = [
            (_exact_relative(chief, start + _exact(unit) * step, times, mpmath.mpf(mu)) - base)
            / step
            for unit in np.eye(6)
        ]
        return np.stack(columns, axis=-1).astype(float)


def _zonal_gravity(position, degree):
    """The gradient of the potential, by Legendre's recurrence for the derivative."""
    r = np.sqrt(position @ position)
    u, radial = position[2] / r, position / r
    total, slope = -MU / r**2 * radial, 1.0
    for n in range(2, degree + 1):
        slope = n * eval_legendre(n - 1, u) + u * slope
        northward = np.array([0, 0, 1]) - u * radial
        size = MU / r**2 * ZONALS[n] * (RADIUS / r) ** n
        total = total + size * ((n + 1) * eval_legendre(n, u) * radial - slope * northward)
    return total


def integrate(rate, start, times, rtol=3e-14, atol=1e-13):
    """DOP853 from time zero to times of any sign and order, `[T, len(start)]`."""
    times = np.asarray(times, float)
    out = np.tile(np.asarray(start, float), (len(times), 1))
    for side in (times > 0, times < 0):
        if side.any():
            end = times[side][np.argmax(abs(times[side]))]
            path = solve_ivp(
                rate, (0, end), start, "DOP853", dense_output=True, rtol=rtol, atol=atol
            )
            out[side] = path.sol(times[side]).T
    return out


def zonal_rtn(chief_state, rtn, times, degree=5):
    """Relative motion `[T, 6]` in the zonal field, by SciPy."""

    def rate(_, y):
        pulls = _zonal_gravity(y[:3], degree), _zonal_gravity(y[6:9], degree)
        return np.concatenate([y[3:6], pulls[0], y[9:], pulls[1]])

    start = np.concatenate([chief_state, rtn_to_inertial(chief_state, np.asarray(rtn, float))])
    return np.array([inertial_to_rtn(y[:6], y[6:]) for y in integrate(rate, start, times)])


def scaled_stms(stms, n):
    """STMs between RTN states, with velocities divided by the mean motion."""
    scale = np.array([1, 1, 1, 1 / n, 1 / n, 1 / n])
    return stms * scale[:, None] / scale
