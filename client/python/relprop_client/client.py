"""The synchronous client."""

import contextlib
import functools
import time
from concurrent.futures import Future, ThreadPoolExecutor, as_completed, wait
from typing import Any, Self

import grpc

from relprop_client import trajectories
from relprop_client.connection import SERVING, Attempts, Progress, build_request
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
        for channel in self._take_channels():
            channel.close()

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
        attempts = self._attempts(timeout_s, request_id)
        if trajectories.fits_one_message(message):
            return trajectories.from_response(self._unary("Propagate", message, attempts), message)
        shares = trajectories.split(message, len(self._addresses))
        if len(shares) > 1:
            # A share numbers its deputies from zero, so let the whole batch be the one refused.
            with contextlib.suppress(InputError):
                return self._spread(shares, trajectories.tally(message, progress), attempts)
        whole = Assembler(message, trajectories.tally(message, progress))
        return self._stream(whole, attempts, Future())

    def is_ready(self, timeout_s: float = 5.0) -> bool:
        """Whether every replica reports that it is ready. Raises if one does not answer."""
        for address in self._addresses:
            try:
                if self._ask_health(address, timeout_s).status != SERVING:
                    return False
            except grpc.RpcError as error:
                raise from_rpc(error, address) from None
        return True

    def _call(self, method: str, request: Any, attempts: Attempts) -> Reply:
        return to_reply(self._unary(method, request, attempts))

    def _unary(self, method: str, request: Request, attempts: Attempts) -> Any:
        while True:
            try:
                return self._start(method, request, attempts)
            except grpc.RpcError as error:
                time.sleep(attempts.backoff_s(error))

    def _spread(self, shares: list[Request], tally: Any, attempts: Attempts) -> Trajectories:
        abandoned: Future[None] = Future()
        with ThreadPoolExecutor(len(shares)) as pool:
            try:
                parts = [
                    pool.submit(
                        self._stream, Assembler(share, tally), attempts.for_share(k), abandoned
                    )
                    for k, share in enumerate(shares)
                ]
                for part in as_completed(parts):
                    part.result()
            finally:
                abandoned.set_result(None)
        return trajectories.join([part.result() for part in parts])

    def _stream(
        self, assembler: Assembler, attempts: Attempts, abandoned: Future[None]
    ) -> Trajectories:
        while not (assembler.complete or abandoned.done()):
            failure: Any = IncompleteResultError("the stream kept ending early; try again")
            call = self._start("PropagateStream", assembler.stream_request(), attempts)
            abandoned.add_done_callback(functools.partial(_cancel, call))
            try:
                for chunk in call:
                    assembler.add(chunk)
                    attempts.made_progress()
            except grpc.RpcError as error:
                failure = error
            finally:
                call.cancel()
            if not assembler.complete:
                wait([abandoned], attempts.backoff_s(failure))
        return assembler.result()


def _cancel(call: Any, _: object) -> None:
    call.cancel()
