"""Requests of known weight, and calls made without the client's retries."""

import contextlib

import grpc
import numpy as np
from google.rpc import error_details_pb2, status_pb2
from grpc_health.v1 import health_pb2, health_pb2_grpc

import relcore
from relprop.v1 import propagate_pb2, service_pb2_grpc
from relprop_client.connection import build_request
from support.servers import CHIEF

Code = grpc.StatusCode
UNLIMITED_WORK = ("--max-work-s", 1e9)


def deputies(count, seed=0):
    return np.random.default_rng(seed).uniform(-1, 1, (count, 6)) * [100, 100, 100, 0.1, 0.1, 0.1]


def request(deputy_count=1, time_count=10, seed=0, step_s=10, **fields):
    usual = {
        "model": "yamanaka-ankersen",
        "chief": CHIEF,
        "deputies": deputies(deputy_count, seed),
        "times": {"grid": {"step_s": step_s, "count": time_count}},
    }
    return build_request("Propagate", usual, fields)


def expected(deputy_count=1, time_count=10, seed=0):
    """The states for `request`, computed with no server."""
    chief = relcore.Orbit.from_keplerian(**CHIEF["keplerian"])
    times_s = 10.0 * np.arange(time_count)
    return relcore.propagate(
        "yamanaka-ankersen", chief, deputies(deputy_count, seed), times_s
    ).states


def assert_right(states, truth):
    assert states.shape == truth.shape
    assert np.abs(states - truth).max() < 1e-9


def endless(deputy_count=4000):
    """Many minutes of integration with a small reply. It needs `UNLIMITED_WORK`."""
    return request(deputy_count, model="numerical-zonal", times=[3e8])


def under_full_forces():
    """It needs the `full` extra, and the data that come with it."""
    chief = {**CHIEF, "epoch": "2021-07-17T00:00:00 UTC", "frame": "gcrf"}
    spacecraft = {"mass_kg": 600, "drag_area_m2": 1, "drag_coefficient": 2.3}
    options = {"chief_spacecraft": spacecraft, "deputy_spacecraft": [spacecraft]}
    return request(model="numerical-full", chief=chief, model_options=options)


def streamed(message, **fields):
    return propagate_pb2.PropagateStreamRequest(request=message, **fields)


def channel(address, credentials=None, options=()):
    """A connection of its own, whose small window makes a reader that pauses stall the writer."""
    options = [
        ("grpc.use_local_subchannel_pool", 1),
        ("grpc.http2.bdp_probe", 0),
        ("grpc.enable_http_proxy", 0),
        *options,
    ]
    if credentials:
        return grpc.secure_channel(address, credentials, options)
    return grpc.insecure_channel(address, options)


@contextlib.contextmanager
def stub(address, options=()):
    with channel(address, options=options) as opened:
        yield service_pb2_grpc.RelativeMotionServiceStub(opened)


def health(address, service=""):
    with channel(address) as opened:
        question = health_pb2.HealthCheckRequest(service=service)
        status = health_pb2_grpc.HealthStub(opened).Check(question, timeout=60).status
    return health_pb2.HealthCheckResponse.ServingStatus.Name(status)


def outcome(call):
    """The code of a finished call, and the reason in its details."""
    info = error_details_pb2.ErrorInfo()
    if details := dict(call.trailing_metadata()).get("grpc-status-details-bin"):
        status_pb2.Status.FromString(details).details[0].Unpack(info)
    return call.code(), info.reason
