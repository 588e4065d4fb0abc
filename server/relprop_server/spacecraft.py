"""A request's chief and deputies, as an orbit and a batch at one epoch in one frame."""

from typing import Any, NamedTuple

from relcore.arrays import Array, state_batch
from relcore.errors import Advisory, InputError
from relcore.orbit import Orbit
from relprop import wire
from relprop_server.limits import Limits
from relprop_server.messages import decode_body, enum_name


class Formation(NamedTuple):
    """What every call about deputies starts from."""

    chief: Orbit
    states: Array
    """`[N, 6]`."""
    coordinates: str
    warnings: tuple[Advisory, ...] = ()


def decode_chief(request: Any) -> Orbit:
    """The `chief` of any request that also has a `central_body`."""
    chief, body = request.chief, decode_body(request)
    form = chief.WhichOneof("orbit")
    if form == "cartesian":
        position, velocity = chief.cartesian.position_m, chief.cartesian.velocity_mps
        return Orbit.from_cartesian(wire.doubles(position), wire.doubles(velocity), body=body)
    if form is None:
        raise InputError("chief", "is missing; give chief.keplerian or chief.cartesian")
    elements = chief.keplerian
    anomaly = elements.WhichOneof("anomaly")
    return Orbit.from_keplerian(
        elements.semi_major_axis_m,
        elements.eccentricity,
        elements.inclination_rad,
        elements.raan_rad,
        elements.argument_of_periapsis_rad,
        **({anomaly: getattr(elements, anomaly)} if anomaly else {}),
        body=body,
    )


def decode_formation(request: Any, limits: Limits) -> Formation:
    """The `chief` and `deputies` of any request that also has a `central_body`."""
    chief, deputies = decode_chief(request), request.deputies
    limits.check_deputies(len(deputies.values) // 6)
    coordinates = enum_name(deputies, "coordinates", "deputies.") or "rtn"
    return Formation(chief, state_batch(wire.doubles(deputies.values)), coordinates)
