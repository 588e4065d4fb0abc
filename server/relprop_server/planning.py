"""A `PropagateRequest` as a checked relcore plan."""

from relcore.plan import Plan
from relcore.selection import make_plan
from relprop.v1 import propagate_pb2
from relprop_server import messages
from relprop_server.limits import Limits
from relprop_server.spacecraft import decode_formation


def decode_plan(
    request: propagate_pb2.PropagateRequest, limits: Limits, between_times: bool = False
) -> Plan:
    """Check the request against the limits and the physics.

    A call that looks `between_times` says so, for `auto` to meet its tolerance there too.
    """
    formation = decode_formation(request, limits)
    plan = make_plan(
        request.model,
        formation.chief,
        formation.states,
        messages.decode_times(request.times, limits),
        coordinates=formation.coordinates,
        output_coordinates=messages.enum_name(request, "output_coordinates") or "rtn",
        options=messages.decode_options(request),
        include_stms=request.include_stms,
        manoeuvres=messages.decode_manoeuvres(request, limits),
        between_times=between_times,
        reserve=limits.reserve,
    )
    plan.warnings += formation.warnings
    return plan
