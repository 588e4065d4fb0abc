"""Sets of relative coordinates. Any two convert through RTN."""

import functools

from relcore.arrays import Array
from relcore.coordinates.base import Coordinates
from relcore.errors import InputError, look_up
from relcore.registry import discover
from relcore.track import Track


@functools.cache
def all_coordinates() -> dict[str, Coordinates]:
    """Every set, by name."""
    return discover(__name__, "COORDINATES")


def find_coordinates(name: str, field: str) -> Coordinates:
    """The set called `name`; `field` is blamed if there is none."""
    return look_up(all_coordinates(), name, field)


def require_regular(coordinates: Coordinates, chief: Track, field: str) -> None:
    """Refuse a set that is singular for this chief."""
    if coordinates.singularity and (reason := coordinates.singularity(chief)):
        raise InputError(field, reason)


def transform(values: Array, chief: Track, source: Coordinates, target: Coordinates) -> Array:
    """Map `[N, T, 6]` between two sets, without checks."""
    if source is target:
        return values
    return target.from_rtn(source.to_rtn(values, chief), chief)
