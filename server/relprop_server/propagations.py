"""Requests that hold the fields of a propagation among their own."""

from typing import Any

from relprop.v1 import propagate_pb2


def as_propagation(request: Any, **more: Any) -> propagate_pb2.PropagateRequest:
    """The fields that `request` shares by name with a `PropagateRequest`, and `more`."""
    shared = propagate_pb2.PropagateRequest.DESCRIPTOR.fields_by_name
    given = {field.name: value for field, value in request.ListFields() if field.name in shared}
    return propagate_pb2.PropagateRequest(**given, **more)
