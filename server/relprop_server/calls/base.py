"""What a call is. A module of this package lists its own in `CALLS`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from relprop_server.limits import Limits
from relprop_server.metrics import NO_MODEL


class Reply(NamedTuple):
    """One serialised message; the server adds `server_version` to a unary one."""

    payload: bytes
    states: int = 0
    """How many relative states it carries, for the metrics."""


class Chunks(NamedTuple):
    """The messages of a stream, which may be computed in any order and thread."""

    indices: range
    compute: Callable[[int], Reply]


@dataclass(frozen=True, slots=True)
class Job:
    """Checked work that has not started."""

    work_ns: float
    """An estimate, on the high side. It is held against the limit and picks the queue."""
    run: Callable[[], Reply | Chunks]
    """Long loops in it call `relcore.cancellation.check`."""
    model: str = NO_MODEL
    """A registered name, never the caller's text."""


@dataclass(frozen=True)
class Call:
    """A method of the service."""

    name: str
    prepare: Callable[[Any, Limits], Job]
    """Checks the request. It may run on the event loop: call `Limits.reserve` before real work."""
    warm_up: Callable[[], object] | None = None
    """Loads the kernels, modules or data that the call needs beyond those of a propagation."""
