"""What a call can raise."""

import grpc
from google.rpc import error_details_pb2, status_pb2


class RelpropError(Exception):
    """The base of every error that the client raises."""


class InputError(RelpropError, ValueError):
    """Bad input. `field` names it, `message` has the remedy, and `reason` is a stable code."""

    def __init__(self, field: str, message: str, reason: str = "BAD_INPUT") -> None:
        super().__init__(field, message, reason)
        self.field, self.message, self.reason = field, message, reason

    def __str__(self) -> str:
        return f"{self.field}: {self.message}"


class AuthenticationError(RelpropError):
    """The server wants a valid token."""


class DeadlineError(RelpropError, TimeoutError):
    """The call, with its retries, did not finish in time."""


class OverloadedError(RelpropError):
    """The server's queue stayed full through every retry."""


class UnavailableError(RelpropError, ConnectionError):
    """No server answered through every retry."""


class IncompleteResultError(RelpropError):
    """The parts that arrived do not make one whole result."""


def from_rpc(error: grpc.RpcError, address: str) -> RelpropError:
    """The typed form of a failed call."""
    code, text = error.code(), error.details() or ""
    info, bad_request = error_details_pb2.ErrorInfo(), error_details_pb2.BadRequest()
    for key, value in error.trailing_metadata() or ():
        if key == "grpc-status-details-bin":
            for detail in status_pb2.Status.FromString(value).details:
                if not detail.Unpack(info):
                    detail.Unpack(bad_request)
    if bad_request.field_violations:
        violation = bad_request.field_violations[0]
        return InputError(violation.field, violation.description, info.reason)
    if code == grpc.StatusCode.RESOURCE_EXHAUSTED and "larger than max" in text:
        remedy = "is over the server's size limit (--max-request-mib); split the batch"
        return InputError("request", remedy, "LIMIT_EXCEEDED")
    if code == grpc.StatusCode.RESOURCE_EXHAUSTED:
        return OverloadedError(f"{address}: {text}")
    if code == grpc.StatusCode.UNAUTHENTICATED:
        return AuthenticationError(f"{address}: {text}")
    if code == grpc.StatusCode.DEADLINE_EXCEEDED:
        return DeadlineError(f"{address} did not finish in time; allow longer, or ask for less")
    # A proxy reports a replica that died mid-call as a reset stream, under any of these codes.
    broken = (grpc.StatusCode.CANCELLED, grpc.StatusCode.INTERNAL, grpc.StatusCode.UNKNOWN)
    if code == grpc.StatusCode.UNAVAILABLE or (code in broken and not info.reason):
        advice = "" if info.reason else "; check the address, that it is running, and TLS settings"
        if "RST_STREAM" in text:
            advice = "; a proxy answers so if a replica dies or a request passes --max-request-mib"
        return UnavailableError(f"{address} is unavailable ({text}){advice}")
    return RelpropError(f"{address}: {code.name}: {text}")
