"""The synchronous client."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Self

import grpc
from grpc_health.v1 import health_pb2, health_pb2_grpc

from relprop_client import trajectories
from relprop_client.connection import Attempts, Progress, build_request
from relprop_client.errors import IncompleteResultError, InputError, from_rpc
from relprop_client.methods import Methods
from relprop_client.replies import Reply, to_reply
from relprop_client.trajectories import Assembler, Request, Trajectories


class Client(Methods[Reply]):
    """Calls relprop and waits. It may be shared between threads."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the channels."""
        self._stubs.clear()
        while self._channels:
            self._channels.popitem()[1].close()

    def propagate(
        self,
        request: Any = None,
        /,
        *,
        timeout_s: float | None = None,
        request_id: str | None = None,
        progress: Progress | None = None,
        **fields: Any,
    ) -> Trajectories:
        """Call `Propagate`. A large result is streamed, shared among the replicas, and verified."""
        message = build_request("Propagate", request, fields)
        if trajectories.fits_one_message(message):
            response = self._unary("Propagate", message, self._attempts(timeout_s, request_id))
            return trajectories.from_response(response, message)
        shares = trajectories.split(message, len(self._addresses))
        tally = trajectories.tally(message, progress)
        streams = [
            (Assembler(each, tally), self._attempts(timeout_s, request_id)) for each in shares
        ]
        abandoned = threading.Event()
        if len(streams) == 1:
            return self._stream(*streams[0], abandoned)
        with ThreadPoolExecutor(len(streams)) as pool:
            try:
                parts = [pool.submit(self._stream, *each, abandoned) for each in streams]
                return trajectories.join([part.result() for part in parts])
            except InputError:
                pass
            finally:
                abandoned.set()
        # A share numbers its deputies from zero, so let the whole batch be the one refused.
        return self._stream(
            Assembler(message, None), self._attempts(timeout_s, request_id), threading.Event()
        )

    def is_ready(self, timeout_s: float = 5.0) -> bool:
        """Whether every replica reports that it is ready."""
        for address in self._addresses:
            health = health_pb2_grpc.HealthStub(self._channel(address))
            try:
                reply = health.Check(health_pb2.HealthCheckRequest(), timeout=timeout_s)
            except grpc.RpcError as error:
                raise from_rpc(error, address) from None
            if reply.status != health_pb2.HealthCheckResponse.SERVING:
                return False
        return True

    def _call(self, method: str, request: Any, attempts: Attempts) -> Reply:
        return to_reply(self._unary(method, request, attempts))

    def _unary(self, method: str, request: Request, attempts: Attempts) -> Any:
        while True:
            try:
                return self._start(method, request, attempts)
            except grpc.RpcError as error:
                time.sleep(attempts.backoff_s(error))

    def _stream(
        self, assembler: Assembler, attempts: Attempts, abandoned: threading.Event
    ) -> Trajectories:
        while not (assembler.complete or abandoned.is_set()):
            failure: Any = IncompleteResultError("the stream kept ending early; try again")
            call = self._start("PropagateStream", assembler.stream_request(), attempts)
            try:
                for chunk in call:
                    assembler.add(chunk)
                    attempts.made_progress()
                    if abandoned.is_set():
                        break
            except grpc.RpcError as error:
                failure = error
            finally:
                call.cancel()
            if not assembler.complete:
                abandoned.wait(attempts.backoff_s(failure))
        return assembler.result()
