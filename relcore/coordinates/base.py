"""What a set of coordinates is. A module of this package lists its own in `COORDINATES`."""

from collections.abc import Callable
from dataclasses import dataclass

from relcore.arrays import Array
from relcore.track import Track

Map = Callable[[Array, Track], Array]
"""Takes `[N, T, 6]` and the chief at those T times to a new `[N, T, 6]`; complex-safe."""


@dataclass(frozen=True, eq=False)
class Coordinates:
    """Six numbers that fix a deputy, given the chief, with exact maps to and from RTN."""

    name: str
    labels: tuple[str, str, str, str, str, str]
    """Column names, each ending in its unit."""
    to_rtn: Map
    from_rtn: Map
    affine: bool = False
    """The maps' Jacobians are the same for every deputy."""
    singularity: Callable[[Track], str | None] | None = None
    """Says why the set fails for this chief, and names one that does not."""
    cost_ns: float = 100.0
    """Rough time to map one state, for admission and scheduling."""
